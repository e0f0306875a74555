"""Ordering up to a level where goods go in pairs or cases, and the refusal of lot rules that cannot be kept."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    Distribution,
    InputError,
    Poisson,
    Policy,
    best_policy,
    evaluate,
    simulate,
    solve,
    stage_costs,
)
from serial_inventory.what_if import with_safety_stock, with_scaled_quantities

PAIRS = CompoundPoisson(2, sizes={2: 0.5, 4: 0.5})
CASES = CompoundPoisson(1, sizes={6: 0.7, 12: 0.3})
SHOP = Chain(demand=PAIRS, backorder_cost=12, local_holding_costs=[1, 0.4], lead_times=[1, 2], fixed_costs=[0.3, 9])
TABLE = Assembly(
    demand=PAIRS,
    backorder_cost=30,
    feeds=[None, 1, 1],
    quantities_per=[1, 4, 1],
    echelon_holding_costs=[1, 0.1, 0.5],
    lead_times=[1, 2, 3],
    fixed_costs=[0.2, 0.1, 15],
)
SHOPS = Distribution(
    supplied_by=[None, 1, 1],
    demands=[None, PAIRS, CASES],
    target_fill_rates=[None, 0.95, 0.9],
    local_holding_costs=[0.5, 1, 1],
    lead_times=[2, 1, 1],
    fixed_costs=[30, 0.1, 0.2],
)
LEVELS = {
    "pairs": replace(SHOP, max_quantities=[1, None]),
    "half a case": replace(SHOP, demand=CASES, min_quantities=[3, None], max_quantities=[3, None]),
    "every stage": replace(SHOP, max_quantities=[1, 1], review_periods=[1, 2]),
    "local": replace(SHOP, max_quantities=[1, None], control="local", target_fill_rate=0.97),
    "legs": replace(TABLE, demand=Poisson(3), max_quantities=[1, 1, None]),
    "local legs of pairs": replace(TABLE, max_quantities=[1, 1, None], control="local"),
    "shops": replace(SHOPS, max_quantities=[None, 1, 1], review_periods=[1, 1, 1]),
}


@pytest.mark.parametrize("name", LEVELS)
def test_a_level_keeps_its_rule_and_costs_what_a_simulation_says(name):
    network = LEVELS[name]
    solution = solve(network)
    quantities = solution.policy.order_quantities
    assert all(q == (most or q) for q, most in zip(quantities, network.max_quantities, strict=True))
    exact = evaluate(network, solution.policy)
    assert exact.cost == pytest.approx(solution.cost, rel=1e-7)
    assert not network.missed_targets(exact)
    assert best_policy(network, quantities).order_quantities == quantities

    # Without the rule, the simulator plays the small batches themselves, where it can count them in end items.
    played = network if network.units[1] > 1 else replace(network, max_quantities=None, min_quantities=None)
    run = simulate(played, solution.policy, customers=300_000)
    for measure in ("cost", "ordering_cost", "fill_rate"):
        estimate = getattr(run, measure)
        assert abs(estimate.mean - getattr(exact, measure)) < 2 * estimate.half_width, measure


def test_the_proved_level_is_the_best_of_all_with_batches_of_one():
    solution = solve(LEVELS["pairs"])
    policies = product(range(4, 16), range(10, 26), range(12, 25))
    costs = [evaluate(SHOP, Policy(reorder_points=[r1, r2], order_quantities=[1, q])).cost for r1, r2, q in policies]
    assert solution.proof.endswith("that keep the lot rules and hold stock in multiples of 2")
    assert solution.proved
    assert solution.cost == pytest.approx(min(costs), rel=1e-9)


@pytest.mark.parametrize(
    ("point", "quantities"), [(9, [1, 18]), (10, [1, 18]), (9, [1, 25]), (8, [2, 18]), (6, [6, 18])]
)
def test_the_rule_does_not_change_what_a_policy_costs(point, quantities):
    policy = Policy(reorder_points=[point, 16], order_quantities=quantities)
    assert evaluate(LEVELS["pairs"], policy).cost == pytest.approx(evaluate(SHOP, policy).cost, rel=1e-9)


def test_the_rule_does_not_change_what_other_quantities_get():
    assert best_policy(LEVELS["pairs"], [2, 18]) == best_policy(SHOP, [2, 18])
    assert stage_costs(LEVELS["pairs"], [4, 20]) == stage_costs(SHOP, [4, 20])


@pytest.mark.parametrize("name", ["pairs", "every stage", "local legs of pairs", "shops"])
def test_the_policies_near_a_plan_keep_its_levels(name):
    network = LEVELS[name]
    policy = solve(network, "eoq").policy
    for near in with_scaled_quantities(network, policy, 1.5), with_safety_stock(network, policy, 0.75):
        assert network.allows(near.order_quantities)
        assert evaluate(network, near).cost > 0


def test_a_refusal_names_the_rules_and_the_factor():
    with pytest.raises(
        InputError, match=r"at most 25 and in multiples of 25, .* order size is a multiple of 2.* 50 at"
    ):
        replace(SHOP, quantity_multiples=[25, None], max_quantities=[25, None])
    with pytest.raises(
        InputError, match=r"stage 2: .* used in multiples of 4 .since 4 go into one end item.* 500 at stage 2"
    ):
        replace(TABLE, demand=Poisson(3), quantity_multiples=[1, 250, 1], max_quantities=[None, 250, None])
    with pytest.raises(
        InputError, match=r"stage 3: .* at most 5, and is used in multiples of 6 .* 6 at stage 3; or to hold it to 1"
    ):
        replace(SHOPS, max_quantities=[None, None, 5])


@pytest.mark.parametrize("seed", range(4))
def test_the_advice_of_a_refusal_works(seed):
    rng = np.random.default_rng(seed)
    advised = set()
    for _ in range(150):
        rules = {
            name: [int(rng.choice(values)) if rng.random() < 0.4 else None for _ in range(3)]
            for name, values in (
                ("min_quantities", [3, 20, 101]),
                ("max_quantities", [1, 5, 30, 120]),
                ("quantity_multiples", [2, 5, 12]),
            )
        }
        network = SHOPS if seed == 0 else TABLE
        try:
            replace(network, **rules)
        except InputError as error:
            reason, advice = str(error).split("It would do")
        else:
            continue
        if "local control" in reason:
            advised.add("local")
            replace(network, **rules, control="local")
        for most, stage in re.findall(r"([\d,]+) at stage (\d)", advice):
            advised.add("maximum")
            rules["max_quantities"][int(stage) - 1] = int(most.replace(",", ""))
        replace(network, **rules)
    assert advised == ({"maximum"} if seed == 0 else {"maximum", "local"})
