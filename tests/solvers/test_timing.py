"""Review periods and random lead times in chains and assemblies, against published values, scipy and the simulator."""

import itertools
import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from agreement import assert_agree
from pipeline import ROOT
from scipy import integrate, stats

from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    InputError,
    Normal,
    Poisson,
    Policy,
    best_policy,
    evaluate,
    lower_bound,
    read_chains,
    simulate,
    solve,
    stage_costs,
)
from serial_inventory.model.demand.lead_time import LeadTimeDemand
from serial_inventory.model.names import METHODS
from serial_inventory.model.timing.durations import Duration
from serial_inventory.model.timing.times import Timing
from serial_inventory.solvers.constrained import tuning

OPTIMA = pd.read_csv(ROOT / "tests/data/timing_optima.csv")
DEMANDS = [Poisson(3), CompoundPoisson(1, 3), CompoundPoisson(1, sizes={2: 0.7, 6: 0.3}), Normal(30, 3)]
# A lead time, its deviation, the period, and that of the stage below.
TIMES = [(2, 0.7, 0, 0), (2, 4, 0, 0), (0, 0, 3, 0), (2, 0.5, 1, 0), (2.5, 1, 6, 2), (0, 0, 6, 2), (4, 0.01, 2, 2)]


def covered_time(lead_time, sd, period, period_below):
    return Timing([lead_time, 0], [sd, 0], [period, period_below]).covered(0, 1)


def chain_with(**changes):
    costs = {"echelon_holding_costs": [1, 0.5, 0.3], "fixed_costs": [3, 10, 20], "backorder_cost": 15}
    timing = {"lead_times": [1, 1.5, 3], "review_periods": [None, 1, 2], "lead_time_sds": [0.3, None, 1]}
    return Chain(**{"demand": Poisson(2), **costs, **timing, **changes})


@pytest.mark.parametrize("name", OPTIMA.chain.unique())
def test_optima_found_by_exhaustive_search(name):
    rows = OPTIMA[OPTIMA.chain == name]
    chain = read_chains(rows.filter(regex="^(?!best_)"))[name]
    best = solve(chain)
    assert best.proved
    assert best.cost == pytest.approx(rows.best_cost.iloc[0], abs=1e-6)
    assert best.policy.order_quantities == tuple(rows.best_order_quantity)
    assert best.policy.reorder_points == tuple(rows.best_reorder_point)
    assert evaluate(chain, best.policy).cost == pytest.approx(best.cost, rel=1e-9)


@pytest.mark.parametrize(
    ("level", "backorders", "on_hand", "fill_rate", "cost"),
    [
        (12, 0.4233, 3.0483, 0.7549, 9093.07),
        (14, 0.1501, 4.7751, 0.8928, 8397.22),
        (16, 0.0453, 6.6703, 0.9612, 9301.76),
    ],
)
def test_rossettis_order_up_to_example(level, backorders, on_hand, fill_rate, cost):
    """From Manuel Rossetti, Analysis of Inventory Systems. He also charges 220 for each review with an order."""
    costs = {"backorder_cost": 8550, "echelon_holding_costs": [950], "fixed_costs": [0]}
    chain = Chain(demand=Poisson(45), lead_times=[1 / 6], review_periods=[1 / 12], **costs)
    found = evaluate(chain, Policy(reorder_points=[level - 1], order_quantities=[1]))
    assert [round(x, 4) for x in (found.backorders, *found.on_hand, found.fill_rate)] == [
        backorders,
        on_hand,
        fill_rate,
    ]
    assert round(found.cost + 220 * 12 * (1 - math.exp(-45 / 12)), 2) == cost


def test_rossettis_random_lead_time_gives_a_negative_binomial():
    """His Example 8.2."""
    demand = LeadTimeDemand(Poisson(45), covered_time(1 / 6, 1 / 12, 0, 0))
    assert (demand.mean, demand.variance) == pytest.approx((7.5, 21.5625))
    least, probabilities = demand.pmf(1e-15)
    expected = stats.nbinom.pmf(least + np.arange(len(probabilities)), 4, 7.5 / 21.5625)
    assert probabilities == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize("demand", [*DEMANDS, Poisson(5000), Normal(500, 90), Normal(400, 0)], ids=repr)
