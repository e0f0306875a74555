"""A change to a study calls only the method that it concerns."""

import shutil

import pandas as pd
import pytest
from configs import GRID
from pipeline import rules_run, shard_times, snakemake, write_config
from typesetting import assert_tables_fit

pytestmark = pytest.mark.slow

MODULE = """
import json
def constant(chain, q):
    return [q] * chain.stages
def from_file(chain):
    return json.load(open("weights.json"))
def broken(chain):
    return [6, 6 // (chain.fixed_costs != (40, 10))]
"""
FIVE = {"name": "five", "function": "own:constant", "parameters": {"q": 5}}
NINE = {"name": "nine", "function": "own:constant", "parameters": {"q": 9}}
READ = {"name": "read", "function": "own:from_file", "inputs": ["weights.json"]}
METHODS = ["eoq", FIVE, NINE, READ]


def run(folder, *arguments, fails=False, **changes):
    """Return the rules that ran, and the parts that were solved. The study `s` has the cases of `base`."""
    before = shard_times(folder, "parts/*")
    studies = {"base": {"grid": GRID, "methods": ["eoq"]}, "s": {"cases_of": "base", "methods": METHODS} | changes}
    output = snakemake(folder, *write_config(folder, **studies), *arguments, fails=fails)
    solved = shard_times(folder, "parts/*").items() - before.items()
    return output, {f"{path.parents[2].name}/{path.parent.name}" for path, _ in solved}


def cases(folder):
    return pd.read_parquet(folder / "results/studies/s/cases")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reuse")
    (folder / "own.py").write_text(MODULE)
    (folder / "weights.json").write_text("[4, 8]")
    assert run(folder)[1] == {"base/benchmark", "base/eoq", "s/eoq", "s/five", "s/nine", "s/read"}
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def test_a_method_is_added_and_another_removed(folder):
    assert run(folder, methods=["local", *METHODS[:-1], "optimal"])[1] == {"s/local"}
    assert "local_error" in cases(folder)
    assert not [column for column in cases(folder) if column.startswith("read")]
    assert run(folder)[1] == set()
    assert "read_error" in cases(folder)


def test_a_method_is_added_to_the_same_module(folder):
    added = "import math, json\nfrom serial_inventory import solve\nSCALE = 2\n"
    added += "def new(chain):\n    return [math.prod([SCALE, q]) for q in solve(chain).policy.order_quantities]\n"
    (folder / "own.py").write_text(MODULE.replace("import json\n", added))
    assert run(folder, methods=[*METHODS, "own:new"])[1] == {"s/own.new"}


def test_a_new_parameter(folder):
    assert run(folder, methods=["eoq", FIVE, NINE | {"parameters": {"q": 7}}, READ])[1] == {"s/nine"}
    assert cases(folder).nine_order_quantities[0].tolist() == [7, 7]


@pytest.mark.parametrize(
    ("file", "old", "new"), [("weights.json", "4, 8", "8, 4"), ("own.py", '.json"))', '.json"))[::-1]')]
)
def test_new_code_or_a_new_input_with_the_old_date_fails_until_it_is_mended(folder, finished, file, old, new):
    path = folder / file
    text = path.read_text()
    path.write_text(text.replace(old, new))
    shutil.copystat(finished / file, path)
    for _ in range(2):
        assert "method read, case 0" in run(folder, fails=True)[0]
    path.write_text(text)
    (folder / "weights.json").write_text("[3, 9]")
    assert run(folder)[1] == {"s/read"}
    assert cases(folder).read_order_quantities[0].tolist() == [3, 9]


def test_a_label_and_factors_solve_nothing(folder):
    label = "<i>50% & $q_1$"
    output, solved = run(folder, methods=["eoq", FIVE | {"label": label}, NINE, READ], by=["fixed_cost_2"])
    assert (rules_run(output), solved) == ({"compare", "present"}, set())
    study = folder / "results/studies/s"
    assert set(pd.read_csv(study / "by_factor.csv").factor) == {"fixed_cost_2"}
    assert "&lt;i&gt;50% &amp; $q_1$" in (study / "report.html").read_text()
    assert "<i>50" not in (study / "report.html").read_text()
    assert all(r"50\%" in table.read_text() for table in study.glob("*.tex"))
    assert_tables_fit(folder, *study.glob("*.tex"))


def test_a_method_that_fails_costs_no_other_its_work(folder):
    before = cases(folder)
    output, solved = run(folder, "--keep-going", methods=[*METHODS, "own:broken", "refined"], fails=True)
    assert "method own:broken, case 2 (demand_rate=2.0" in output
    assert "ZeroDivisionError" in output
    assert solved == {"s/refined"}
    pd.testing.assert_frame_equal(cases(folder), before)
    assert run(folder, methods=[*METHODS, "refined"])[1] == set()
    assert "refined_error" in cases(folder)
