"""Local policies: the exact cost against the formula word for word, the serial cost and the simulator."""

import math
from dataclasses import replace

import numpy as np
import pytest
from agreement import assert_agree
from reference import chain, random_assembly, random_chain, random_quantities
from scipy import stats

from serial_inventory import Assembly, CompoundPoisson, InputError, Poisson, Policy, evaluate, simulate


def random_local_policy(seed, system):
    rng, q = np.random.default_rng(seed), []
    for receiver in system.receivers:
        q.append(int(rng.integers(1, 5)) * (q[receiver] if receiver >= 0 else system.demand.common_factor))
    return Policy(reorder_points=rng.integers(-6, 18, system.stages), order_quantities=q)


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.sampled(every=3)
def test_trees_agree_with_the_simulator(seed):
    system = replace(random_assembly(seed, 3 + seed % 4), control="local")
    if seed % 4 == 0:
        system = replace(system, demand=CompoundPoisson(1.5, sizes={2: 0.7, 4: 0.3}))
    assert_agree(system, random_local_policy(seed, system), seed)


@pytest.mark.parametrize("seed", range(8))
def test_chains_agree_with_the_simulator(seed):
    system = replace(random_chain(seed), control="local")
    assert_agree(system, random_local_policy(seed, system), seed)


@pytest.mark.parametrize("seed", range(10))
def test_a_local_chain_is_an_echelon_chain_with_other_reorder_points(seed):
    system, q = random_chain(seed, 3), random_quantities(seed, 3)
    local, echelon = [4, 7, -3], [4]
    for j in (1, 2):
        echelon.append(local[j] // q[j - 1] * q[j - 1] + echelon[-1] + q[j - 1])
    assert evaluate(replace(system, control="local"), Policy(reorder_points=local, order_quantities=q)) == evaluate(
        system, Policy(reorder_points=echelon, order_quantities=q)
    )


def test_two_components_word_for_word():
    """P(level > z) is the mean over φ of P(D(M_i) ≤ r_i − z + φ mod q_i for every item)."""
    costs = {"echelon_holding_costs": [1, 0.01, 10], "lead_times": [0.5, 1, 3], "fixed_costs": [5, 100, 5]}
    tree = Assembly(demand=Poisson(10), backorder_cost=100, feeds=[None, 1, 1], control="local", **costs)
    assert evaluate(tree, Policy(reorder_points=[8, 16, 24], order_quantities=[8, 448, 8])).cost == pytest.approx(
        192.642792
    )
    q, r = (2, 8, 12), (8, 20, 40)
    first, second = np.meshgrid(np.arange(40), np.arange(60))  # the demands in M_1 and in M_2 − M_1
    chances = stats.poisson.pmf(first, 5) * stats.poisson.pmf(second, 10)
    in_stock = []
    for phase in range(math.lcm(*q)):
        room = [point + phase % x for point, x in zip(r, q, strict=True)]
        third = stats.poisson.cdf(room[2] - first - second, 20)
        in_stock.append((chances * (first <= room[0]) * (first + second <= room[1]) * third).sum())
    found = evaluate(tree, Policy(reorder_points=[8, 10, 30], order_quantities=q))
    assert found.fill_rate == pytest.approx(np.mean(in_stock), rel=1e-10)


def test_todays_rules_need_not_be_nested():
    system = replace(chain(10, 9, [0.5, 0.5], [1, 2], [30, 50]), control="local")
    policy = Policy(reorder_points=[12, 20], order_quantities=[40, 100])
    run = simulate(system, policy, customers=4_000_000).cost
    assert run.mean == pytest.approx(70.179931, abs=2 * run.half_width)
    with pytest.raises(InputError, match="only `simulate` takes such a policy"):
        evaluate(
            replace(chain(10, 9, [1] * 3, [1] * 3, [9] * 3), control="local"),
            Policy(reorder_points=[1] * 3, order_quantities=[4, 10, 9]),
        )


@pytest.mark.parametrize("shift", [0, 5, 10, 15])
def test_branches_are_in_step_whatever_their_reorder_points(shift):
    """Two components with equal lead times and large batches. Were they out of step, either would hold the other up."""
    costs = {"echelon_holding_costs": [1, 1, 1], "lead_times": [0, 1, 1], "fixed_costs": [0, 50, 50]}
    tree = Assembly(demand=Poisson(10), backorder_cost=20, feeds=[None, 1, 1], control="local", **costs)
    assert_agree(tree, Policy(reorder_points=[0, 2, 2 + shift], order_quantities=[1, 20, 20]), seed=shift)