def test_a_pmf_has_the_right_moments(demand, times):
    total = LeadTimeDemand(demand, covered_time(*times))
    least, probabilities = total.pmf(1e-15)
    values = least + np.arange(len(probabilities))
    rounding = 0.5 if isinstance(demand, Normal) else 0  # whole units cannot keep a tiny variance
    assert probabilities.sum() == pytest.approx(1, abs=1e-12)
    assert values @ probabilities == pytest.approx(total.mean, rel=1e-9)
    assert (values - total.mean) ** 2 @ probabilities == pytest.approx(total.variance, rel=1e-8, abs=rounding)


@pytest.mark.parametrize("demand", DEMANDS, ids=repr)
@pytest.mark.parametrize("sd", [0, 0.8])
def test_a_pmf_is_the_mean_of_those_for_constant_times(demand, sd):
    """The time is 2 and a gamma one, or 2 and a uniform one."""
    time = covered_time(3, sd, 0 if sd else 3, 0)._replace(constant=2)
    law = stats.gamma(14.0625, scale=0.64 / 3) if sd else stats.uniform(0, 3)

    def on_grid(time):
        least, probabilities = demand.pmf(time, 1e-15)
        return np.bincount(least + 100 + np.arange(len(probabilities)), probabilities, 1000)

    expected, _ = integrate.quad_vec(lambda t: law.pdf(t) * on_grid(Duration(2 + t)), 0, law.isf(1e-15), epsabs=1e-13)
    assert on_grid(time) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("rules", [{}, {"min_quantities": [None, 8, None], "quantity_multiples": [3, None, None]}])
@pytest.mark.parametrize("demand", DEMANDS[:2], ids=repr)
def test_no_quantities_beat_the_proved_optimum_and_no_bound_exceeds_it(demand, rules):
    chain = chain_with(demand=demand, **rules)
    nested = [(a, a * m, a * m * n) for a in range(1, 25) for m in range(1, 5) for n in range(1, 4)]
    least = min(evaluate(chain, best_policy(chain, q)).cost for q in nested if chain.allows(q))
    best = solve(chain)
    assert best.proved
    assert best.cost == pytest.approx(least, rel=1e-9)
    assert max(lower_bound(chain), lower_bound(chain, reallocate=True)) <= least
    for method in METHODS:
        found = solve(chain, method)
        assert found.lower_bound <= least * (1 + 1e-9) <= 1.000001 * found.cost < 1.1 * least


def test_a_target_is_met_by_the_cheapest_policy_of_one_stage():
    costs = {"echelon_holding_costs": [1], "fixed_costs": [8], "target_fill_rate": 0.95}
    chain = Chain(demand=CompoundPoisson(1, 2), lead_times=[2], lead_time_sds=[1], review_periods=[3], **costs)
    policies = (Policy(reorder_points=[r], order_quantities=[q]) for r in range(30) for q in range(1, 25))
    least = min(x.cost for x in (evaluate(chain, policy) for policy in policies) if x.fill_rate >= 0.95)
    best = solve(chain)
    assert best.proved
    assert best.cost == pytest.approx(least, rel=1e-9)


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("changes", [{}, {"control": "local"}, {"target_fill_rate": 0.99, "quantities_per": [1, 2, 3]}])
@pytest.mark.parametrize("demand", DEMANDS[:3], ids=repr)
def test_chains_agree_with_the_simulator(demand, changes):
    chain = chain_with(demand=demand, **changes)
    best = solve(chain)
    assert evaluate(chain, best.policy).cost == pytest.approx(best.cost, rel=1e-9)
    assert_agree(chain, best.policy)


