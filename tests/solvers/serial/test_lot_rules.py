"""Minimum, maximum and multiple per stage, against exhaustive search."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pipeline import ROOT
from reference import chain, exhaustive_costs, planning_chain, random_assembly, random_chain

from serial_inventory import CompoundPoisson, InputError, evaluate, solve
from serial_inventory.model.names import METHODS
from serial_inventory.solvers.serial import optimal, refined

CASES = json.loads((ROOT / "tests/data/planning_cases.json").read_text())


def random_rules(seed, stages, scale=1):
    rng = np.random.default_rng(seed)

    def sometimes(values):
        return [int(x) if rng.random() < 0.35 else None for x in values]

    return {
        "min_quantities": sometimes(rng.integers(2, 25 * scale, stages)),
        "max_quantities": sometimes(rng.integers(3 * scale, 50 * scale, stages)),
        "quantity_multiples": sometimes(rng.choice([2, 3, 4, 5, 6, 12], stages) * rng.choice([1, scale])),
    }


def keeps(rules, quantities):
    rows = zip(quantities, *rules.values(), strict=True)
    return all((least or 1) <= q <= (most or q) and q % (step or 1) == 0 for q, least, most, step in rows)


@pytest.mark.parametrize("seed", range(150))
def test_the_optimum_equals_exhaustive_search(seed):
    free = random_chain(seed, 1 + seed % 3)
    rules = random_rules(seed, free.stages)
    costs = [cost for q, cost in exhaustive_costs(free, 130).items() if keeps(rules, q)]
    if not costs:
        with pytest.raises(InputError, match="lot rules"):
            replace(free, **rules)
        return
    found = {method: solve(replace(free, **rules), method) for method in METHODS}
    assert found["optimal"].proved
    assert found["optimal"].cost == pytest.approx(min(costs), rel=1e-9)
    assert all(keeps(rules, each.policy.order_quantities) for each in found.values())
    assert found["refined"].cost <= found["heuristic1"].cost


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.sampled(every=7)
def test_large_volumes_on_lattices_equal_the_exact_search(seed, monkeypatch):
    free = random_assembly(seed, 4) if seed % 4 == 0 else random_chain(seed)
    free = replace(free, demand=CompoundPoisson(40, 1 + seed % 5), fixed_costs=np.add(free.fixed_costs, 1) * 5)
    rules = random_rules(seed, free.stages, scale=10)
    try:
        system = replace(free, **rules)
    except InputError:
        system = replace(free, **(rules := rules | {"max_quantities": [None] * free.stages}))
    found = []
    for lattices, method in (False, "optimal"), (True, "optimal"), (True, "refined"):
        for module in (optimal, refined):
            monkeypatch.setattr(module, "has_large_volumes", lambda _, lattices=lattices: lattices)
        found.append(solve(system, method))
        assert keeps(rules, found[-1].policy.order_quantities)
    assert found[1].proved
    assert found[1].cost == pytest.approx(found[0].cost, rel=1e-10)
    assert evaluate(system, found[1].policy).cost == pytest.approx(found[1].cost, rel=1e-10)


@pytest.mark.parametrize("case", CASES)
def test_independent_optima(case):
    lists = {
        "min_quantities": "min_quantity",
        "max_quantities": "max_quantity",
        "quantity_multiples": "quantity_multiple",
    }
    best = solve(planning_chain(case, **{field: case["rules"][key] for field, key in lists.items()}))
    assert (best.proved, best.cost) == (True, pytest.approx(case["rules"]["cost"], abs=1e-8))


def test_a_conflict_names_just_its_stages():
    free = chain(5, 9, [1] * 4, [1] * 4, [9] * 4)
    with pytest.raises(InputError, match="stages 1 and 4 conflict"):
        replace(free, quantity_multiples=[7, 1, 1, 5], min_quantities=[1, 2, 3, 1], max_quantities=[None, 99, None, 30])
    with pytest.raises(InputError, match="stage 2: no quantity satisfies"):
        replace(
            free, min_quantities=[1, 13, 1, 1], max_quantities=[None, 20, None, None], quantity_multiples=[1, 12, 1, 1]
        )


def test_rules_are_in_each_items_own_units():
    system = replace(chain(5, 9, [1, 0.1], [1, 1], [9, 40]), quantities_per=[1, 4], quantity_multiples=[1, 50])
    assert solve(system).policy.order_quantities[1] % 100 == 0
