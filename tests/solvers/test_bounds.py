"""Each lower bound, in each of its branches, just as its solver gives it, against exhaustive search.

That of a distribution network is in distribution/test_network_bound.py.

A bound of 0 would pass half of each test, so each also says how near the optimum the bound must come.
"""

from dataclasses import replace

import pytest
from exhaustive import least_constrained_cost, small_system
from internals import raw_answer
from reference import chain, exhaustive_costs, network, random_assembly, random_chain

from serial_inventory import Chain, CompoundPoisson, Normal, Poisson, Policy, evaluate, lower_bound, solve
from serial_inventory.model.problem.translation import translate
from serial_inventory.solvers.constrained import tuning as constrained_tuning
from serial_inventory.solvers.serial import optimal
from serial_inventory.solvers.serial import tuning as serial_tuning
from serial_inventory.solvers.solution import Solution

ROUNDING = 1 + 1e-9


def optimum_of(system, largest=70):
    return min(cost for q, cost in exhaustive_costs(system, largest).items() if system.allows(q))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("rules", [{}, {"min_quantities": [3, None, 20], "quantity_multiples": [None, 2, None]}])
@pytest.mark.parametrize("search", ["depth first", "on lattices", "with the merged bound"])
def test_the_bounds_of_the_serial_search(seed, rules, search, monkeypatch):
    monkeypatch.setattr(optimal, "has_large_volumes", lambda _: search == "on lattices")
    if search == "with the merged bound":  # at the first pause, which comes after one node
        for name, value in {"LONG_CHAIN": 1, "UNPOLISHED_STAGE_NODES": 3}.items():
            monkeypatch.setattr(serial_tuning, name, value)
        monkeypatch.setattr(serial_tuning, "PAUSE_EFFORT", 0)
        monkeypatch.setattr(serial_tuning, "MERGED_ALLOWANCE", 1e9)
    system = replace(random_chain(seed, 3, zeros=False), **rules)
    optimum = optimum_of(system)
    assert raw_answer(system).lower_bound == pytest.approx(optimum, rel=1e-9)
    assert 0.99 * optimum <= raw_answer(system, gap=0.01).lower_bound <= optimum * ROUNDING
    assert 0.6 * optimum <= raw_answer(system, max_nodes=2).lower_bound <= optimum * ROUNDING


@pytest.mark.parametrize("seed", range(6))
def test_an_assembly_is_bounded_without_the_transit_that_its_chain_adds(seed):
    tree = replace(random_assembly(seed, 4), feeds=[None, 1, 1, 2])
    problem = translate(tree).problem
    times = [demand.time.mean for demand in problem.lead_time_demands]
    line = chain(tree.demand, tree.backorder_cost, problem.holding_costs, times, problem.fixed_costs)
    optimum = optimum_of(line, 40) - problem.cost_offset
    assert raw_answer(tree).lower_bound == pytest.approx(optimum, rel=1e-9)
    for bound in (lower_bound(tree), lower_bound(tree, reallocate=True), raw_answer(tree, "eoq").lower_bound):
        assert 0.6 * optimum <= bound <= optimum * ROUNDING


@pytest.mark.parametrize("seed", [0, 2, 3])  # with a backorder cost too; lumpy demand; a no-stockout target
@pytest.mark.parametrize("kind", ["target", "local", "local target", "local tree", "local tree target"])
@pytest.mark.sampled(every=4)
def test_the_bounds_under_targets_and_local_control(kind, seed, monkeypatch):
    system = small_system(seed, kind)
    answer = raw_answer(system)
    optimum = least_constrained_cost(system, max(answer.policy.quantities) + 4)
    bounds = [answer.lower_bound, lower_bound(system)]
    monkeypatch.setattr(constrained_tuning, "BOUND_POINTS", 1.5)  # the reward is then sought on a lattice
    bounds.append(lower_bound(system))
    assert 0.6 * optimum <= min(bounds) <= max(bounds) <= optimum * ROUNDING


@pytest.mark.parametrize("targets", [(0.8, 0.95), (0.95, 0.8)])
def test_the_bound_with_two_targets(targets):
    system = replace(small_system(2, "target"), target_fill_rate=targets[0], target_no_stockout=targets[1])
    optimum = least_constrained_cost(system, 24)
    assert 0.6 * optimum <= lower_bound(system) <= optimum * ROUNDING


