"""The public building blocks, each against a calculation that shares no code with it."""

from dataclasses import replace

import numpy as np
import pytest
from reference import chain, demand_pmf, random_assembly, random_chain, random_quantities
from scipy import stats

from serial_inventory import (
    CompoundPoisson,
    InputError,
    Normal,
    SingleStage,
    best_policy,
    clusters,
    cost_functions,
    lead_time_demand,
    solve,
    stage_costs,
)

CHAIN = chain(3, 20, [1, 0.7, 0.4], [1, 0.5, 2.5], [10, 20, 60])
OTHER_MODELS = {
    "normal": replace(CHAIN, demand=Normal(40, 9)),
    "normal, often negative": replace(CHAIN, demand=Normal(2, 4)),
    "late": replace(CHAIN, lead_time_sds=[0.3, None, 1]),
    "wide": replace(CHAIN, demand=Normal(20_000, 900)),
}
IN_PAIRS = replace(CHAIN, demand=CompoundPoisson(3, sizes={2: 0.6, 6: 0.4}), quantities_per=[1, 3, 2])
COIN = stats.rv_discrete(values=([0, 1], [0.5, 0.5]))


def heuristic1(system, merge_ties=True):
    h, k, rate = system.echelon_holding_costs, system.fixed_costs, system.demand.units_per_time

    def alone(j):
        demand = lead_time_demand(system, j, cumulative=True)
        b = system.backorder_cost + sum(h[j:])
        return SingleStage(demand, holding_cost=h[j - 1], backorder_cost=b, fixed_cost=k[j - 1], units_per_time=rate)

    q, quantities = 1, []
    for cluster in clusters(system, merge_ties=merge_ties):
        q = sum(map(alone, cluster)).best_quantity(multiple_of=q)
        quantities += [q] * len(cluster)
    return tuple(quantities)


@pytest.mark.parametrize(
    "system", [*map(random_chain, range(40)), *OTHER_MODELS.values(), replace(CHAIN, review_periods=[1, 2, 2])]
)
def test_heuristic_1_can_be_rewritten_from_them(system):
    assert heuristic1(system) == solve(system, "heuristic1").policy.order_quantities


def test_the_rule_for_ties_carries_over():
    tied = chain(1, 100, [2] * 8, [2] * 8, [8] * 8)
    apart = solve(tied, "heuristic1", merge_ties=False).policy.order_quantities
    assert heuristic1(tied, merge_ties=False) == apart != heuristic1(tied)


@pytest.mark.parametrize("seed", range(12))
def test_lead_time_demand_is_a_poisson_mixture_of_order_sizes(seed):
    system = random_chain(seed, 3)
    for j in (1, 2, 3):
        for cumulative, time in ((False, system.lead_times[j - 1]), (True, sum(system.lead_times[:j]))):
            expected = demand_pmf(system.demand, time)
            law = lead_time_demand(system, j, cumulative=cumulative)
            assert law.pmf(np.arange(len(expected))) == pytest.approx(expected, abs=1e-13)


def test_lead_time_demand_under_other_models():
    normal = lead_time_demand(OTHER_MODELS["normal"], 3, cumulative=True)
    assert normal.pk == pytest.approx(stats.norm.pdf(normal.xk, 160, 18), abs=1e-12)
    late = lead_time_demand(OTHER_MODELS["late"], 3)  # Poisson demand in a gamma time, of shape 6.25 and scale 0.4
    assert late.pk == pytest.approx(stats.nbinom.pmf(late.xk, 6.25, 1 / (1 + 3 * 0.4)), abs=1e-12)
    reviewed = lead_time_demand(replace(CHAIN, review_periods=[2, 2, 2]), 1)
    assert reviewed.mean() == pytest.approx(3 * (1 + 2 / 2))


def test_lead_time_demand_is_in_the_stages_own_units():
    end_items = demand_pmf(IN_PAIRS.demand, 2.5)
    assert lead_time_demand(IN_PAIRS, 3).pmf(6 * np.arange(len(end_items))) == pytest.approx(end_items, abs=1e-13)


