"""The tables of the compare step, against what pandas makes of all the cases at once."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from configs import COSTS, FOLDER, GRID, SAMPLE, compute, own
from pipeline import ROOT

from serial_inventory import InputError
from serial_inventory.studies import SAME, steps
from serial_inventory.studies.comparison import rows
from serial_inventory.studies.comparison.spread import Block, spreads

TABLES = ("statistics", "by_factor", "pairs", "worst_cases", "times")
METHODS = ["eoq", "heuristic1", "power-of-two"]


@pytest.fixture
def compare(tmp_path, monkeypatch):
    """Returns the cases, and the tables by name. Blocks are short, so that they straddle the shards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(rows, "_BLOCK", 17)

    def compare(**spec):
        study = own(**{"methods": METHODS, "shard_size": 11} | spec)
        compute(study)()
        parts = {part: FOLDER / "parts" / part for part in study.plan.parts}
        sizes = study.size, study.shard_size
        factors = {"by": study.by, "is_drawn": study.is_drawn}
        paths = [FOLDER / f"{name}.csv" for name in TABLES]
        steps.compare(FOLDER / "summary.csv", FOLDER / "cases", parts, *sizes, factors, *paths)
        return pd.read_parquet(FOLDER / "cases"), {x.stem: pd.read_csv(x, dtype={"level": str}) for x in paths}

    return compare


def statistics_of(values):
    return [len(values), np.mean(values), *np.quantile(values, [0.5, 0.95, 1])]


def assert_statistics(row, errors):
    found = [row[key] for key in ("cases", "mean_error", "median_error", "p95_error", "max_error")]
    assert found == pytest.approx(statistics_of(errors), rel=1e-12, abs=1e-12)


def levels(table):
    return {factor: its.level.unique().tolist() for factor, its in table.groupby("factor", sort=False)}


@pytest.mark.parametrize("seed", range(20))
def test_quantiles_are_exact_for_any_values(seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 3000)
    values = random.choice([-1, 0, 1, 1], count) * 10 ** random.uniform(*sorted(random.uniform(-14, 13, 2)), count)
    values = values.round(1) if seed % 2 else values  # many ties
    groups = random.integers(0, 3, count)
    blocks = [Block({"g": groups[i : i + 500]}, {"v": values[i : i + 500]}) for i in range(0, count, 500)]
    *records, empty = spreads(lambda: blocks, {"g": 4})["g", "v"]
    assert empty == {"cases": 0}
    for group, record in enumerate(records):
        assert list(record.values()) == pytest.approx(statistics_of(values[groups == group]), rel=1e-9, abs=0)


def test_every_table_of_a_grid(compare):
    cases, tables = compare(grid=GRID | {"stages": [2, 3], "backorder_cost": [1, 9, 30]})
    for row in tables["statistics"].to_dict("records"):
        assert_statistics(row, cases[f"{row['method']}_error"])

    factors = {"stages": cases.lead_times.map(len), "backorder_cost": cases.backorder_cost}
    factors |= {"fixed_cost_1": cases.fixed_costs.str[0], "fixed_cost_2": cases.fixed_costs.str[1]}
    assert set(tables["by_factor"].factor) == set(factors)
    assert len(tables["by_factor"]) == 9 * len(METHODS)
    for row in tables["by_factor"].to_dict("records"):
        assert_statistics(row, cases[factors[row["factor"]] == float(row["level"])][f"{row['method']}_error"])

    for (method, other), row in zip(combinations(METHODS, 2), tables["pairs"].to_numpy(), strict=True):
        saving = cases[f"{other}_error"] - cases[f"{method}_error"]
        assert list(row) == [method, other, sum(saving > SAME), sum(abs(saving) <= SAME), sum(saving < -SAME)]

    for method, worst in tables["worst_cases"].groupby("method"):
        expected = cases.nlargest(5, f"{method}_error")
        assert worst.case.tolist() == expected.case.tolist()
        for ours, theirs in (
            ("reorder_points", f"{method}_reorder_points"),
            ("rival_order_quantities", "optimal_order_quantities"),
        ):
            assert worst[ours].tolist() == [str(tuple(x.tolist())) for x in expected[theirs]]
        assert worst.backorder_cost.tolist() == expected.backorder_cost.tolist()

    times = tables["times"].set_index("method")
    assert times.index.tolist() == ["benchmark", *METHODS]
    assert times.mean_ms["eoq"] == pytest.approx(1000 * pd.read_parquet(FOLDER / "parts/eoq").eoq_seconds.mean())
    assert not [column for column in cases if "seconds" in column]


