"""Normal demand, against published optima and the simulator."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from internals import pmf_over_one_period
from pipeline import ROOT
from reference import chain, random_assembly, random_chain

from serial_inventory import Normal, evaluate, simulate, solve
from serial_inventory.model.names import METHODS


def in_hundredths(mean, sd, b, h, lead_times, k):
    return chain(Normal(100 * mean, 100 * sd), b / 100, np.divide(h, 100), lead_times, k)


@pytest.mark.parametrize("case", list(pd.read_csv(ROOT / "tests/data/normal_base_stock.csv").itertuples()))
def test_published_base_stock_optima(case):
    h, lead_times = (np.array(text.split(), float) for text in (case.echelon_holding_costs, case.lead_times))
    best = solve(in_hundredths(case.mean, case.sd, case.backorder_cost, h, lead_times, 0 * h))
    assert best.cost == pytest.approx(case.printed_cost, rel=5e-4)


def test_snyder_and_shens_example_5_1():
    best = solve(in_hundredths(1300, 150, 7.5, [0.225], [1 / 12], [8]))
    assert (*best.policy.reorder_points, *best.policy.order_quantities) == pytest.approx((12687, 32845), abs=1)
    assert best.cost == pytest.approx(78.0711, abs=1e-4)


@pytest.mark.parametrize("sd", [0, 0.1, 0.6, 1, 1.99, 2, 300])
@pytest.mark.parametrize("mean", [0.3, 7, 1234.5])
def test_rounding_keeps_the_mean_and_all_the_variance_that_it_can(mean, sd):
    least, chances = pmf_over_one_period(Normal(mean, sd))
    deviations = least + np.arange(len(chances)) - mean
    assert abs(deviations @ chances) < 1e-10
    assert deviations**2 @ chances == pytest.approx(sd**2, abs=0.25 if sd < 0.5 else 3e-3 if sd < 1 else 1e-7)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.sampled(every=4)
def test_every_method_and_the_simulator(seed):
    system = random_assembly(seed, 4) if seed % 3 == 0 else random_chain(seed, zeros=False)
    system = replace(system, demand=Normal(200, 4 + seed), lead_times=np.add(system.lead_times, 0.5))
    best = solve(system)
    assert best.proved
    assert not system.warnings
    for method in METHODS:
        found = solve(system, method)
        assert evaluate(system, found.policy).cost == pytest.approx(found.cost, rel=1e-9)
        assert found.cost >= best.cost * (1 - 1e-10)
    run = simulate(system, best.policy)
    assert run.cost.mean == pytest.approx(best.cost, abs=2.5 * run.cost.half_width + 1e-3 * best.cost)
    assert run.fill_rate.mean == pytest.approx(
        evaluate(system, best.policy).fill_rate, abs=2.5 * run.fill_rate.half_width
    )


def test_negative_demand_gets_a_warning():
    assert "negative in 16% of" in chain(Normal(5, 5), 9, [1], [1], [9]).warnings[0]
    assert "below one unit" in chain(Normal(5, 0.2), 9, [1], [1], [9]).warnings[0]
