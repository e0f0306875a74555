"""The methods under a service target or local control."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from operator import mul

from ...model.errors import InputError
from ...model.names import SEARCHES
from ...model.policy import Performance, Policy
from ...model.system import System
from ..budget import PROOF, Budget
from ..evaluation import evaluate
from ..serial.prepared import PreparedChain
from ..serial.solve import HEURISTICS, solve_prepared
from ..solution import Solution
from .best import best_constrained
from .bounds import constrained_bound


def solve_constrained(budget: Budget, system: System, method: str, merge_ties: bool) -> Solution:
    """A search chooses quantities and reorder points together. A heuristic's quantities are kept as they are."""
    relaxed = _relaxation(budget, system, method) if method in SEARCHES else None
    if relaxed and system.control == "echelon" and _meets_targets(system, evaluate(system, relaxed.policy)):
        return relaxed
    if method in SEARCHES:
        start = system.quantities_in_end_items(relaxed.policy.order_quantities) if relaxed else None
    else:
        start = _heuristic_quantities(system, method, merge_ties)
    policy, cost = meeting_targets(system, start, budget, keep_quantities=method not in SEARCHES)

    floor = relaxed.lower_bound if relaxed else 0.0
    if system.has_target or not relaxed:
        floor = max(floor, constrained_bound(system))
    has_one_choice = system.stages == 1 and len(system.lot_rules.scales([1])) == 1
    proved = method == "optimal" and (has_one_choice or floor >= cost * (1 - PROOF))
    echelon_cost = min(cost, relaxed.cost) if relaxed and not system.has_target else None
    stopped = method in SEARCHES and budget.spent and not proved
    return Solution(
        method, policy, cost, proved, cost if proved else min(floor, cost), budget.nodes, stopped, echelon_cost
    )


def with_other_control(solution: Solution, budget: Budget, system: System) -> Solution:
    """Add what echelon control would cost a chain, or what local control would cost an assembly."""
    is_worth_it = system.control == ("echelon" if system.has_branches else "local")
    if not is_worth_it or solution.echelon_cost is not None or budget.out_of_time:
        return solution
    twin = replace(system, control="local" if system.has_branches else "echelon")
    start = system.quantities_in_end_items(solution.policy.order_quantities)
    own_budget = replace(budget, watch=None, nodes=0)
    cost = meeting_targets(twin, start, own_budget, keep_quantities=False)[1]
    if system.has_branches:
        return replace(solution, local_cost=cost)
    return replace(solution, echelon_cost=min(cost, solution.cost))  # every local policy is an echelon one too


def meeting_targets(
    system: System, start: Sequence[int] | None, budget: Budget, keep_quantities: bool
) -> tuple[Policy, float]:
    """The best policy found, and its cost by `evaluate`, which has the last word on whether a target is met."""
    policy = best_constrained(system, start, budget, keep_quantities=keep_quantities)
    while not _meets_targets(system, measures := evaluate(system, policy)):
        raised = [
            r + units * system.demand.common_factor * (system.control == "echelon" or receiver < 0)
            for r, units, receiver in zip(policy.reorder_points, system.units, system.receivers, strict=True)
        ]
        policy = replace(policy, reorder_points=raised)
    return policy, measures.cost


def _meets_targets(system: System, measures: Performance[float]) -> bool:
    return measures.fill_rate >= (system.target_fill_rate or 0) and measures.no_stockout >= (
        system.target_no_stockout or 0
    )


def _relaxation(budget: Budget, system: System, method: str) -> Solution | None:
    """The solution under echelon control without targets, where that bounds the system's cost from below."""
    if (system.has_branches and system.control == "local") or not system.backorder_cost:
        return None
    try:
        free = replace(system, target_fill_rate=None, target_no_stockout=None, control="echelon")
    except InputError:  # without the target, the backorder cost is too small for the limits
        return None
    return solve_prepared(PreparedChain(free.chain, budget), free, method, merge_ties=True)


def _heuristic_quantities(system: System, method: str, merge_ties: bool) -> list[int]:
    """In end items, with a price on shortage in place of any target."""
    ratios = HEURISTICS[method](PreparedChain(system.chain.priced), merge_ties)
    quantities = system.from_chain_order(list(accumulate(ratios, mul)))
    if system.has_lot_rules and not system.lot_rules.allow(quantities):  # a tree's own rules are not its chain's
        quantities = system.lot_rules.nearest(quantities, system.in_end_items.echelon_holding_costs)
    return [q * system.demand.common_factor for q in quantities]