def random_assembly(seed, control):
    """Its lead times often tie, or fall on a review."""
    rng = np.random.default_rng(seed)
    count = 3 + seed % 3
    return Assembly(
        demand=DEMANDS[seed % 2],
        backorder_cost=20,
        feeds=[None, 1, 1, *(int(rng.integers(1, j + 1)) for j in range(3, count))],
        echelon_holding_costs=rng.uniform(0.1, 1, count),
        fixed_costs=rng.choice([0, 5, 30], count),
        lead_times=[1, *rng.choice([0, 0.5, 1, 2, 3.3], count - 1)],
        lead_time_sds=[0.4 * (seed % 2), *[None] * (count - 1)],
        review_periods=[rng.choice([0, 0, 0.5]), 2, *rng.choice([0, 0.5, 2, 4], count - 2)],
        control=control,
    )


@pytest.mark.sampled(every=5)
@pytest.mark.parametrize(("seed", "control"), list(itertools.product(range(8), ["echelon", "local"])))
def test_assemblies_agree_with_the_simulator(seed, control):
    tree = random_assembly(seed, control)
    found = solve(tree, "heuristic1" if seed % 3 else "optimal")
    assert found.lower_bound <= found.cost == pytest.approx(evaluate(tree, found.policy).cost, rel=1e-9)
    assert_agree(tree, found.policy)


def weekly_parts(**changes):
    costs = {"echelon_holding_costs": [1, 1, 1, 1], "fixed_costs": [1, 5, 5, 5], "backorder_cost": 30}
    timing = {"lead_times": [1, 3, 4, 12], "review_periods": [None, 7, 7, 7]}
    return Assembly(**{"demand": Poisson(4), "feeds": [None, 1, 1, 1], **costs, **timing, **changes})


def test_weekly_parts_share_a_day_in_the_equivalent_chain():
    assert weekly_parts().chain_lead_times == pytest.approx([1, 5, 0, 7], rel=1e-15)
    (warning,) = weekly_parts().warnings
    assert "to fit other items' reviews: 2 units of time at stage 2 and 1 unit of time at stage 3;" in warning
    assert not weekly_parts(lead_times=[1, 5, 5, 12]).warnings


def test_they_share_a_day_above_a_daily_part_too():
    tree = weekly_parts(lead_times=[1, 10, 1, 12], review_periods=[0, 14, 1, 14])
    assert tree.chain_lead_times == [1, 1, 11, 0]


def test_random_lead_times_spread_nearly_certain_demand():
    assert not chain_with(demand=Normal(10, 0.1), review_periods=None).warnings
    assert chain_with(demand=Normal(10, 0.1), review_periods=None, lead_time_sds=None).warnings


@pytest.mark.parametrize("demand", [Poisson(0.1), Poisson(60), Normal(300, 20)], ids=repr)
def test_more_nodes_do_not_change_the_cost_of_a_tree_with_mixed_reviews(demand, monkeypatch):
    tree = weekly_parts(demand=demand, lead_times=[0, 0, 4, 6], review_periods=[None, 7, None, 7], control="local")
    points = [round(demand.units_per_time * time) for time in (0, 6, 4, 12)]
    policy = Policy(reorder_points=points, order_quantities=[1, 2, 3, 4])
    cost = evaluate(tree, policy).cost
    monkeypatch.setattr(tuning, "BASE_NODES", 60)
    assert evaluate(tree, policy).cost == pytest.approx(cost, rel=1e-9)


@pytest.mark.parametrize("control", ["echelon", "local"])
@pytest.mark.parametrize("make", [chain_with, weekly_parts])
def test_the_unit_of_time_changes_nothing(make, control):
    in_days = make(control=control, lead_time_sds=None)
    in_days = replace(in_days, lead_times=[1, 7, 14, 21][: in_days.stages])
    per_year = {"echelon_holding_costs": np.multiply(in_days.echelon_holding_costs, 365)}
    per_year |= {"demand": Poisson(365 * in_days.demand.rate), "backorder_cost": 365 * in_days.backorder_cost}
    times = {name: [x / 365 for x in getattr(in_days, name)] for name in ("lead_times", "review_periods")}
    in_years = replace(in_days, **per_year, **times)
    policy = solve(in_days, "eoq").policy
    assert evaluate(in_years, policy).cost == pytest.approx(365 * evaluate(in_days, policy).cost, rel=1e-9)
    assert_agree(in_years, policy)


