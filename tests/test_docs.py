"""The examples in the manual give what it says they give."""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pipeline import ROOT
from typesetting import assert_document_fits, assert_tables_fit

import serial_inventory

PAGES = {str(path.relative_to(ROOT / "docs")): path.read_text() for path in sorted(ROOT.glob("docs/**/*.md"))}
PAGES["README.md"] = (ROOT / "README.md").read_text()
RESEARCHERS = "tutorial-researcher.md"


def blocks(page, language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL))


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert tried
    assert not failed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console") and page != RESEARCHERS])
@pytest.mark.sampled(every=3)
def test_commands_and_their_output(page):
    run_commands(page)


@pytest.mark.slow
def test_the_researchers_tutorial_ends_in_a_page_that_compiles(tmp_path):
    run_commands(RESEARCHERS)
    log = assert_document_fits(Path(shutil.copy("examples/newsvendor.tex", tmp_path)))
    assert "undefined" not in log
    assert "(1 page," in log
    (wide_tables,) = re.findall(r"\\renewenvironment.*", PAGES["guides/figures.md"])
    page = Path("newsvendor.tex")
    two_columns = page.read_text().replace("{article}", "[twocolumn]{article}" + wide_tables)
    page.write_text(two_columns.replace("includegraphics{", "includegraphics[width=3in]{"))
    assert_document_fits(page.absolute())
    tables = sorted(tmp_path.glob("results/studies/*/*.tex"))
    assert {"table1", "table2", "table3", "table4", "worst_cases"} <= {table.stem for table in tables}
    assert_tables_fit(tmp_path, *tables)
    assert (tmp_path / "results/studies/long/figure6.pdf").exists()


def run_commands(page):
    """`...` stands for any text. Notes on standard error are not shown."""
    for example in re.split(r"^\$ ", blocks(page, "console"), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        output = subprocess.check_output(command, shell=True, text=True)
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), f"{command}\n{output}"


def test_the_module_that_the_manual_shows_is_the_example():
    assert blocks("guides/module.md", "snakemake") == (ROOT / "examples/module/Snakefile").read_text()


def test_the_reference_has_every_public_name():
    assert set(re.findall(r"::: serial_inventory\.(\w+)\n", PAGES["reference/api.md"])) == set(serial_inventory.__all__)


@pytest.mark.parametrize("page", [page for page in PAGES if "<!-- end -->" in PAGES[page]])
def test_the_reference_has_the_codes_own_tables(page):
    refreshed = runpy.run_path(str(ROOT / "workflow/scripts/reference.py"))["refreshed"]
    assert PAGES[page] == refreshed(PAGES[page]), "run `make reference`"
