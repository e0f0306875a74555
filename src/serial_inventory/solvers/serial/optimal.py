"""The optimal nested (r, nq) policy, by branch and bound with no cap on the quantities."""

import math

import numpy as np

from .bound import induced_penalty
from .boxes import Boxes
from .heuristics import heuristic1
from .intervals import IntervalSearch
from .merged_bound import merged_bound
from .prepared import PreparedChain
from .proof import Proof
from .refined import has_large_volumes, refined, rough_start
from .rules import relaxation
from .search import PAUSE, Goal, advance

_LONG_CHAIN = 12  # stages, from which the merged bound is tried
_MERGED_ALLOWANCE = 16  # times the effort so far that it may take


def optimal(prepared: PreparedChain, offset: float = 0.0) -> Proof:
    """Search until the gap is closed as far as the budget asks, or the budget is spent.

    The gap is a share of the cost less `offset`.
    """
    gap = prepared.budget.limits.gap
    if has_large_volumes(prepared):
        lattices, ratios, cost = rough_start(prepared)
        proof = Proof(prepared.budget, gap, ratios, cost, offset)
        IntervalSearch(lattices, proof).run()
    else:
        ratios = heuristic1(prepared)
        proof = Proof(prepared.budget, gap, ratios, prepared.cost(ratios), offset)
        _search_depth_first(prepared, proof)
    if not proof.closes(proof.floor):
        proof.known_floor = max(proof.known_floor, induced_penalty(prepared, reallocate=True))
    return proof


def _search_depth_first(prepared: PreparedChain, proof: Proof) -> None:
    chain, budget, stages = prepared.arrays, prepared.budget, prepared.chain.stages
    rest, boxes, size = relaxation(prepared), Boxes.blank(stages, 32), 1
    polished, next_try = False, PAUSE if stages >= _LONG_CHAIN else math.inf
    while not proof.finished:
        best = np.array(proof.ratios)
        # A search that is not over at once repays a better start.
        nodes = budget.nodes_left if polished else min(budget.nodes_left, max(10, 3000 // stages))
        outcome = advance(chain, rest, Goal(proof.cost, proof.margin, nodes), boxes, size, boxes, best)
        size, boxes = outcome.size, boxes.with_room(outcome.size)
        budget.nodes += outcome.nodes
        proof.ratios, proof.cost = best.tolist(), outcome.cost
        proof.closed_floor = min(proof.closed_floor, outcome.closed_floor)
        proof.report(float(boxes.floors[:size].min()) if size else math.inf)
        if not size:
            break
        if not polished:
            polished, ratios = True, refined(prepared)
            proof.offer(ratios, prepared.cost(ratios))
        if budget.effort[0] >= next_try:
            proof.known_floor = merged_bound(prepared, proof.cost, _MERGED_ALLOWANCE * budget.effort[0])
            next_try = math.inf if proof.known_floor > -math.inf else 4 * budget.effort[0]
