"""The optimum, its bounds and `refined`, against exhaustive search and a peer's values."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from internals import prepare
from pipeline import ROOT
from reference import chain, exhaustive_costs, random_chain

from serial_inventory import evaluate, lower_bound, solve, stage_costs
from serial_inventory.model.names import METHODS
from serial_inventory.solvers.serial.boxes import UNBOUNDED, Boxes
from serial_inventory.solvers.serial.prepared import to_ratios
from serial_inventory.solvers.serial.relaxation import relaxation_of
from serial_inventory.solvers.serial.search import Goal, advance

PEERS = pd.read_csv(ROOT / "tests/data/peer_cases.csv")


@pytest.mark.parametrize("seed", range(120))
def test_optimum_equals_exhaustive_search(seed):
    system = random_chain(seed)
    best = solve(system)
    expected = min(exhaustive_costs(system, 2 * max(best.policy.order_quantities) + 20).values())
    assert best.proved
    assert best.cost == best.lower_bound == pytest.approx(expected, rel=1e-9)
    assert evaluate(system, best.policy).cost == pytest.approx(expected, rel=1e-9)
    assert lower_bound(system) <= expected * (1 + 1e-9)
    assert lower_bound(system, reallocate=True) <= expected * (1 + 1e-9)
    costs = {method: solve(system, method).cost for method in METHODS}
    assert min(costs.values()) >= expected * (1 - 1e-9)
    assert all(solve(system, method).lower_bound <= expected * (1 + 1e-9) for method in METHODS)
    assert costs["refined"] <= costs["heuristic1"]


@pytest.mark.parametrize("seed", range(25))
def test_every_box_is_bounded_from_below(seed):
    """The bound that the search uses for ranges of ratios, finite or not, at every depth."""
    system = random_chain(seed, 3)
    arrays = prepare(system).arrays
    shared = relaxation_of(prepare(system))
    costs = {tuple(to_ratios(q)): cost for q, cost in exhaustive_costs(system, 60).items()}
    ranges = [(1, 1), (2, 2), (1, 3), (4, 6), (2, UNBOUNDED), (5, UNBOUNDED)]
    for box in [(), *itertools.product(ranges), *itertools.product(ranges, repeat=2)]:
        lows, highs = np.ones((2, 16, 3), np.int64)
        for j, limits in enumerate(box):
            lows[0, j], highs[0, j] = limits
        boxes = Boxes(lows, highs, np.full(16, len(box)), np.full(16, -math.inf))
        size, _, cost, _, _ = advance(arrays, shared, Goal(1e9, 0.0, 1), boxes, 1, boxes, np.ones(3, int))
        inside = [c for n, c in costs.items() if all(lo <= x <= hi for x, (lo, hi) in zip(n, box, strict=False))]
        assert (boxes.lower_bounds[0] if size else cost) <= min(inside) * (1 + 1e-10)


@pytest.mark.parametrize("seed", range(15))
def test_inventory_cost_grows_with_every_ratio(seed):
    prepared = prepare(random_chain(seed, 3))
    inventory = np.zeros((6, 4, 4))
    for index in np.ndindex(inventory.shape):
        ratios = np.add(index, 1)
        inventory[index] = prepared.cost(ratios) - (prepared.arrays.ordering / ratios.cumprod()).sum()
    assert all(np.diff(inventory, axis=axis).min() > -1e-10 for axis in range(3))


@pytest.mark.parametrize("name", PEERS.chain.unique())
def test_peer_cases(name):
    rows = PEERS[PEERS.chain == name]
    first = rows.iloc[0]
    system = chain(first.demand_rate, first.backorder_cost, rows.echelon_holding_cost, rows.lead_time, rows.fixed_cost)
    best = solve(system)
    assert best.cost == pytest.approx(first.cost, rel=1e-9)
    assert sum(stage_costs(system, rows.order_quantity)) == pytest.approx(first.cost, rel=1e-9)


@pytest.mark.parametrize(
    ("arguments", "q", "r", "cost"),
    [
        ((5, 9, [1], [0], [10]), (11,), (-2,), 104 / 11),
        ((1, 1, [10], [1], [50]), (10,), (-9,), 9.904667),
        ((1135, 9, [1], [1], [1]), (68,), (1151,), 85.202040),
        ((5, 37.12, [3, 2, 2], [1, 1, 2], [0, 0, 0]), (1, 1, 1), (8, 14, 25), 72.046741),
    ],
)
def test_edge_cases(arguments, q, r, cost):
    best = solve(chain(*arguments))
    assert (best.policy.order_quantities, best.policy.reorder_points) == (q, r)
    assert best.cost == pytest.approx(cost, abs=5e-7)


def test_equal_local_costs_give_a_reorder_point_that_never_binds():
    system = chain(5, 9, [0, 1], [1, 1], [10, 40])
    best = solve(system)
    assert best.policy.order_quantities == (26, 26)
    assert best.cost == pytest.approx(28.034394, abs=5e-7)
    assert evaluate(system, best.policy).on_hand[1] == 0


def test_sixty_four_stages_are_proved():
    best = solve(chain(1, 320, [1] * 64, [1] * 64, [100] * 64))
    assert best.proved
    assert set(best.policy.order_quantities) == {19}
    assert best.cost == pytest.approx(3232.0994, abs=5e-5)


@pytest.mark.parametrize("budget", [1, 7, 60])
def test_a_budget_returns_a_proved_gap_and_repeats(budget):
    system = chain(10, 8, [0.5, 1, 0.2, 0.3, 0.1], [1] * 5, [5, 90, 10, 300, 200])
    cut, full = solve(system, max_nodes=budget), solve(system)
    assert (cut.proved, cut.nodes) == (False, budget)
    assert cut.lower_bound < full.cost <= cut.cost <= solve(system, "refined").cost
    assert 0 < cut.gap < 0.05
    assert cut == solve(system, max_nodes=budget)


def test_large_quantities_are_not_capped():
    system = chain(2000, 9, [1, 0.01], [0.01, 0.01], [5, 5000])
    best = solve(system)
    assert best.proved
    assert best.policy.order_quantities[1] > 40_000
    assert best.cost <= solve(system, "refined").cost


def test_stages_that_add_no_cost_do_not_multiply_the_search():
    assert solve(chain(50, 9, [1, *[0] * 10, 0.1], [1] * 12, [5, *[0] * 10, 1000]), max_nodes=20_000).proved
