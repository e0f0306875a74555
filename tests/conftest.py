import re
import shutil
import signal
import subprocess

import pytest
from pipeline import SMALL, snakemake

from serial_inventory.cli.main import main

# A shell makes its background jobs ignore Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    """An undisturbed run of the small config on two cores, for other runs to equal."""
    folder = tmp_path_factory.mktemp("small run")
    snakemake(folder, *SMALL)
    return folder


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Run a command on a file with the given content, and return its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(content, *options, command="solve"):
        (tmp_path / "in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        status, out, err = main([command, "in.csv", *options]), *capsys.readouterr()
        return status, out, re.sub(r"Compiling.*\n", "", err)

    return run


@pytest.fixture
def compile_latex(tmp_path):
    """Typeset some tables, and return pdflatex's log."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex, which .ci/run installs")

    def compile_latex(*tables):
        start = r"\documentclass{article}\usepackage[margin=1in]{geometry}\usepackage{booktabs}\begin{document}"
        (tmp_path / "t.tex").write_text("\n".join([start, *tables, r"\end{document}"]))
        done = subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, capture_output=True, input=b"")
        assert done.returncode == 0, done.stdout
        return done.stdout.decode(errors="replace")

    return compile_latex
