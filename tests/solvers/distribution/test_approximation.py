"""The approximation against the exact evaluation and the simulator, on networks like those that planners have."""

from dataclasses import replace

import numpy as np
import pytest
from pipeline import ROOT
from reference import network

from serial_inventory import CompoundPoisson, Normal, Poisson, Policy, evaluate, read_chains, simulate, solve
from serial_inventory.solvers.distribution import tuning


def unequal_network(seed):
    """Rates over two orders of magnitude, every kind of order size, and a supplier who is up to 90 days away."""
    rng = np.random.default_rng(seed)

    def retailer():
        rate = 20 * 10 ** rng.uniform(-2, 0)
        kinds = (
            Poisson(rate),
            CompoundPoisson(rate / 8, 8),
            CompoundPoisson(rate / 10, sizes={6: 0.6, 12: 0.3, 24: 0.1}),
        )
        return kinds[seed % 3], rng.choice([0, 1, 2, 7]), 0.012, 0.012 * rng.choice([4, 50, 500]), 20

    return network((rng.choice([0, 7, 45, 90]), 0.01, 100), [retailer() for _ in range(rng.integers(1, 7))])


@pytest.mark.sampled(every=5)
@pytest.mark.parametrize("seed", range(18))
@pytest.mark.parametrize("warehouse", ["as solved", "short", "waiting for orders"])
def test_the_approximation_is_near_the_exact_values(seed, warehouse, monkeypatch):
    system = unequal_network(seed)
    with monkeypatch.context() as patch:
        patch.setattr(tuning, "MOST_EXACT_CELLS", 0)
        solved = solve(system, "eoq").policy
        (point, *others), q = solved.reorder_points, solved.order_quantities
        point = {"as solved": point, "short": point - q[0] // 2, "waiting for orders": -q[0]}[warehouse]
        policy = Policy(reorder_points=[point, *others], order_quantities=q)
        found = evaluate(system, policy)
    exact = evaluate(system, policy)
    assert (len(found.warnings), exact.warnings) == (1, ())
    assert found.cost == pytest.approx(exact.cost, rel=1e-3 if warehouse == "as solved" else 4e-3)
    assert found.retailer_fill_rates[1:] == pytest.approx(exact.retailer_fill_rates[1:], abs=1.5e-3)
    assert found.retailer_no_stockouts[1:] == pytest.approx(exact.retailer_no_stockouts[1:], abs=1.5e-3)


@pytest.mark.parametrize("quantities", [[21, 12, 12, 14], [20, 12, 12, 8], [24, 12, 12, 6]])
def test_a_stockout_lasts_until_the_last_part_of_a_case_has_come(quantities, monkeypatch):
    """Customers take cases of six, which the warehouse may split unless all quantities are multiples of six."""
    in_cases = CompoundPoisson(0.01, sizes={6: 0.6, 12: 0.3, 24: 0.1}), 1, 1, 9, 20
    system = network((21, 1, 0), [in_cases, in_cases, (Poisson(0.3), 2, 1, 9, 20)])
    policy = Policy(reorder_points=[-quantities[0], -6, -6, 4], order_quantities=quantities)
    exact = evaluate(system, policy)
    monkeypatch.setattr(tuning, "MOST_EXACT_CELLS", 0)
    assert evaluate(system, policy).retailer_no_stockouts[1] == pytest.approx(exact.retailer_no_stockouts[1], abs=2e-3)


def test_groups_of_retailers_change_nothing(monkeypatch):
    system = replace(unequal_network(0), demands=[None] + [Normal(9, 2)] * (unequal_network(0).stages - 1))
    policy = solve(system, "eoq").policy
    whole = evaluate(system, policy)
    monkeypatch.setattr(tuning, "GROUP_SIZE", 2)
    assert system.stages > 3
    assert evaluate(system, policy).cost == pytest.approx(whole.cost, rel=1e-10)


@pytest.mark.parametrize(("point", "delay"), [(-400, 16), (0, 12), (1100, 0.5)])
def test_normal_demand_is_served_as_in_the_simulation(point, delay):
    retailers = [(Normal(60, 14), 2, 1.2, 9, 40), (Normal(20, 3), 1, 1.2, 9, 40), (Normal(9, 2), 3, 1.2, 9, 40)]
    system = network((14, 1, 90), retailers)
    r = [round(demand.mean * (time + delay)) for demand, time, *_ in retailers]
    policy = Policy(reorder_points=[point, *r], order_quantities=[400, 100, 30, 12])
    found, run = evaluate(system, policy), simulate(system, policy, customers=10_000_000)
    assert found.cost == pytest.approx(run.cost.mean, abs=2 * run.cost.half_width + 2e-3 * found.cost)
    for value, estimate in zip(found.retailer_fill_rates[1:], run.retailer_fill_rates[1:], strict=True):
        assert 0.3 < value == pytest.approx(estimate.mean, abs=2 * estimate.half_width + 1e-3)


@pytest.mark.slow
def test_a_distant_supplier_leaves_every_retailer_its_target():
    (system,) = read_chains(ROOT / "tests/data/networks/far_supplier_normal.csv").values()
    run = simulate(system, solve(system).policy, customers=300_000_000)
    assert max(estimate.half_width for estimate in run.retailer_fill_rates[1:]) < 0.003
    assert min(estimate.mean for estimate in run.retailer_fill_rates[1:]) >= 0.977
