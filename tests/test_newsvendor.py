"""The method of examples/newsvendor.py."""

import math

import pytest
from reference import chain, random_chain

from examples.newsvendor import bounds, policy
from serial_inventory import Policy, evaluate, solve


@pytest.mark.parametrize(
    ("b", "optimal_levels", "optimal_cost", "rounded", "levels", "cost"),
    [
        (9, [9, 10, 13, 19], 53.008, math.floor, [9, 10, 14, 20], 53.258),
        (99, [11, 14, 18, 26], 74.564, math.ceil, [11, 14, 19, 26], 74.747),
    ],
)
def test_two_published_rows(b, optimal_levels, optimal_cost, rounded, levels, cost):
    """From Table 1 of Shang and Song (2003), as quoted in stockpyl's tests. A base-stock level is r + 1."""
    system = chain(16, b, [0.25, 2.5, 2.5, 0.25], [0.25] * 4, [0] * 4)
    best = solve(system)
    assert [r + 1 for r in best.policy.reorder_points] == optimal_levels
    assert round(best.cost, 3) == optimal_cost

    points = [rounded(sum(bounds(system, j, 1)) / 2) for j in (1, 2, 3, 4)]
    midpoints = Policy(reorder_points=points, order_quantities=[1] * 4)
    assert [r + 1 for r in points] == levels
    assert round(evaluate(system, midpoints).cost, 3) == cost
    assert (policy(system) == midpoints) == (rounded is math.floor)


@pytest.mark.parametrize(
    "system",
    [*(random_chain(seed, zeros=False) for seed in range(20)), chain(1, 320, [1] * 64, [1] * 64, [100] * 64)],
)
def test_the_best_points_lie_between_the_two_ends(system):
    low, high, best = policy(system, w=0), policy(system, w=1), solve(system, "heuristic1").policy
    assert low.order_quantities == high.order_quantities == best.order_quantities
    for below, r, above in zip(low.reorder_points, best.reorder_points, high.reorder_points, strict=True):
        assert below <= r <= above
