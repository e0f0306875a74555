"""Compiling LaTeX as a user would. A test that calls these is skipped without pdflatex."""

import re
import shutil
import subprocess

import pytest

_FAULTS = re.compile(r"^Overfull.*|^Missing character.*|.*Float too large.*|.*multiply defined.*", re.MULTILINE)


def assert_document_fits(document):
    """Compile a `.tex` file in its folder, twice for its references, and return the log.

    It fails on an error, an overfull box, a float too large, a missing character or a label that is used twice.
    """
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex, which .ci/run installs")
    for _ in range(2):
        command = ["pdflatex", "-halt-on-error", document.name]
        done = subprocess.run(command, cwd=document.parent, capture_output=True, input=b"", timeout=120)
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]
    log = document.with_suffix(".log").read_text(errors="replace")
    assert not _FAULTS.findall(log), _FAULTS.findall(log)
    return log


def assert_tables_fit(folder, *files, options=""):
    """The same for these tables' files on a default `article` page, with booktabs alone, as `folder`/page.pdf."""
    start = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs}}\begin{{document}}"
    tables = [file.read_text(encoding="utf-8") + r"\clearpage" for file in files]
    (folder / "page.tex").write_text("\n".join([start, *tables, r"\end{document}"]), encoding="utf-8")
    return assert_document_fits(folder / "page.tex")
