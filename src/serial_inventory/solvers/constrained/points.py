"""The cost of a policy at its best shift, and a descent over its offsets.

A policy here is two arrays: the quantities q, and the offsets, of which the end item's is not used.
"""

from enum import IntEnum
from typing import NamedTuple

import numba
import numpy as np

from ...jit import inner, kernel
from .. import effort
from ..pmfs.table import PmfTable
from ..precision import COST_TIE
from ..serial.levels import chain_deficit
from .sampled_levels import sampled_deficit
from .scenarios import Sample
from .tree_levels import Subtrees, tree_deficit
from .tuning import LEAST_GAIN, SERVICE_ROUNDING


class ProblemArrays(NamedTuple):
    """A chain or a tree as the kernels take it, with stock counted in steps of `step` units.

    Attributes:
        holding: h_j, per unit.
        shortage: b + h'_1, per unit.
        targets: the service targets that are set.
        service: a row for each target, with the service at the levels 0, 1, … steps. It is 0 below, and stays at the
            last value above.
        order: the items, each after its receiver.
        is_local: whether an offset must be a multiple of the receiver's quantity.
        has_tables: whether it is a tree that is evaluated exactly, by `tree_deficit`.
        subtrees: of such a tree. In a chain only `pmfs` is used, and holds the index of each D_j in `demands`.
        sample: of a tree with late components; otherwise it is empty.
        covered: the mean demand that each item must cover, in units.
    """

    step: float
    holding: np.ndarray
    shortage: float
    targets: np.ndarray
    service: np.ndarray
    receivers: np.ndarray
    order: np.ndarray
    is_local: bool
    has_tables: bool
    subtrees: Subtrees
    sample: Sample
    covered: np.ndarray
    demands: PmfTable


class InventoryCost(NamedTuple):
    """What a policy's stock and backorders cost at its best shift. Ordering costs are not included."""

    smooth: float  # the cost if the shift could be a fraction of a step; a lower bound that the search can follow
    cost: float
    shift: int  # the end item's reorder point, in steps


class Move(IntEnum):
    """The ways to change the offsets around one item."""

    OWN = 0  # the item's offset rises
    TRADE = 1  # it rises at the expense of its suppliers' offsets, each by its own least step; this earns 0.6%
    SUPPLIERS = 2  # those of its suppliers rise together; earns 2.6%
    EVEN_TRADE = 3  # a trade in which both move by the suppliers' step, where that is longer; earns 2.3%


@inner
def end_deficit(arrays: ProblemArrays, q: np.ndarray, r: np.ndarray, mean_levels: np.ndarray) -> tuple[int, np.ndarray]:
    """`tree_deficit`, for any kind of problem."""
    if arrays.has_tables:
        return tree_deficit(arrays.demands, arrays.subtrees, q, r, mean_levels)
    if len(arrays.sample.weights) == 0:
        return chain_deficit(arrays.demands, arrays.subtrees.pmfs, q, r, numba.int64(1), mean_levels, np.empty(len(q)))
    deficit = sampled_deficit(
        arrays.demands, arrays.sample, arrays.step, arrays.receivers, arrays.order, q, r, mean_levels
    )
    for item in range(len(q)):
        mean_levels[item] -= arrays.covered[item] / arrays.step
    return deficit


@kernel
def inventory_cost(arrays: ProblemArrays, q: np.ndarray, offsets: np.ndarray) -> InventoryCost:
    """Shift all reorder points to where cost is least, or further if a target needs it."""
    r = np.zeros(len(q), np.int64)  # echelon points, before the shift
    for item in arrays.order[1:]:
        receiver = arrays.receivers[item]
        r[item] = r[receiver] + q[receiver] + offsets[item]
    mean_levels = np.empty(len(q))
    first, deficits = end_deficit(arrays, q, r, mean_levels)

    # A point of a lattice stands for the `step` units up to it. Their mean lies this many steps below the point.
    below_point = (1 - 1 / arrays.step) / 2
    holding = 0.0
    unshifted_cost = 0.0
    for j in range(len(q)):
        holding += arrays.holding[j]
        unshifted_cost += arrays.holding[j] * (mean_levels[j] - below_point)

    shift = _newsvendor_shift(first, deficits, holding, arrays.shortage)
    if arrays.step > 1:
        shift += 1  # every deficit is greater by `below_point`, which takes one more whole step to cover
    spare = 0.0  # the share of the last step of the shift that a target does not need
    for target in range(len(arrays.targets)):
        service = arrays.service[target]
        wanted = arrays.targets[target] - SERVICE_ROUNDING
        if _service_at(shift, first, deficits, service) < wanted:
            shift, spare = _shift_for_target(shift, first, deficits, service, wanted)

    backorders = 0.0
    more_backorders = 0.0  # with one step less
    for i in range(max(shift - first - 1, 0), len(deficits)):
        deficit = first + i - shift + below_point
        backorders += deficits[i] * max(deficit, 0.0)
        more_backorders += deficits[i] * (max(deficit + 1, 0.0) - max(deficit, 0.0))
    cost = arrays.step * (unshifted_cost + holding * shift + arrays.shortage * backorders)
    saving = spare * arrays.step * (holding - arrays.shortage * more_backorders)
    return InventoryCost(cost - saving, cost, shift)


