"""The cost of a policy at its best common shift, and a descent over the differences between its reorder points.

A policy here is its quantities q, and for each item its local reorder point: its echelon point less the echelon point
and the quantity of its parent. The end item's entry is not used.
"""

from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from .levels import Demands, Steps, levels

_SLACK = 1e-13  # by which rounding may seem to miss a target; the final check allows none


class Prices(NamedTuple):
    """Costs and targets, for stock that is counted in steps of `step` units."""

    step: float
    holding: np.ndarray  # h_j, per unit
    shortage: float  # b + h'_1, per unit
    targets: np.ndarray
    service: np.ndarray  # one row per target: the service at the levels 0, 1, …; none below, and the last beyond
    parents: np.ndarray
    order: np.ndarray  # each item after its parent
    is_local: bool  # then a local point is a multiple of the parent's quantity


class Value(NamedTuple):
    """Of a policy's inventory; ordering costs are not included."""

    smooth: float  # the cost if the shift could be a fraction; a lower bound that the search can follow
    cost: float
    shift: int  # the end item's reorder point


@kernel
def value(steps: Steps, demands: Demands, prices: Prices, q: np.ndarray, local: np.ndarray) -> Value:
    """Shift all reorder points to where cost is least, or further if a target needs it."""
    r, means = np.zeros(len(q), np.int64), np.empty(len(q))
    for k in range(1, len(q)):
        item = prices.order[k]
        r[item] = r[prices.parents[item]] + q[prices.parents[item]] + local[item]
    first, chances = levels(steps, demands, q, r, means)
    kink = (1 - 1 / prices.step) / 2  # a point stands for the units up to it, so this is where the level is 0
    holding = base = 0.0
    for j in range(len(q)):
        holding += prices.holding[j]
        base += prices.holding[j] * (means[j] - kink)

    # The newsvendor's shift: the least at which a shortage is rare enough.
    i, short = len(chances) - 1, chances[-1]
    while i > 0 and short * prices.shortage < holding * (1 - 1e-12):
        i -= 1
        short += chances[i]
    shift, fraction = first + i + (prices.step > 1), 0.0
    for target in range(len(prices.targets)):
        service, wanted = prices.service[target], prices.targets[target] - _SLACK
        low, high = shift - 1, max(shift, first + len(chances) + len(service))
        if _service(first, chances, service, shift) >= wanted:
            continue
        while high > low + 1:
            middle = (low + high) // 2
            if _service(first, chances, service, middle) >= wanted:
                high = middle
            else:
                low = middle
        below, above = _service(first, chances, service, low), _service(first, chances, service, high)
        shift, fraction = high, (above - wanted) / (above - below)

    backorders = short = 0.0
    for i in range(max(shift - first - 1, 0), len(chances)):
        deficit = first + i - shift + kink
        backorders += chances[i] * max(deficit, 0.0)
        short += chances[i] * (max(deficit + 1, 0.0) - max(deficit, 0.0))
    cost = prices.step * (base + holding * shift + prices.shortage * backorders)
    return Value(cost - fraction * prices.step * (holding - prices.shortage * short), cost, shift)


@inner
def _service(first: int, chances: np.ndarray, service: np.ndarray, shift: int) -> float:
    total = 0.0
    for i in range(min(len(chances), shift - first + 1)):
        total += chances[i] * service[min(shift - first - i, len(service) - 1)]
    return total


@kernel
def descend(steps: Steps, demands: Demands, prices: Prices, q: np.ndarray, local: np.ndarray, until: float) -> Value:
    """Change the local points in place while that lowers the smooth cost, and the effort is below `until`."""
    best, improved = value(steps, demands, prices, q, local), True
    while improved:
        improved = False
        for move in range(3 * len(q)):
            size = 1
            while size != 0 and demands.effort[0] < until:
                trial = moved(prices, q, local, move, size)
                found = value(steps, demands, prices, q, trial) if len(trial) else best
                if found.smooth < best.smooth - 1e-10 * abs(best.smooth):
                    best, improved, size = found, True, 2 * size
                    for j in range(len(q)):
                        local[j] = trial[j]
                else:  # after a long stride try a short one, and after a short one the other way
                    size = size // abs(size) if abs(size) > 1 else -1 if size > 0 else 0
    return best


@kernel
def moved(prices: Prices, q: np.ndarray, local: np.ndarray, move: int, size: int) -> np.ndarray:
    """The local points after one of three moves at an item; or none, if the move does nothing new.

    The item's point rises; or it rises at the expense of its suppliers'; or those of several suppliers rise together.
    """
    item, kind = move // 3, move % 3
    trial, parent, suppliers = local.copy(), prices.parents[item], 0
    rise = size * (q[parent] if prices.is_local and parent >= 0 else 1)
    if kind < 2 and parent >= 0:
        trial[item] = max(local[item] + rise, -q[item])  # any lower, and it would still never hold stock
    stride = q[item] if prices.is_local else 1
    for other in range(len(q)):
        if kind > 0 and prices.parents[other] == item:
            suppliers += 1
            change = size * stride if kind == 2 else -(size // abs(size)) * max(abs(rise) // stride, 1) * stride
            trial[other] = max(local[other] + change, -q[other])
    is_new = suppliers > 1 if kind == 2 else parent >= 0 and trial[item] != local[item] and (kind == 0 or suppliers > 0)
    return trial if is_new else trial[:0]
