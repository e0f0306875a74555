"""What every law of demand must do, and the negative binomial against SciPy and the simulator."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from agreement import assert_agree
from pipeline import ROOT
from scipy import stats

from serial_inventory import (
    Chain,
    CompoundPoisson,
    Distribution,
    InputError,
    NegativeBinomial,
    Normal,
    Poisson,
    Policy,
    evaluate,
    read_chains,
    solve,
)
from serial_inventory.model.rows.build import build_network, stages_of
from serial_inventory.model.timing.durations import Duration, Gamma

LAWS = [
    Poisson(3),
    CompoundPoisson(2, 3.5),
    CompoundPoisson(2, sizes={2: 0.7, 10: 0.3}),
    Normal(40, 9),
    NegativeBinomial(4, 18),
    NegativeBinomial(4, 4),
]
COSTS = {"backorder_cost": 12, "echelon_holding_costs": [0.6, 0.4], "lead_times": [1, 2], "fixed_costs": [5, 40]}


@pytest.mark.parametrize("demand", LAWS, ids=repr)
@pytest.mark.parametrize("time", [Duration(2.5), Duration(1.0, (Gamma(2, 0.3),))], ids=["constant", "random"])
def test_a_laws_pmf_has_its_moments_and_lies_within_its_extremes(demand, time):
    least, probabilities = demand.pmf(time, 1e-15)
    values = least + np.arange(len(probabilities))
    mean = values @ probabilities
    assert mean == pytest.approx(demand.units_per_time * time.mean)
    variance = demand.variance_per_time * time.mean + demand.units_per_time**2 * time.variance
    assert (values - mean) ** 2 @ probabilities == pytest.approx(variance)
    low, high = demand.extremes(*time.extremes(1e-9), 1e-6)
    assert probabilities[(values < low) | (values > high)].sum() < 2e-6


@pytest.mark.parametrize("demand", LAWS, ids=repr)
def test_a_laws_exponent_gives_the_transform_of_its_pmf(demand):
    least, probabilities = demand.pmf(Duration(2.5), 1e-15)
    frequencies = np.linspace(0, np.pi, 50)
    transform = np.exp(-1j * np.outer(frequencies, least + np.arange(len(probabilities)))) @ probabilities
    assert transform == pytest.approx(np.exp(2.5 * demand.exponent(frequencies)), abs=1e-12)


@pytest.mark.parametrize("demand", LAWS, ids=repr)
def test_a_laws_customers_have_its_rate_and_sizes(demand):
    random = np.random.default_rng(0)
    assert 1 / demand.draw_gaps(random, 200_000).mean() == pytest.approx(demand.rate, rel=0.01)
    sizes = demand.size_pmf()
    drawn = np.bincount(demand.draw_sizes(random, 200_000), minlength=len(sizes)) / 200_000
    assert drawn == pytest.approx(sizes, abs=0.004)
    assert sizes @ np.arange(len(sizes)) == pytest.approx(demand.mean_size, rel=1e-12)
    served = [sizes @ np.minimum(np.arange(len(sizes)), stock) / demand.mean_size for stock in range(14)]
    assert demand.fill_rate_at(np.arange(14)) == pytest.approx(served)


@pytest.mark.parametrize("demand", LAWS, ids=repr)
def test_a_laws_totals_have_its_pmf(demand):
    none, drawn = demand.draw_totals(np.random.default_rng(0), np.repeat([[0.0], [2.5]], 200_000, axis=1))
    least, probabilities = demand.pmf(Duration(2.5), 1e-12)
    up_to = np.searchsorted(np.sort(drawn), least + np.arange(len(probabilities)) + 0.5) / len(drawn)
    assert up_to == pytest.approx(np.cumsum(probabilities), abs=0.005)
    assert not none.any()


@pytest.mark.parametrize("demand", LAWS, ids=repr)
def test_a_law_can_be_changed_and_survives_its_rows(demand):
    assert replace(demand) == demand
    doubled = replace(demand, **({"rate": 2 * demand.rate} if hasattr(demand, "sizes") else {"mean": demand.mean / 2}))
    assert type(doubled) is type(demand)
    assert doubled.units_per_time / demand.units_per_time in (2, 0.5)
    again = build_network(stages_of(Chain(demand=demand, **COSTS))).demand
    assert again.name == demand.name
    assert again.variance_per_time == pytest.approx(demand.variance_per_time, rel=1e-15)


def test_sizes_that_contradict_their_mean_are_refused():
    with pytest.raises(InputError, match="None for the other: the sizes have the mean 4, not 3"):
        replace(LAWS[1], sizes={4: 1})
    assert replace(LAWS[1], sizes={4: 1}, mean_size=None).mean_size == 4


def test_nothing_outside_the_laws_asks_which_one_it_has():
    asks = re.compile(r"isinstance\(.*(Normal|Poisson|Binomial)|demand\.sizes")
    files = (path for path in (ROOT / "src").rglob("*.py") if path.parent.parts[-2:] != ("model", "demand"))
    assert [path.name for path in files if asks.search(path.read_text())] == []


@pytest.mark.parametrize(
    ("mean", "variance", "time"),
    [(4, 18, 2.5), (0.01, 0.5, 1), (3, 3.001, 7), (5_000, 2e6, 60), (1e5, 3e5, 90), (2, 2e4, 0.1)],
)
def test_the_negative_binomial_pmf_is_scipys(mean, variance, time):
    least, probabilities = NegativeBinomial(mean, variance).pmf(Duration(time), 1e-15)
    law = stats.nbinom(time * mean**2 / (variance - mean), mean / variance)
    assert probabilities == pytest.approx(law.pmf(least + np.arange(len(probabilities))), rel=1e-9)
    assert law.cdf(least - 1) + law.sf(least + len(probabilities) - 1) < 2e-15


@pytest.mark.parametrize("control", ["echelon", "local"])
def test_a_negative_binomial_chain_costs_what_it_does_with_the_sizes_listed(control):
    demand = NegativeBinomial(4, 10)
    listed = CompoundPoisson(demand.rate, sizes={n: stats.logser.pmf(n, 0.6) for n in range(1, 80)})
    ours, theirs = (solve(Chain(demand=x, control=control, target_fill_rate=0.97, **COSTS)) for x in (demand, listed))
    assert (ours.policy, ours.cost) == (theirs.policy, pytest.approx(theirs.cost, rel=1e-12))


def test_with_a_variance_of_its_mean_it_is_poisson():
    ours, poisson = (solve(Chain(demand=x, **COSTS)) for x in (NegativeBinomial(4, 4), Poisson(4)))
    assert (ours.policy, ours.cost) == (poisson.policy, pytest.approx(poisson.cost, rel=1e-12))


@pytest.mark.parametrize("timing", [{}, {"review_periods": [1, 2], "lead_time_sds": [0.3, 0.5]}])
def test_the_simulator_confirms_negative_binomial_costs(timing):
    demand = NegativeBinomial(4, 18)
    assert_agree(Chain(demand=demand, **COSTS, **timing), Policy(reorder_points=[8, 18], order_quantities=[10, 30]))
    shop = Distribution(
        supplied_by=[None, 1],
        demands=[None, demand],
        backorder_costs=[None, 9],
        local_holding_costs=[0.5, 1],
        lead_times=[2, 1],
        fixed_costs=[40, 5],
        **timing,
    )
    policy = Policy(reorder_points=[3, 9], order_quantities=[25, 7])
    assert not evaluate(shop, policy).warnings
    assert_agree(shop, policy)


def test_a_chain_file_takes_negative_binomial_demand():
    row = {"lead_time": 1, "fixed_cost": 5, "local_holding_cost": 1, "backorder_cost": 9, "demand_mean": 4}
    row["demand_distribution"] = "Negative binomial"
    assert read_chains(pd.DataFrame([row | {"demand_sd": 5}]))[""].demand == NegativeBinomial(4, 25)
    with pytest.raises(InputError, match=r"row 0.*negative binomial demand has a variance of at least its mean"):
        read_chains(pd.DataFrame([row | {"demand_sd": 1}]))
    with pytest.raises(InputError, match="negative-binomial demand needs demand_sd"):
        read_chains(pd.DataFrame([row]))
