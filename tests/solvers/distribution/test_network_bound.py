"""The lower bound of a distribution network, unclamped, against exhaustive search and the exact costs of policies."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from exhaustive import least_distribution_cost
from internals import raw_answer
from reference import network

from serial_inventory import CompoundPoisson, Normal, Poisson, best_policy, evaluate, lower_bound, read_chains, solve
from serial_inventory.model.lot_rules import ANY_QUANTITY
from serial_inventory.model.problem.translation import translate
from serial_inventory.solvers.distribution import tuning
from serial_inventory.solvers.distribution.bound.cells import cells_for
from serial_inventory.solvers.distribution.bound.pooled import PooledNetwork
from serial_inventory.solvers.distribution.bound.retailer import Prices, RetailerPart, _Flow, _least_costs

ROUNDING = 1 + 1e-7
SMALL = network((1, 0.5, 3), [(0.8, 1, 1, 9, 1), (0.5, 0.5, 1.5, 5, 1)])
FILL_RATES = {"backorder_costs": None, "target_fill_rates": [None, 0.9, 0.8]}
CASES = {
    "backorder costs": {},
    "a warehouse that holds dearly": {"local_holding_costs": [2, 1, 1.5]},
    "one target and one backorder cost": {"backorder_costs": [None, None, 5], "target_fill_rates": [None, 0.9, None]},
    "a target with a backorder cost": {"backorder_costs": [None, 1, 5], "target_no_stockouts": [None, 0.95, None]},
    "only fill rates": FILL_RATES,
    "only no stockout": {"backorder_costs": None, "target_no_stockouts": [None, 0.95, 0.9]},
    "two targets": FILL_RATES | {"target_no_stockouts": [None, 0.8, 0.99]},
    "no lead times": FILL_RATES | {"lead_times": [0, 0, 0]},
    "no fixed costs": {"fixed_costs": [0, 0, 0]},
    "free orders at the warehouse": {"fixed_costs": [0, 3, 3]},
    "a minimum at the warehouse": FILL_RATES | {"min_quantities": [7, None, None]},
    "a minimum and backorder costs": {"min_quantities": [7, None, None]},
    "packs that do not fit": FILL_RATES | {"quantity_multiples": [3, 4, 2]},
    "maxima": {"max_quantities": [2, 1, 1]},
    "geometric sizes": {"demands": [None, CompoundPoisson(0.4, 2), Poisson(0.5)]},
    "listed sizes": {"demands": [None, CompoundPoisson(0.4, sizes={1: 0.5, 2: 0.5}), Poisson(0.5)]},
    "sizes with a common factor": {"demands": [None, *[CompoundPoisson(0.3, sizes={2: 1})] * 2]},
}


def allowed_quantities(system, stage):
    step = system.demands[stage].common_factor if stage else 1
    return system.lot_rules.allowed(stage, step) if system.lot_rules else ANY_QUANTITY[step - 1 :: step]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.sampled(every=9)
def test_against_exhaustive_search(case):
    system = replace(SMALL, **CASES[case])
    quantities = [[q for q in allowed_quantities(system, j)[:8] if q <= most] for j, most in enumerate([8, 4, 4])]
    optimum = least_distribution_cost(system, *quantities)
    assert 0.5 * optimum <= lower_bound(system) == raw_answer(system, "eoq").lower_bound <= optimum * ROUNDING


def awkward_network(seed):
    """One to four retailers, with many zeros and rules. The bound is often within a few percent of the optimum."""
    rng = np.random.default_rng(seed)
    count = rng.choice([1, 1, 2, 2, 3, 4])
    volume = rng.choice([0.1, 1, 5])

    def retailer():
        rate = volume * rng.uniform(0.1, 2)
        demands = [
            Poisson(rate),
            CompoundPoisson(rate / 2, 2.5),
            CompoundPoisson(rate / 2, sizes={1: 0.7, 4: 0.3}),
            CompoundPoisson(rate / 2, sizes={2: 0.6, 6: 0.4}),
        ]
        demand = demands[rng.choice([0, 0, 0, 1, 2, 3])]
        return demand, rng.choice([0, 0.3, 2]), rng.choice([0.3, 1, 1.2, 4]), 1, rng.choice([0, 1, 15])

    def per_retailer(*values):
        return [None] + [values[rng.integers(len(values))] for _ in range(count)]

    services = [
        {"backorder_costs": per_retailer(0.3, 3, 40)},
        {"backorder_costs": None, "target_fill_rates": per_retailer(0.5, 0.8, 0.95, 0.999)},
        {"backorder_costs": None, "target_no_stockouts": per_retailer(0.5, 0.8, 0.95, 0.999)},
        {"target_fill_rates": per_retailer(None, 0.9), "target_no_stockouts": per_retailer(None, 0.9)},
    ]
    rules = [
        {},
        {"min_quantities": [rng.choice([5, 60]), *per_retailer(None, None, 12)[1:]]},
        {"quantity_multiples": [rng.choice([1, 5, 24]), *per_retailer(1, 4, 10)[1:]]},
        {"max_quantities": [rng.choice([1, 6, 50]), *per_retailer(2, 6, 50)[1:]]},
    ]
    warehouse = (rng.choice([0, 0.2, 3]), 1, rng.choice([0, 2, 60]))
    system = network(warehouse, [retailer() for _ in range(count)])
    return replace(system, **services[rng.integers(4)], **rules[rng.integers(4)])


def least_cost_found(system, seed, tries):
    """Move one quantity at a time at random, from the heuristic's. It shares only the exact costs with the bound."""
    rng = np.random.default_rng(seed)
    incumbent = solve(system, "heuristic1")
    quantities = list(incumbent.policy.order_quantities)
    least = incumbent.cost
    for _ in range(tries):
        stage = rng.integers(system.stages)
        allowed = allowed_quantities(system, stage)
        wanted = rng.choice([1, *quantities, quantities[stage] * rng.uniform(0.5, 1.6)])
        moved = quantities.copy()
        moved[stage] = min(allowed[:300], key=lambda q: abs(q - wanted))
        cost = evaluate(system, best_policy(system, moved)).cost
        if cost < least:
            least = cost
            quantities = moved
    return least


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sampled(every=20)
def test_against_the_exact_costs_of_random_networks(seed):
    system = awkward_network(seed)
    assert 0 <= lower_bound(system) <= least_cost_found(system, seed, tries=12) * ROUNDING


