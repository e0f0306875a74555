"""A job's version changes with the code that it can run, and with nothing else."""

import importlib
import subprocess
import sys

import pytest
from pipeline import ROOT

from serial_inventory import versions
from serial_inventory.versions import statements

GRID = ("serial_inventory.studies.steps:grid", "serial_inventory.studies.sources:Grid")
COMPUTE = ("serial_inventory.studies.steps:compute", "serial_inventory.studies.work:solve_cases")
NETWORKS = "serial_inventory.solvers.distribution"

FILES = {
    "mine.py": '''"""About."""
import math
import helper
from tools.rounding import rounded as nearest
from serial_inventory import solve

FACTOR = 2

def method(chain):
    """A docstring."""
    from lazy import late
    return [nearest(helper.scaled(FACTOR)) + late() + near()]  # a comment

def near():
    return 10

def other_method(chain):
    return 20
''',
    "helper.py": "def scaled(x):\n    return 30 * x\n\ndef unused():\n    return 40\n",
    "lazy.py": "def late():\n    return 50\n",
    "tools/__init__.py": "print(60)\n",
    "tools/rounding.py": "from .base import BASE\n\ndef rounded(x):\n    return BASE + 70\n",
    "tools/base.py": "BASE = 80\n",
    "stranger.py": "NUMBER = 90\n",
}


@pytest.fixture
def version(tmp_path, monkeypatch):
    """Write the files with one text replaced, and return the version of the method."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".snakemake").mkdir()
    (tmp_path / "tools").mkdir()

    def version(*replacements):
        for name, text in FILES.items():
            for old, new in replacements:
                text = text.replace(old, new)
            (tmp_path / name).write_text(text)
        importlib.invalidate_caches()
        versions.forget()
        versions._locate.cache_clear()
        return versions.code_of("mine:method").version

    yield version
    versions._locate.cache_clear()


@pytest.mark.parametrize("number", ["= 2", "10", "30", "50", "60", "70", "80"])
@pytest.mark.sampled(every=4)
def test_an_edit_to_code_that_can_run_counts(version, number):
    assert version((number, number + "1")) != version()


def test_other_edits_do_not(version):
    edits = [("About", "A"), ("A docstring", "B"), ("a comment", "c"), ("scaled(FACTOR)", "scaled(\n FACTOR,\n)")]
    edits += [("20", "21"), ("40", "41"), ("90", "91"), ("def near", "def x():\n    pass\n\ndef near")]
    assert version(*edits) == version()


def test_where_a_function_may_be_looked_up_by_name_all_count(version):
    looks_up = ("near()]", "globals()['other' + '_method']()]")
    assert version(looks_up, ("20", "21")) != version(looks_up)


@pytest.mark.parametrize(
    "importing",
    ["from lazy import *", "import importlib\nmethod = importlib.import_module('lazy').method"],
)
def test_a_method_may_come_from_another_module(version, importing):
    moved = [("def method(", "def old("), ("def late(", "def method("), ("FACTOR = 2", importing)]
    moved.append(("from lazy import late", "pass"))
    assert version(*moved, ("50", "51")) != version(*moved)


def test_a_method_depends_on_the_public_names_that_it_uses(version):
    def modules(importing, calling):
        version(("from serial_inventory import solve", importing), ("near()]", f"{calling}(chain)]"))
        return {module.removeprefix("serial_inventory.") for module in versions.code_of("mine:method").statements}

    assert "solvers.serial.recursion" not in modules("import serial_inventory as si", "si.Policy")
    for solving in (
        modules("import serial_inventory as si", "si.solve"),
        modules("from serial_inventory import solve as best", "best"),
        modules("from serial_inventory import *", "solve"),
    ):
        assert "solvers.serial.recursion" in solving
        assert not solving & {"files.history.dates", "simulation.events", "math"}


def test_a_study_of_chains_depends_on_no_reader_and_no_other_solver():
    modules = {*versions.code_of(*GRID).statements, *versions.code_of(*COMPUTE, without=NETWORKS).statements}
    assert "serial_inventory.solvers.pmfs.convolution" in modules
    others = ("files.history", "files.sheets", "files.chain_file", "simulation", "studies.summary", "report", "paper")
    assert not [module for module in modules if module.removeprefix("serial_inventory.").startswith(others)]
    of_a_file = versions.code_of("serial_inventory.studies.file_source:File")
    assert "serial_inventory.files.history.dates" in of_a_file.statements


# It notes each of the package's functions that Python calls, as a check on the reading that owes nothing to it.
TRACED = """
import sys
from pathlib import Path
from configs import SAMPLE, own
from serial_inventory.studies import steps
study = own(sample=SAMPLE | {"cases": 2, "target_fill_rate": 0.9}, methods=["heuristic1", "local"])
steps.grid(study.source, Path("grid.parquet"), Path("digest"))
worker = study.worker
called = set()
def note(frame, event, _):
    called.add((frame.f_globals.get("__name__", ""), frame.f_code.co_qualname.partition(".")[0]))
sys.setprofile(note)
for part in study.plan.parts.values():
    steps.compute("s", Path("grid.parquet"), Path("digest"), part, worker, "", Path("0-2.parquet"), 1)
sys.setprofile(None)
for module, name in called:
    if module.startswith("serial_inventory."):
        print(module, name)
"""


@pytest.mark.slow
def test_all_that_a_real_job_calls_counts(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"))
    called = subprocess.check_output([sys.executable, "-c", TRACED], cwd=tmp_path, text=True).splitlines()
    assert len(called) > 100
    code = versions.code_of(*COMPUTE, without=NETWORKS).statements
    for module, name in map(str.split, called):
        left_out = [each for each in statements.statements_of(versions.file_of(module)) if each not in code[module]]
        assert name not in [statement.needed_for for statement in left_out], module