def test_drawn_numbers_fall_into_ranges(compare):
    sample = SAMPLE | {"cases": 40, "stages": [1, 6], "backorder_cost": [1, 50]}
    cases, tables = compare(sample=sample, by=["backorder_ratio", "stages", "fixed_cost_2"], methods=["eoq"])
    ratios = cases.backorder_cost / cases.echelon_holding_costs.map(sum)
    by_ratio = tables["by_factor"].query("factor == 'backorder_ratio'")
    ends = [-np.inf, *(float(level.split()[-1]) for level in by_ratio.level[:-1]), np.inf]
    for row, (_, errors) in zip(
        by_ratio.to_dict("records"), cases.eoq_error.groupby(pd.cut(ratios, ends)), strict=True
    ):
        assert_statistics(row, errors)
    assert levels(tables["by_factor"])["stages"] == list("123456")
    *in_ranges, without = tables["by_factor"].query("factor == 'fixed_cost_2'").cases
    assert without == sum(cases.lead_times.map(len) == 1) > 0
    assert len(in_ranges) == 4
    assert tables["pairs"].empty


def test_blocks_and_stages_that_are_alike(compare):
    block = {key: COSTS[key] for key in ("demand_rate", "backorder_cost", "echelon_holding_cost", "lead_time")}
    block |= {"stages": [1, 2], "total_fixed_cost": 8}
    _, tables = compare(sweep=[block | {"name": "b"}, block | {"name": "a", "review_period": 1}], benchmark="bound")
    expected = {"name": ["a", "b"], "stages": ["1", "2"], "fixed_cost": ["4", "8"], "review_period": ["1", "none"]}
    assert levels(tables["by_factor"]) == expected
    assert all(row.rival in set(METHODS) - {row.method} for row in tables["worst_cases"].itertuples())


def test_constant_demand(compare):
    grid = {"stages": 2, "demand_rate": [1, 7], "echelon_holding_cost": 1, "fixed_cost": [5, 50, 900]}
    by = ["fixed_cost", "total_fixed_cost", "stages"]
    cases, tables = compare(grid=grid, model="deterministic", methods=["power-of-two"], by=by)
    assert list(levels(tables["by_factor"])) == ["fixed_cost_1", "fixed_cost_2", "total_fixed_cost", "stages"]
    cases = cases.assign(total_fixed_cost=cases.fixed_cost_1 + cases.fixed_cost_2, stages=2)
    for row in tables["by_factor"].to_dict("records"):
        assert_statistics(row, cases[cases[row["factor"]] == float(row["level"])]["power-of-two_error"])
    assert tables["times"].empty


def test_a_warehouse_has_no_demand_to_go_by(compare):
    sample = SAMPLE | {"cases": 2, "stages": 3, "demand_rate": [0.2, 0.5], "fixed_cost": 1, "warehouse": {}}
    _, tables = compare(sample=sample, by=["demand_rate", "backorder_cost"], methods=["eoq"], benchmark="bound")
    assert list(levels(tables["by_factor"])) == ["demand_rate_2", "demand_rate_3", "backorder_cost"]


@pytest.mark.parametrize("factor", ["lead_time_4", "review_period", "total_review_period"])
def test_a_factor_that_no_case_of_a_file_has_is_refused(compare, factor):
    with pytest.raises(InputError, match=f"no case has a {factor}"):
        compare(file=str(ROOT / "examples/kettle.csv"), by=[factor])
