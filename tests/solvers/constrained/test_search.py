"""Service targets and local control, against exhaustive search and independent optima."""

import json
from dataclasses import replace

import numpy as np
import pytest
from exhaustive import least_constrained_cost, small_system
from pipeline import ROOT
from reference import chain, planning_chain, random_assembly, random_chain

from serial_inventory import Assembly, CompoundPoisson, Normal, Poisson, best_policy, evaluate, lower_bound, solve
from serial_inventory.files.chain_file import ChainFile
from serial_inventory.model.names import METHODS

CASES = json.loads((ROOT / "tests/data/planning_cases.json").read_text())
SCREWS = Assembly(
    demand=Poisson(10),
    backorder_cost=100,
    echelon_holding_costs=[1, 0.01, 10],
    lead_times=[0.5, 1, 3],
    fixed_costs=[5, 100, 5],
    feeds=[None, 1, 1],
)


def excess(system):
    found = solve(system)
    best = least_constrained_cost(system, max(found.policy.order_quantities) * 3 // 2 + 4)
    assert found.lower_bound <= best * (1 + 1e-9)
    return found.cost / best - 1


@pytest.mark.parametrize("kind", ["local target", "target", "local", "local tree", "local tree target"])
@pytest.mark.sampled(every=5)
def test_the_search_is_near_exhaustive_search(kind):
    excesses = [excess(small_system(seed, kind)) for seed in range(5 if "tree" in kind else 15)]
    assert np.mean(excesses) <= 0.001
    assert -1e-9 <= min(excesses) <= max(excesses) <= 0.01


@pytest.mark.parametrize("case", CASES)
def test_independent_optima(case):
    targeted = planning_chain(case, backorder_cost=0, target_fill_rate=case["target"]["target_fill_rate"])
    assert solve(targeted).cost == pytest.approx(case["target"]["cost"], abs=1e-7)
    local = solve(planning_chain(case, control="local"))
    assert (local.cost, local.echelon_cost) == pytest.approx((case["local"]["cost"], case["free"]["cost"]), abs=1e-7)
    assert not local.proved


def test_a_proof_is_claimed_only_where_there_is_one():
    single = chain(20, 5, [0.5], [2], [10])
    assert solve(replace(single, target_fill_rate=0.5)) == solve(single)
    assert solve(replace(single, control="local")).proved
    strict = solve(replace(single, target_fill_rate=0.99))
    assert (*strict.policy.reorder_points, *strict.policy.order_quantities) == (48, 35)
    assert (strict.cost, strict.proved) == (pytest.approx(18.846291, abs=1e-6), True)
    assert not solve(replace(chain(20, 5, [0.5, 0.5], [2, 1], [10, 30]), target_fill_rate=0.99)).proved


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sampled(every=5)
def test_everything_combines_and_no_target_is_ever_missed(seed):
    rng = np.random.default_rng(seed)
    demand = [Poisson(4), CompoundPoisson(30, 20), CompoundPoisson(3, sizes={2: 0.5, 6: 0.5}), Normal(90, 8)][seed % 4]
    base = random_assembly(seed, 4) if seed % 3 == 0 else random_chain(seed)
    targets = {"target_fill_rate": rng.choice([0.5, 0.9, 0.999]), "target_no_stockout": rng.choice([None, 0.95])}
    system = replace(
        base,
        demand=demand,
        backorder_cost=base.backorder_cost * (seed % 2),
        control=["echelon", "local"][seed // 4 % 2],
        quantity_multiples=[None] * (base.stages - 1) + [rng.choice([1, 12])],
        quantities_per=[1] + [1 + seed % 2] * (base.stages - 1),
        **targets,
    )
    for method in ("optimal", METHODS[1 + seed % 5]):
        found = solve(system, method)
        measures = evaluate(system, found.policy)
        assert measures.fill_rate >= targets["target_fill_rate"]
        assert measures.no_stockout >= (targets["target_no_stockout"] or 0)
        assert found.policy.order_quantities[-1] % (system.quantity_multiples or [1])[-1] == 0
        assert lower_bound(system) * (1 - 1e-9) <= found.cost == pytest.approx(measures.cost, rel=1e-9)
    assert best_policy(system, found.policy.order_quantities).order_quantities == found.policy.order_quantities


@pytest.mark.parametrize("change", [{"control": "local"}, {"backorder_cost": 0, "target_fill_rate": 0.95}])
def test_real_sizes_end_near_their_bounds(change):
    entries = list(ChainFile(str(ROOT / "tests/data/real_sizes.csv")))[4:12]
    assert max(solve(replace(entry.network, **change)).gap for entry in entries) < 0.06


def test_cheap_screws_need_not_be_ordered_like_motors():
    nested, local = solve(SCREWS), solve(replace(SCREWS, control="local"))
    assert (nested.proved, nested.cost) == (True, pytest.approx(262.92, abs=0.005))
    assert local.cost <= 192.448
    assert nested.local_cost == pytest.approx(local.cost, rel=1e-3)


def test_of_reorder_points_that_cost_the_same_the_one_that_binds():
    costs = {"echelon_holding_costs": [1, 0.1, 4], "lead_times": [1, 8, 8], "fixed_costs": [0, 0, 0]}
    assert solve(replace(SCREWS, backorder_cost=50, **costs)).policy.reorder_points == (16, 103, 103)
