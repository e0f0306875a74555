"""Sets of policies, and the ways to cut one into smaller sets.

A box confines the first `depth` ratios n_j to ranges [low_j, high_j], and leaves the rest free.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from .tuning import FIRST_STACK

UNBOUNDED = 2**62  # as the upper end of a range
SPARE_ROWS = 4  # one step of a search opens at most this many boxes


class Box(NamedTuple):
    """The box in hand. Its arrays have room for all stages, and are changed in place as it is cut."""

    low: np.ndarray
    high: np.ndarray
    depth: int


class Boxes(NamedTuple):
    """A stack of boxes, one per row. The number of rows in use, its `size`, is kept apart."""

    lows: np.ndarray
    highs: np.ndarray
    depths: np.ndarray
    lower_bounds: np.ndarray  # on the cost of every policy in the box

    @classmethod
    def blank(cls, *, stages: int, rows: int, depth: int = 0) -> "Boxes":
        """Rows that each confine the first `depth` ratios to 1, and have no bound yet."""
        return cls(*_blank(stages, rows, depth))

    @classmethod
    def joined(cls, stacks: "list[Boxes]") -> "Boxes":
        """All the rows of several stacks."""
        return cls(*map(np.concatenate, zip(*stacks, strict=True)))

    def take(self, rows: np.ndarray | slice) -> "Boxes":
        """These rows."""
        return Boxes(self.lows[rows], self.highs[rows], self.depths[rows], self.lower_bounds[rows])

    def with_room(self, size: int) -> "Boxes":
        """The first `size` boxes, and room for a search to go on."""
        if size + 2 * SPARE_ROWS <= len(self.depths):
            return self
        rows = np.arange(2 * size + FIRST_STACK)
        return self.take(np.minimum(rows, len(self.depths) - 1))


@kernel
def _blank(stages: int, rows: int, depth: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The arrays of `Boxes.blank`. Four calls of NumPy would be a good part of a small chain's solve."""
    ones = np.full((rows, stages), 1)
    return ones, ones.copy(), np.full(rows, depth), np.full(rows, -math.inf)


@inner
def push(boxes: Boxes, size: int, box: Box, lower_bound: float) -> int:
    """Put a copy of a box on a stack of `size` boxes, and return the new size. So do the functions below."""
    for j in range(box.depth):
        boxes.lows[size, j] = box.low[j]
        boxes.highs[size, j] = box.high[j]
    boxes.depths[size] = box.depth
    boxes.lower_bounds[size] = lower_bound
    return size + 1


@inner
def split_range(boxes: Boxes, size: int, box: Box, lower_bound: float, j: int) -> int:
    """Open two boxes with half of range j each. An unbounded range is cut at about twice its lower end."""
    first = box.low[j]
    middle = 2 * first - 2 if box.high[j] == UNBOUNDED else (first + box.high[j]) // 2
    box.low[j] = middle + 1
    size = push(boxes, size, box, lower_bound)
    box.low[j] = first
    box.high[j] = middle
    return push(boxes, size, box, lower_bound)


@inner
def confine_next_ratio(boxes: Boxes, size: int, box: Box, lower_bound: float, first: int, last: int) -> int:
    """Open the part of a box in which the first free ratio is from `first` to `last`, unless that part is empty."""
    if first > last:
        return size
    box.low[box.depth] = first
    box.high[box.depth] = last
    return push(boxes, size, Box(box.low, box.high, box.depth + 1), lower_bound)
