"""From a config to cases."""

import pytest
from configs import COSTS, GRID, SAMPLE, load, own
from pipeline import ROOT

from serial_inventory import InputError
from serial_inventory.model.names import DISTRIBUTION_HEURISTICS
from serial_inventory.runner.resources import shard_minutes
from serial_inventory.solvers.distribution.heuristics import HEURISTICS


def test_values_mean_what_the_user_meant():
    study = {"grid": GRID | {"fixed_cost": ["1e3", "5"], "stages": "2"}, "methods": "eoq,refined", "shard_size": "1e3"}
    (found,) = load(paper="false", studies={"s": study}).studies.values()
    assert (found.size, found.shard_size, found.plan.names) == (4, 1000, ["eoq", "refined"])
    assert next(found.source.cases()).network().fixed_costs == (1000, 1000)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (
            {"grid": GRID | {"lead_tim": 1}},
            "studies.s.grid.0.lead_tim: unknown key 'lead_tim'; did you mean 'lead_time'",
        ),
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
        ({"sample": SAMPLE | {"min_quantity": [1, 20], "max_quantity": [5, 20]}}, "in the case with"),
        ({"sample": SAMPLE | {"review_period": [1, 7]}}, "one value and not a range"),
        ({"grid": GRID | {"review_period": [7, 30]}}, "must nest"),
        ({"grid": GRID, "methods": ["alone"]}, "is for distribution networks"),
        ({"sample": SAMPLE | {"warehouse": {"lead_time": 2}}, "methods": ["heuristic2"]}, "not for distribution"),
        ({"sample": 5}, "expected a mapping with keys among cases, seed"),
        ({"cases_of": "grop1"}, "cases_of: unknown study 'grop1'; did you mean 'group1'"),
        ({"cases_of": "s"}, "s takes the cases of s, so none has any"),
        ({"cases_of": "group1", "grid": GRID}, "exactly one of"),
        ({"cases_of": "group1", "model": "deterministic"}, "the cases of group1 are stochastic"),
        ({"grid": GRID | {"stages": [1, 2], "lead_time_3": 1}}, "lead_time_3 has no place"),
        ({"grid": GRID, "by": ["backorder_costs"]}, "by.0: unknown factor 'backorder_costs'; did you mean"),
        ({"cases_of": "group1", "by": ["fixed_cost_4"]}, "no case has a stage 4"),
        ({"grid": GRID, "by": ["review_period"]}, "unknown factor"),
        ({"grid": GRID, "by": ["demand_rate_2"]}, "unknown factor"),
        ({"grid": GRID, "methods": ["eoq", "eoq"]}, "methods.1: two methods have the name 'eoq'"),
        ({"grid": GRID, "methods": ["eoq", {"name": "refined", "label": "EOQ"}]}, "two methods have the label"),
        ({"grid": GRID, "methods": [{"label": "Mine"}]}, "needs a function"),
        ({"grid": GRID, "methods": [{"name": "mine"}]}, "unknown method 'mine'"),
        ({"grid": GRID, "methods": [{"name": "eoq", "parameter": {}}]}, "did you mean 'parameters'"),
        ({"grid": GRID, "methods": [{"name": "eoq", "parameters": {"w": 1}}]}, "takes no parameters"),
        ({"grid": GRID, "methods": [{"name": "../a", "function": "eoq"}]}, "takes letters, digits"),
        *(
            ({"grid": GRID, "methods": [{"name": name, "function": "eoq"}]}, "is taken")
            for name in ("optimal", "backorder", "Benchmark")
        ),
        ({"grid": GRID, "methods": [{"function": "math:floor", "parameters": {"w": 1}}]}, "unexpected keyword.*'w'"),
        ({"grid": GRID, "methods": [{"function": "math:floor", "inputs": "w.json"}]}, "no file w.json"),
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


