"""The compiled branch and bound over the ratios q_j / q_{j−1}.

A box confines the first `depth` ratios to ranges, and leaves the rest free. The search takes an open box,
bounds the cost of every policy in it, and then closes it, splits one of its ranges, or confines the next ratio.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from ...jit import kernel
from .bound import bound_from
from .recursion import ChainArrays, Penalty, backorder_penalty, expected, fix_stage

UNBOUNDED = 2**62


class Boxes(NamedTuple):
    """A stack of open boxes, one per row."""

    lows: np.ndarray
    highs: np.ndarray
    depths: np.ndarray
    floors: np.ndarray  # a lower bound on the cost of every policy in the box


class _Trail(NamedTuple):
    """The recursion for the ratios last used, of which the next box shares most."""

    ratios: np.ndarray  # 0 from the first stage that has not been worked out
    inventory: np.ndarray  # I_j
    penalties: list[Penalty]  # what each stage gets from below


@kernel
def advance(
    chain: ChainArrays,
    shared: np.ndarray,
    boxes: Boxes,
    size: int,
    best: np.ndarray,
    cost: float,
    gap: float,
    budget: int,
) -> tuple[int, float, int]:
    """Examine up to `budget` of the `size` open boxes, stopping early if the stack is nearly full.

    `best` holds the best ratios so far, which cost `cost`; a box closes when its bound is within the relative
    `gap` of that. `shared[j]` holds the ordering costs reallocated among stage j and those above it.
    Returns the new size and cost, and the number of boxes examined.
    """
    stages = len(best)
    low, high = np.empty(stages, np.int64), np.empty(stages, np.int64)
    trail = _Trail(np.zeros(stages, np.int64), np.zeros(stages), [backorder_penalty(chain)] * stages)
    nodes = 0
    while 0 < size < len(boxes.depths) - 4 and nodes < budget:
        size -= 1
        depth, floor = boxes.depths[size], boxes.floors[size]
        if floor >= cost * (1 - gap):
            continue
        nodes += 1
        for j in range(depth):
            low[j], high[j] = boxes.lows[size, j], boxes.highs[size, j]
        bound, next_ratio = _bound_box(chain, shared[depth], trail, low, high, depth)
        floor = max(floor, bound)
        if floor >= cost * (1 - gap):
            continue

        loosest, loss = _loosest_range(chain, shared[depth], low, high, depth)
        at_last_stage = depth == stages - 1
        if at_last_stage and loosest < 0:  # the last stage's bound is exact, so this is a policy and its cost
            cost, low[depth] = bound, next_ratio
            for j in range(stages):
                best[j] = low[j]
        elif loosest >= 0 and (at_last_stage or loss > cost - bound):
            size = _split_range(boxes, size, low, high, depth, floor, loosest)
        elif depth > 0 and chain.holding[depth - 1] == 0:  # that stage loses nothing by ordering as much as this
            low[depth] = high[depth] = 1
            size = _push(boxes, size, low, high, depth + 1, floor)
        else:
            size = _confine_next_ratio(boxes, size, low, high, depth, floor, next_ratio)
    return size, cost, nodes


@kernel
def _bound_box(
    chain: ChainArrays, shared: np.ndarray, trail: _Trail, low: np.ndarray, high: np.ndarray, depth: int
) -> tuple[float, int]:
    """Inventory costs at the ranges' lower ends, ordering costs at their upper ends, and a bound for the rest.

    Also returns the ratio that the bound would choose next.
    """
    q, scale, bound = numba.int64(1), 1.0, 0.0
    for j in range(depth):
        if trail.ratios[j] != low[j]:
            below = expected(chain, numba.int64(j), trail.penalties[j])
            trail.inventory[j], _, trail.penalties[j + 1] = fix_stage(
                below, chain.holding[j], chain.means[j], q, low[j]
            )
            trail.ratios[j], trail.ratios[j + 1] = low[j], 0
        q *= low[j]
        scale *= 0.0 if high[j] == UNBOUNDED else low[j] / high[j]
        bound += trail.inventory[j] + scale * chain.ordering[j] / q
    rest, next_ratio = bound_from(chain, shared, scale, depth, q, trail.penalties[depth])
    return bound + rest, next_ratio


@kernel
def _loosest_range(
    chain: ChainArrays, shared: np.ndarray, low: np.ndarray, high: np.ndarray, depth: int
) -> tuple[int, float]:
    """Guess which range costs the bound the most, −1 if none, and how much they all cost. This only guides."""
    q = 1.0
    for j in range(depth):
        q *= low[j]
    ordering_above = 0.0
    for j in range(depth, len(shared)):
        ordering_above += min(shared[j] / q, math.sqrt(shared[j] * chain.weights[j] / 2))
    loosest, most, total = -1, 0.0, 0.0
    for j in range(depth - 1, -1, -1):
        ordering_above += chain.ordering[j] / q
        q /= low[j]
        loss = ordering_above * (1 - low[j] / high[j])
        total += loss
        if low[j] < high[j] and loss >= most:
            loosest, most = j, loss
    return loosest, total


@kernel
def _split_range(boxes: Boxes, size: int, low: np.ndarray, high: np.ndarray, depth: int, floor: float, j: int) -> int:
    """Open two boxes with half of range j each. An unbounded range is cut at about twice its lower end."""
    first = low[j]
    middle = 2 * first - 2 if high[j] == UNBOUNDED else (first + high[j]) // 2
    low[j] = middle + 1
    size = _push(boxes, size, low, high, depth, floor)
    low[j], high[j] = first, middle
    return _push(boxes, size, low, high, depth, floor)


@kernel
def _confine_next_ratio(
    boxes: Boxes, size: int, low: np.ndarray, high: np.ndarray, depth: int, floor: float, ratio: int
) -> int:
    """Open boxes in which the next ratio is above, below and at `ratio`. The last is examined first."""
    for first, last in ((ratio + 1, UNBOUNDED), (1, ratio - 1), (ratio, ratio)):
        if first <= last:
            low[depth], high[depth] = first, last
            size = _push(boxes, size, low, high, depth + 1, floor)
    return size


@kernel
def _push(boxes: Boxes, size: int, low: np.ndarray, high: np.ndarray, depth: int, floor: float) -> int:
    for j in range(depth):
        boxes.lows[size, j], boxes.highs[size, j] = low[j], high[j]
    boxes.depths[size], boxes.floors[size] = depth, floor
    return size + 1
