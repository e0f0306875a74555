"""Random variables on a lattice, found from the lowest frequencies of their transforms."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from ....jit import inner, kernel
from ..tuning import LATTICE_MARGIN


class Lattice(NamedTuple):
    """So many points, `step` units apart. A transform fixes a variable only up to multiples of its width.

    Attributes:
        is_coarse: whether the variables on it can also take values between its points.
    """

    step: int
    points: int
    is_coarse: bool

    @classmethod
    def covering(cls, width: float, most_points: int, grain: int = 1) -> "Lattice":
        """The finest that spans `width` units, for variables that are multiples of `grain`."""
        grains = math.ceil(width / grain) + 1
        step = math.ceil(grains / most_points)
        points = fft.next_fast_len(math.ceil(grains / step) + 2 * LATTICE_MARGIN + 1, real=True)
        return cls(step * grain, points, is_coarse=step > 1)

    @property
    def frequencies(self) -> np.ndarray:
        """The ω that it can tell apart, in radians per unit, from 0 up."""
        return np.arange(self.points // 2 + 1) * (2 * np.pi / (self.points * self.step))

    def tails(self, transforms: np.ndarray, least: np.ndarray | float) -> "Tails":
        """Invert one transform in each row. The variable of a row lies within one width above its `least` value.

        Cutting a transform off would make a sharp edge ring across the whole lattice. So it is faded out, by a factor
        that leaves the first three moments as they are.
        """
        if self.is_coarse:
            transforms = transforms * (1 - np.sin(self.frequencies * self.step / 2) ** 4)
        lowest_points = np.floor(np.divide(least, self.step)).astype(np.int64) - LATTICE_MARGIN
        first = np.zeros(len(transforms), np.int64) + lowest_points
        survival, loss = _sums_from_top(fft.irfft(transforms, self.points), first, self.step)
        return Tails(first * float(self.step), float(self.step), survival, loss)


class Tails(NamedTuple):
    """One variable X in each row, on the points first[row] + i × step. Its probabilities may add up to less than 1.

    Attributes:
        survival: column i has the probability of the point i and above. The last column is 0.
        loss: column i has E(X − x)⁺ at the point i.
    """

    first: np.ndarray
    step: float
    survival: np.ndarray
    loss: np.ndarray


@kernel
def _sums_from_top(cyclic_pmfs: np.ndarray, first: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
    """The tables of `Tails`, from pmfs whose columns are the points modulo their number."""
    rows, points = cyclic_pmfs.shape
    survival = np.zeros((rows, points + 1))
    loss = np.zeros((rows, points + 1))
    for row in range(rows):
        column = first[row] % points
        for i in range(points - 1, -1, -1):
            column = column - 1 if column > 0 else points - 1
            survival[row, i] = survival[row, i + 1] + cyclic_pmfs[row, column]
            loss[row, i] = loss[row, i + 1] + step * survival[row, i + 1]
    return survival, loss


@inner
def loss_at(first: float, step: float, survival: np.ndarray, loss: np.ndarray, x: float) -> float:
    """E(X − x)⁺, from one row of `Tails`."""
    place = (x - first) / step
    if place <= 0:
        return loss[0] + survival[0] * (first - x)
    return _between(loss, place)


@inner
def survival_at(first: float, step: float, survival: np.ndarray, x: float) -> float:
    """P(X > x) for a whole x, from one row of `Tails`. A point's probability is spread over the units around it."""
    return _between(survival, max((x + 0.5 - first) / step + 0.5, 0.0))


@inner
def _between(table: np.ndarray, place: float) -> float:
    """Interpolate a table that ends in 0, at a place that is not negative."""
    i = int(place)
    if i + 1 >= len(table):
        return 0.0
    return table[i] + (place - i) * (table[i + 1] - table[i])


@kernel
def losses(tails: Tails, x: np.ndarray) -> np.ndarray:
    """E(X − x)⁺ for the variable of each row, at each x in the same row."""
    result = np.empty(x.shape)
    for row in range(len(x)):
        first, survival, loss = tails.first[row], tails.survival[row], tails.loss[row]
        for i in range(x.shape[1]):
            result[row, i] = loss_at(first, tails.step, survival, loss, x[row, i])
    return result


@kernel
def survivals(tails: Tails, x: np.ndarray) -> np.ndarray:
    """P(X > x), likewise."""
    result = np.empty(x.shape)
    for row in range(len(x)):
        first, survival = tails.first[row], tails.survival[row]
        for i in range(x.shape[1]):
            result[row, i] = survival_at(first, tails.step, survival, x[row, i])
    return result


def uniform_transform(frequencies: np.ndarray, starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """One row for each variable that is uniform on the whole numbers from its start up to, but without, its stop."""
    counts = (stops - starts)[:, None]
    centres = (starts + stops - 1)[:, None] / 2
    turns = frequencies / (2 * np.pi)
    return np.sinc(counts * turns) / np.sinc(turns) * np.exp(-1j * centres * frequencies)
