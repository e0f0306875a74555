import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pipeline import ROOT
from scipy.stats import poisson

from serial_inventory import (
    Chain,
    CompoundPoisson,
    InputError,
    NegativeBinomial,
    Normal,
    Poisson,
    contracts,
    read_chains,
    solve,
)
from serial_inventory.paper.experiments import incentives

FIGURE1 = Chain(
    demand=Poisson(1),
    backorder_cost=10,
    echelon_holding_costs=[1, 1, 1],
    lead_times=[1, 1, 1],
    fixed_costs=[10, 10, 100],
)
LARGEST = 1500  # demand in a lead time


def compound(orders, sizes):
    """The pmf of the demand of a Poisson number of orders, by summing over that number."""
    pmf, of_count = np.zeros(LARGEST), np.eye(1, LARGEST)[0]
    for count in range(int(poisson.isf(1e-15, orders)) + 2 if orders else 1):
        pmf += poisson.pmf(count, orders) * of_count
        of_count = np.convolve(of_count, sizes)[:LARGEST]
    return pmf


def choices(pmf, units_per_time, h, p, k, most, lot=1):
    """Every (r, q) in whole lots with its expected charge, the cheapest first. r is the last position that orders."""
    positions = lot * np.arange(-most, 2 * most + 300)
    balances = positions[:, None] - np.arange(len(pmf))
    sums = np.cumsum(np.maximum(h * balances, -p * balances) @ pmf)
    found = []
    for n in range(1, most):
        costs = (k * units_per_time / lot + sums[n:] - sums[:-n]) / n
        found += [(costs[i], positions[i], n * lot) for i in np.argsort(costs)[:2]]
    return sorted(found)


def assert_strictly_best(chain, terms, lot=1):
    best = solve(chain)
    assert sum(own.expected_charge for own in terms) == pytest.approx(best.cost)
    for j, own in enumerate(terms):
        pmf = compound(chain.demand.rate * sum(chain.lead_times[: j + 1]), chain.demand.size_pmf())
        rates = own.holding_cost, own.backorder_cost, own.fixed_cost
        first, second = choices(pmf, chain.demand.units_per_time, *rates, 2 * own.order_quantity + 5, lot)[:2]
        assert first[1:] == (best.policy.reorder_points[j] // lot * lot, best.policy.order_quantities[j])
        assert first[0] == pytest.approx(own.expected_charge)
        assert second[0] > first[0] * (1 + 1e-10)
        assert min(rates) > 0


def test_the_chain_of_figure_1():
    terms = contracts(FIGURE1)
    assert [x.backorder_cost / x.holding_cost for x in terms] == pytest.approx([9.2349, 7.3516, 4.5448], abs=5e-5)
    assert [x.fixed_cost / x.holding_cost for x in terms] == pytest.approx([19.383, 17.2895, 73.0485], abs=5e-4)
    assert_strictly_best(FIGURE1, terms)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sampled(every=7)
def test_on_random_chains_each_stage_does_strictly_best_by_its_part_of_the_optimum(seed):
    random = np.random.default_rng(seed)
    stages, rate = random.integers(1, 5), random.uniform(0.2, 4)
    laws = [
        Poisson(rate),
        CompoundPoisson(rate, 2.5),
        CompoundPoisson(rate, sizes={1: 0.7, 5: 0.3}),
        NegativeBinomial(rate, 3 * rate),
    ]
    chain = Chain(
        demand=laws[seed % 4],
        backorder_cost=random.choice([0.5, 5, 50]),
        echelon_holding_costs=random.uniform(0.1, 2, stages),
        lead_times=random.uniform(0.2, 2, stages),
        fixed_costs=random.choice([0, 5, 80], stages),
    )
    assert_strictly_best(chain, contracts(chain))


@pytest.mark.parametrize(
    ("changes", "lot"),
    [
        ({"demand": CompoundPoisson(1, sizes={2: 0.5, 6: 0.5})}, 2),
        ({"quantity_multiples": [5, 5, 5]}, 1),
        ({"fixed_costs": [0, 0, 0], "costs_per_order": [10, 10, 100]}, 1),
        ({"lead_times": [0, 1, 0]}, 1),
    ],
)
def test_beyond_the_papers_model(changes, lot):
    chain = replace(FIGURE1, **changes)
    assert_strictly_best(chain, contracts(chain), lot)


def test_rates_are_for_a_stages_own_units():
    parts = replace(FIGURE1, quantities_per=[1, 4, 1], echelon_holding_costs=[1, 0.25, 0.25])
    for own, plain, units in zip(contracts(parts), contracts(FIGURE1), [1, 4, 4], strict=True):
        assert (units * own.holding_cost, own.fixed_cost) == pytest.approx((plain.holding_cost, plain.fixed_cost))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"demand": Normal(10, 1)}, "not normal demand"),
        ({"demand": CompoundPoisson(1, sizes={2: 1}), "max_quantities": [1, None, None]}, "smaller than the lot"),
        ({"control": "local"}, "need echelon control"),
        ({"review_periods": [1, 1, 1]}, "no reviews"),
        ({"target_fill_rate": 0.99}, "need a proved optimum"),
        ({"echelon_holding_costs": [1, 0, 1], "lead_times": [0, 0, 0], "fixed_costs": [0, 0, 200]}, "hardly ever"),
    ],
)
def test_what_cannot_be_served_is_refused(changes, reason):
    with pytest.raises(InputError, match=reason):
        contracts(replace(FIGURE1, **changes))