def test_the_proof_for_one_stage_with_one_quantity():
    costs = {"echelon_holding_costs": [1], "lead_times": [2], "fixed_costs": [9]}
    system = Chain(demand=Poisson(3), target_fill_rate=0.9, min_quantities=[7], max_quantities=[7], **costs)
    with_seven = replace(system, fixed_costs=[0], min_quantities=None, max_quantities=None)
    found = solve(system)
    assert found.proved
    assert found.cost - 9 * 3 / 7 >= least_constrained_cost(with_seven, 7)
    below = replace(found.policy, reorder_points=[found.policy.reorder_points[0] - 1])
    assert evaluate(system, below).fill_rate < 0.9 <= evaluate(system, found.policy).fill_rate


SMALL = network((1, 0.5, 3), [(0.8, 1, 1, 9, 1), (0.5, 0.5, 1.5, 5, 1)])


@pytest.mark.parametrize("factor", [1.001, 2, 100, float("nan")])
@pytest.mark.parametrize(
    ("system", "method", "bound"),
    [
        (chain(5, 9, [1], [1], [10]), "heuristic1", "serial.solver.induced_penalty"),
        (
            replace(chain(5, 9, [1, 1], [1, 1], [10, 10]), backorder_cost=0, target_fill_rate=0.99),
            "optimal",
            "constrained.solver.constrained_bound",
        ),
        (SMALL, "eoq", "distribution.solver.distribution_bound"),
    ],
)
def test_a_bound_above_an_exact_cost_is_an_internal_error(system, method, bound, factor, monkeypatch):
    cost = solve(system, method).cost
    monkeypatch.setattr(f"serial_inventory.solvers.{bound}", lambda *_: factor * cost)
    with pytest.raises(RuntimeError, match="internal error"):
        solve(system, method)


def test_a_search_whose_bounds_are_too_high_proves_nothing(monkeypatch):
    true_relaxation = optimal.relaxation_of

    def doubled(prepared):
        relaxation = true_relaxation(prepared)
        return relaxation._replace(ordering=2 * relaxation.ordering)

    monkeypatch.setattr(optimal, "relaxation_of", doubled)
    with pytest.raises(RuntimeError, match="internal error"):
        solve(chain(12, 25, [0.6, 0.3, 0.1], [1, 2, 4], [20, 60, 200]))


def test_an_approximate_cost_below_the_bound_leaves_both_as_they_are(monkeypatch):
    system = replace(SMALL, demands=[None, Normal(40, 5), Normal(25, 4)])
    monkeypatch.setattr("serial_inventory.solvers.distribution.solver.distribution_bound", lambda _: 1e6)
    found = solve(system, max_nodes=1)
    assert (found.lower_bound, found.proved) == (1e6, False)
    assert "the gap is not known" in found.proof
    assert "approximate" in found.warnings[0]


@pytest.mark.parametrize(
    "system",
    [
        network((0, 1, 0), [(0.1, 1, 1, 1e9, 0)]),
        network((0, 1, 0), [(CompoundPoisson(2, 1.2), 1, 1, 10, 0)]),
        replace(chain(Normal(1e-5, 0), 1, [100], [0.003], [0]), control="local"),
    ],
)
def test_a_bound_that_is_the_cost_but_for_rounding_is_no_error(system):
    found = solve(system, "heuristic1")
    assert found.lower_bound == pytest.approx(found.cost, rel=1e-5)


@pytest.mark.parametrize("stopped", [False, True])
def test_a_gap_too_wide_to_tell_anything_is_put_in_words(stopped):
    narrow = Solution("optimal", Policy(reorder_points=[1], order_quantities=[1]), 100, lower_bound=75, stopped=stopped)
    assert narrow.proof.endswith("none is more than 25% cheaper")
    wide = replace(narrow, lower_bound=74)
    assert wide.proof.endswith("too far below its cost to tell whether a much cheaper policy exists")
    assert "%" not in wide.proof
    assert wide.gap == pytest.approx(0.26)