def plain_cost_functions(system, quantities, reach):
    """Equations (5)–(10) on one wide grid, which each expectation shortens on the left. Yields y and G_j(y)."""
    pmfs = [demand_pmf(system.demand, time) for time in system.lead_times]
    y = np.arange(-reach - sum(map(len, pmfs)), reach + sum(map(len, pmfs)))
    penalty = (system.backorder_cost + sum(system.echelon_holding_costs)) * np.maximum(-y, 0)
    for h, pmf, q in zip(system.echelon_holding_costs, pmfs, quantities, strict=True):
        values = np.convolve(h * y + penalty, pmf, "valid")
        y = y[len(pmf) - 1 :]
        yield y, values
        means = np.convolve(values, np.full(q, 1 / q), "valid")
        first, i = means.argmin(), np.arange(len(y))
        penalty = values[np.minimum(i, first + (i - first) % q)] - means[first]


@pytest.mark.parametrize("seed", range(25))
def test_cost_functions_follow_their_equations_far_into_both_tails(seed):
    system = random_chain(seed)
    q = random_quantities(seed, system.stages)
    for cost, (y, expected) in zip(cost_functions(system, q), plain_cost_functions(system, q, 400), strict=True):
        assert cost(y) == pytest.approx(expected, rel=1e-9, abs=1e-8)


@pytest.mark.parametrize(
    ("system", "steps"), [*((system, [1, 1, 1]) for system in OTHER_MODELS.values()), (IN_PAIRS, [2, 6, 12])]
)
def test_cost_functions_give_the_stage_costs_of_equation_11(system, steps):
    quantities = np.multiply(steps, [4, 12, 24]).tolist()
    points = best_policy(system, quantities).reorder_points
    parts = stage_costs(system, quantities)
    for j, cost in enumerate(cost_functions(system, quantities)):
        window = np.arange(points[j], points[j] + quantities[j], steps[j]) + steps[j]
        ordering = system.fixed_costs[j] * system.demand.units_per_time * system.units[j] / quantities[j]
        assert ordering + cost(window).mean() == pytest.approx(parts[j], rel=1e-9)
        assert cost(window).mean() < min(cost(window - steps[j]).mean(), cost(window + steps[j]).mean())


def test_a_cost_function_keeps_the_shape_of_its_argument():
    cost = cost_functions(CHAIN, [4, 8, 8])[1]
    assert isinstance(cost(3), float)
    assert cost([[3.0, 4], [5, 3]])[1, 1] == cost(3)
    assert cost(-(10**9)) - cost(1 - 10**9) == pytest.approx(20 + 0.4)  # Proposition 5(2)


def random_stage(rng):
    """A single stage whose demand has gaps and may be negative; its G on −300, …, 299; and its kλμ."""
    values, chances = rng.choice(np.arange(-5, 40), 6, replace=False), rng.dirichlet(np.ones(6))
    h, b, k, rate = rng.uniform(0.3, 2), np.exp(rng.uniform(-1, 5)), rng.uniform(0, 30), rng.uniform(0.5, 4)
    level = np.arange(-300, 300)[:, None] - values
    demand = stats.rv_discrete(values=(values, chances))
    stage = SingleStage(demand, holding_cost=h, backorder_cost=b, fixed_cost=k, units_per_time=rate)
    return stage, np.maximum(h * level, -b * level) @ chances, k * rate


@pytest.mark.parametrize("seed", range(24))
def test_single_stages_and_their_sums_against_every_policy(seed):
    rng = np.random.default_rng(seed)
    terms = [random_stage(rng) for _ in range(1 + seed % 3)]
    stage, values, ordering = map(sum, zip(*terms, strict=True))
    assert stage.cost_function(np.arange(-300, 300)) == pytest.approx(values, rel=1e-11)

    costs = {q: (ordering + np.convolve(values, np.ones(q), "valid")) / q for q in range(1, 150)}
    for q in (1, 2, 7, 60):
        assert stage.reorder_point(q) == costs[q].argmin() - 301
        assert stage.cost(q) == pytest.approx(costs[q].min(), rel=1e-11)
        assert stage.best_quantity(multiple_of=q) == min(range(q, 150, q), key=lambda x: costs[x].min())


