"""Sets of policies, and the ways to cut one into smaller sets.

A box confines the first `depth` ratios q_j / q_{j−1} to ranges, and leaves the rest free.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel

UNBOUNDED = 2**62
SPARE_ROWS = 4  # one step of a search opens at most this many boxes


class Boxes(NamedTuple):
    """A stack of boxes, one per row. Its size is kept apart."""

    lows: np.ndarray
    highs: np.ndarray
    depths: np.ndarray
    floors: np.ndarray  # a lower bound on the cost of every policy in the box

    @classmethod
    def blank(cls, stages: int, room: int, depth: int = 0) -> "Boxes":
        """Rows that each confine the first `depth` ratios to 1."""
        return cls(*_blank(stages, room, depth))

    def take(self, rows: np.ndarray) -> "Boxes":
        """A copy of these rows."""
        return Boxes(*(column[rows] for column in self))

    def with_room(self, size: int) -> "Boxes":
        """The first `size` boxes, and room for a search to go on."""
        if size + 2 * SPARE_ROWS <= len(self.depths):
            return self
        return self.take(np.minimum(np.arange(2 * size + 32), len(self.depths) - 1))


@kernel
def _blank(stages: int, room: int, depth: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    ones = np.full((room, stages), 1)
    return ones, ones.copy(), np.full(room, depth), np.full(room, -math.inf)


@inner
def split_range(boxes: Boxes, size: int, low: np.ndarray, high: np.ndarray, depth: int, floor: float, j: int) -> int:
    """Open two boxes with half of range j each. An unbounded range is cut at about twice its lower end."""
    first = low[j]
    middle = 2 * first - 2 if high[j] == UNBOUNDED else (first + high[j]) // 2
    low[j] = middle + 1
    size = push(boxes, size, low, high, depth, floor)
    low[j], high[j] = first, middle
    return push(boxes, size, low, high, depth, floor)


@inner
def confine_next_ratio(
    boxes: Boxes, size: int, low: np.ndarray, high: np.ndarray, depth: int, floor: float, ratio: int
) -> int:
    """Open boxes in which the next ratio is above, below and at `ratio`. The last is examined first."""
    for first, last in ((ratio + 1, UNBOUNDED), (1, ratio - 1), (ratio, ratio)):
        if first <= last:
            low[depth], high[depth] = first, last
            size = push(boxes, size, low, high, depth + 1, floor)
    return size


@inner
def push(boxes: Boxes, size: int, low: np.ndarray, high: np.ndarray, depth: int, floor: float) -> int:
    """Add one box, and return the new size."""
    for j in range(depth):
        boxes.lows[size, j], boxes.highs[size, j] = low[j], high[j]
    boxes.depths[size], boxes.floors[size] = depth, floor
    return size + 1
