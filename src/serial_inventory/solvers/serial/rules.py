"""Lot rules inside the search: they narrow its boxes, and raise its bounds."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner
from ...model.lot_rules import NO_MAXIMUM
from .bound import reallocated_by_depth
from .boxes import UNBOUNDED
from .prepared import PreparedChain

_NONE = np.empty(0)


class Relaxation(NamedTuple):
    """What the search knows of the stages whose ratios are still free. Without lot rules, only the first is filled."""

    shared: np.ndarray  # row j: the ordering costs for stage j and those above it
    constants: np.ndarray = _NONE  # entry j: what goes with that row
    least: np.ndarray = _NONE  # per stage, with what it inherits from the others
    most: np.ndarray = _NONE
    multiple: np.ndarray = _NONE


def relaxation(prepared: PreparedChain) -> Relaxation:
    """Reallocate the ordering costs, and then change them so that each stage wants a quantity that it may have.

    For q ≥ m and K' ≥ K, K/q ≥ K'/q − (K' − K)/m; and likewise for a maximum. Any K' gives a bound.
    """
    chain, shared = prepared.chain, reallocated_by_depth(prepared.arrays)
    if not prepared.rules:
        return Relaxation(shared)
    rules = prepared.rules.implied
    least, multiple = np.array(rules.least, float), np.array(rules.multiple, float)
    most = np.array([math.inf if x == NO_MAXIMUM else x for x in rules.most])
    spread = 3 * np.sqrt(chain.demand.variance_per_time * np.cumsum(chain.lead_times)) / prepared.unit

    def wanting(q: np.ndarray) -> np.ndarray:
        return prepared.arrays.weights * q**3 / np.hypot(q, spread) / 2

    ceiling = np.where(most < math.inf, wanting(np.minimum(most, 1e18)), math.inf)
    changed = np.clip(shared, np.where(least > 1, wanting(least), 0), ceiling)
    constants = np.triu((shared - changed) / np.where(changed > shared, least, most)).sum(axis=1)
    return Relaxation(changed, constants, least, most, multiple)


@inner
def narrow(rules: Relaxation, low: np.ndarray, high: np.ndarray, depth: int, scales: tuple[int, int, int]) -> bool:
    """Shrink a box's ranges to what the lot rules allow, and say whether any policy may be left.

    On a lattice, `scales` holds the scale stage, and the least and the greatest quantity that it stands for.
    """
    q_low = q_high = 1.0
    for j in range(depth):
        first, last = float(low[j]), math.inf if high[j] == UNBOUNDED else float(high[j])
        if j == scales[0]:
            first, last = float(scales[1]), math.inf if scales[2] == UNBOUNDED else float(scales[2])
        first, last = max(first, np.ceil(rules.least[j] / q_high)), min(last, np.floor(rules.most[j] / q_low))
        if q_low == q_high:
            step = int(rules.multiple[j]) // math.gcd(int(rules.multiple[j]), int(q_low))
            first, last = np.ceil(first / step) * step, np.floor(last / step) * step
        if first > last or np.floor(q_high * last / rules.multiple[j]) * rules.multiple[j] < q_low * first:
            return False
        q_low, q_high = q_low * first, q_high * last
        if j != scales[0]:
            low[j], high[j] = int(first), UNBOUNDED if last == math.inf else int(last)
    return True
