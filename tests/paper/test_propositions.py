"""The paper's propositions, as properties of seeded chains."""

import numpy as np
import pytest
from internals import prepare
from reference import chain, random_chain, random_quantities, top_down_cost

from serial_inventory import best_policy, solve, stage_costs
from serial_inventory.paper.experiments.curves import Curves, slope_of_proposition6, slope_of_proposition7, window_means
from serial_inventory.solvers.serial.single_stage import SingleStage

seeds = pytest.mark.parametrize("seed", range(15))
Y = np.arange(-250, 350)


def example(seed):
    system, q = random_chain(seed, 3, zeros=False), random_quantities(seed, 3)
    return system, q, Curves(system, q)


@seeds
def test_proposition_3(seed):
    system, q, curves = example(seed)
    r, parts = best_policy(system, q).reorder_points, stage_costs(system, q)
    for j in (1, 2, 3):
        means = window_means(curves.cost(j, Y), q[j - 1])
        assert np.diff(means, 2).min() > -1e-8
        assert means == pytest.approx(window_means(curves.cost(j, Y, chen=True), q[j - 1]), abs=1e-8)
        ordering = system.fixed_costs[j - 1] * system.demand.units_per_time / q[j - 1]
        assert curves.optimum(j) == pytest.approx((r[j - 1], parts[j - 1] - ordering))
    for change in np.random.default_rng(seed).integers(-3, 4, (3, 3)):
        assert top_down_cost(system, (r + change).tolist(), q) >= sum(parts) * (1 - 1e-12)


@seeds
def test_chens_penalty_is_equation_12(seed):
    _, q, curves = example(seed)
    for j in (1, 2):
        values, step, r = curves.cost(j, Y, chen=True), q[j - 1], curves.optimum(j)[0]
        least = np.array([values[i % step :: step].min() for i in range(len(Y))])
        expected = np.where(r >= Y, values - least, 0)
        assert curves.penalty(j, Y, chen=True) == pytest.approx(expected, abs=1e-8)


@seeds
def test_proposition_4(seed):
    system, q, _ = example(seed)
    rises = np.diff([stage_costs(system, [*q[:2], n * q[1]])[2] for n in range(1, 60)]) > 1e-12
    assert sorted(rises) == list(rises)


@seeds
def test_proposition_5(seed):
    system, q, curves = example(seed)
    h, shortage = system.echelon_holding_costs[1], system.backorder_cost + system.local_holding_costs[2]
    for j in (1, 2, 3):
        assert (curves.cost(j, Y) >= curves.lower_cost(j, Y) - 1e-8).all()
    for values in curves.cost(2, Y), curves.lower_cost(2, Y):
        means, wider = window_means(values, 2 * q[0]), window_means(values, 3 * q[0])
        assert np.diff(means)[[0, -1]] == pytest.approx([-shortage, h])
        assert (wider - means[: len(wider)])[[0, -1]] == pytest.approx([-shortage * q[0] / 2, h * q[0] / 2])
    stage = SingleStage.of(prepare(system), range(1, 2))._replace(ordering=0.0)
    assert_convex_increasing(lambda n: stage.cost(n * q[0]), q[0] / 2 * h * shortage / (shortage + h))


@seeds
def test_propositions_6_and_7(seed):
    system = example(seed)[0]
    recursion = prepare(system)
    apart = [SingleStage.of(recursion, range(j, j + 1))._replace(ordering=0.0) for j in (1, 2)]
    together = SingleStage.of(recursion, range(1, 3))._replace(ordering=0.0)
    assert_convex_increasing(
        lambda q: sum(stage.cost(q) for stage in apart), slope_of_proposition6(system, range(1, 3))
    )
    assert_convex_increasing(together.cost, slope_of_proposition7(system, range(1, 3)))


def assert_convex_increasing(cost, slope):
    """With whole units the total q × cost is exactly convex; the average itself wobbles with rounding."""
    q = np.arange(1, 60)
    costs = np.array([cost(x) for x in q.tolist()])
    assert np.diff(costs).min() >= -1e-12
    assert np.diff(q * costs, 2).min() >= -1e-9
    assert (cost(40_000) - cost(20_000)) / 20_000 == pytest.approx(slope, rel=1e-3)


@seeds
def test_theorem_8(seed):
    rng = np.random.default_rng(seed)
    demand, odds = random_chain(seed).demand, np.exp(rng.uniform(-1, 4))
    pairs = zip(np.geomspace(0.1, 1000, 30), rng.uniform(0.1, 10, 30), strict=True)
    q = [solve(chain(demand, odds * h, [h], [1], [ratio * h])).policy.order_quantities[0] for ratio, h in pairs]
    assert q == sorted(q)
    assert q[0] < q[-1]