def test_an_assembly_without_branches_is_a_chain():
    chain = chain_with()
    names = "demand backorder_cost echelon_holding_costs fixed_costs lead_times review_periods lead_time_sds"
    line = Assembly(feeds=[None, 1, 2], **{name: getattr(chain, name) for name in names.split()})
    assert solve(line) == solve(chain)
    assert not line.warnings


def test_blanks_and_zeros_change_nothing():
    plain = chain_with(review_periods=None, lead_time_sds=None)
    assert chain_with(review_periods=[0, None, 0], lead_time_sds=[None, 0, 0]) == plain


def test_a_stage_takes_a_longer_period_from_below():
    slow = chain_with(review_periods=[2, 2, 2])
    blank = chain_with(review_periods=[2, None, 0])
    shorter = chain_with(review_periods=[2, 1, None])
    assert solve(slow) == solve(blank) == solve(shorter)
    assert not blank.warnings
    assert shorter.warnings == [
        "stage 2 is reviewed every 2 units of time, not every unit of time, since no stage that it supplies orders "
        "more often"
    ]


@pytest.mark.parametrize("own", [None, 1])
def test_an_item_is_told_whose_period_it_takes_from_another_branch(own):
    tree = weekly_parts(review_periods=[None, 7, 7, own], names=["desk", "top", "legs", "screws"])
    period, _ = tree.warnings  # the other is about the lead times
    assert "screws may order only every 7 units of time, to keep in step with top" in period
    assert not replace(tree, control="local").warnings


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"review_periods": [7, None, 30]}, "stage 3: .* 30 here and 7 at stage 1 .* in place of 30, try 28 or 35$"),
        ({"review_periods": [30, 7, None]}, "stage 2: .* in place of 30, try 28 or 35$"),
        ({"review_periods": [7, 5, None]}, "give both 5, or both 7$"),
        ({"review_periods": [7, 10, 30]}, "in place of 10 and 30, try 7 and 28$"),
        ({"review_periods": [0.3333, 1, 1]}, "in place of 0.3333, try 0.333333333333$"),
        ({"review_periods": [1, -7, 7]}, "stage 2: the review period"),
        ({"review_periods": [1e-4, 7, 7], "lead_time_sds": None}, "over 1,000 times"),
        ({"review_periods": [1e-4, None, None]}, "stage 1: .* over 1,000 times"),
        ({"review_periods": [7e8] * 3}, "mean demand over the total lead time and any review periods is"),
        ({"review_periods": [7]}, "unequal lengths"),
        ({"lead_time_sds": [4, 0, 0]}, "stage 1: .* 3 times the lead time"),
        ({"lead_times": [0, 1, 1]}, "stage 1: .* times the lead time"),
        ({"backorder_cost": 1e7}, "with review periods or random lead times, the ratio"),
        ({"demand": Poisson(20_000), "lead_time_sds": [3, 4.5, 9]}, "larger units"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message) as caught:
        chain_with(**changes)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_stage_costs_add_up_or_are_refused():
    late = chain_with(review_periods=None)
    best = solve(late)
    assert sum(stage_costs(late, best.policy.order_quantities)) == pytest.approx(best.cost, rel=1e-12)
    with pytest.raises(InputError, match="continuous review"):
        stage_costs(chain_with(), [1, 1, 1])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["c2", "c6", "c15"])
def test_real_volumes_are_proved_and_agree_with_the_simulator(name):
    chain = read_chains(ROOT / "tests/data/real_sizes.csv")[name]
    sds = [time / 4 for time in chain.lead_times]
    chain = replace(chain, review_periods=[1] + [7] * (chain.stages - 1), lead_time_sds=sds)
    best = solve(chain)
    simulated = simulate(chain, best.policy, customers=30_000_000).cost
    assert best.proved
    assert evaluate(chain, best.policy).cost == pytest.approx(best.cost, rel=1e-9)
    assert abs(simulated.mean - best.cost) <= 2.5 * simulated.half_width < 0.03 * best.cost
