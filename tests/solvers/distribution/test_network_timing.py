"""Reviews and random lead times in distribution networks, against exact mixtures, exact chains and the simulator."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from serial_inventory import (
    Chain,
    CompoundPoisson,
    Distribution,
    InputError,
    Normal,
    Poisson,
    Policy,
    best_policy,
    evaluate,
    lower_bound,
    simulate,
    solve,
)
from serial_inventory.solvers.distribution import tuning

EXACT = 1e-7
SERVICE = 0.0015  # the approximation's errors
COST = 0.002
DEMANDS = [Poisson(0.2), Poisson(40), CompoundPoisson(1, 4), CompoundPoisson(2, sizes={1: 0.8, 12: 0.2})]
RARE_ORDERS = [CompoundPoisson(0.02, sizes={1: 0.9, 50: 0.1}), CompoundPoisson(0.01, sizes={6: 0.6, 12: 0.3, 24: 0.1})]
TIMES = [  # the lead times, periods and deviations of a retailer and its warehouse
    ([1, 8], [7, 14], [0, 0]),
    ([0, 0], [1, 7], [0, 0]),
    ([2, 30], [0, 0], [1, 6]),
    ([1, 7], [0, 7], [0, 0]),
    ([2, 14], [7, 7], [0.5, 7]),
    ([2, 5], [0, 0], [1, 0]),
]


def shops(**changes):
    costs = {"local_holding_costs": [0.4, 1, 1, 1], "fixed_costs": [60, 4, 4, 0], "backorder_costs": [None, 9, 20, 20]}
    demands = [None, Poisson(3), CompoundPoisson(0.5, 3), Poisson(0.4)]
    return Distribution(
        **{"supplied_by": [None, 1, 1, 1], "demands": demands, "lead_times": [5, 1, 2, 0]} | costs | changes
    )


def with_one_retailer(demand, lead_times, periods, sds):
    """The network, its local chain, the solved policy, and one whose warehouse waits for orders."""
    times = {"lead_times": lead_times, "review_periods": periods, "lead_time_sds": sds, "fixed_costs": [5, 80]}
    chain = Chain(demand=demand, backorder_cost=20, echelon_holding_costs=[0.6, 0.4], control="local", **times)
    shop = {"demands": [demand, None], "backorder_costs": [20, None], "local_holding_costs": [1, 0.4]}
    network = Distribution(supplied_by=[2, None], **shop, **times)
    best = solve(chain, "heuristic1").policy
    (r, upstream), (q, batch) = best.reorder_points, best.order_quantities
    return network, chain, best, replace(best, reorder_points=[r + upstream + batch, -batch - q])


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("demand", [*RARE_ORDERS, Poisson(0.2), Poisson(9), CompoundPoisson(1, 4)], ids=repr)
@pytest.mark.parametrize("times", [*TIMES, ([0, 5], [0, 7], [0, 7]), ([0, 60], [0, 0], [0, 0.1])])
def test_one_retailer_is_a_local_chain(demand, times):
    network, chain, *policies = with_one_retailer(demand, *times)
    for policy in policies:
        exact = evaluate(chain, policy)
        found = evaluate(network, policy)
        assert not found.warnings
        assert found.cost == pytest.approx(exact.cost, rel=EXACT)
        assert (found.fill_rate, found.no_stockout) == pytest.approx((exact.fill_rate, exact.no_stockout), abs=EXACT)
        assert found.on_hand == pytest.approx(exact.on_hand, abs=EXACT * sum(exact.on_hand))


@pytest.mark.sampled(every=5)
@pytest.mark.parametrize("demand", DEMANDS, ids=repr)
@pytest.mark.parametrize("times", TIMES)
def test_the_approximation_is_near_a_local_chain(demand, times, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_EXACT_CELLS", 0)
    network, chain, *policies = with_one_retailer(demand, *times)
    # With listed sizes, the approximation takes the units before and after one in an order to be independent.
    tolerance = 2 * COST if getattr(demand, "sizes", None) else COST
    for policy in policies:
        exact = evaluate(chain, policy)
        found = evaluate(network, policy)
        assert found.cost == pytest.approx(exact.cost, rel=tolerance)
        assert (found.fill_rate, found.no_stockout) == pytest.approx((exact.fill_rate, exact.no_stockout), abs=SERVICE)
        assert found.on_hand == pytest.approx(exact.on_hand, abs=tolerance * sum(exact.on_hand))
        assert lower_bound(network) <= exact.cost


@pytest.mark.parametrize(("period", "sd"), [(4, 0), (0, 1.5)])
def test_the_warehouses_time_gives_a_mixture_of_exact_results(period, sd, monkeypatch):
    network = shops(review_periods=[period, 0, 0, 0], lead_time_sds=[sd, 0, 0, 0])
    policy = best_policy(network, [40, 6, 5, 1])
    law = stats.gamma((5 / sd) ** 2, scale=sd * sd / 5) if sd else stats.uniform(5, period)
    low, high = law.ppf([1e-9, 1 - 1e-9])
    nodes, weights = np.polynomial.legendre.leggauss(40)
    times = low + (high - low) * (nodes + 1) / 2
    exact = [evaluate(shops(lead_times=[time, 1, 2, 0]), policy) for time in times]
    expected = np.average([[x.cost, *x.retailer_fill_rates[1:]] for x in exact], 0, weights * law.pdf(times))
    found = evaluate(network, policy)
    assert not exact[0].warnings
    assert not found.warnings
    assert [found.cost, *found.retailer_fill_rates[1:]] == pytest.approx(expected, rel=EXACT)

    monkeypatch.setattr(tuning, "MOST_MIXTURE_NODES", 0)
    found = evaluate(network, policy)
    assert "approximate" in found.warnings[0]
    assert found.cost == pytest.approx(expected[0], rel=COST)
    assert found.retailer_fill_rates[1:] == pytest.approx(expected[1:], abs=SERVICE)


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize(
    "changes",
    [
        {"review_periods": [2, 1, 4, None], "lead_time_sds": [1, 0.3, 0, 0]},
        {"review_periods": [None, 7, 7, 7]},
        {"review_periods": [None, 2, 7, None]},
        {"review_periods": [14, 2, 7, 7], "lead_times": [0, 1, 2, 0]},
        {"review_periods": [4, 4, 2, 2], "demands": [None, Normal(30, 4), Normal(20, 8), Poisson(1)]},
        {"lead_time_sds": [2, 0.3, 1, 0], "backorder_costs": None, "target_fill_rates": [None, 0.9, 0.95, 0.99]},
    ],
)
def test_plans_hold_in_the_simulator(changes):
    network = shops(**changes)
    best = solve(network, "heuristic1")
    found = evaluate(network, best.policy)
    simulated = simulate(network, best.policy, customers=8_000_000)
    assert best.lower_bound < best.cost == found.cost
    assert abs(found.cost - simulated.cost.mean) <= 2 * simulated.cost.half_width + COST * found.cost
    for stock, estimate in zip(found.on_hand, simulated.on_hand, strict=True):
        assert abs(stock - estimate.mean) <= 2 * estimate.half_width + COST * sum(found.on_hand)
    for j in (1, 2, 3):
        estimate = simulated.retailer_fill_rates[j]
        assert abs(found.retailer_fill_rates[j] - estimate.mean) <= 2 * estimate.half_width + SERVICE
        assert found.retailer_fill_rates[j] >= (network.target_fill_rates[j] or 0)


def test_each_retailer_sees_its_own_law_of_the_warehouses_time():
    """The others order the same under any periods, so a retailer fares as if all had its own."""
    policy = Policy(reorder_points=[30, 12, 20, 3], order_quantities=[40, 6, 5, 1])
    periods = [0, 2, 6]
    mixed = evaluate(shops(review_periods=[6, *periods], lead_time_sds=[2, 0, 0, 0]), policy)
    assert not mixed.warnings
    for retailer, period in enumerate(periods, start=1):
        alike = evaluate(shops(review_periods=[6, period, period, period], lead_time_sds=[2, 0, 0, 0]), policy)
        assert mixed.retailer_fill_rates[retailer] == pytest.approx(alike.retailer_fill_rates[retailer], abs=EXACT)
        assert mixed.on_hand[retailer] == pytest.approx(alike.on_hand[retailer], rel=EXACT)


@pytest.mark.parametrize(("rate", "is_exact"), [(35, True), (42, False)])
def test_the_size_at_which_the_approximation_takes_over(rate, is_exact):
    """The example in docs/mathematics/timing.md."""
    network = shops(demands=[None, Poisson(rate), *RARE_ORDERS], lead_times=[21, 1, 2, 0], lead_time_sds=[5, 0, 0, 0])
    found = evaluate(network, Policy(reorder_points=[900, 50, 0, 0], order_quantities=[120, 24, 12, 12]))
    assert ["too many customers" in warning for warning in found.warnings] == ([] if is_exact else [True])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_approximation_just_above_that_size(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    rare = [CompoundPoisson(demand.rate * rng.uniform(0.5, 8), sizes=demand.sizes) for demand in RARE_ORDERS]
    network = shops(
        demands=[None, Poisson(42), *rare],
        lead_times=[21, *rng.choice([0, 1, 7], 3)],
        lead_time_sds=[5, 0, 0, 0],
        review_periods=[0, *rng.choice([0, 1, 7], 3)],
    )
    policy = best_policy(network, [rng.choice([7, 40, 100]), 20, rng.choice([1, 12, 30]), rng.choice([6, 18])])
    found = evaluate(network, policy)
    monkeypatch.setattr(tuning, "MOST_MIXTURE_NODES", 400)
    monkeypatch.setattr(tuning, "MOST_EXACT_CELLS", np.inf)
    exact = evaluate(network, policy)
    assert (len(found.warnings), exact.warnings) == (1, ())
    assert found.cost == pytest.approx(exact.cost, rel=COST)
    assert found.retailer_fill_rates[1:] == pytest.approx(exact.retailer_fill_rates[1:], abs=SERVICE)
    assert found.retailer_no_stockouts[1:] == pytest.approx(exact.retailer_no_stockouts[1:], abs=SERVICE)


def test_a_rare_customer_waits_for_the_last_unit_of_an_order_that_is_shipped_in_parts():
    network = shops(
        demands=[None, RARE_ORDERS[1], RARE_ORDERS[1], RARE_ORDERS[0]],
        lead_times=[21, 1, 3, 7],
        lead_time_sds=[10, 0.5, 0, 3.5],
        review_periods=[1, 1, 7, 0],
    )
    policy = Policy(reorder_points=[-21, -6, -6, -2], order_quantities=[21, 12, 12, 14])
    found = evaluate(network, policy)
    simulated = simulate(network, policy, customers=4_000_000)
    for value, estimate in zip(found.retailer_no_stockouts[1:], simulated.retailer_no_stockouts[1:], strict=True):
        assert abs(value - estimate.mean) <= 2 * estimate.half_width < 0.003


@pytest.mark.parametrize(
    ("given", "taken"),
    [([None, 7, 14, 7], 7), ([1, 7, 14, 7], 7), ([1, 7, 1, 7], 1), ([None, 7, None, 7], 0), ([None, 2, 7, 7], 0)],
)
def test_the_warehouse_takes_the_shortest_period_that_serves_all(given, taken):
    assert shops(review_periods=given).timing.periods[0] == taken


def test_the_bound_gives_back_its_prices_for_each_law_of_the_warehouses_time():
    """Retailers that see different laws do not share the limits on spells, so the bound must be weaker."""
    alike = shops(review_periods=[4, 2, 2, 2], lead_times=[4, 1, 2, 0])
    unlike = replace(alike, review_periods=[4, 2, 2, 1], lead_times=[4, 1, 2, 0.5])
    assert lower_bound(unlike) < 0.95 * lower_bound(alike)


def test_a_retailers_period_must_nest_with_the_warehouses():
    with pytest.raises(InputError, match=r"stage 3: .* in place of 30, try 28$"):
        shops(review_periods=[30, 1, 7, 1])