@pytest.mark.parametrize("service", [{}, {"backorder_costs": None, "target_fill_rates": [None, 0.95]}])
def test_a_batch_that_is_shipped_in_parts_beats_the_retailer_alone_but_not_the_bound(service):
    """A warehouse that holds half a batch ships each in two halves, at no further fixed cost."""
    system = replace(network((5, 0.01, 0), [(4, 0, 1, 50, 40)]), **service)
    without_parts = solve(replace(system, lead_times=[0, 0]), "heuristic1").cost
    in_parts = min(evaluate(system, best_policy(system, [1, q])).cost for q in range(20, 40, 4))
    assert lower_bound(system) <= in_parts < without_parts


@pytest.mark.parametrize("seed", range(8))
def test_the_kernel_finds_the_best_level_that_the_prices_cover(seed):
    rng = np.random.default_rng(seed)
    costs = np.sort(rng.integers(0, 30, 12)).astype(float)
    sizes = np.append(rng.integers(1, 4, 11), np.inf)
    v = rng.choice([1, 0.4])
    flow = _Flow(rng.choice([0.0, 20.0]), 2 / v, 2.0, v, rng.choice([1.0, 6.0]), rng.choice([8.0, 1e18]))
    grid = list(itertools.product([0.0, 3.0, 40.0], [0.0, 4.0, 100.0], [0.0, 2.0]))
    found = _least_costs(costs[None], sizes[None], flow, Prices(*np.array(grid).T.copy()))

    levels = np.linspace(costs[0], costs[-1], 20001)
    depths = levels - costs[0]
    areas = np.maximum(levels[:, None] - costs[:-1], 0) @ sizes[:-1]
    gains = ((1 - v) * depths + v * areas) / flow.customers_per_time
    for (per_time, from_warehouse, from_retailers), value in zip(grid, found, strict=True):
        covered = per_time * gains + (from_warehouse + from_retailers) * depths >= depths * gains
        net = (flow.fixed_cost - from_retailers) * flow.lots_per_time - areas
        values = levels + np.minimum(net / flow.least_quantity, net / flow.greatest_quantity)
        assert value == pytest.approx(values[covered].max(), abs=0.01)


