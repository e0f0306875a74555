"""Config, cases, shards and summaries, without Snakemake."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from pipeline import ROOT

from serial_inventory import InputError, lot_sizes
from serial_inventory.runner import settings
from serial_inventory.studies import steps

DEFAULTS = yaml.safe_load((ROOT / "config/config.yaml").read_text())
COSTS = {"demand_rate": 2, "backorder_cost": 9, "echelon_holding_cost": 1, "lead_time": 1, "fixed_cost": [10, 40]}
GRID = COSTS | {"stages": 2}
SAMPLE = GRID | {"cases": 9, "seed": 1}


def load(**changes):
    return settings.load(DEFAULTS | changes, ROOT, reserved=["group1", "simulation"])


def own(**study):
    return load(paper=False, studies={"s": {"methods": ["eoq"]} | study}).studies["s"]


def test_values_mean_what_the_user_meant():
    study = {"grid": GRID | {"fixed_cost": ["1e3", "5"], "stages": "2"}, "methods": "eoq,refined", "shard_size": "1e3"}
    (found,) = load(paper="false", studies={"s": study}).studies.values()
    assert (found.size, found.shard_size, found.plan.methods) == (4, 1000, ["eoq", "refined"])
    assert next(found.source.cases()).system().fixed_costs == (1000, 1000)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"grid": GRID | {"lead_tim": 1}}, "studies.s.grid.0: unknown key 'lead_tim'; did you mean 'lead_time'"),
        ({"grid": GRID | {"lead_time": -1}}, "lead_time.0: -1 is less than"),
        ({"grid": GRID | {"lead_time": float("nan")}}, "finite"),
        ({"grid": GRID | {"lead_time": "1,000"}}, "expected a number"),
        ({"grid": GRID | {"lead_time": True}}, "not of type 'number'"),
        ({"grid": GRID | {"lead_time_3": 1}}, "lead_time_3 has no place"),
        ({"grid": GRID | {"echelon_holding_cost": [0, 1]}}, "no finite optimum"),
        ({"grid": GRID | {"demand_rate": [1, 1e12]}}, "above the limit"),
        ({"grid": GRID | {"order_sizes": "1:0.5 2:0.4"}}, "add up to 0.9"),
        ({"grid": GRID | {"stages": 64}}, "raise shard_size"),
        ({"grid": GRID, "methods": ["heuristic"]}, "did you mean 'heuristic"),
        ({"grid": GRID, "methods": ["absent:f"]}, "cannot import absent"),
        ({"grid": GRID, "methods": ["json:f"]}, "has no function 'f'"),
        ({"grid": GRID, "benchmark": "optimal"}, "did you mean 'optimum'"),
        ({"grid": GRID, "model": "deterministic", "methods": ["heuristic"]}, "has no place in this deterministic"),
        ({"grid": GRID, "sample": SAMPLE}, "exactly one of"),
        ({"sample": SAMPLE | {"fixed_cost": [40, 10]}}, "lower end"),
        ({"sample": SAMPLE | {"fixed_cost": [1, 1e30]}}, "above the limit"),
        ({"sample": 5}, "expected a mapping with keys among cases, seed"),
        ({"file": "absent.csv"}, "absent.csv: cannot read it"),
    ],
)
def test_bad_studies(study, message):
    with pytest.raises(InputError, match=message):
        own(**study)


@pytest.mark.parametrize("name", ["group1", "Group1", "simulation", "../tables", "a b"])
def test_a_study_cannot_take_the_place_of_the_papers(name):
    with pytest.raises(InputError, match="name"):
        load(paper=False, studies={name: {"grid": GRID, "methods": ["eoq"]}})


def test_a_sampled_case_depends_on_its_seed_and_number_alone():
    short, long, other = (
        list(own(sample=SAMPLE | change).source.cases()) for change in ({}, {"cases": 20}, {"seed": 2})
    )
    assert short == long[:9] != other


def test_a_sweep_shares_out_totals():
    sweep = {key: COSTS[key] for key in ("demand_rate", "backorder_cost", "echelon_holding_cost", "lead_time")}
    found = own(sweep=sweep | {"stages": [1, 4], "total_fixed_cost": 8}).source.cases()
    assert [case.system().fixed_costs for case in found] == [(8,), (2, 2, 2, 2)]


def test_a_field_of_chain_files_is_a_field_of_studies_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid = {key: value for key, value in GRID.items() if key != "echelon_holding_cost"}
    compute(own(grid=grid | {"local_holding_cost": 1, "local_holding_cost_1": 2}))
    local = pd.read_parquet("results/studies/s/cases")
    shutil.rmtree("results")
    compute(own(grid=GRID))
    assert local.eoq_cost.tolist() == pd.read_parquet("results/studies/s/cases").eoq_cost.tolist()
    assert local.local_holding_costs[0].tolist() == [2, 1]


def compute(study):
    """Run the grid and compute steps, and return the aggregate step."""
    Path(study.shards[0]).parent.mkdir(parents=True)
    grid = Path(study.grid_file)
    steps.grid(study.source, grid)
    for shard in study.shards:
        steps.compute(grid, study.plan, Path(shard), 1, "version")
    return lambda: steps.summarise(grid, study.plan, study.size, study.shard_size, 2)


def test_deterministic_shards_hold_every_case_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid = {"stages": 2, "demand_rate": [1, 7], "echelon_holding_cost": [1, 2, 3], "fixed_cost": [5, 50, 900]}
    compute(own(grid=grid, model="deterministic", methods=["heuristic"], shard_size=37))()
    found = pd.read_parquet("results/studies/s/cases")
    assert len(found.iloc[:, 1:6].drop_duplicates()) == len(found) == 162
    costs = {key + "s": found.filter(like=key) for key in ("echelon_holding_cost", "fixed_cost")}
    best, ours = (lot_sizes(demand_rate=found.demand_rate, **costs, method=m).cost for m in ("optimal", "heuristic"))
    errors = 100 * (ours / best - 1)
    assert found.heuristic_error.to_numpy() == pytest.approx(errors)
    row = pd.read_csv("results/studies/s/summary.csv").iloc[0]
    assert (row.mean_error, row.max_error) == pytest.approx((errors.mean(), errors.max()), rel=1e-10)
    above = pd.read_csv("results/studies/s/errors.csv")
    assert above.heuristic.tolist() == np.greater.outer(errors, above.error_above.to_numpy()).sum(axis=0).tolist()


@pytest.mark.parametrize("fault", ["is missing", "is truncated", "belongs to another", "is not a shard"])
def test_an_unsound_shard_is_named_and_never_averaged_in(tmp_path, monkeypatch, fault):
    monkeypatch.chdir(tmp_path)
    compute(other := own(grid=GRID | {"demand_rate": 3}, shard_size=2))
    foreign = Path(other.shards[1]).read_bytes()
    shutil.rmtree("results")
    summarise = compute(study := own(grid=GRID, shard_size=2))
    shard = Path(study.shards[1])
    if fault == "is missing":
        shard.unlink()
    elif fault == "is truncated":
        shard.write_bytes(shard.read_bytes()[:-99])
    else:
        shard = shard.with_name("copy.parquet") if fault == "is not a shard" else shard
        shard.write_bytes(foreign)
    with pytest.raises(InputError, match=f"{shard} {fault}"):
        summarise()
    assert not Path("results/studies/s/summary.csv").exists()
