"""The positions of a single stage, in cells, so that the lower bound takes the same work at any volume.

A cell is a run of consecutive positions. It gets the least stock, the least backorders and the best service of any of
them, so no cost is overstated. The first cell reaches down without end, and the last one up.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import tuning


class Cells(NamedTuple):
    """Cells of the positions y of a stage whose lead-time demand is D. Positions count from the least value of D.

    Attributes:
        starts: the lowest position of each cell but the first.
        on_hand: the least E(y − D)⁺ in each cell.
        backorders: the least E(D − y)⁺ in each cell.
    """

    starts: np.ndarray
    on_hand: np.ndarray
    backorders: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        """The number of positions in each cell, which is infinite in the first and the last."""
        return np.concatenate([[np.inf], np.diff(self.starts), [np.inf]])

    def greatest(self, rising: np.ndarray) -> np.ndarray:
        """Return the greatest value in each cell of a measure of service, given as `_service_at` takes it."""
        return np.append(_service_at(rising, self.starts - 1), 1.0)

    def least(self, rising: np.ndarray) -> np.ndarray:
        """Return the least value in each cell of a measure of service, given as `_service_at` takes it."""
        return np.append(0.0, _service_at(rising, self.starts))


def cells_for(pmf: np.ndarray, span: int, reach: float) -> Cells:
    """Divide the positions into cells.

    Args:
        pmf: of the lead-time demand D, from its least value on.
        span: the number of positions, from that value on, over which service changes. They get cells of one size.
        reach: how many more positions on either side get cells, whose sizes grow with the distance.
    """
    inside = np.linspace(0, span, tuning.CELLS + 1).round()
    outside = np.ceil(reach * (1 + tuning.GROWTH) ** -np.arange(tuning.CELLS))
    starts = np.unique(np.concatenate([-outside, inside, span + outside])).astype(np.int64)

    at_most = np.cumsum(pmf)  # P(D ≤ y)
    above = np.cumsum(pmf[::-1])[::-1] - pmf  # P(D > y)
    on_hand = np.cumsum(at_most) - at_most  # the sum of P(D ≤ x) over x < y
    backorders = np.cumsum(above[::-1])[::-1]  # the sum of P(D > x) over x ≥ y

    # Beyond the values of D, each is either 0 or changes by one unit for each position.
    last = len(pmf) - 1
    ends = starts - 1
    on_hand_at_starts = on_hand[np.clip(starts, 0, last)] + np.maximum(starts - last, 0)
    backorders_at_ends = backorders[np.clip(ends, 0, last)] + np.maximum(-ends, 0)
    return Cells(starts=starts, on_hand=np.append(0.0, on_hand_at_starts), backorders=np.append(backorders_at_ends, 0))


def economic_quantity(ordering: float, holding_cost: float, backorder_cost: float) -> float:
    """Return the EOQ with backorders, where `ordering` is the fixed cost times the demand rate."""
    return math.sqrt(2 * ordering * (1 / holding_cost + 1 / backorder_cost))


def _service_at(rising: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Look up a measure of service that is `rising` at the positions 0, 1, …, is 0 below them, and is level above."""
    return np.where(positions < 0, 0.0, rising[np.clip(positions, 0, len(rising) - 1)])
