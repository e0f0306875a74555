"""Exact costs, against independent calculations and known answers."""

import math

import numpy as np
import pytest
from internals import pmf_over_one_period
from reference import chain, demand_pmf, random_chain, random_quantities, top_down_cost
from scipy import stats

from serial_inventory import CompoundPoisson, Poisson, Policy, best_policy, evaluate, solve, stage_costs
from serial_inventory.model.policy import installation_reorder_points
from serial_inventory.model.problem.kinds import ChainProblem


@pytest.mark.parametrize(
    "demand",
    [
        Poisson(0.01),
        Poisson(1135),
        CompoundPoisson(3, 5),
        CompoundPoisson(900, 3),
        CompoundPoisson(800, sizes={1: 0.7, 5: 0.3}),
    ],
)
def test_lead_time_demand_loses_no_more_than_it_says(demand):
    least, chances = pmf_over_one_period(demand)
    expected = demand_pmf(demand, 1.0)
    assert chances == pytest.approx(expected[least : least + len(chances)], rel=1e-9, abs=0)
    assert expected[:least].sum() <= 1e-15
    assert expected[least + len(chances) :].sum() <= 1e-15


@pytest.mark.parametrize("demand", [Poisson(9e6), CompoundPoisson(2e5, 20), CompoundPoisson(0.5, 5e4)])
def test_large_lead_time_demand_has_the_right_moments(demand):
    least, chances = pmf_over_one_period(demand)
    deviations = least + np.arange(len(chances)) - demand.units_per_time
    assert abs(deviations @ chances) < 1e-9 * math.sqrt(demand.variance_per_time)
    assert deviations**2 @ chances == pytest.approx(demand.variance_per_time, rel=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_recursion_equals_top_down_evaluation(seed):
    system = random_chain(seed)
    q = random_quantities(seed, system.stages)
    expected = top_down_cost(system, best_policy(system, q).reorder_points, q)
    assert sum(stage_costs(system, q)) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("seed", range(40))
def test_any_policy_is_evaluated_exactly(seed):
    system = random_chain(seed)
    q = random_quantities(seed, system.stages)
    r = np.random.default_rng(seed).integers(-20, 40, system.stages).tolist()
    result = evaluate(system, Policy(reorder_points=r, order_quantities=q))
    assert result.cost == pytest.approx(top_down_cost(system, r, q), rel=1e-11)
    parts = result.ordering_cost + result.holding_cost + result.transit_cost + result.backorder_cost
    assert parts == pytest.approx(result.cost)


@pytest.mark.parametrize("b", [1e-4, 1e3, 9e4, 1e11])
@pytest.mark.parametrize("rate", [1e-9, 3, 20_000])
def test_lopsided_costs_keep_nine_digits(b, rate):
    best = solve(chain(rate, b, [1], [1], [0]))
    level, x = best.policy.reorder_points[0] + 1, np.arange(30_000)
    expected = stats.poisson.pmf(x, rate) @ (np.maximum(level - x, 0) + b * np.maximum(x - level, 0))
    assert best.cost == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("b", [0.001, 50, 1e4])
def test_fft_agrees_with_direct_convolution(b, monkeypatch):
    system, q = (
        chain(CompoundPoisson(2000, 5), b, [1, 0.5, 0.2], [1, 2, 1], [50, 100, 400]),
        [900, 1800, 5400],
    )
    policy = best_policy(system, q)
    fast = sum(stage_costs(system, q)), evaluate(system, policy).cost
    monkeypatch.setattr(ChainProblem, "allows_fft", False)
    direct = sum(stage_costs(system, q))
    assert (*fast, evaluate(system, policy).cost) == pytest.approx((direct,) * 3, rel=1e-10)


def test_far_reorder_points_need_no_large_arrays():
    system = chain(5, 9, [1, 1], [1, 1], [10, 40])
    far, near = (Policy(reorder_points=[r, 8], order_quantities=[10, 20]) for r in (10**11, 18))
    assert evaluate(system, far) == evaluate(system, near)


def test_a_common_factor_is_solved_in_its_units():
    pairs = chain(CompoundPoisson(2, sizes={2: 0.5, 6: 0.5}), 9, [1, 0.5], [1, 1], [10, 40])
    singles = chain(CompoundPoisson(2, sizes={1: 0.5, 3: 0.5}), 18, [2, 1], [1, 1], [10, 40])
    best, scaled = solve(pairs), solve(singles)
    assert best.cost == pytest.approx(scaled.cost, rel=1e-12)
    assert best.policy.order_quantities == tuple(2 * q for q in scaled.policy.order_quantities)
    assert evaluate(pairs, best.policy).cost == pytest.approx(best.cost, rel=1e-12)


def test_installation_points_exist_only_where_equivalent():
    policy = Policy(reorder_points=[3, 13, 20], order_quantities=[5, 10, 20])
    assert installation_reorder_points(policy) == (3, 5, None)
