"""What the model refuses, and how an assembly becomes a chain."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from reference import random_assembly, random_fields

import serial_inventory
from serial_inventory import Assembly, Chain, CompoundPoisson, InputError, Poisson, Policy, evaluate, solve
from serial_inventory.model.names import METHODS

FIELDS = {
    "demand": Poisson(3),
    "backorder_cost": 20,
    "echelon_holding_costs": [1, 0.7, 0.4],
    "lead_times": [1, 1, 2.5],
    "fixed_costs": [10, 20, 60],
}


def test_every_public_name_loads():
    code = set(serial_inventory.__all__) - {"SNAKEFILE"}
    assert all(getattr(serial_inventory, name).__name__.endswith(name) for name in code)
    assert Path(serial_inventory.SNAKEFILE).is_file()


@pytest.mark.parametrize("field", ["echelon_holding_costs", "lead_times", "fixed_costs"])
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "1", None, True, 10**400])
def test_a_bad_value_names_its_stage(field, value):
    with pytest.raises(InputError, match="stage 2: the "):
        Chain(**FIELDS | {field: [1, value, 1]})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lead_times": [1, 1]}, "unequal lengths"),
        ({"lead_times": 1}, "must be a list"),
        ({"echelon_holding_costs": [1, 1, 0]}, "stage 3: .* no finite optimum"),
        ({"backorder_cost": 0}, "must be positive"),
        ({"backorder_cost": 1e-9}, "above the limit"),
        ({"backorder_cost": 1e6, "demand": CompoundPoisson(1, 1e4)}, "shortages so much dearer"),
        ({"demand": 3}, "Poisson"),
        ({"demand": Poisson(1e12)}, "above the limit"),
        ({"demand": Poisson(10_000_001), "lead_times": [1, 0, 0]}, "is 10,000,001, above the limit of 10,000,000"),
        ({"demand": Poisson(12_345_678), "lead_times": [1, 0, 0]}, "is 12,300,000, above the limit of 10,000,000"),
        ({"target_fill_rate": 0.9999991}, "to 0.999999, not 0.9999991"),
        ({"lead_time_sds": [3.0000001, 0, 0]}, "3 times the lead time of 1, not 3.0000001"),
        ({"fixed_costs": [1, 1e30, 1]}, "order quantity .* above the limit"),
        ({"echelon_holding_costs": [], "lead_times": [], "fixed_costs": []}, "number of stages"),
    ],
)
def test_bad_chains(change, message):
    with pytest.raises(InputError, match=message):
        Chain(**FIELDS | change)


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"mean_size": 0.5},
        {"sizes": {1: 0.5}},
        {"sizes": {-1: 1}},
        {"sizes": {1: 0.5, 10**9: 0.5}},
        {"sizes": 3},
    ],
)
def test_bad_order_sizes(arguments):
    with pytest.raises(InputError, match="order size"):
        CompoundPoisson(1, **arguments)


@pytest.mark.parametrize(
    ("r", "q", "message"),
    [
        ([1, 2, 3], [4, 6, 12], "stage 2: quantities are not nested"),
        ([1, 2, 3], [5.5, 11, 11], "whole number"),
        ([1, 2, 3], [0, 6, 12], "from 1 to"),
        ([1, 2], [6, 6, 12], "2 reorder points for 3"),
        ([1, 2], [6, 6], "2 order quantities for 3"),
    ],
)
def test_bad_policies(r, q, message):
    with pytest.raises(InputError, match=message):
        evaluate(Chain(**FIELDS), Policy(reorder_points=r, order_quantities=q))


@pytest.mark.parametrize(
    ("feeds", "message"),
    [
        ([None, 3, 2], "cycle: 2 → 3 → 2"),
        ([2, 3, 1], "cycle"),
        ([None, None, 1], "two end items"),
        ([None, 1, 7], "stage 3: it feeds 7"),
        ([None, 1, "frame"], "no stage has that name"),
    ],
)
def test_bad_trees(feeds, message):
    with pytest.raises(InputError, match=message):
        Assembly(**FIELDS, feeds=feeds)


def test_a_known_tree():
    best = solve(Assembly(**FIELDS, feeds=[None, 1, 1]))
    assert best.policy == Policy(reorder_points=(3, 6, 10), order_quantities=(8, 16, 32))
    assert best.cost == pytest.approx(36.17247, abs=5e-6)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("method", METHODS)
def test_a_line_gives_exactly_the_serial_answer(seed, method):
    fields = random_fields(seed, 4)
    line, serial = Assembly(**fields, feeds=[None, 1, 2, 3]), Chain(**fields)
    best = solve(serial, method)
    assert solve(line, method) == best
    assert evaluate(line, best.policy) == evaluate(serial, best.policy)


@pytest.mark.parametrize("seed", range(15))
def test_numbering_does_not_matter_when_lead_times_tie(seed):
    rng, tree = np.random.default_rng(seed), random_assembly(seed)
    columns = {
        "names": np.array(list("abcdef")),
        "feeds": np.array([None if f is None else "abcdef"[f - 1] for f in tree.feeds]),
        "lead_times": rng.choice([0, 0.1, 0.2, 0.3], 6),
        "echelon_holding_costs": rng.choice([0.5, 1], 6),
        "fixed_costs": rng.choice([10, 40], 6),
    }
    answers = []
    for rows in np.arange(6), rng.permutation(6):
        shuffled = Assembly(demand=tree.demand, backorder_cost=20, **{k: v[rows] for k, v in columns.items()})
        best = solve(shuffled)
        rules = zip(shuffled.names, best.policy.reorder_points, best.policy.order_quantities, strict=True)
        answers.append((best.cost, sorted(rules)))
    assert answers[0] == answers[1]


def test_a_pickle_gives_up_what_was_cached_with_it():
    chain = Chain(**FIELDS, quantity_multiples=[6, None, None])
    expected = solve(chain)
    vars(chain)["lot_rules"] = "as another release kept them"
    assert solve(pickle.loads(pickle.dumps(chain))) == expected
