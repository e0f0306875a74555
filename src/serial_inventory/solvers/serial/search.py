"""The compiled branch and bound over the ratios q_j / q_{j−1}.

The search takes an open box and bounds the cost of every policy in it. Then it closes the box, splits one of its
ranges, or confines the next ratio.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from ...jit import inner, kernel
from .bound import bound_from
from .boxes import SPARE_ROWS, UNBOUNDED, Boxes, confine_next_ratio, push, split_range
from .recursion import ChainArrays, Penalty, backorder_penalty, expected, fix_stage
from .rules import Relaxation, narrow

PAUSE = 2e7  # after this much effort the search returns, so that Python can hear Ctrl-C and look at the clock


class Goal(NamedTuple):
    """What closes a box, and how far the bounds can be trusted."""

    cost: float  # of the best policy so far
    margin: float  # a box closes when its bound is within this of that cost
    nodes: int  # the most boxes to examine
    # The rest is for a search on a lattice, which stands for a whole interval of scales.
    scales: tuple[int, int, int] = (-1, 1, 1)  # the scale stage, and the interval's least and greatest scale
    constant: float = 0.0  # to add to every bound
    error: float = 0.0  # about what the lattice takes off a bound
    dives: int = 0  # boxes to branch on, although they could be set aside


class Outcome(NamedTuple):
    """Where a run of the search ended."""

    size: int  # of the stack of open boxes
    set_aside: int
    cost: float
    closed_floor: float  # the least bound of the boxes that it closed
    nodes: int


class _Trail(NamedTuple):
    """The recursion for the ratios last used, of which the next box shares most."""

    ratios: np.ndarray  # 0 from the first stage that has not been worked out
    inventory: np.ndarray  # I_j
    penalties: list[Penalty]  # what each stage expects from below


@kernel
def advance(
    chain: ChainArrays, rest: Relaxation, goal: Goal, boxes: Boxes, size: int, aside: Boxes, best: np.ndarray
) -> Outcome:
    """Examine the `size` open boxes until none is left, a stack is nearly full, or it is time to pause.

    On the chain itself, a better policy's ratios go into `best`. On a lattice, a box goes `aside` if it is a single
    pattern, or if a narrower interval or a finer lattice might close it.
    """
    stages, cost, dives, pause = len(best), goal.cost, goal.dives, chain.effort[0] + PAUSE
    on_lattice, has_rules = goal.scales[0] >= 0, len(rest.least) > 0
    narrowness = 0.0 if goal.scales[2] == UNBOUNDED else goal.scales[1] / goal.scales[2]
    low, high = np.empty(stages, np.int64), np.empty(stages, np.int64)
    first = expected(chain, numba.int64(0), backorder_penalty(chain))
    trail = _Trail(np.zeros(stages + 1, np.int64), np.zeros(stages), [first] * (stages + 1))
    nodes, set_aside, closed_floor = 0, numba.int64(0), math.inf
    while 0 < size <= len(boxes.depths) - SPARE_ROWS and set_aside < len(aside.depths):
        if nodes == goal.nodes or chain.effort[0] > pause:
            break
        size -= 1
        depth, floor = boxes.depths[size], boxes.floors[size]
        if floor < cost - goal.margin:
            nodes += 1
            for j in range(depth):
                low[j], high[j] = boxes.lows[size, j], boxes.highs[size, j]
            if has_rules and not narrow(rest, low, high, depth, goal.scales):
                continue
            bound, next_ratio = _bound_box(chain, rest.shared[depth], trail, low, high, depth, narrowness)
            bound += goal.constant + (rest.constants[depth] if has_rules else 0.0)
            floor = max(floor, bound)
            loosest, loss, ordering = _loosest_range(chain, rest.shared[depth], low, high, depth)
            # Without lot rules, the last stage's bound is exact.
            is_one_policy = loosest < 0 and depth == (stages if has_rules else stages - 1) and not on_lattice
            if is_one_policy and floor < cost - goal.margin:
                cost = floor
                for j in range(stages):
                    best[j] = low[j] if j < depth else next_ratio
        if floor >= cost - goal.margin:
            closed_floor = min(closed_floor, floor)
            continue

        shortfall = cost - goal.margin - bound
        might_close = shortfall < (1 - narrowness) * ordering + goal.error or narrowness < 0.9
        if (loosest < 0 and depth == stages) or (might_close and dives == 0):
            set_aside = push(aside, set_aside, low, high, depth, floor)
            continue
        if might_close:
            dives -= 1
        if loosest >= 0 and (depth >= stages - 1 or loss > shortfall):
            size = split_range(boxes, size, low, high, depth, floor, loosest)
        elif depth > 0 and chain.holding[depth - 1] == 0 and not has_rules:
            low[depth] = high[depth] = 1  # that stage loses nothing by ordering as much as this one
            size = push(boxes, size, low, high, depth + 1, floor)
        else:
            size = confine_next_ratio(boxes, size, low, high, depth, floor, next_ratio)
    return Outcome(size, set_aside, cost, closed_floor, nodes)


@inner
def _bound_box(
    chain: ChainArrays, shared: np.ndarray, trail: _Trail, low: np.ndarray, high: np.ndarray, depth: int, scale: float
) -> tuple[float, int]:
    """Inventory costs at the ranges' lower ends, ordering costs at their upper ends, and a bound for the rest.

    Ordering costs are multiplied by `scale`. Also returns the ratio that the bound would choose next.
    """
    q, bound = numba.int64(1), 0.0
    for j in range(depth):
        if trail.ratios[j] != low[j]:
            below = trail.penalties[j]
            trail.inventory[j], _, penalty = fix_stage(below, chain.holding[j], chain.means[j], q, low[j])
            if j + 1 < len(low):
                trail.penalties[j + 1] = expected(chain, j + 1, penalty)
            trail.ratios[j], trail.ratios[j + 1] = low[j], 0
        q *= low[j]
        scale *= 0.0 if high[j] == UNBOUNDED else low[j] / high[j]
        bound += trail.inventory[j] + scale * chain.ordering[j] / q
    rest, next_ratio = bound_from(chain, shared, scale, depth, q, trail.penalties[depth])
    return bound + rest, next_ratio


@inner
def _loosest_range(
    chain: ChainArrays, shared: np.ndarray, low: np.ndarray, high: np.ndarray, depth: int
) -> tuple[int, float, float]:
    """Guess which range costs the bound the most (−1 if none), what all of them cost it, and the ordering cost.

    These only guide the branching.
    """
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
    return loosest, total, ordering_above
