"""A cost per order: against outside values, exhaustive search and simulation."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pipeline import ROOT
from scipy import stats

from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    Distribution,
    InputError,
    NegativeBinomial,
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
from serial_inventory.model.names import METHODS
from serial_inventory.model.problem.order_costs import OrderCost
from serial_inventory.model.problem.translation import translate
from serial_inventory.solvers.budget import Budget
from serial_inventory.solvers.serial.per_order import chain_solver

OPTIMA = pd.read_csv(ROOT / "tests/data/per_order_optima.csv")
LUMPS = CompoundPoisson(1.5, mean_size=4)
PAIRS = CompoundPoisson(2, sizes={2: 0.6, 10: 0.4})


@pytest.mark.parametrize("name", OPTIMA.chain.unique())
def test_known_optima(name):
    rows = OPTIMA[OPTIMA.chain == name]
    [chain] = read_chains(rows.drop(columns=["best_reorder_point", "best_order_quantity", "best_cost"])).values()
    solution = solve(chain)
    assert solution.proved
    assert solution.cost == pytest.approx(rows.best_cost.iloc[0], abs=1e-6)
    known = Policy(reorder_points=rows.best_reorder_point, order_quantities=rows.best_order_quantity)
    assert evaluate(chain, known).cost == pytest.approx(solution.cost, rel=1e-9)


@pytest.mark.parametrize(
    ("lead_time", "rate", "r", "q", "cost"), [(0, 25, 21, 44, 40.55), (0, 26, 32, 1, 41.31), (1, 35, 80, 1, 47.04)]
)
def test_table_2_of_zheng_and_chen(lead_time, rate, r, q, cost):
    """Their 1992 model charges for stock at the ends of periods, as ours would without reviews and with L + 1."""
    stage = Chain(
        demand=Poisson(rate), backorder_cost=9, echelon_holding_costs=[1], lead_times=[lead_time + 1], fixed_costs=[0]
    )
    problem = replace(translate(stage).problem, order_costs={0: OrderCost(32, stage.demand, period=1)})
    found = chain_solver(problem, Budget()).methods()["optimal"](True)
    assert (*found.policy.reorder_points, *found.policy.quantities) == (r, q)
    assert found.cost == pytest.approx(cost, abs=0.005)


def test_for_single_units_without_reviews_an_order_is_a_batch():
    arguments = {"demand": Poisson(5), "backorder_cost": 9, "echelon_holding_costs": [1, 1], "lead_times": [1, 2]}
    per_order = Chain(**arguments, costs_per_order=[10, 40])
    mixed = Chain(**arguments, fixed_costs=[4, 40], costs_per_order=[6, None])
    assert solve(per_order) == solve(mixed) == solve(Chain(**arguments, fixed_costs=[10, 40]))
    with pytest.raises(InputError, match="give fixed_costs or costs_per_order"):
        Chain(**arguments)
    with pytest.raises(InputError, match="stage 2: the cost per order must be zero or more"):
        Chain(**arguments, costs_per_order=[1, -1])
    with pytest.raises(InputError, match="one order can hold several"):
        stage_costs(replace(per_order, demand=LUMPS), [4, 8])


def small_chain(seed):
    rng = np.random.default_rng(seed)
    stages = int(rng.integers(1, 4))
    is_reviewed = seed % 3 > 0
    return Chain(
        demand=Poisson(rng.uniform(3, 9)) if seed % 3 == 1 else CompoundPoisson(rng.uniform(0.5, 2), rng.uniform(2, 5)),
        backorder_cost=rng.uniform(3, 30),
        echelon_holding_costs=rng.uniform(0.5, 1.5, stages),
        lead_times=rng.integers(0, 3, stages),
        fixed_costs=rng.choice([0, 0, 0.5], stages),
        costs_per_order=rng.choice([0.5, 2, 5, 12], stages),
        review_periods=np.sort(rng.choice([0, 1, 1, 2], stages)) if is_reviewed else None,
        min_quantities=rng.choice([1, 1, 3], stages) if seed % 5 == 0 else None,
    )


def ordering_cost_by_scipy(chain, quantities):
    """The share of occasions with an order is the mean of P(X > y) over the positions y above the reorder point."""
    demand = chain.demand
    cost = demand.units_per_time * np.sum(np.divide(chain.fixed_costs, quantities))
    customers = np.arange(1, 120)[:, None]
    for per_order, period, q in zip(chain.costs_per_order, chain.review_periods or [0] * 3, quantities, strict=False):
        exceeds = stats.nbinom.sf(np.arange(q) - customers, customers, 1 / demand.mean_size)  # given so many customers
        if period:
            cost += per_order / period * (stats.poisson.pmf(customers, demand.rate * period) * exceeds).sum() / q
        else:
            cost += per_order * demand.rate * exceeds[0].mean()
    return cost


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("seed", range(48))
def test_a_proof_agrees_with_exhaustive_search(seed):
    chain = small_chain(seed)
    without_ordering = translate(replace(chain, fixed_costs=[0] * chain.stages, costs_per_order=None)).problem
    inventory = chain_solver(without_ordering, Budget())
    nested = [[q] for q in range(1, 41)]
    for _ in range(chain.stages - 1):
        nested = [[*q, above] for q in nested for above in range(q[-1], 41, q[-1])]
    least = min(inventory.best_points(q).cost + ordering_cost_by_scipy(chain, q) for q in nested if chain.allows(q))

    best = solve(chain)
    assert best.proved
    assert best.cost == pytest.approx(least, rel=1e-9)
    assert max(lower_bound(chain), lower_bound(chain, reallocate=True)) <= least * (1 + 1e-9)
    for method in METHODS:
        found = solve(chain, method)
        assert found.lower_bound <= least * (1 + 1e-9) <= found.cost * (1 + 2e-9), method
        assert found.cost == pytest.approx(evaluate(chain, found.policy).cost, rel=1e-9), method
    for limit in {"gap": 0.02}, {"max_nodes": 2}:
        assert solve(chain, **limit).lower_bound <= least * (1 + 1e-9)


@pytest.mark.parametrize("rate", [8, 30])
def test_one_stage_under_a_target_is_proved(rate):
    stage = Chain(
        demand=Poisson(rate),
        target_fill_rate=0.95,
        local_holding_costs=[1],
        lead_times=[1],
        review_periods=[1],
        costs_per_order=[10],
    )
    measures = (
        evaluate(stage, Policy(reorder_points=[r], order_quantities=[q]))
        for r, q in product(range(rate, 2 * rate + 8), range(1, 40))
    )
    solution = solve(stage)
    assert solution.proved
    assert solution.cost == pytest.approx(min(x.cost for x in measures if x.fill_rate >= 0.95), rel=1e-9)


LINE = Chain(
    demand=LUMPS, backorder_cost=15, echelon_holding_costs=[1, 0.5], lead_times=[1, 2], costs_per_order=[4, 20]
)
TREE = Assembly(
    demand=PAIRS,
    backorder_cost=30,
    feeds=[None, 1, 1],
    quantities_per=[1, 4, 1],
    echelon_holding_costs=[1, 0.1, 0.5],
    lead_times=[1, 2, 3],
    fixed_costs=[0.5, 0, 1],
    costs_per_order=[3, 10, 15],
)
SHOPS = Distribution(
    supplied_by=[None, 1, 1],
    demands=[None, LUMPS, Poisson(9)],
    backorder_costs=[None, 10, 20],
    local_holding_costs=[0.5, 1, 1],
    lead_times=[2, 1, 1],
    costs_per_order=[20, 3, 2],
)
POLICIES = {
    "lumps": (LINE, [3, 6]),
    "negative binomial": (replace(LINE, demand=NegativeBinomial(5, 25), control="local"), [4, 8]),
    "reviews": (replace(LINE, review_periods=[1, 2]), [5, 10]),
    "an inherited period": (replace(LINE, demand=Normal(40, 6), review_periods=[1, None]), [35, 35]),
    "a level": (replace(LINE, demand=PAIRS, max_quantities=[1, None]), [1, 8]),
    "assembly": (replace(TREE, review_periods=[None, 1, 2]), [4, 32, 16]),
    "local assembly": (replace(TREE, review_periods=[None, 1, 2], control="local"), [4, 48, 8]),
    "warehouse": (SHOPS, [6, 4, 9]),
    "warehouse with a factor": (SHOPS, [8, 4, 12]),
    "weekly warehouse": (replace(SHOPS, review_periods=[2, 1, 1]), [27, 4, 9]),
    "mixed periods": (replace(SHOPS, review_periods=[None, 2, None]), [7, 5, 10]),
}


@pytest.mark.parametrize("name", POLICIES)
def test_the_simulator_counts_as_many_orders(name):
    network, quantities = POLICIES[name]
    policy = best_policy(network, quantities)
    exact = evaluate(network, policy).ordering_cost
    estimate = simulate(network, policy, customers=400_000).ordering_cost
    assert abs(estimate.mean - exact) < 2 * estimate.half_width < 0.02 * exact
    as_batches = np.add(network.fixed_costs, network.costs_per_order)
    assert evaluate(replace(network, fixed_costs=as_batches, costs_per_order=None), policy).ordering_cost > 1.03 * exact


@pytest.mark.parametrize(
    "network",
    [
        replace(LINE, demand=Poisson(60), review_periods=[1, 1], target_fill_rate=0.98, backorder_cost=0),
        replace(LINE, demand=Poisson(60), review_periods=[1, 2], control="local"),
        replace(TREE, review_periods=[1, 1, 2], control="local"),
        pytest.param(
            replace(SHOPS, demands=[None, LUMPS, Poisson(40)], review_periods=[1] * 3), marks=pytest.mark.slow
        ),
    ],
)
def test_a_search_is_no_worse_than_plans_for_any_choice_between_batches_and_levels(network):
    solution = solve(network)
    assert solution.cost == pytest.approx(evaluate(network, solution.policy).cost, rel=1e-7)
    for is_per_batch in product([0, 1], repeat=network.stages):
        fixed_costs = network.fixed_costs + np.multiply(is_per_batch, network.costs_per_order)
        rival = solve(replace(network, fixed_costs=fixed_costs, costs_per_order=None)).policy
        assert solution.lower_bound <= solution.cost <= 1.005 * evaluate(network, rival).cost