@pytest.mark.parametrize(("shard_size", "kernels"), [(4, "distribution"), (9, "stochastic")])
def test_shards_of_networks_that_run_side_by_side_wait_for_their_kernels(shard_size, kernels):
    sample = SAMPLE | {"warehouse": {"lead_time": 2}}
    for threads in 1, 2:  # or finished shards would rerun
        study = own(sample=sample, shard_size=shard_size, threads=threads)
        assert {study.kernels(part) for part in study.plan.parts.values()} == {kernels}


def test_a_shard_of_networks_asks_a_cluster_for_more_time_than_one_of_chains():
    networks = own(sample=SAMPLE | {"warehouse": {"lead_time": 2}})
    assert shard_minutes(networks, cases=100, threads=1, attempt=1) == 55
    assert shard_minutes(own(sample=SAMPLE), cases=100, threads=1, attempt=1) == 5


def test_the_config_knows_the_heuristics_of_distribution_networks():
    assert tuple(HEURISTICS) == DISTRIBUTION_HEURISTICS


def test_a_sweep_shares_out_totals():
    sweep = {key: COSTS[key] for key in ("demand_rate", "backorder_cost", "echelon_holding_cost", "lead_time")}
    found = own(sweep=sweep | {"stages": [1, 4], "total_fixed_cost": 8}).source.cases()
    assert [case.network().fixed_costs for case in found] == [(8,), (2, 2, 2, 2)]


def test_a_file_may_take_its_demand_from_a_history():
    folder = ROOT / "tests/data/histories"
    spec = {"file": str(folder / "item.csv"), "history_columns": {"location": ""}, "methods": ["eoq"]}
    (study,) = load(paper=False, studies={"s": spec | {"history": str(folder / "two_stores.csv")}}).studies.values()
    (case,) = study.source.cases()
    assert case.network().demand.units_per_time == pytest.approx(365 * 405 / 28)
    assert len(study.chain_files) == 2  # so that an edit to either reruns the study
    with pytest.raises(InputError, match="need a history"):
        load(paper=False, studies={"s": spec})


def test_a_file_takes_the_commands_options_of_reading():
    folder = ROOT / "tests/data/exports"
    spec = {
        "file": str(folder / "item_no_unit.csv"),
        "columns": {"lead_time (weeks)": "lead_time", "carrying_rate (per year)": "carrying_rate"},
        "set": {"min_quantity": 50},
        "history": [str(folder / "part1.csv"), str(folder / "part2.csv")],
        "history_where": "item=A1",
        "history_until": "2025-03-31",
        "methods": ["eoq"],
    }
    (study,) = load(paper=False, studies={"s": spec}).studies.values()
    (case,) = study.source.cases()
    network = case.network()
    assert (network.lead_times[0], network.min_quantities[0]) == pytest.approx((14 * 7 / 365, 50))
    assert network.demand.units_per_time == pytest.approx(365 * (170 + 24) / 29)
    assert len(study.chain_files) == 3


def test_a_grid_may_list_several_numbers_of_stages():
    cases = own(grid=GRID | {"stages": [1, 3], "lead_time_3": 5}).source.cases()
    assert [case.network().lead_times for case in cases] == [(1,)] * 2 + [(1, 1, 5)] * 8


def test_a_study_takes_the_cases_and_the_benchmark_of_another():
    studies = {
        "first": {"cases_of": "second"},
        "second": {"cases_of": "group4"},
        "optimum": {"cases_of": "first", "benchmark": "optimum"},
        "cut": {"cases_of": "group4", "shard_size": 5},
    }
    loaded = load(paper=False, studies={name: spec | {"methods": ["eoq"]} for name, spec in studies.items()})
    assert all(each.source == loaded.built_in["group4"].source for each in loaded.studies.values())
    assert [(each.origin, each.benchmark_of, each.plan.benchmark) for each in loaded.studies.values()] == [
        ("group4", "group4", "reallocated-bound"),
        ("group4", "group4", "reallocated-bound"),
        ("group4", "optimum", "optimum"),
        ("group4", "cut", "reallocated-bound"),
    ]
    assert list(loaded.studies["first"].plan.parts) == ["benchmark", "eoq"]
    assert list(loaded.built_in["group4"].plan.parts) == ["benchmark", "built-in"]
