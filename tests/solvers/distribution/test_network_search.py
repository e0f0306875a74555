"""Solving a warehouse and its retailers, under random and under constant demand."""

import dataclasses
import itertools

import numpy as np
import pytest
from exhaustive import least_distribution_cost
from pipeline import ROOT
from reference import network, random_network

from serial_inventory import InputError, Policy, best_policy, evaluate, lot_sizes, lower_bound, read_chains, solve
from serial_inventory.solvers.best_first import RAN_OUT_OF_EFFORT
from serial_inventory.solvers.distribution import tuning

SMALL = network((1, 0.5, 4), [(0.8, 1, 1, 9, 1), (0.5, 0.5, 1.5, 5, 2)])


def test_the_reorder_points_are_the_best_for_their_quantities():
    found = evaluate(SMALL, best_policy(SMALL, [4, 2, 3])).cost
    points = itertools.product(range(-5, 5), range(-1, 3), range(-2, 2))
    costs = [evaluate(SMALL, Policy(reorder_points=r, order_quantities=[4, 2, 3])).cost for r in points]
    assert found == pytest.approx(min(costs), abs=1e-9)


def test_the_default_equals_exhaustive_search():
    least = least_distribution_cost(SMALL, range(1, 10), range(1, 6), range(1, 6))
    found = solve(SMALL)
    assert found.cost == pytest.approx(least, abs=1e-9)
    assert not found.proved
    assert found.lower_bound <= least <= solve(SMALL, "heuristic1").cost


@pytest.mark.parametrize("seed", range(4))
def test_each_retailer_keeps_its_own_target_and_lot_rules(seed):
    shops = dataclasses.replace(
        random_network(seed, 2),
        backorder_costs=[None, None, 2],
        target_fill_rates=[None, 0.97, None],
        target_no_stockouts=[None, None, 0.9],
        min_quantities=[20, None, None],
        quantity_multiples=[None, 3, None],
    )
    for method in ("optimal", "heuristic1", "eoq", "power-of-two"):
        found = solve(shops, method)
        measures, (warehouse, first, _) = evaluate(shops, found.policy), found.policy.order_quantities
        assert measures.retailer_fill_rates[1] >= 0.97
        assert measures.retailer_no_stockouts[2] >= 0.9
        assert warehouse >= 20
        assert first % 3 == 0
        assert lower_bound(shops) <= found.cost


@pytest.mark.parametrize("seed", range(200))
def test_roundys_guarantee(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 9
    rates, h, k = 10 ** rng.uniform(-2, 2, (3, n))
    rates[0] = 0
    costs = {"demand_rate": rates, "echelon_holding_costs": h, "fixed_costs": k, "supplied_by": [None] + [1] * (n - 1)}
    for method, share in ("best-base", 0.98), ("power-of-two", 0.94):
        found = lot_sizes(method=method, **costs)
        assert share * found.cost <= found.lower_bound <= found.cost * (1 + 1e-12)
    best = found.relaxed_quantities / np.append(rates.sum(), rates[1:])
    t = best * np.exp(rng.normal(0, 0.1, (300, n)))  # the cost is convex, so no neighbour may be cheaper
    holding = rates[1:] * (h[1:] * t[:, 1:] + h[0] * np.maximum(t[:, :1], t[:, 1:])) / 2
    assert ((k / t).sum(axis=1) + holding.sum(axis=1)).min() >= found.lower_bound


def test_constant_demand_names_the_methods_that_it_has():
    with pytest.raises(InputError, match="best-base"):
        lot_sizes(demand_rate=[0, 1], echelon_holding_costs=[1, 1], fixed_costs=[1, 1], supplied_by=[None, 1])


KNOWN_COSTS = {
    "listed_sizes": 1405.69,
    "odd_packs": 4284.62,
    "sixteen_slow_shops": 445.94,
    "waiting_warehouse": 272.76,
    "equal_slow_shops": 3582.99,
    "worth_stocking": 14855.38,
}


def stored(name):
    (system,) = read_chains(ROOT / f"tests/data/networks/{name}.csv").values()
    return system


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("name", KNOWN_COSTS)
def test_real_networks_get_plans_about_as_cheap_as_the_known_ones(name):
    assert solve(stored(name)).cost <= 1.005 * KNOWN_COSTS[name]


def test_packs_that_do_not_fit_each_other_do_not_force_their_common_multiple():
    assert solve(stored("odd_packs"), "eoq").policy.order_quantities == (144, 100, 100, 100)


def test_the_order_of_the_retailers_does_not_change_the_plan():
    system = stored("shop_order")
    lists = ("demands", "lead_times", "fixed_costs", "local_holding_costs", "target_no_stockouts")
    mirrored = {name: getattr(system, name)[::-1] for name in lists}
    first, second = (
        solve(each, max_nodes=15)
        for each in (system, dataclasses.replace(system, supplied_by=[6] * 5 + [None], **mirrored))
    )
    assert first.cost == second.cost
    assert first.policy.order_quantities == second.policy.order_quantities[::-1]
    assert first.policy.reorder_points == second.policy.reorder_points[::-1]


def test_a_search_that_runs_out_of_effort_says_so(monkeypatch):
    assert not solve(SMALL).warnings
    monkeypatch.setattr(tuning, "SEARCH_EFFORT", 1)
    monkeypatch.setattr(tuning, "MOST_SEARCH_EFFORT", 1)
    assert solve(SMALL).warnings == (RAN_OUT_OF_EFFORT.text,)
    assert not solve(SMALL, time_limit=600).warnings


def test_a_narrow_dip_in_the_warehouses_point_does_not_let_a_heuristic_win():
    system = stored("narrow_dip")
    assert solve(system, max_nodes=30).cost <= solve(system, "heuristic1").cost
