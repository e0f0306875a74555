"""A retailer's shortfall S, by which its level is below R + Q, and the stock and service that follow from it.

Take a lot with k lots behind it in its batch, which the warehouse ships after a delay W. Then S = k + D(L + W), with k
uniform. The part with W = 0 is kept in whole lots, so a warehouse that never runs out gives exact results. The delayed
part is on a lattice.
"""

from typing import NamedTuple

import numpy as np

from ....jit import inner, kernel
from ....model.demand.tuning import TRUNCATION
from ....model.timing.durations import Duration
from .demand import DemandLaw
from .tails import Tails, loss_at, survival_at


class Undelayed(NamedTuple):
    """A variable D on the whole numbers from `first`: E(D − x)⁺ at each, and the sum of those from there up."""

    first: int
    loss: np.ndarray
    summed_loss: np.ndarray


class Shortfall(NamedTuple):
    """S, or S + A′, with one row for each reorder point of the warehouse.

    Attributes:
        edges: class c has the k from edges[c] up to edges[c + 1].
        at_once: for each row and class, the probability of that class and of no delay.
        undelayed: the demand in the retailer's own lead time.
        delayed: the rest of the probability.
    """

    edges: np.ndarray
    at_once: np.ndarray
    undelayed: Undelayed
    delayed: Tails


def undelayed_tables(law: DemandLaw, time: Duration) -> tuple[Undelayed, Undelayed]:
    """Those of D(τ), and of D(τ) + A′."""
    pmf = law.demand.pmf(time, TRUNCATION)
    return _tabulate(*pmf), _tabulate(*law.demand.pmf_ahead(time, pmf))


def _tabulate(least: int, probabilities: np.ndarray) -> Undelayed:
    """From the pmf of D."""
    above = np.append(np.cumsum(probabilities[:0:-1])[::-1], 0.0)
    loss = np.cumsum(above[::-1])[::-1].copy()
    return Undelayed(least, loss, np.cumsum(loss[::-1])[::-1].copy())


@kernel
def least_tops(shortfall: Shortfall, service: float, low: int, high: int) -> np.ndarray:
    """For each row, the least x above `low` and at most `high` with P(S ≤ x) of at least `service`, by bisection."""
    tops = np.empty(len(shortfall.at_once), np.int64)
    for row in range(len(tops)):
        too_low = low
        enough = high
        while enough > too_low + 1:
            middle = (too_low + enough) // 2
            if 1 - _survival(shortfall, row, middle) >= service:
                enough = middle
            else:
                too_low = middle
        tops[row] = enough
    return tops


@kernel
def at_tops(shortfall: Shortfall, tops: np.ndarray) -> np.ndarray:
    """Three rows, with P(S ≤ x), E(S − x)⁺ and E(x − S)⁺ for the x = R + Q of each reorder point of the warehouse."""
    edges, at_once, undelayed, delayed = shortfall
    result = np.empty((3, len(tops)))
    for row in range(len(tops)):
        x = tops[row]
        first, survival, loss = delayed.first[row], delayed.survival[row], delayed.loss[row]
        backorders = loss_at(first, delayed.step, survival, loss, x)
        mean = loss[0] + survival[0] * first
        for c in range(len(edges) - 1):
            sum_over_class = _summed_loss(undelayed, x - edges[c + 1] + 1) - _summed_loss(undelayed, x - edges[c] + 1)
            backorders += at_once[row, c] * sum_over_class / (edges[c + 1] - edges[c])
            mean += at_once[row, c] * ((edges[c] + edges[c + 1] - 1) / 2 + undelayed.first + undelayed.loss[0])
        result[0, row] = min(max(1 - _survival(shortfall, row, x), 0.0), 1.0)
        result[1, row] = max(backorders, 0.0)
        result[2, row] = max(x - mean + backorders, 0.0)
    return result


@inner
def _survival(shortfall: Shortfall, row: int, x: int) -> float:
    """P(S > x)."""
    edges, at_once, undelayed, delayed = shortfall
    total = survival_at(delayed.first[row], delayed.step, delayed.survival[row], x)
    for c in range(len(edges) - 1):
        sum_over_class = _loss(undelayed, x - edges[c + 1] + 1) - _loss(undelayed, x - edges[c] + 1)
        total += at_once[row, c] * sum_over_class / (edges[c + 1] - edges[c])
    return total


@inner
def _loss(table: Undelayed, x: int) -> float:
    """E(D − x)⁺, which is the sum of P(D > y) over y ≥ x."""
    i = x - table.first
    if i < 0:
        return table.loss[0] - i
    return table.loss[i] if i < len(table.loss) else 0.0


@inner
def _summed_loss(table: Undelayed, x: int) -> float:
    """The sum of E(D − y)⁺ over y ≥ x."""
    i = x - table.first
    if i < 0:
        return table.summed_loss[0] - i * (table.loss[0] + (1 - i) / 2)
    return table.summed_loss[i] if i < len(table.loss) else 0.0
