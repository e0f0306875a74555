"""The induced-penalty lower bound on the cost of nested (r, nq) policies, and its reallocated form."""

import math
from typing import NamedTuple

import numba
import numpy as np

from ...jit import inner, kernel
from ..clustering import pool
from .prepared import PreparedChain
from .recursion import TIE, ChainArrays, Penalty, backorder_penalty, expected


def induced_penalty(prepared: PreparedChain, reallocate: bool) -> float:
    """The bound for the whole chain, with its fixed costs as they are or reallocated."""
    chain = prepared.arrays
    if reallocate not in prepared.bounds:
        ordering = reallocated_by_depth(chain)[0] if reallocate else chain.ordering
        below = expected(chain, 0, backorder_penalty(chain))
        prepared.bounds[reallocate] = bound_from(chain, ordering, 1.0, 0, 1, below)[0]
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
        ordering, weights = np.empty((1, stages - first)), np.empty((1, stages - first))
        for j in range(first, stages):
            ordering[0, j - first], weights[0, j - first] = chain.ordering[j], chain.weights[j]
        # Ties stay apart: merging a near-tie could move a sliver of cost downstream.
        ratios = pool(ordering, weights, numba.boolean(False))[0]
        for j in range(stages):
            shared[first, j] = chain.ordering[j] if j < first else chain.weights[j] * ratios[0, j - first]
    return shared


@kernel
def bound_from(
    chain: ChainArrays, ordering: np.ndarray, scale: float, stage: int, step: int, below: Penalty
) -> tuple[float, int]:
    """Bound the cost of `stage` and those above it, whose quantities are multiples of `step`.

    Their ordering costs are `scale × ordering`, and `below` is the expected penalty from the stage below. Also
    returns the multiple that `stage` itself would choose.
    """
    total, choice = 0.0, 1
    for j in range(stage, len(ordering)):
        cost, n, penalty = relax_stage(below, chain.holding[j], chain.means[j], step, scale * ordering[j])
        if j + 1 < len(ordering):
            below = expected(chain, j + 1, penalty)
        total += cost
        if j == stage:
            choice = n
    return total, choice


class _Curve(NamedTuple):
    """W(y) of docs/algorithms.md, a stage's convex cost at position y, as a table with linear ends."""

    values: np.ndarray
    fall: float  # minus the slope left of the table
    rise: float  # the slope right of it
    bottom: int  # the index of the minimum


@kernel
def relax_stage(below: Penalty, h: float, mean: float, step: int, ordering: float) -> tuple[float, int, Penalty]:
    """One stage of the bound, which orders any multiple of `step` at the cost `ordering` / q.

    `below` is the expected penalty from the stage below, `h` the echelon holding cost and `mean` E[D].
    Returns the stage's least cost c, the best multiple, and the penalty max(W − c, 0) left of W's minimum.
    """
    if h == 0:
        return 0.0, 1, below
    values, total_mass, penalty, bottom = np.empty(len(below.mass)), 0.0, 0.0, len(below.mass) - 1
    for i in range(len(values) - 1, -1, -1):
        penalty += total_mass
        values[i] = h * (below.start + i + (step + 1) / 2 - mean) + penalty
        total_mass += below.mass[i]
        if total_mass <= h and i > 0:
            bottom = i - 1
    w = _Curve(values, total_mass - h, h, bottom)
    cost, n, left = _best_window(w, step, ordering)

    # W − c crosses 0 between left − 1 and left, so the new penalty's last two kinks lie there.
    kept = max(left - 1, 0)
    mass = np.empty(kept + 2)
    for i in range(kept):
        mass[i] = below.mass[i]
    slope = -h
    for i in range(len(values) - 1, kept - 1, -1):
        slope += below.mass[i]
    mass[kept + 1] = _at(values, w.fall, h, left - 1) - cost
    mass[kept] = slope - mass[kept + 1]
    return cost, n, Penalty(below.start + left - 1 - kept, mass)


@inner
def _best_window(w: _Curve, step: int, ordering: float) -> tuple[float, int, int]:
    """The least c = ordering / (n × step) + the mean of W over n points `step` apart.

    The best window holds just the points where W < c, so Dinkelbach's iteration finds it. It starts from the
    EOQ with backorders. Returns c, n, and the first index at which W < c.
    """
    values, fall, rise, bottom = w
    n = max(1, int(math.sqrt(2 * ordering * (1 / rise + 1 / fall)) / step))
    first = bottom - int((n - 1) * step * rise / (rise + fall) + 0.5)
    cost = ordering / step
    for z in range(n):
        cost += _at(values, fall, rise, first + z * step)
    cost /= n
    left, improved = bottom, True
    while improved:
        slack = TIE * abs(cost)
        left = right = bottom
        while _at(values, fall, rise, left - 1) < cost - slack:
            left -= 1
        while _at(values, fall, rise, right + 1) < cost - slack:
            right += 1
        improved = False
        if n == 1 and right - left < step:  # no window of two points fits, and the best single point is known
            break
        for first in range(left, min(left + step, right + 1)):
            total, count, i = ordering / step, 0, first
            while i <= right:
                total += _at(values, fall, rise, i)
                count += 1
                i += step
            if total < count * (cost - slack):
                cost, n, improved = total / count, count, True
            elif total <= count * (cost + slack):
                n = min(n, count)
    return cost, n, left


@inner
def _at(values: np.ndarray, fall: float, rise: float, i: int) -> float:
    if i < 0:
        return values[0] - i * fall
    if i >= len(values):
        return values[-1] + (i - len(values) + 1) * rise
    return values[i]