@inner
def _newsvendor_shift(first: int, deficits: np.ndarray, holding: float, shortage: float) -> int:
    """The least shift at which a shortage is so rare that one more unit would not pay.

    Here and below, `deficits` holds the probabilities of the end item's deficit before the shift, from `first` on.
    """
    i = len(deficits) - 1
    probability_short = deficits[i]
    while i > 0 and probability_short * shortage < holding * (1 - COST_TIE):
        i -= 1
        probability_short += deficits[i]
    return first + i


@inner
def _shift_for_target(
    too_low: int, first: int, deficits: np.ndarray, service: np.ndarray, wanted: float
) -> tuple[int, float]:
    """By bisection, the least shift that gives the service wanted, and the share of its last step that is spare."""
    low = too_low - 1
    high = max(too_low, first + len(deficits) + len(service))
    while high > low + 1:
        middle = (low + high) // 2
        if _service_at(middle, first, deficits, service) >= wanted:
            high = middle
        else:
            low = middle
    below = _service_at(low, first, deficits, service)
    above = _service_at(high, first, deficits, service)
    return high, (above - wanted) / (above - below)


@inner
def _service_at(shift: int, first: int, deficits: np.ndarray, service: np.ndarray) -> float:
    """The mean service after a shift, given the service at each level."""
    total = 0.0
    for i in range(min(len(deficits), shift - first + 1)):
        level = shift - first - i
        total += deficits[i] * service[min(level, len(service) - 1)]
    return total


@kernel
def descend(arrays: ProblemArrays, q: np.ndarray, offsets: np.ndarray, effort_limit: float) -> InventoryCost:
    """Change the offsets in place while that lowers the smooth cost, and the effort is below the limit."""
    receivers, is_local, meter = arrays.receivers, arrays.is_local, arrays.demands.meter
    best = inventory_cost(arrays, q, offsets)
    improved = True
    while improved:
        improved = False
        for item in range(len(q)):
            for move in (Move.OWN, Move.TRADE, Move.SUPPLIERS, Move.EVEN_TRADE):
                stride = 1
                while effort.spent(meter) < effort_limit:
                    is_new, trial = _moved(receivers, is_local, q, offsets, item, move, stride)
                    found = inventory_cost(arrays, q, trial) if is_new else best
                    if found.smooth < best.smooth - LEAST_GAIN * abs(best.smooth):
                        best = found
                        for j in range(len(q)):
                            offsets[j] = trial[j]
                        improved = True
                        stride *= 2
                    elif abs(stride) > 1:  # shorten
                        stride = 1 if stride > 0 else -1
                    elif stride == 1:  # reverse
                        stride = -1
                    else:
                        break
    return best


@kernel
def offsets_near(receivers: np.ndarray, is_local: bool, q: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """One row for the offsets after each shortest move, in either direction."""
    near = np.empty((8 * len(q), len(q)), np.int64)  # four moves and two directions for each item
    count = 0
    for item in range(len(q)):
        for move in (Move.OWN, Move.TRADE, Move.SUPPLIERS, Move.EVEN_TRADE):
            for stride in (1, -1):
                is_new, trial = _moved(receivers, is_local, q, offsets, item, move, stride)
                if is_new:
                    for j in range(len(q)):
                        near[count, j] = trial[j]
                    count += 1
    return near[:count]


@inner
def _moved(
    receivers: np.ndarray, is_local: bool, q: np.ndarray, offsets: np.ndarray, item: int, move: Move, stride: int
) -> tuple[bool, np.ndarray]:
    """Whether a move does anything that no other kind does, and the offsets after it.

    `stride` counts in the least changes that the control allows. No offset goes below −q, where the item already
    never holds stock.
    """
    trial = offsets.copy()
    receiver = receivers[item]
    supplier_grain = q[item] if is_local else 1
    if move == Move.SUPPLIERS:
        return _raise_suppliers(receivers, q, trial, item, stride * supplier_grain) > 1, trial
    if receiver < 0:
        return False, trial

    own_grain = q[receiver] if is_local else 1
    if move == Move.EVEN_TRADE and own_grain == supplier_grain:
        return False, trial
    rise = stride * (supplier_grain if move == Move.EVEN_TRADE else own_grain)
    trial[item] = max(offsets[item] + rise, -q[item])
    has_moved = trial[item] != offsets[item]
    if move == Move.OWN:
        return has_moved, trial
    in_return = max(abs(rise) // supplier_grain, 1) * supplier_grain
    suppliers = _raise_suppliers(receivers, q, trial, item, -in_return if stride > 0 else in_return)
    return has_moved and suppliers > 0, trial


@inner
def _raise_suppliers(receivers: np.ndarray, q: np.ndarray, offsets: np.ndarray, item: int, rise: int) -> int:
    """Raise the offsets of an item's suppliers in place, and count them."""
    count = 0
    for other in range(len(q)):
        if receivers[other] == item:
            offsets[other] = max(offsets[other] + rise, -q[other])
            count += 1
    return count
