"""The heuristics against their definitions."""

import itertools

import numpy as np
import pytest
from reference import chain, random_chain, random_quantities

from serial_inventory import solve
from serial_inventory.paper.experiments.curves import Curves, window_means
from serial_inventory.solvers.clustering import clusters

seeds = pytest.mark.parametrize("seed", range(15))
Y = np.arange(-250, 350)


def example(seed):
    system, q = random_chain(seed, 3, zeros=False), random_quantities(seed, 3)
    return system, q, Curves(system, q)


def test_ties_are_judged_with_a_tolerance():
    fixed, holding = [30, 0, 0, 30], [0.1, 0.1, 0.1, 0.3]
    assert clusters(fixed, holding) == [range(4)]
    assert clusters(fixed, holding, merge_ties=False) == [range(3), range(3, 4)]
    system = chain(1, 30, [1] * 3, [1] * 3, [10, 10, 1000])  # Table 2, row 10
    assert solve(system, "heuristic1").policy.order_quantities == (6, 6, 48)
    assert solve(system, "heuristic1", merge_ties=False).policy.order_quantities == (5, 5, 45)


@seeds
@pytest.mark.parametrize("method", ["heuristic1", "heuristic2", "eoq"])
def test_heuristics_follow_their_definitions(seed, method):
    system, _, curves = example(seed)
    b, h, rate = system.backorder_cost, system.echelon_holding_costs, system.demand.units_per_time
    step, expected = 1, []
    for cluster in clusters(system.fixed_costs, h):
        holding = sum(h[i] for i in cluster)
        if method == "heuristic2":
            shortage = sum(b + sum(h[i + 1 :]) for i in cluster)
            single = chain(system.demand, shortage, [holding], [sum(system.lead_times[: cluster.stop])], [0])
            values = Curves(single, []).cost(1, Y)
        else:
            values = sum(curves.single_stage_cost(i + 1, Y) for i in cluster)
        costs = {
            q: rate * sum(system.fixed_costs[i] for i in cluster) / q
            + (holding * q / 2 if method == "eoq" else window_means(values, q).min())
            for q in range(step, 150, step)
        }
        step = min(costs, key=costs.get)
        expected += [step] * len(cluster)
    assert list(solve(system, method).policy.order_quantities) == expected


@seeds
def test_power_of_two_rounds_the_relaxed_optimum(seed):
    system, _, curves = example(seed)
    q = np.arange(1, 80)
    costs = [
        k * system.demand.units_per_time / q + [window_means(curves.single_stage_cost(j, Y), x).min() for x in q]
        for j, k in enumerate(system.fixed_costs, start=1)
    ]
    relaxed = min(
        itertools.combinations_with_replacement(range(len(q)), 3),
        key=lambda i: costs[0][i[0]] + costs[1][i[1]] + costs[2][i[2]],
    )
    expected = 2 ** np.round(np.log2(q[list(relaxed)]))
    assert list(solve(system, "power-of-two").policy.order_quantities) == expected.tolist()
