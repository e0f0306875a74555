"""The best policy that a few passes of the search can find, from coarse lattices down to whole units."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...model.problem import ChainProblem, ProblemPolicy, TreeProblem
from ...model.tree import NO_RECEIVER
from .. import steady
from ..budget import Budget
from ..clustering import tree_ratios
from ..serial.prepared import PreparedChain, to_ratios
from ..solver import Answer
from . import tuning
from .evaluation import evaluate_constrained
from .neighbours import Neighbours, Quantities
from .points import inventory_cost
from .prepared import PreparedProblem
from .search_pass import Offsets, SearchPass
from .tuning import PassSettings


def best_found(problem: ChainProblem | TreeProblem, start: Sequence[int] | None, budget: Budget) -> Answer:
    """Search quantities and reorder points, from those for steady demand and from the quantities `start`, if any."""
    prepared = PreparedProblem(problem, budget)
    weights = _holding_weights(problem)
    neighbours = Neighbours(prepared, weights)
    ordering = np.array([prepared.ordering_costs])
    (cluster_ratios,) = tree_ratios(ordering, np.array([weights]), prepared.arrays.receivers)
    starts = [neighbours.within_rules(steady.nested_quantities(cluster_ratios, prepared.receivers))]
    if start:
        starts.append(neighbours.within_rules(start))
    return _run_passes(prepared, starts, neighbours)


def best_points(problem: ChainProblem | TreeProblem, quantities: Sequence[int], budget: Budget) -> Answer:
    """Search only the reorder points, for these quantities."""
    return _run_passes(PreparedProblem(problem, budget), [tuple(quantities)], neighbours=None)


def _run_passes(prepared: PreparedProblem, quantities: list[Quantities], neighbours: Neighbours | None) -> Answer:
    """Each pass starts from the best few policies of the one before."""
    problem = prepared.problem
    prepared.require_evaluable(quantities[-1])
    typical_quantity = float(np.average(quantities[0], weights=_holding_weights(problem)))
    spread = math.hypot(prepared.deviation, tuning.QUANTITY_SPREAD * typical_quantity)
    bound_of = _echelon_cost_of(problem) if spread <= tuning.SMALL_SPREAD else None
    is_rugged = problem.control == "local" and bound_of is None

    starts = [(q, _natural_offsets(problem, q)) for q in quantities]
    for settings in _passes(spread, is_rugged):
        largest_step = max(1, spread / settings.points) if settings.points else 1
        found = SearchPass(prepared, neighbours, settings, largest_step, bound_of).run(starts)
        starts = [(candidate.quantities, candidate.offsets) for candidate in found[: tuning.FINALISTS]]
    return _meeting_targets(problem, _with_best_shift(prepared, *starts[0]))


def _passes(spread: float, is_rugged: bool) -> list[PassSettings]:
    """The passes for stock with this spread, in units."""
    if spread <= tuning.SMALL_SPREAD:
        return [tuning.SMALL_LOCAL if is_rugged else tuning.SMALL]
    passes = [tuning.WIDE_LOCAL if is_rugged else tuning.WIDE, tuning.CLOSE]
    if spread <= tuning.MEDIUM_SPREAD:
        passes.append(tuning.LAST)
    return passes


def _echelon_cost_of(problem: ChainProblem | TreeProblem) -> Callable[[Quantities], float] | None:
    """For a local chain without a target, the echelon cost of any quantities. No local policy with them costs less."""
    if isinstance(problem, TreeProblem) or problem.control != "local" or problem.customers.has_target:
        return None
    echelon = PreparedChain(problem)
    return lambda quantities: echelon.cost(to_ratios(quantities))


def _holding_weights(problem: ChainProblem | TreeProblem) -> list[float]:
    """Each h_j, times the share of a cycle for which there would be stock under steady demand."""
    b = problem.customers.backorder_cost
    in_stock = max(problem.customers.strictest_target, b / (b + max(problem.local_holding_costs)))
    return [h * in_stock for h in problem.holding_costs]


def _natural_offsets(problem: ChainProblem | TreeProblem, q: Quantities) -> Offsets:
    """Those under which each echelon reorder point is its lead time's mean demand above its receiver's."""
    by_item = zip(problem.lead_time_demands, problem.receivers, strict=True)
    return tuple(0.0 if receiver == NO_RECEIVER else demand.mean - q[receiver] for demand, receiver in by_item)


def _with_best_shift(prepared: PreparedProblem, q: Quantities, offsets: Offsets) -> ProblemPolicy:
    """Round the offsets, choose the shift in whole units, and give reorder points of the problem's own kind."""
    r = [round(offset) for offset in offsets]
    r[prepared.end_item] = inventory_cost(prepared.arrays, np.array(q), np.array(r)).shift
    if prepared.problem.control == "echelon":
        for item in prepared.order[1:]:
            receiver = prepared.receivers[item]
            r[item] += r[receiver] + q[receiver]
    return ProblemPolicy(r, q)


def _meeting_targets(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> Answer:
    """Shift the policy up until the exact evaluation, which has the last word, finds no target missed."""
    while True:
        performance = evaluate_constrained(problem, policy)
        if not problem.customers.missed_targets(performance.fill_rate, performance.no_stockout):
            return Answer(policy, performance.cost)
        r = list(policy.reorder_points)
        for item, receiver in enumerate(problem.receivers):
            if problem.control == "echelon" or receiver == NO_RECEIVER:
                r[item] += 1
        policy = ProblemPolicy(r, policy.quantities)
