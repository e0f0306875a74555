"""One place chooses the solver, and no method ever runs under another's name."""

from dataclasses import fields, replace

import pytest
from reference import chain, random_network

from serial_inventory import InputError, evaluate, solve
from serial_inventory.model.names import METHODS
from serial_inventory.model.problem.translation import translate
from serial_inventory.solvers import choice
from serial_inventory.solvers.budget import Budget
from serial_inventory.solvers.serial.heuristics import HEURISTICS

SERIAL = chain(3, 9, [1, 1], [1, 1], [5, 20])
NETWORKS = {
    "serial": SERIAL,
    "constrained": replace(SERIAL, target_fill_rate=0.99),
    "distribution": random_network(0, 2),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_a_solver_has_just_the_methods_that_are_named(name):
    solver = choice.solver_for(translate(NETWORKS[name]).problem, Budget())
    assert set(solver.methods()) <= set(METHODS)
    assert name == "distribution" or set(solver.methods()) == set(METHODS)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_name_without_a_method_is_an_error(name, monkeypatch):
    with pytest.raises(InputError, match="unknown method 'magic'"):
        solve(NETWORKS[name], "magic")
    monkeypatch.setattr(choice, "METHODS", (*METHODS, "magic"))
    with pytest.raises(InputError, match="magic is not a method for this kind of network; choose from optimal"):
        solve(NETWORKS[name], "magic")


@pytest.mark.parametrize("name", NETWORKS)
def test_results_have_plain_python_types(name):
    solution = solve(NETWORKS[name], max_nodes=5)
    for result in (solution, solution.policy, evaluate(NETWORKS[name], solution.policy)):
        values = [getattr(result, field.name) for field in fields(result) if field.name != "policy"]
        flat = [x for value in values for x in (value if isinstance(value, tuple) else [value])]
        assert {type(x) for x in flat} <= {float, int, bool, str, type(None)}


@pytest.mark.parametrize("name", ["serial", "constrained"])
def test_a_method_that_breaks_the_lot_rules_is_caught(name, monkeypatch):
    monkeypatch.setitem(HEURISTICS, "eoq", lambda prepared, merge_ties: [1, 1])
    with pytest.raises(RuntimeError, match="break the lot rules"):
        solve(replace(NETWORKS[name], min_quantities=[50, None]), "eoq")
