"""Grids, shards and summaries, without Snakemake."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from configs import FOLDER, GRID, compute, own, shards_of
from pipeline import ROOT
from reference import chain

from serial_inventory import InputError, Normal, lot_sizes, solve, versions
from serial_inventory.studies import grids, listing, steps, store


def test_a_field_of_chain_files_is_a_field_of_studies_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid = {key: value for key, value in GRID.items() if key != "echelon_holding_cost"}
    compute(own(grid=grid | {"local_holding_cost": 1, "local_holding_cost_1": 2}))
    local = pd.read_parquet("results/studies/s/cases")
    shutil.rmtree("results")
    compute(own(grid=GRID))
    assert local.eoq_cost.tolist() == pd.read_parquet("results/studies/s/cases").eoq_cost.tolist()
    assert local.local_holding_costs[0].tolist() == [2, 1]


def test_studies_take_means_deviations_unit_costs_and_parts_per_product(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fields = {"demand_mean": 25, "demand_sd": [2, 10], "carrying_rate": "10%", "backorder_cost": 9, "lead_time": 1}
    fields |= {"stages": 2, "fixed_cost": 20, "quantity_per": 3}
    compute(own(grid=fields | {"unit_cost": 2, "unit_cost_1": 16}))
    found = pd.read_parquet("results/studies/s/cases")
    assert found.demand_model.tolist() == ["normal", "compound-poisson"]
    same = chain(Normal(25, 2), 9, [1, 0.6], [1, 1], [20, 20])
    assert found.optimal_cost[0] == pytest.approx(solve(same).cost)
    assert found.optimal_order_quantities[0][1] == 3 * solve(same).policy.order_quantities[1]
    sample = own(sample=fields | {"cases": 9, "seed": 1, "unit_cost": [1, 9], "quantity_per": 1})
    assert {case.network().demand.name for case in sample.source.cases()} == {"normal", "compound-poisson"}


def test_studies_take_lot_rules_targets_and_control(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid = {key: value for key, value in GRID.items() if key != "backorder_cost"} | {"target_fill_rate": "95%"}
    compute(own(grid=grid | {"quantity_multiple": 1, "quantity_multiple_2": 12, "control": ["echelon", "local"]}))()
    found = pd.read_parquet("results/studies/s/cases")
    assert all(q[1] % 12 == 0 for q in [*found.optimal_order_quantities, *found.eoq_order_quantities])
    assert (found.optimal_cost[::2].to_numpy() <= found.optimal_cost[1::2].to_numpy() + 1e-9).all()
    assert pd.read_csv("results/studies/s/summary.csv").benchmark[0] == "best-found"


def test_studies_draw_distribution_networks_and_read_them_from_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sample = {"cases": 2, "seed": 1, "stages": 3, "demand_rate": [0.3, 1], "order_sizes": "1:0.5 2:0.5", "lead_time": 1}
    sample |= {"backorder_cost": 9, "local_holding_cost": 1, "fixed_cost": 1, "warehouse": {"local_holding_cost": 0.5}}
    for source in {"sample": sample}, {"file": str(ROOT / "examples/shops.csv")}:
        study = own(**source, methods=["heuristic1", "alone"])
        compute(study)()
        found, first = pd.read_parquet("results/studies/s/cases"), next(study.source.cases()).network()
        assert found.heuristic1_cost[0] == solve(first, "heuristic1").cost
        assert found.retailer_demand_rate[0][1] == first.demands[1].rate
        assert pd.read_csv("results/studies/s/summary.csv").benchmark[0] == "best-found"
        shutil.rmtree("results")


def test_with_a_gap_errors_are_measured_from_what_is_proved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    compute(own(grid=GRID, gap="5%", time_limit=60, methods=["optimal"]))()
    found = pd.read_parquet("results/studies/s/cases")
    assert found.benchmark_cost.equals(found.optimal_lower_bound)
    assert found.optimal_proved.equals(found.optimal_error == 0)
    assert 0 < found.optimal_error.max() < 5.3
    assert pd.read_csv("results/studies/s/summary.csv").benchmark[0] == "search-bound"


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
    foreign = shards_of(other)[1].read_bytes()
    shutil.rmtree("results")
    summarise = compute(study := own(grid=GRID, shard_size=2))
    shard = shards_of(study)[1]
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


def test_a_flipped_bit_in_any_column_is_caught(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    summarise = compute(study := own(grid=GRID))
    (shard,) = shards_of(study)
    sound = shard.read_bytes()
    group = pq.read_metadata(shard).row_group(0)
    for column in map(group.column, range(group.num_columns)):
        last_byte = (column.dictionary_page_offset or column.data_page_offset) + column.total_compressed_size - 1
        damaged = bytearray(sound)
        damaged[last_byte] ^= 1
        shard.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            summarise()


def test_a_damaged_part_is_named_and_does_not_come_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    compute(study := own(grid=GRID))
    (shard,) = shards_of(study)
    parts = [FOLDER / "parts" / name / shard.name for name in study.plan.parts]
    given = "s", FOLDER / "grid.parquet", Path("digest")
    steps.compute(*given, study.plan.parts["eoq"], study.worker, "version", parts[1], threads=1)
    sound = parts[1].read_bytes()
    parts[1].write_bytes(sound[:9] + bytes(40) + sound[49:])  # and so its spare, which is the same file
    with pytest.raises(InputError, match=f"{parts[1]} is truncated or damaged"):
        steps.join(*given, parts, study.plan, shard)
    parts[1].unlink()
    steps.compute(*given, study.plan.parts["eoq"], study.worker, "version", parts[1], threads=1)
    steps.join(*given, parts, study.plan, shard)
    assert len(pd.read_parquet(shard)) == 4


def test_parts_join_across_row_groups(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(store, "_ROWS_PER_GROUP", 16)
    for module in grids, listing:
        monkeypatch.setattr(module, "CASES_PER_GROUP", 23)
    study = own(sample=GRID | {"cases": 70, "seed": 1}, methods=["eoq", "heuristic1"], shard_size=60)
    compute(study)
    found = pd.read_parquet(FOLDER / "cases")
    assert found.case.tolist() == list(range(70))
    assert found.eoq_cost.tolist() == [solve(case.network(), "eoq").cost for case in study.source.cases()]
    assert found.fixed_costs.map(tuple).tolist() == [case.network().fixed_costs for case in study.source.cases()]


def test_a_method_that_is_edited_during_its_job_leaves_no_part(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weights").write_text("6")
    (tmp_path / "fickle.py").write_text("def method(chain):\n    open('weights', 'w').write('7')\n    return [6, 6]\n")
    with pytest.raises(InputError, match="changed during a run"):
        compute(own(grid=GRID, methods=[{"function": "fickle:method", "inputs": "weights"}]))
    assert not list((FOLDER / "parts/fickle.method").iterdir())


def test_a_part_of_another_version_than_the_run_began_with_is_not_joined(tmp_path, monkeypatch):
    """As from a cluster's job, which reads the config later."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "late.py").write_text("def method(chain):\n    return [6, 6]\n")
    at_first = own(grid=GRID, methods=["late:method"])
    (tmp_path / "late.py").write_text("def method(chain):\n    return [7, 7]\n")
    versions.forget()
    compute(study := own(grid=GRID, methods=["late:method"]))
    (shard,) = shards_of(study)
    parts = [FOLDER / "parts" / name / shard.name for name in study.plan.parts]
    with pytest.raises(InputError, match="changed during a run"):
        steps.join("s", FOLDER / "grid.parquet", Path("digest"), parts, at_first.plan, shard)
    assert [part.exists() for part in parts] == [True, False]
