"""Rules call typed functions, and depend on just the code that those import."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pipeline import ROOT

from serial_inventory.paper import steps as paper_steps
from serial_inventory.report import steps as report_steps
from serial_inventory.runner import calls
from serial_inventory.runner.imports import source_files
from serial_inventory.studies import steps as study_steps
from serial_inventory.studies.sources import Grid, GridBlock

STEPS = {
    f"{prefix}.{name}": function
    for prefix, module in {"paper_steps": paper_steps, "report_steps": report_steps, "study_steps": study_steps}.items()
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__
}

PACKAGE = ROOT / "src/serial_inventory"


def depends(function, file):
    return PACKAGE / file in source_files(function)


def test_each_rule_runs_the_step_of_its_name():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    pairs = re.findall(r"^rule (\w+):\n(?:    .*\n)*? +step\(\s*(\w+\.(\w+))", rules, re.MULTILINE)
    assert {step for _, step, _ in pairs} == set(STEPS)
    assert all(rule == function for rule, _, function in pairs)


def test_a_step_depends_on_what_it_imports_at_any_depth_and_no_more():
    assert depends(study_steps.compute, "solvers/pmfs/convolution.py")
    assert depends(study_steps.grid, "files/numbers.py")
    assert depends(paper_steps.draw, "report/canvas.py")
    assert not depends(study_steps.grid, "solvers/methods.py")
    assert not depends(study_steps.compute, "studies/summary.py")
    assert not depends(paper_steps.figure_data, "paper/figures.py")


@pytest.mark.parametrize("function", [study_steps.compute, paper_steps.evidence, paper_steps.verdict_page])
def test_python_loads_no_module_that_the_step_does_not_list(function):
    files = {path for path in source_files(function) if path.name != "__init__.py"}
    modules = [".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) for path in files]
    program = f"import sys, {', '.join(modules)}\nfor m in list(sys.modules.values()): print(vars(m).get('__file__'))"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    ours = {line for line in loaded if line.startswith(str(PACKAGE)) and not line.endswith("__init__.py")}
    assert ours == set(map(str, files))


def test_values_arrive_with_their_types(monkeypatch):
    source = Grid([GridBlock("a 'b' {c}", 2, {"lead_time": [0.1, 2]})])
    received = []

    def grid(source: Grid, path: Path, *counts: int):
        received.append((source, path, counts))

    monkeypatch.setattr(study_steps, "grid", grid)
    calls.call("serial_inventory.studies.steps:grid", [calls.encode(source), str(ROOT), "1", "2"])
    assert received == [(source, ROOT, (1, 2))]


def test_a_rule_with_the_wrong_arguments_fails_when_it_is_read():
    with pytest.raises(TypeError, match="path"):
        calls.step(study_steps.grid, "params.source")
