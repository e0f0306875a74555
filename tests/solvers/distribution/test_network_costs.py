"""The cost of a warehouse and its retailers, against published values, the serial solver and the simulator."""

import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from agreement import assert_agree
from reference import chain, network, random_network

from serial_inventory import CompoundPoisson, Normal, Poisson, Policy, evaluate, simulate
from serial_inventory.model.problem.translation import translate
from serial_inventory.solvers.distribution.exact.evaluator import ExactEvaluator
from serial_inventory.solvers.distribution.exact.quadrature import Panel, Quadrature
from serial_inventory.solvers.distribution.warehouse_position import WarehousePosition


def policy(r, q):
    return Policy(reorder_points=r, order_quantities=q)


@pytest.mark.parametrize("row", list(pd.read_csv(Path(__file__).parents[2] / "data/axsater_1993.csv").itertuples()))
def test_axsaters_costs(row):
    shops = network((1, 1, 0), [(row.demand_rate, 1, 1, row.backorder_cost, 0)] * row.retailers)
    r = [row.warehouse_reorder_point] + [row.retailer_reorder_point] * row.retailers
    found = evaluate(shops, policy(r, [row.warehouse_quantity] + [row.retailer_quantity] * row.retailers))
    assert found.holding_cost + found.backorder_cost == pytest.approx(row.printed_cost, abs=0.005)


@pytest.mark.parametrize(("point", "quantity", "expected"), [(14, 20, 21.86230532), (-12, 40, 37.18276732)])
def test_unlike_retailers(point, quantity, expected):
    shops = network((2, 0.6, 0), [(2, 1, 1, 9, 0), (0.7, 2, 1.5, 20, 0), (4, 0.5, 1, 5, 0)])
    found = evaluate(shops, policy([point, 3, 2, -1], [quantity, 6, 4, 10]))
    assert found.holding_cost + found.backorder_cost == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("point", [8, -14])
@pytest.mark.parametrize(
    "demand",
    [
        Poisson(3),
        CompoundPoisson(2, 2.5),
        CompoundPoisson(2, 1.05),
        *(CompoundPoisson(2, sizes={a: 0.5, b: 0.5}) for a, b in ((1, 7), (2, 6))),
    ],
)
def test_one_retailer_is_a_chain_under_local_control(demand, point):
    serial = dataclasses.replace(chain(demand, 9, [0.5, 0.5], [1, 2], [30, 50]), control="local")
    expected = evaluate(serial, policy([5, point], [4, 12]))
    found = evaluate(network((2, 0.5, 50), [(demand, 1, 1, 9, 30)]), policy([point, 5], [12, 4]))
    assert (found.cost, found.fill_rate) == pytest.approx((expected.cost, expected.fill_rate), abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_the_simulator_agrees(seed):
    rng, retailers = np.random.default_rng(seed), 2 + seed % 3
    r = [int(rng.integers(-12, 15)), *rng.integers(-3, 6, retailers).tolist()]
    q = [int(rng.integers(1, 25)), *rng.integers(1, 8, retailers).tolist()]
    assert_agree(random_network(seed, retailers), policy(r, [x * (1 + seed % 2) for x in q]), seed)


@pytest.mark.parametrize(("point", "lumpy"), [(1000, False), (1500, True)])
@pytest.mark.sampled(every=2)
def test_many_retailers_need_few_nodes(point, lumpy, monkeypatch):
    shops, rules = random_network(1, 300, (1, 10), lumpy), policy([point] + [8] * 300, [60] + [1, 2, 3] * 100)
    position = WarehousePosition(rules.order_quantities, range(point, point + 1))
    assert (
        len(ExactEvaluator(translate(shops).problem).quadrature.young_panels(rules.order_quantities[1:], position)) == 2
    )
    found = evaluate(shops, rules)
    monkeypatch.setattr(Quadrature, "young_panels", lambda *_: [Panel(0, shops.lead_times[0], 300)])
    assert found.cost == pytest.approx(evaluate(shops, rules).cost, rel=1e-9)


def test_normal_demand_is_approximate_and_says_so():
    shops = network((2, 0.5, 50), [(Normal(40, 5), 1, 1, 9, 10), (Normal(25, 4), 2, 1.5, 20, 10)])
    rules = policy([110, 42, 55], [120, 30, 20])
    found = evaluate(shops, rules)
    assert "approximate" in found.warnings[0]
    assert found.cost == pytest.approx(simulate(shops, rules).cost.mean, rel=0.03)