def test_no_cell_overstates_the_cost_of_any_of_its_positions():
    pmf = np.random.default_rng(0).dirichlet(np.ones(900))
    cells = cells_for(pmf, len(pmf), reach=500)
    positions = np.arange(-700, 1600)
    cell = np.searchsorted(cells.starts, positions, side="right")
    levels = positions[:, None] - np.arange(len(pmf))
    no_stockouts = (levels >= 0) @ pmf
    assert (cells.on_hand[cell] <= np.maximum(levels, 0) @ pmf + 1e-9).all()
    assert (cells.backorders[cell] <= np.maximum(-levels, 0) @ pmf + 1e-9).all()
    assert (cells.least(np.cumsum(pmf))[cell] <= no_stockouts + 1e-12).all()
    assert (cells.greatest(np.cumsum(pmf))[cell] >= no_stockouts - 1e-12).all()
    assert (np.bincount(cell)[1:-1] == cells.sizes[1:-1]).all()


@pytest.mark.parametrize("demand", [Poisson(3), CompoundPoisson(20, 3), CompoundPoisson(9, sizes={2: 0.5, 6: 0.5})])
@pytest.mark.parametrize("quantity", [2, 30])
def test_the_fill_rate_that_no_stockout_implies(demand, quantity):
    system = replace(network((0, 1, 0), [(demand, 2, 1, 1, 1)]), backorder_costs=None, target_no_stockouts=[None, 0.95])
    implied = RetailerPart(translate(system).problem.retailers[0], ANY_QUANTITY).least_fill_rate
    assert 0.7 < implied <= evaluate(system, best_policy(system, [quantity, quantity])).fill_rate


@pytest.mark.parametrize(
    "demands",
    [
        [Poisson(300), CompoundPoisson(50, 4), Normal(200, 60), Poisson(0.1)],
        [CompoundPoisson(0.05, sizes={1: 0.8, 500: 0.2})] * 2,  # whose means the lattice lowers
    ],
)
def test_a_lattice_only_lowers_the_cost_of_the_pooled_network(demands, monkeypatch):
    problem = translate(network((20, 1, 50), [(demand, 2, 1, 9, 5) for demand in demands])).problem
    quantities = np.array([1.0, 10, 300, 5000])
    for name, value in {"CELLS": 10**5, "GROWTH": 0.0001}.items():
        monkeypatch.setattr(tuning, name, value)  # so that each cell is one position
    fine = PooledNetwork(problem, 5000).least_costs(quantities, 1, 9)
    monkeypatch.setattr(tuning, "POOLED_STEPS", 50)
    coarse = PooledNetwork(problem, 5000).least_costs(quantities, 1, 9)
    assert (0.95 * fine <= coarse).all()
    assert (coarse <= fine).all()


@pytest.mark.parametrize("service", [{}, {"backorder_costs": None, "target_fill_rates": [None] + [0.98] * 30}])
def test_the_largest_volumes_are_bounded_like_any_others(service):
    """The retailers alone, with steady demand and no backorders, would pay √(2 k m h) each."""
    system = replace(network((90, 0.01, 200), [(CompoundPoisson(1000, 5), 0, 0.012, 1, 30)] * 30), **service)
    assert lower_bound(system) > 0.9 * 30 * np.sqrt(2 * 30 * 5000 * 0.012)


@pytest.mark.parametrize(
    ("name", "cost", "widest_gap"), [("shop_order", 976.49, 0.32), ("slow_eight_shops", 34399.5, 0.26)]
)
def test_targets_with_free_orders_at_the_warehouse(name, cost, widest_gap):
    """Each cost is the exact one of the best policy known."""
    (system,) = read_chains(Path(__file__).parents[2] / "data" / "networks" / f"{name}.csv").values()
    assert (1 - widest_gap) * cost <= lower_bound(system) <= cost