def test_adding_leaves_the_terms_as_they_were_and_ties_go_to_the_least_point():
    stage = SingleStage(COIN, holding_cost=1, backorder_cost=1)  # the levels 0 and 1 both cost 1/2
    assert ((stage + stage).cost(1), stage.cost(1), stage.reorder_point(1)) == (1, 0.5, -1)


@pytest.mark.parametrize("seed", range(20))
def test_clusters_meet_the_two_conditions_of_section_2(seed):
    system = random_chain(seed, 7, zeros=False)

    def ratio(stages):
        return sum(system.fixed_costs[j - 1] for j in stages) / sum(system.echelon_holding_costs[j - 1] for j in stages)

    partition = clusters(system)
    assert [j for cluster in partition for j in cluster] == list(range(1, 8))
    assert (np.diff([ratio(cluster) for cluster in partition]) > 0).all()
    assert all(ratio(cluster[:i]) >= ratio(cluster[i:]) for cluster in partition for i in range(1, len(cluster)))


def test_clusters_weigh_holding_costs_by_the_units_in_an_end_item():
    rising = chain(3, 20, [1, 1], [1, 1], [10, 20])
    assert clusters(rising) == [range(1, 2), range(2, 3)]
    assert clusters(replace(rising, quantities_per=[1, 3])) == [range(1, 3)]


def coin_stage(demand=COIN, **changes):
    return SingleStage(demand, **{"holding_cost": 1, "backorder_cost": 9} | changes)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: lead_time_demand(CHAIN, 0), "the stage must be from 1 to 3"),
        (lambda: lead_time_demand(random_assembly(1), 1), "pass a Chain, not Assembly"),
        (lambda: clusters([1, 2]), "pass a Chain, not list"),
        (lambda: cost_functions(CHAIN, [4, 6, 12]), "not nested"),
        (lambda: cost_functions(CHAIN, [4]), "1 order quantities for 3 stages"),
        (lambda: cost_functions(replace(CHAIN, control="local"), [1, 1, 1]), "echelon control"),
        (lambda: cost_functions(replace(CHAIN, review_periods=[1, 1, 1]), [1, 1, 1]), "continuous review"),
        (lambda: cost_functions(IN_PAIRS, [2, 6, 12])[1]([6, 9]), "multiples of 6"),
        (lambda: coin_stage().cost_function([1, 1.5]), "positions must be whole"),
        (lambda: coin_stage().cost_function(np.inf), "positions must be whole"),
        (lambda: coin_stage().cost_function("1"), "positions must be whole"),
        (lambda: coin_stage(stats.norm()), "a table of probabilities"),
        (lambda: coin_stage(stats.rv_discrete(values=([0.5], [1]))), "demand must be whole"),
        (lambda: coin_stage(stats.rv_discrete(values=([0, 10**10], [0.5, 0.5]))), "the range of demand"),
        (lambda: coin_stage(backorder_cost=0), "must be positive"),
        (lambda: coin_stage(fixed_cost=5), "needs `units_per_time`"),
        (lambda: coin_stage(holding_cost=0).reorder_point(1), "no finite optimum"),
        (lambda: coin_stage(holding_cost=1e9).cost(1), "times the holding cost"),
        (lambda: coin_stage().reorder_point(0), "the order quantity must be from 1"),
        (lambda: coin_stage().best_quantity(2.5), "must be a whole number"),
        (lambda: coin_stage(fixed_cost=1e20, units_per_time=1).best_quantity(), "above the limit"),
    ],
)
def test_what_they_cannot_serve_is_refused(call, reason):
    with pytest.raises(InputError, match=reason):
        call()
