"""The simulator against the exact measures, for chains and for real trees."""

import numpy as np
import pytest
from agreement import assert_agree
from reference import chain, random_assembly, random_chain, random_quantities
from scipy import stats

from serial_inventory import CompoundPoisson, InputError, Policy, evaluate, simulate, solve
from serial_inventory.simulation.estimates import BATCHES, STUDENT_T


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.sampled(every=4)
def test_every_measure_of_an_arbitrary_policy(seed):
    system = random_chain(seed)
    r = np.random.default_rng(seed).integers(-6, 15, system.stages)
    assert_agree(system, Policy(reorder_points=r, order_quantities=random_quantities(seed, system.stages)), seed)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.sampled(every=4)
def test_real_trees_cost_what_their_chains_say(seed):
    tree = random_assembly(seed)
    best = solve(tree)
    assert evaluate(tree, best.policy).cost == pytest.approx(best.cost, rel=1e-10)
    assert_agree(tree, best.policy, seed)


@pytest.mark.parametrize("system", [chain(1, 1, [10], [1], [50]), chain(5, 9, [1, 1], [0, 0], [10, 90])])
def test_negative_positions_and_zero_lead_times(system):
    assert_agree(system, solve(system).policy)


@pytest.mark.parametrize("q", [(4, 8), (3, 6), (3, 9), (1, 2)])
def test_sizes_with_a_common_factor(q):
    system = chain(CompoundPoisson(2, sizes={4: 0.5, 12: 0.5}), 9, [1, 0.5], [1, 1], [10, 40])
    assert_agree(system, Policy(reorder_points=[17, 33], order_quantities=q))


def test_intervals_cover_about_95_percent():
    system = chain(CompoundPoisson(2, 3), 9, [1, 0.5], [1, 1], [10, 40])
    best = solve(system)
    runs = [simulate(system, best.policy, customers=20_000, seed=seed).cost for seed in range(400)]
    assert 0.92 <= np.mean([abs(run.mean - best.cost) <= run.half_width for run in runs]) <= 0.98
    assert stats.t.ppf(0.975, BATCHES - 1) == pytest.approx(STUDENT_T)


def test_runs_repeat_and_short_ones_are_refused():
    system = random_chain(3)
    policy = solve(system).policy
    assert simulate(system, policy, seed=5) == simulate(system, policy, seed=5) != simulate(system, policy)
    with pytest.raises(InputError, match="at least"):
        simulate(system, policy, customers=100)
