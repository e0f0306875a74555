"""The compiled branch and bound over the ratios n_j = q_j / q_{j−1}.

See "Ranges of ratios" in docs/mathematics/algorithms.md.

The search takes an open box and bounds the cost of every policy in it. Then it closes the box, splits one of its
ranges, or confines the next ratio.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from ...jit import inner, kernel
from .. import effort
from .bound import bound_from
from .boxes import SPARE_ROWS, UNBOUNDED, Box, Boxes, confine_next_ratio, push, split_range
from .recursion import ChainArrays, Penalty, backorder_penalty, expected, fix_stage
from .relaxation import Relaxation, narrow
from .tuning import BRANCHING_NARROWNESS, PAUSE_EFFORT

_NONE = -1  # for a stage


class Goal(NamedTuple):
    """What closes a box. The fields with defaults are for a lattice, which stands for a whole interval of scales.

    Attributes:
        cost: the incumbent's.
        margin: a box closes when its bound is within this of that cost.
        nodes: the most boxes to examine.
        scale_stage: the stage whose ratio stands for every scale from `least_scale` to `most_scale`.
        constant: to add to every bound.
        error: about what the lattice takes off a bound.
        dives: how many boxes to branch on, although they could be set aside.
    """

    cost: float
    margin: float
    nodes: int
    scale_stage: int = _NONE
    least_scale: int = 1
    most_scale: int = 1
    constant: float = 0.0
    error: float = 0.0
    dives: int = 0


class Progress(NamedTuple):
    """Where a run of the search ended."""

    size: int  # of the stack of open boxes
    set_aside: int  # the size of the other stack
    cost: float  # the incumbent's
    closed_bound: float  # the least bound of the boxes that it closed
    nodes: int  # that it examined


class _Trail(NamedTuple):
    """The recursion for the ratios last used, of which the next box shares most."""

    ratios: np.ndarray  # 0 from the first stage that has not been worked out
    inventory: np.ndarray  # F_j(r_j)
    penalties: list[Penalty]  # what each stage expects from below


@kernel
def advance(
    chain: ChainArrays, relaxation: Relaxation, goal: Goal, boxes: Boxes, size: int, aside: Boxes, best: np.ndarray
) -> Progress:
    """Examine open boxes, the last first, until none is left, a stack is nearly full, or it is time to pause.

    Args:
        boxes: the stack of open boxes, of which `size` are in use.
        aside: on a lattice, the stack for single patterns, and for boxes that a narrower interval or a finer lattice
            might close.
        best: off a lattice, the ratios of a better policy are written here.
    """
    stages = len(best)
    on_lattice = goal.scale_stage != _NONE
    has_rules = len(relaxation.minima) > 0
    exact_depth = stages if has_rules else stages - 1  # without lot rules, the last stage's bound is its cost
    # Ordering costs are worked out at the least scale, and this factor makes them those of the greatest.
    narrowness = 0.0 if goal.most_scale == UNBOUNDED else goal.least_scale / goal.most_scale
    low = np.empty(stages, np.int64)
    high = np.empty(stages, np.int64)
    from_customers = expected(chain, numba.int64(0), backorder_penalty(chain))
    trail = _Trail(np.zeros(stages + 1, np.int64), np.zeros(stages), [from_customers] * (stages + 1))
    pause_at = effort.spent(chain.demands.meter) + PAUSE_EFFORT  # from here, so that every run examines a box

    cost = goal.cost
    dives = goal.dives
    nodes = 0
    set_aside = numba.int64(0)
    closed_bound = math.inf
    while 0 < size <= len(boxes.depths) - SPARE_ROWS and set_aside < len(aside.depths):
        if nodes == goal.nodes or effort.spent(chain.demands.meter) > pause_at:
            break

        # Take a box. The incumbent may have improved since it was opened.
        size -= 1
        lower_bound = boxes.lower_bounds[size]
        if lower_bound >= cost - goal.margin:
            closed_bound = min(closed_bound, lower_bound)
            continue
        nodes += 1
        box = Box(low, high, boxes.depths[size])
        for j in range(box.depth):
            low[j] = boxes.lows[size, j]
            high[j] = boxes.highs[size, j]
        if has_rules and not narrow(relaxation, box, goal.scale_stage, goal.least_scale, goal.most_scale):
            continue

        # Bound it. The bound of a box with one policy is that policy's cost.
        ordering = relaxation.ordering[box.depth]
        own_bound, next_ratio = _bound_box(chain, ordering, trail, box, narrowness)
        own_bound += goal.constant + (relaxation.constants[box.depth] if has_rules else 0.0)
        lower_bound = max(lower_bound, own_bound)
        loosest, lost_to_ranges, ordering_cost = _loosest_range(chain, ordering, box)
        is_one_policy = loosest == _NONE and box.depth == exact_depth and not on_lattice
        if is_one_policy and lower_bound < cost - goal.margin:
            cost = lower_bound
            for j in range(stages):
                best[j] = low[j] if j < box.depth else next_ratio
        if lower_bound >= cost - goal.margin:
            closed_bound = min(closed_bound, lower_bound)
            continue

        # On a lattice, a box waits for the halves of the interval if they might close it without any branching. But
        # a few `dives` branch all the same, down to a single pattern, in case that beats the incumbent. Off a lattice,
        # nothing is lost and the narrowness is 1, so no box waits.
        shortfall = cost - goal.margin - own_bound
        lost_to_lattice = (1 - narrowness) * ordering_cost + goal.error
        can_wait = shortfall < lost_to_lattice or narrowness < BRANCHING_NARROWNESS
        is_one_pattern = loosest == _NONE and box.depth == stages
        if is_one_pattern or (can_wait and dives == 0):
            set_aside = push(aside, set_aside, box, lower_bound)
            continue
        if can_wait:
            dives -= 1

        # Branch.
        if loosest != _NONE and (box.depth >= stages - 1 or lost_to_ranges > shortfall):
            size = split_range(boxes, size, box, lower_bound, loosest)
        elif box.depth > 0 and chain.holding[box.depth - 1] == 0 and not has_rules:
            # The stage below loses nothing by ordering as much as this one.
            size = confine_next_ratio(boxes, size, box, lower_bound, 1, 1)
        else:  # above, below and at the ratio that the bound chose; the last is examined first
            size = confine_next_ratio(boxes, size, box, lower_bound, next_ratio + 1, UNBOUNDED)
            size = confine_next_ratio(boxes, size, box, lower_bound, 1, next_ratio - 1)
            size = confine_next_ratio(boxes, size, box, lower_bound, next_ratio, next_ratio)
    return Progress(size, set_aside, cost, closed_bound, nodes)


@inner
def _bound_box(chain: ChainArrays, ordering: np.ndarray, trail: _Trail, box: Box, factor: float) -> tuple[float, int]:
    """Inventory costs at the ranges' lower ends, ordering costs at their upper ends, and a bound for the rest.

    Args:
        ordering: the relaxed ordering costs of the free stages.
        factor: by which all ordering costs are multiplied.

    Returns:
        The bound, and the ratio that it would choose for the first free stage.
    """
    low, high, depth = box
    q = numba.int64(1)
    bound = 0.0
    for j in range(depth):
        if trail.ratios[j] != low[j]:
            trail.inventory[j], _, penalty = fix_stage(trail.penalties[j], chain.holding[j], chain.means[j], q, low[j])
            if j + 1 < len(low):
                trail.penalties[j + 1] = expected(chain, j + 1, penalty)
            trail.ratios[j] = low[j]
            trail.ratios[j + 1] = 0
        q *= low[j]
        factor *= 0.0 if high[j] == UNBOUNDED else low[j] / high[j]
        bound += trail.inventory[j] + factor * chain.ordering[j] / q
    rest, next_ratio = bound_from(chain, ordering, factor, depth, q, trail.penalties[depth])
    return bound + rest, next_ratio


@inner
def _loosest_range(chain: ChainArrays, ordering: np.ndarray, box: Box) -> tuple[int, float, float]:
    """Guesses that only guide the branching.

    Returns:
        The stage whose range costs the bound the most, or `_NONE` if every range is one ratio; what all the ranges
        cost it; and the ordering cost of a policy in the box.
    """
    low, high, depth = box
    q = 1.0
    for j in range(depth):
        q *= low[j]
    ordering_above = 0.0
    for j in range(depth, len(ordering)):  # a free stage orders q, or its own EOQ if that is larger
        ordering_above += min(ordering[j] / q, math.sqrt(ordering[j] * chain.weights[j] / 2))

    loosest = _NONE
    largest_loss = 0.0
    total_loss = 0.0
    for j in range(depth - 1, -1, -1):
        ordering_above += chain.ordering[j] / q
        q /= low[j]
        loss = ordering_above * (1 - low[j] / high[j])
        total_loss += loss
        if low[j] < high[j] and loss >= largest_loss:
            loosest = j
            largest_loss = loss
    return loosest, total_loss, ordering_above
