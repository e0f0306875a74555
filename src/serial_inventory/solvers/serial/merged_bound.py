"""A lower bound for long chains, by dynamic programming over stages and quantities.

The search tells apart all the ways in which stage j can come to order q, and in a long chain there are too many.
This bound merges them into one penalty that lies below them all. See "Merging histories" in docs/algorithms.md.
"""

import math

import numpy as np

from ...jit import kernel
from .bound import relax_stage
from .hull import kinks_of_hull
from .prepared import PreparedChain
from .recursion import Penalty, backorder_penalty, expected, fix_stage

_MOST_QUANTITIES = 4000  # at one stage; memory and time grow with the square


def merged_bound(prepared: PreparedChain, cost: float, allowance: float = math.inf) -> float:
    """A bound for all policies, given the `cost` of one. It is −∞ if it would take more effort than is allowed."""
    chain, budget = prepared.arrays, prepared.budget
    caps = _caps(prepared, cost, allowance)
    if caps is None:
        return -math.inf
    penalty = backorder_penalty(chain)
    states = {1: (0.0, penalty)}  # by quantity: the cost so far, and the penalty for the stage above
    for j, cap in enumerate(caps):
        following: dict[int, tuple[float, Penalty]] = {}
        for step, (so_far, penalty) in states.items():
            if budget.out_of_time:
                return -math.inf
            below = expected(chain, j, penalty)
            for q in range(step, cap + 1, step):
                inventory, _, penalty = fix_stage(below, chain.holding[j], chain.means[j], step, q // step)
                state = so_far + inventory + chain.ordering[j] / q, penalty
                following[q] = _merge(*following[q], *state) if q in following else state
        states = following
        budget.effort[0] += _effort(cap)
    last = len(caps)
    top = chain.holding[last], chain.means[last]
    totals = (
        so_far + relax_stage(expected(chain, last, penalty), *top, step, chain.ordering[last])[0]
        for step, (so_far, penalty) in states.items()
    )
    return min(cost, *totals)


def _caps(prepared: PreparedChain, cost: float, allowance: float) -> list[int] | None:
    """For each stage but the last, a quantity beyond which inventory alone costs more than `cost`."""
    caps, cap, stages, ordering = [], 1, prepared.chain.stages, prepared.arrays.ordering

    def inventory_cost(j: int, q: int) -> float:
        return prepared.cost([1] * j + [q] + [1] * (stages - 1 - j)) - ordering[:j].sum() - ordering[j:].sum() / q

    for j in range(stages - 1):
        while inventory_cost(j, cap) < cost:
            cap += 1 + cap // 8
            if cap > _MOST_QUANTITIES or _effort(cap) > allowance or prepared.budget.out_of_time:
                return None
        caps.append(cap)
        allowance -= _effort(cap)
    return caps if allowance > 0 else None


def _effort(cap: int) -> float:
    """Of one stage, at which each quantity is reached from about log(cap) others."""
    return cap * math.log(cap + 1) * (5_000 + 5 * cap)


@kernel
def _merge(cost: float, penalty: Penalty, other_cost: float, other: Penalty) -> tuple[float, Penalty]:
    """The greatest convex function below two others, each a constant plus a penalty."""
    start = min(penalty.start, other.start)
    values = np.full(max(penalty.start + len(penalty.mass), other.start + len(other.mass)) - start, math.inf)
    least, fall = min(cost, other_cost), 0.0
    for constant, each in ((cost, penalty), (other_cost, other)):
        value, fall = constant - least, 0.0
        for i in range(len(values) - 1, -1, -1):
            value += fall
            values[i] = min(values[i], value)
            if 0 <= start + i - each.start < len(each.mass):
                fall += each.mass[start + i - each.start]
    return least, Penalty(start, kinks_of_hull(values, fall))
