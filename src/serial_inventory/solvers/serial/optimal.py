"""The optimal nested (r, nq) policy, by branch and bound with no cap on the quantities."""

import math

import numpy as np

from . import tuning
from .bound import induced_penalty
from .boxes import Boxes
from .heuristics import heuristic1
from .intervals import IntervalSearch
from .lattice import has_large_volumes
from .merged_bound import merged_bound
from .prepared import PreparedChain
from .refined import refined, rough_start
from .relaxation import relaxation_of
from .search import Goal, advance
from .state import SearchState


def optimal(prepared: PreparedChain, to_beat: float = math.inf) -> SearchState:
    """Search until the gap is as small as the budget's limits ask, or the budget is exhausted.

    If no policy is cheaper than `to_beat`, the state has that cost, and its ratios mean nothing. Its lower bound then
    holds only up to that cost, since dearer policies may be dropped unseen.
    """
    budget = prepared.budget
    gap = budget.limits.gap
    offset = prepared.problem.cost_offset
    if has_large_volumes(prepared):
        lattices, ratios, cost = rough_start(prepared)
        state = SearchState(budget=budget, gap=gap, cost_offset=offset, ratios=ratios, cost=min(cost, to_beat))
        IntervalSearch(lattices, state).run()
    else:
        ratios = heuristic1(prepared)
        cost = prepared.cost(ratios)
        state = SearchState(budget=budget, gap=gap, cost_offset=offset, ratios=ratios, cost=min(cost, to_beat))
        _search_depth_first(prepared, state)
    if not state.has_reached_gap:
        state.global_bound = max(state.global_bound, induced_penalty(prepared, reallocate=True))
    return state


def _search_depth_first(prepared: PreparedChain, state: SearchState) -> None:
    """Run the compiled search in whole units. In its pauses, improve the incumbent and try the merged bound."""
    budget = prepared.budget
    stages = prepared.problem.stages
    relaxation = relaxation_of(prepared)
    boxes = Boxes.blank(stages=stages, rows=tuning.FIRST_STACK)
    size = 1  # one box, which holds every policy
    is_polished = False
    is_to_merge = stages >= tuning.LONG_CHAIN
    while not state.finished:
        nodes = budget.nodes_left
        if not is_polished:
            nodes = min(nodes, tuning.UNPOLISHED_STAGE_NODES // stages)
        best = np.array(state.ratios)
        goal = Goal(cost=state.cost, margin=state.margin, nodes=nodes)
        progress = advance(prepared.arrays, relaxation, goal, boxes, size, boxes, best)  # nothing is set aside

        size = progress.size
        boxes = boxes.with_room(size)
        budget.nodes += progress.nodes
        state.ratios = best.tolist()
        state.cost = progress.cost
        state.note_closed(progress.closed_bound)
        state.note_open(float(boxes.lower_bounds[:size].min()) if size else math.inf)
        if size == 0:
            break

        if not is_polished:  # without this, Group 4 takes 1.6 times the effort
            ratios = refined(prepared)
            state.offer(ratios, prepared.cost(ratios))
            is_polished = True
        if is_to_merge and budget.effort >= tuning.PAUSE_EFFORT:  # without this, Group 4 takes 3.4 times the effort
            bound = merged_bound(prepared, state.cost, allowance=tuning.MERGED_ALLOWANCE * budget.effort)
            if bound is not None:
                state.global_bound = bound
                is_to_merge = False
