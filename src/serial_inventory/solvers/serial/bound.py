"""The induced-penalty lower bound on the cost of nested (r, nq) policies, and its reallocated form.

See the sections of those names in docs/mathematics/algorithms.md.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from ...jit import inner, kernel
from ..clustering import pool
from ..precision import COST_TIE
from .prepared import PreparedChain
from .recursion import ChainArrays, Penalty, backorder_penalty, expected


def induced_penalty(prepared: PreparedChain, reallocate: bool) -> float:
    """The bound for the whole chain, with its fixed costs as they are or reallocated. It leaves out lot rules."""
    if reallocate not in prepared.bounds:
        chain = prepared.arrays
        ordering = reallocated_by_depth(chain)[0] if reallocate else chain.ordering
        below = expected(chain, 0, backorder_penalty(chain))
        prepared.bounds[reallocate], _ = bound_from(chain, ordering, 1.0, 0, 1, below)
    return prepared.bounds[reallocate]


@kernel
def reallocated_by_depth(chain: ChainArrays) -> np.ndarray:
    """Row j has the ordering costs, shared out within the clusters formed by stage j and those above it.

    Cost only ever moves upstream, where quantities are no smaller, so no nested policy becomes dearer.
    A last row is for no stage at all.
    """
    stages = len(chain.ordering)
    shared = np.empty((stages + 1, stages))
    for first in range(stages + 1):
        ordering = np.empty((1, stages - first))
        weights = np.empty((1, stages - first))
        for j in range(first, stages):
            ordering[0, j - first] = chain.ordering[j]
            weights[0, j - first] = chain.weights[j]
        merge_ties = numba.boolean(False)  # merging a near-tie could move a sliver of cost downstream
        cluster_ratios = pool(ordering, weights, merge_ties)[0]
        for j in range(first):
            shared[first, j] = chain.ordering[j]
        for j in range(first, stages):
            shared[first, j] = chain.weights[j] * cluster_ratios[0, j - first]
    return shared


@kernel
def bound_from(
    chain: ChainArrays, ordering: np.ndarray, factor: float, stage: int, step: int, below: Penalty
) -> tuple[float, int]:
    """Bound the cost of `stage` and those above it.

    Args:
        ordering: the stages' ordering costs, which are all multiplied by `factor`.
        step: the quantity of the stage below, of which theirs are multiples.
        below: the expected penalty from the stage below.

    Returns:
        The bound, and the multiple of `step` that `stage` itself would choose.
    """
    total = 0.0
    choice = 1
    for j in range(stage, len(ordering)):
        cost, n, penalty = relax_stage(below, chain.holding[j], chain.means[j], step, factor * ordering[j])
        total += cost
        if j == stage:
            choice = n
        if j + 1 < len(ordering):
            below = expected(chain, j + 1, penalty)
    return total, choice


class _Curve(NamedTuple):
    """W(y), a stage's convex cost at position y, as a table with linear ends."""

    values: np.ndarray
    fall: float  # minus the slope left of the table
    rise: float  # the slope right of it
    bottom: int  # the index of the minimum


@kernel
def relax_stage(below: Penalty, h: float, mean: float, step: int, ordering: float) -> tuple[float, int, Penalty]:
    """One stage of the bound, which may order any multiple of `step`.

    Args:
        below: the expected penalty from the stage below.
        h: the echelon holding cost.
        mean: E[D].
        ordering: K, so that batches of q cost K / q.

    Returns:
        The stage's least cost c, the best multiple n, and the penalty P = max(W − c, 0) left of W's minimum.
    """
    if h == 0:
        return 0.0, 1, below
    w = _cost_curve(below, h, mean, step)
    cost, n, left = _best_window(w, step, ordering)

    # P has W's kinks until W − c crosses 0, which is between left − 1 and left. Its last two kinks lie there.
    kept = max(left - 1, 0)
    kinks = np.empty(kept + 2)
    for i in range(kept):
        kinks[i] = below.kinks[i]
    fall_before = -h  # minus the slope of W just before those two
    for i in range(len(below.kinks) - 1, kept - 1, -1):
        fall_before += below.kinks[i]
    kinks[kept + 1] = _value_at(w.values, w.fall, w.rise, left - 1) - cost
    kinks[kept] = fall_before - kinks[kept + 1]
    return cost, n, Penalty(below.start + left - 1 - kept, kinks)


@inner
def _cost_curve(below: Penalty, h: float, mean: float, step: int) -> _Curve:
    """W(y) = h (y + (step + 1)/2 − E[D]) + the expected penalty, at the penalty's own points."""
    values = np.empty(len(below.kinks))
    bottom = len(values) - 1
    kinks_above = 0.0
    penalty = 0.0
    for i in range(len(values) - 1, -1, -1):
        penalty += kinks_above
        values[i] = h * (below.start + i + (step + 1) / 2 - mean) + penalty
        kinks_above += below.kinks[i]
        if kinks_above <= h and i > 0:
            bottom = i - 1
    return _Curve(values, kinks_above - h, h, bottom)


@inner
def _best_window(w: _Curve, step: int, ordering: float) -> tuple[float, int, int]:
    """The least c = ordering / (n × step) + the mean of W over n points that are `step` apart.

    The best window holds just the points where W < c, so Dinkelbach's iteration finds it: take those points, work
    out their c, and repeat. Returns c, the least such n, and the first index at which W < c.
    """
    values, fall, rise, bottom = w

    # Start from the EOQ with backorders, placed about the minimum as it would be under steady demand.
    n = max(1, int(math.sqrt(2 * ordering * (1 / rise + 1 / fall)) / step))
    first = bottom - int((n - 1) * step * rise / (rise + fall) + 0.5)
    cost = ordering / step
    for z in range(n):
        cost += _value_at(values, fall, rise, first + z * step)
    cost /= n

    left = bottom
    improved = True
    while improved:
        improved = False
        tie = COST_TIE * abs(cost)
        left = bottom
        while _value_at(values, fall, rise, left - 1) < cost - tie:
            left -= 1
        right = bottom
        while _value_at(values, fall, rise, right + 1) < cost - tie:
            right += 1
        if n == 1 and right - left < step:  # no window of two points fits, and the best single point is known
            break
        for first in range(left, min(left + step, right + 1)):
            total = ordering / step
            count = 0
            i = first
            while i <= right:
                total += _value_at(values, fall, rise, i)
                count += 1
                i += step
            if total < count * (cost - tie):
                cost = total / count
                n = count
                improved = True
            elif total <= count * (cost + tie):
                n = min(n, count)
    return cost, n, left


@inner
def _value_at(values: np.ndarray, fall: float, rise: float, i: int) -> float:
    """W at any index, from the parts of a `_Curve`."""
    if i < 0:
        return values[0] - i * fall
    if i >= len(values):
        return values[-1] + (i - len(values) + 1) * rise
    return values[i]
