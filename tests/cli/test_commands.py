"""The commands' output."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pipeline import COMMAND, ROOT

from serial_inventory.files.atomic import replacing

KETTLE = (ROOT / "examples/kettle.csv").read_text()


def frame(text):
    return pd.read_csv(io.StringIO(text))


def test_the_table(run):
    status, out, err = run(KETTLE)
    assert (status, err) == (0, "")
    assert out.splitlines()[2].split() == ["1", "shop", "the", "customer", "35", "13", "13", "18.20"]
    assert all(text in out for text in ("kettle: proved optimal", "cost 72.0326", "fill rate 95.47%"))


@pytest.mark.parametrize(
    "example", [ROOT / f"examples/{x}.csv" for x in ("bicycle", "catalogue", "kettle")], ids=lambda path: path.name
)
def test_solve_feeds_evaluate_and_simulate(run, example):
    _, solved, _ = run(example.read_bytes(), "--format", "csv")
    added = [
        "method",
        "reorder_point",
        "order_quantity",
        "cost",
        "lower_bound",
        "policy_class",
        "demand_model",
        "warnings",
    ]
    assert list(frame(solved)) == [*pd.read_csv(example), *added]
    exact, simulated = (run(solved, "--format", "csv", command=name)[1] for name in ("evaluate", "simulate"))
    assert frame(exact).cost.tolist() == pytest.approx(frame(solved).cost.tolist(), rel=1e-10)
    assert ((frame(simulated).cost - frame(exact).cost).abs() < 2 * frame(simulated).cost_half_width).all()
    assert run(simulated, "--format", "csv")[1] == solved


def test_an_unproved_policy_is_never_called_optimal(run):
    status, out, err = run(KETTLE, "--max-nodes", "3", "--format", "csv")
    assert (status, set(frame(out).method)) == (0, {"best-found"})
    assert "NOT proved optimal" in err
    (record,) = json.loads(run(KETTLE, "--max-nodes", "3", "--format", "json")[1])
    assert not record["proved"]
    assert record["lower_bound"] < record["cost"]


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "-a", "'=x", "<b>", "a_b & 50%"])
def test_names_stay_text_and_come_back(run, name):
    content = KETTLE.replace("shop", "'" + name if name[0] == "'" else name)
    for path in map(Path, ("out.csv", "out.tsv", "out.xlsx")):
        assert run(content, "-o", str(path)) == (0, "", "")
        (record,) = json.loads(run(path.read_bytes(), "--format", "json", command="evaluate")[1])
        assert record["stages"][0]["name"] == name
    assert pd.read_csv("out.csv").name[0][0] not in "=@-+"
    cell = openpyxl.load_workbook("out.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == (name, "s")


def test_output_is_whole_or_untouched(run, tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("kept")
    assert run(KETTLE.replace("200", "x"), "-o", "out.csv")[0] == 2
    with pytest.raises(KeyboardInterrupt), replacing(target) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert target.read_text() == "kept"
    assert {path.name for path in tmp_path.iterdir()} == {"in.csv", "out.csv"}
    assert "it is the input file" in run(KETTLE, "-o", "in.csv")[2]
    assert "no such folder" in run(KETTLE, "-o", "no/out.csv")[2]


@pytest.mark.slow
def test_a_first_solve_says_in_one_line_that_it_compiles(tmp_path):
    def solve():
        arguments = [COMMAND, "solve", ROOT / "examples/kettle.csv", "--format", "json"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.run(arguments, env=environment, capture_output=True, text=True, check=True)

    first = solve()
    assert first.stderr.startswith("Compiling")
    assert first.stderr.count("\n") == 1
    again = solve()
    assert (again.stdout, again.stderr) == (first.stdout, "")


def test_standard_input_and_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([COMMAND, "solve", "-"], input=KETTLE.encode(), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_loads_nothing_heavy(flag):
    done = subprocess.run([sys.executable, "-X", "importtime", COMMAND, flag], capture_output=True, text=True)
    assert "serial-inventory" in done.stdout
    assert "numpy" not in done.stderr


def test_an_internal_error_names_its_chain_and_loses_no_other(run, monkeypatch):
    monkeypatch.setattr("serial_inventory.solvers.constrained.solver.constrained_bound", lambda _: 1e9)
    header = "chain,stage,demand_rate,backorder_cost,target_fill_rate,echelon_holding_cost,lead_time,fixed_cost\n"
    status, out, err = run(header + "faulty,1,2,,0.9,1,1,5\nfaulty,2,,,,1,1,5\nsound,1,2,9,,1,1,5\n", "--format", "csv")
    assert (status, frame(out).chain.tolist()) == (2, ["sound"])
    assert "in.csv, row 2, chain 'faulty': internal error: optimal gave the lower bound" in err
