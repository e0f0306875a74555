"""A lower bound for long chains, by dynamic programming over stages and quantities.

The search tells apart all the ways in which stage j can come to order q, and in a long chain there are too many.
This bound merges them into one penalty that lies below them all. See "Merging histories" in
docs/mathematics/algorithms.md.
"""

import math

import numpy as np

from ...jit import kernel
from .. import effort
from ..pmfs.hull import kinks_of_hull
from .bound import relax_stage
from .prepared import PreparedChain
from .recursion import Penalty, backorder_penalty, expected, fix_stage
from .tuning import CAP_GROWTH, MOST_MERGED_QUANTITIES

# By the quantity of the last stage so far: the cost up to there, and the penalty for the stage above.
_States = dict[int, tuple[float, Penalty]]


def merged_bound(prepared: PreparedChain, cost: float, allowance: float = math.inf) -> float | None:
    """A bound for all policies, given the `cost` of one; or None if it would take more effort than `allowance`."""
    chain = prepared.arrays
    caps = _caps(prepared, cost, allowance)
    if caps is None:
        return None
    states: _States = {1: (0.0, backorder_penalty(chain))}
    for j, cap in enumerate(caps):
        following: _States = {}
        for step, (so_far, penalty) in states.items():
            if prepared.budget.out_of_time:
                return None
            below = expected(chain, j, penalty)
            for q in range(step, cap + 1, step):
                inventory, _, passed_on = fix_stage(below, chain.holding[j], chain.means[j], step, q // step)
                state = (so_far + inventory + chain.ordering[j] / q, passed_on)
                following[q] = _merge(*following[q], *state) if q in following else state
        states = following
        prepared.budget.spend(_effort_of_stage(cap))

    top = len(caps)  # it passes nothing on, so its best multiple is found directly
    totals = []
    for step, (so_far, penalty) in states.items():
        below = expected(chain, top, penalty)
        top_cost, _, _ = relax_stage(below, chain.holding[top], chain.means[top], step, chain.ordering[top])
        totals.append(so_far + top_cost)
    return min(totals)


def _caps(prepared: PreparedChain, cost: float, allowance: float) -> list[int] | None:
    """For each stage but the last, a quantity from which inventory alone costs at least `cost`.

    Returns None if so many quantities would take more effort than `allowance`, or too much memory.
    """
    stages = prepared.problem.stages
    ordering = prepared.arrays.ordering

    def least_inventory_cost(j: int, q: int) -> float:
        """That of ordering single units below stage j, and q from there up."""
        ratios = [1] * stages
        ratios[j] = q
        return prepared.cost(ratios) - ordering[:j].sum() - ordering[j:].sum() / q

    caps = []
    cap = 1
    for j in range(stages - 1):
        while least_inventory_cost(j, cap) < cost:
            cap += 1 + cap // CAP_GROWTH
            if cap > MOST_MERGED_QUANTITIES or _effort_of_stage(cap) > allowance or prepared.budget.out_of_time:
                return None
        caps.append(cap)
        allowance -= _effort_of_stage(cap)
    return caps if allowance > 0 else None


def _effort_of_stage(cap: int) -> float:
    """Each of `cap` quantities is reached from about log(cap) others, with arrays about `cap` wide."""
    return cap * math.log(cap + 1) * (effort.CALL + cap)


@kernel
def _merge(cost: float, penalty: Penalty, other_cost: float, other: Penalty) -> tuple[float, Penalty]:
    """The greatest convex function below two others. Each of the three is a constant plus a penalty."""
    start = min(penalty.start, other.start)
    stop = max(penalty.start + len(penalty.kinks), other.start + len(other.kinks))
    least_cost = min(cost, other_cost)
    lower_of_both = np.full(stop - start, math.inf)
    fall = 0.0  # far to the left, both fall at the same rate
    for constant, each in ((cost, penalty), (other_cost, other)):
        value = constant - least_cost
        fall = 0.0
        for y in range(stop - 1, start - 1, -1):
            value += fall
            lower_of_both[y - start] = min(lower_of_both[y - start], value)
            if 0 <= y - each.start < len(each.kinks):
                fall += each.kinks[y - each.start]
    return least_cost, Penalty(start, kinks_of_hull(lower_of_both, fall))
