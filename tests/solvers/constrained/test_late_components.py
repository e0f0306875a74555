"""Assemblies whose components come late, against the simulator, exact mixtures and plans with padded lead times."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from agreement import assert_agree
from pipeline import ROOT
from scipy import stats

from benchmarks.audit.simulation import check_by_simulation
from serial_inventory import (
    Assembly,
    CompoundPoisson,
    InputError,
    NegativeBinomial,
    Normal,
    Poisson,
    Policy,
    best_policy,
    evaluate,
    read_chains,
    solve,
)
from serial_inventory.solvers.constrained import scenarios

KITS = read_chains(ROOT / "tests/data/late_components.csv")
CONTROLS = ["echelon", "local"]


def kit(**changes):
    """A desk whose frame is made of two parts, and whose top is bought."""
    costs = {"echelon_holding_costs": [1, 0.2, 0.6, 0.3, 0.1], "fixed_costs": [2, 4, 10, 6, 12], "backorder_cost": 20}
    times = {"lead_times": [1, 1, 3, 2, 4], "lead_time_sds": [0.2, 0.5, 1, None, 1.5]}
    return Assembly(**{"demand": Poisson(3), "feeds": [None, 1, 1, 2, 2], **costs, **times, **changes})


def stated_accuracy(result):
    """As a share of the cost, and of the service."""
    cost, service = re.search(r"to within (\S+)% and the service to (\S+) points", " ".join(result.warnings)).groups()
    return float(cost) / 100, float(service) / 100


@pytest.mark.parametrize("control", CONTROLS)
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"demand": CompoundPoisson(1, 3), "review_periods": [None, 1, 2, 4, 1]},
        {"demand": CompoundPoisson(1, sizes={2: 0.7, 6: 0.3}), "review_periods": [1, 1, 2, 2, 4]},
        {"demand": NegativeBinomial(3, 8), "costs_per_order": [1, 2, 3, 4, 5], "quantities_per": [1, 2, 1, 1, 1]},
    ],
    ids=["plain", "some_reviews", "pairs", "per_order"],
)
def test_any_policy_is_priced_as_the_simulator_plays_it(changes, control):
    tree = kit(control=control, **changes)
    points = [4, 8, 14, 13, 20] if control == "echelon" else [4, 0, 9, 6, 12]
    r, q = (np.multiply(x, tree.units).tolist() for x in (points, [2, 4, 6, 8, 12]))
    assert_agree(tree, Policy(reorder_points=r, order_quantities=q), is_sampled=True)


def test_quantities_that_hardly_ever_come_round_together_are_priced_too():
    primes = [101, 103, 107, 109, 113, 127, 131]
    costs = {"echelon_holding_costs": [1] * 8, "fixed_costs": [1] * 8, "backorder_cost": 20}
    tree = Assembly(demand=Poisson(20), feeds=[None, *[1] * 7], lead_times=[2] * 8, lead_time_sds=[0.5] * 8, **costs)
    policy = Policy(reorder_points=[50, *[80] * 7], order_quantities=[1, *primes])
    [finding] = check_by_simulation(tree, policy, evaluate(tree, policy).cost, np.random.default_rng(0))
    assert finding.verdict == "passed"


def test_one_late_part_gives_a_mixture_of_exact_costs_within_the_stated_accuracy():
    """With reviews, only the whole number of periods that a delivery takes matters."""
    on_time = kit(control="local", review_periods=[1] * 5, lead_time_sds=None)
    policy = Policy(reorder_points=[8, 0, 12, 4, 12], order_quantities=[2, 4, 6, 8, 12])
    periods = np.arange(1, 16)
    chances = np.diff(stats.gamma(9, scale=1 / 3).cdf([0, *periods]))
    exact = [evaluate(replace(on_time, lead_times=[1, 1, time, 2, 4]), policy) for time in periods]
    waiting = 0.6 * 3 * (chances @ periods - 3)  # the top pays for the time from its delivery to the review

    found = evaluate(replace(on_time, lead_time_sds=[0, 0, 1, 0, 0]), policy)
    of_cost, of_service = stated_accuracy(found)
    assert of_cost < 0.002
    assert of_service < 0.001
    assert found.cost == pytest.approx(chances @ [x.cost for x in exact] + waiting, rel=1.5 * of_cost)
    assert found.fill_rate == pytest.approx(chances @ [x.fill_rate for x in exact], abs=1.5 * of_service)


@pytest.mark.parametrize("demand", [Poisson(3), Normal(300, 40)], ids=repr)
def test_next_to_no_lateness_costs_what_none_does(demand):
    on_time = kit(demand=demand, control="local", lead_time_sds=None)
    exact = solve(on_time, "refined")
    late = replace(on_time, lead_time_sds=[0, 0, 1e-4, 0, 0])
    sampled = evaluate(late, exact.policy)
    assert sampled.cost == pytest.approx(exact.cost, rel=0.002)
    assert sampled.fill_rate == pytest.approx(evaluate(on_time, exact.policy).fill_rate, abs=0.001)
    assert solve(late, "refined").cost == pytest.approx(exact.cost, rel=0.005)


@pytest.mark.parametrize(
    ("name", "control"),
    [
        pytest.param(name, control, marks=[] if (name, control) == ("weekly", "local") else [pytest.mark.slow])
        for name, control in itertools.product(KITS, CONTROLS)
    ],
)
def test_a_plan_meets_its_target_and_is_no_dearer_than_padded_lead_times(name, control):
    tree = replace(KITS[name], control=control)
    found = solve(tree)
    findings = check_by_simulation(tree, found.policy, found.cost, np.random.default_rng(0))
    assert [finding.verdict for finding in findings] == ["passed", "passed"]

    for deviations in np.arange(0, 4, 0.5):
        lead_times = np.add(tree.lead_times, deviations * np.array(tree.given_timing.deviations))
        padded = evaluate(tree, solve(replace(tree, lead_times=lead_times, lead_time_sds=None)).policy)
        if padded.fill_rate >= 0.95:
            break
    assert deviations > 0
    assert found.cost < padded.cost


def test_cheap_late_screws_are_not_held_back_for_a_motor_that_takes_longer():
    costs = {"echelon_holding_costs": [0.1, 0.01, 1], "fixed_costs": [0, 5, 5], "target_fill_rate": 0.98}
    on_time = Assembly(demand=Poisson(20), feeds=[None, 1, 1], lead_times=[1, 10, 12], control="local", **costs)
    found = solve(replace(on_time, lead_time_sds=[0, 5, 0], control="echelon"))
    assert found.policy.reorder_points[1] > found.policy.reorder_points[2] + 100
    assert found.cost < 1.1 * solve(on_time).cost
    assert found.cost < 1.005 * found.local_cost
    assert "nested" not in found.policy_class


def test_a_plan_says_that_it_is_estimated_and_agrees_with_its_evaluation():
    tree = kit(target_no_stockout=0.97)
    found = solve(tree, "heuristic1")
    scenarios.draw_sample.cache_clear()
    measures = evaluate(tree, found.policy)
    assert (found.exact, found.proved) == (False, False)
    assert found.lower_bound < found.cost == measures.cost
    assert measures.no_stockout >= 0.97
    assert found.warnings == measures.warnings
    assert best_policy(tree, found.policy.order_quantities) == found.policy


@pytest.mark.parametrize("control", CONTROLS)
def test_the_order_of_the_rows_does_not_change_a_plan(control):
    tree = kit(control=control, names=list("abcde"))
    lists = {
        name: getattr(tree, name)[::-1]
        for name in ("echelon_holding_costs", "fixed_costs", "lead_times", "lead_time_sds", "names")
    }
    upside_down = replace(tree, **lists, feeds=["b", "b", "a", "a", None])
    found, again = solve(tree, "heuristic1"), solve(upside_down, "heuristic1")
    assert found.policy.reorder_points == again.policy.reorder_points[::-1]
    assert found.cost == pytest.approx(again.cost, rel=1e-12)


def test_the_bound_is_close_and_holds_where_one_path_is_all_that_matters():
    tree = kit(echelon_holding_costs=[1, 1e-3, 1, 1e-3, 1e-3], fixed_costs=[2, 0, 10, 0, 0], review_periods=[1] * 5)
    found = solve(tree)
    assert 0.98 * found.cost < found.lower_bound < found.cost


def test_thinning_keeps_the_tails_of_a_sample():
    sample = scenarios.draw_sample(Poisson(3), kit().timing._make(map(tuple, kit().timing)), kit().receivers)
    few = scenarios.thinned(sample, scenarios.ranking_of(sample), 4000)
    assert few.weights.sum() == pytest.approx(1)
    for whole, thin in zip(sample.demands[1:], few.demands[1:], strict=True):
        rare = np.quantile(whole, 0.999)
        assert np.count_nonzero(thin >= rare) > 40
        assert few.weights @ (thin >= rare) == pytest.approx(np.mean(whole >= rare), rel=0.25)
        assert few.weights @ thin == pytest.approx(whole.mean(), rel=0.02)


def test_lateness_that_spans_too_much_demand_is_refused():
    with pytest.raises(InputError, match=r"range of demand .* count in larger units"):
        solve(kit(demand=Poisson(1e6), lead_time_sds=[0, 0, 9, 0, 0]))
