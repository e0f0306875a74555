"""What the search assumes of the stages whose ratios are still free, and how lot rules narrow its boxes."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner
from ...model.lot_rules import NO_MAXIMUM
from .bound import reallocated_by_depth
from .boxes import UNBOUNDED, Box
from .prepared import PreparedChain

_NONE = np.empty(0)


class Relaxation(NamedTuple):
    """Ordering costs under which no allowed policy is dearer than it truly is, and the lot rules.

    Attributes:
        ordering: row j has the ordering costs for stage j and those above it, in a box of depth j.
        constants: entry j is added to the bound of such a box. It is empty without lot rules, as are the rest.
        minima: per stage, with what it inherits from the others; likewise `maxima` and `multiples`.
    """

    ordering: np.ndarray
    constants: np.ndarray = _NONE
    minima: np.ndarray = _NONE
    maxima: np.ndarray = _NONE
    multiples: np.ndarray = _NONE


def relaxation_of(prepared: PreparedChain) -> Relaxation:
    """Reallocate the ordering costs, and then change them so that each stage wants a quantity that it may have.

    For q ≥ m and K' ≥ K, K/q ≥ K'/q − (K' − K)/m; and likewise for a maximum. Any K' gives a bound.
    """
    reallocated = reallocated_by_depth(prepared.arrays)
    if prepared.problem.lot_rules is None:
        return Relaxation(reallocated)
    rules = prepared.problem.lot_rules.implied
    minima = np.array(rules.minima, float)
    maxima = np.array([math.inf if x == NO_MAXIMUM else x for x in rules.maxima], float)

    def cost_that_wants(q: np.ndarray) -> np.ndarray:
        """The K' for which q is the best quantity under steady demand, where inventory costs w q / 2."""
        return prepared.arrays.weights * q**2 / 2

    least = np.where(minima > 1, cost_that_wants(minima), 0)
    most = np.where(maxima < math.inf, cost_that_wants(np.array(rules.maxima, float)), math.inf)
    changed = np.clip(reallocated, least, most)
    # A box of depth j gets Σ (K_i − K'_i) / m_i over its free stages i ≥ j, which is a row's sum from the diagonal on.
    limit = np.where(changed > reallocated, minima, maxima)  # the m of each change
    constants = np.triu((reallocated - changed) / limit).sum(axis=1)
    return Relaxation(changed, constants, minima, maxima, np.array(rules.multiples, float))


@inner
def narrow(relaxation: Relaxation, box: Box, scale_stage: int, least_scale: int, most_scale: int) -> bool:
    """Shrink a box's ranges in place to what the lot rules allow, and say whether any policy may be left.

    On a lattice, the ratio of `scale_stage` stands for every scale from `least_scale` to `most_scale`.
    """
    least_below = 1.0  # the range of the quantity of the stage below; floats, since it may have no end
    most_below = 1.0
    for j in range(box.depth):
        low = least_scale if j == scale_stage else box.low[j]
        high = most_scale if j == scale_stage else box.high[j]
        first = max(float(low), np.ceil(relaxation.minima[j] / most_below))
        last = math.inf if high == UNBOUNDED else float(high)
        last = min(last, np.floor(relaxation.maxima[j] / least_below))
        multiple = relaxation.multiples[j]
        if least_below == most_below:  # then it is known which ratios give a multiple
            step = int(multiple) // math.gcd(int(multiple), int(least_below))
            first = np.ceil(first / step) * step
            last = np.floor(last / step) * step
        least_below *= first
        most_below *= last
        if first > last or np.floor(most_below / multiple) * multiple < least_below:
            return False
        if j != scale_stage:
            box.low[j] = int(first)
            box.high[j] = UNBOUNDED if last == math.inf else int(last)
    return True
