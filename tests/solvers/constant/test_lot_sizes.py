"""Constant demand: the bound against a convex solver, the optimum against enumeration, the guarantees."""

import itertools

import numpy as np
import pytest
from reference import random_feeds
from scipy.optimize import minimize

from serial_inventory import InputError, lot_sizes
from serial_inventory.solvers.constant.batch import Batch

GUARANTEES = {"heuristic": 1.0607, "power-of-two": 1.0607, "best-base": 1.0202}
SHAPES = [[None, 1, 2, 3, 4], *(random_feeds(seed, 7) for seed in range(6)), [3, 3, 4, None]]


def batch(stages, cases, spread=3.0):
    rng = np.random.default_rng(stages)
    h, k = np.exp(rng.uniform(-spread, spread, (2, cases, stages)))
    return {"demand_rate": rng.uniform(1, 100, cases), "echelon_holding_costs": h, "fixed_costs": k}


@pytest.mark.parametrize("feeds", SHAPES)
@pytest.mark.parametrize("method", GUARANTEES)
def test_proposition_2_and_roundys_guarantees(feeds, method):
    result = lot_sizes(**batch(len(feeds), 20_000), method=method, feeds=feeds)
    assert (result.cost >= result.lower_bound * (1 - 1e-12)).all()
    assert (result.cost <= result.lower_bound * GUARANTEES[method]).all()
    for item, receiver in enumerate(feeds):
        if receiver:
            ratio = result.order_quantities[:, item] / result.order_quantities[:, receiver - 1]
            assert np.allclose(ratio, np.maximum(ratio.round(), 1), rtol=1e-12)


@pytest.mark.parametrize("feeds", SHAPES)
def test_bound_equals_a_convex_solver(feeds):
    cases = batch(len(feeds), 10)
    arcs = np.array([(item, receiver - 1) for item, receiver in enumerate(feeds) if receiver])
    bounds = lot_sizes(**cases, method="relaxed", feeds=feeds).cost
    for rate, h, k, bound in zip(*cases.values(), bounds, strict=True):
        found = minimize(
            lambda x, rate=rate, h=h, k=k: np.log((k * rate * np.exp(-x) + h * np.exp(x) / 2).sum()),
            np.zeros(len(feeds)),
            constraints={"type": "ineq", "fun": lambda x: x[arcs[:, 0]] - x[arcs[:, 1]]},
            options={"ftol": 1e-14, "maxiter": 1000},
        )
        assert bound == pytest.approx(np.exp(found.fun), rel=1e-7)


def test_optimum_and_best_base_equal_enumeration():
    cases = batch(4, 300, spread=1.5)
    rate, h, k = cases.values()
    for method, ratios in ("optimal", range(1, 25)), ("best-base", 2 ** np.arange(7)):
        multiples = np.cumprod([(1, *n) for n in itertools.product(ratios, repeat=3)], axis=1)
        expected = np.sqrt(2 * rate * ((k @ (1 / multiples.T)) * (h @ multiples.T)).min(axis=1))
        assert lot_sizes(**cases, method=method).cost == pytest.approx(expected, rel=1e-12)


def test_one_case_with_a_free_stage():
    result = lot_sizes(demand_rate=50, echelon_holding_costs=[1, 0, 1], fixed_costs=[1, 4, 5])
    assert result.clusters.tolist() == [1, 2, 2]
    assert result.order_quantities == pytest.approx([10, 30, 30])
    assert result.cost == result.lower_bound == pytest.approx(40)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fixed_costs": [1, np.nan]}, "finite"),
        ({"fixed_costs": [1, -1]}, "not negative"),
        ({"fixed_costs": [1]}, "unequal lengths"),
        ({"fixed_costs": [0, 1]}, "stage 1: with no fixed cost"),
        ({"echelon_holding_costs": [1, 0]}, "stage 2: .* positive holding cost"),
        ({"demand_rate": 0}, "positive"),
        ({"feeds": [2, None]}, "for chains"),
        ({"method": "heuristics"}, "did you mean 'heuristic'"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        lot_sizes(**{"demand_rate": 1, "echelon_holding_costs": [1, 1], "fixed_costs": [1, 1]} | change)


def test_a_batch_refuses_an_unknown_method():
    cases = Batch(rate=np.ones(1), h=np.ones((1, 2)), k=np.ones((1, 2)))
    with pytest.raises(InputError, match="unknown method 'optimum'; did you mean 'optimal'"):
        cases.quantities("optimum")