def test_the_printed_terms_are_precise_enough_to_give_the_optimum(run):
    kettle = ROOT / "examples/kettle.csv"
    chain = read_chains(kettle)["kettle"]
    _, out, _ = run(kettle.read_bytes(), command="contracts")
    clauses = re.findall(
        r"pays ([\d.,]+) per .*? surplus, ([\d.,]+) per .*? and ([\d.,]+) for each", " ".join(out.split())
    )
    for own, rates in zip(contracts(chain), clauses, strict=True):
        h, p, k = (float(rate.replace(",", "")) for rate in rates)
        best = choices(compound(12 * own.lead_time, [0, 1]), 12, h, p, k, 2 * own.order_quantity)[0]
        assert best[1:] == (own.reorder_point, own.order_quantity)
    _, out, _ = run(kettle.read_bytes(), "--format", "csv", command="contracts")
    assert pd.read_csv(io.StringIO(out)).expected_charge.sum() == pytest.approx(solve(chain).cost)
    status, _, error = run((ROOT / "examples/shops.csv").read_bytes(), command="contracts")
    assert status == 2
    assert "for serial systems" in error


def test_the_terms_come_with_the_warnings_of_a_plan(run):
    file = b"demand_rate,backorder_cost,echelon_holding_cost,lead_time,fixed_cost,cost_per_order\n5,9,1,1,10,10\n"
    _, text, _ = run(file, command="contracts")
    _, table, _ = run(file, "--format", "csv", command="contracts")
    assert "both are paid" in " ".join(text.split())
    assert "both are paid" in pd.read_csv(io.StringIO(table)).warnings[0]


@pytest.mark.parametrize(("holding_cost", "backorder_cost", "is_extreme"), [(0.7, 30, True), (1.3, 1e5, False)])
def test_rates_that_merging_would_mend_have_a_warning(run, holding_cost, backorder_cost, is_extreme):
    file = "stage,name,demand_rate,backorder_cost,local_holding_cost,lead_time,cost_per_order\n"
    file += f"1,shop,8,{backorder_cost},2,1,25\n2,depot,,,{holding_cost},2,80\n3,plant,,,0.7,3,300\n"
    status, text, _ = run(file.encode(), command="contracts")
    assert status == 0
    assert re.findall(r"warning: (\w+) pays over 10,000 times", text) == ["depot"] * is_extreme


def test_merging_two_stages_leaves_out_only_the_stock_in_transit():
    shared = {"demand": Poisson(40), "backorder_cost": 30}
    apart = Chain(**shared, echelon_holding_costs=[1.3, 0, 0.7], lead_times=[1, 2, 3], fixed_costs=[25, 80, 300])
    merged = Chain(**shared, echelon_holding_costs=[1.3, 0.7], lead_times=[1, 5], fixed_costs=[25, 380])
    assert solve(apart).cost - solve(merged).cost == pytest.approx(40 * 2 * 0.7)


def test_the_studys_methods():
    best = solve(FIGURE1).policy
    assert incentives.contract(FIGURE1, agreed_at=1) == best != incentives.own_costs(FIGURE1)
    busier = replace(FIGURE1, demand=Poisson(2))
    assert incentives.old_policy(busier, agreed_at=1) == best != incentives.contract(busier, agreed_at=1)
