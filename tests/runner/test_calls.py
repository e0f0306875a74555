"""Rules call typed functions."""

import inspect
import re
from pathlib import Path

import pytest
from pipeline import ROOT

from serial_inventory.paper import steps as paper_steps
from serial_inventory.paper.inputs import Inputs
from serial_inventory.report import steps as report_steps
from serial_inventory.runner import calls
from serial_inventory.studies import steps as study_steps
from serial_inventory.studies.sources import Grid, GridBlock

STEPS = {
    f"{prefix}.{name}": function
    for prefix, module in {"paper_steps": paper_steps, "report_steps": report_steps, "study_steps": study_steps}.items()
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__
}


def test_each_rule_runs_the_step_of_its_name():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    pairs = re.findall(
        r"^rule (\w+):\n(?:(?:    .*)?\n)*? +(?:unversioned_)?step\(\s*(\w+\.(\w+))", rules, re.MULTILINE
    )
    assert {step for _, step, _ in pairs} == set(STEPS)
    assert all(rule == function for rule, _, function in pairs)


def test_values_arrive_with_their_types(monkeypatch):
    source = Grid([GridBlock("a 'b' {c}", 2, {"lead_time": [0.1, 2]})])
    received = []

    def grid(source: Grid, count: int, paths: list[Path], no_paths: list[Path]):
        received.append((source, count, paths, no_paths))

    monkeypatch.setattr(study_steps, "grid", grid)
    words = ["--no_paths", "--paths", "a b", "--c", "--count", "2", "--source", calls.encode(source)]
    calls.call("serial_inventory.studies.steps:grid", words)
    assert received == [(source, 2, [Path("a b"), Path("--c")], [])]


def test_a_rule_with_the_wrong_arguments_fails_when_it_is_read():
    with pytest.raises(TypeError, match="grid"):
        calls.step(study_steps.grid, source="params.source")


def test_a_step_of_the_paper_finds_only_what_its_rule_gave_it():
    inputs = Inputs([Path("x/group1/cases/2.parquet"), Path("x/group1/cases/1.parquet"), Path("x/group1/summary.csv")])
    assert [path.stem for path in inputs.shards("group1")] == ["1", "2"]
    assert inputs.file("group1/summary.csv") == Path("x/group1/summary.csv")
    with pytest.raises(LookupError, match="no input of its rule"):
        inputs.shards("group2")
