"""Several pmfs of demand in the form that kernels take, and the step of adding one of them to something."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...jit import inner
from ...model.demand.pmf import Pmf
from .. import effort
from .convolution import convolve


class PmfTable(NamedTuple):
    """The pmfs of D_0, D_1, …, end to end in one array.

    Attributes:
        least: the least value of each.
        offsets: D_j's probabilities are probabilities[offsets[j] : offsets[j + 1]].
        tail: the weight that may be folded into either end of a result.
        allow_fft: whether costs can bear the noise of an FFT.
        meter: where the effort is counted.
    """

    least: np.ndarray
    offsets: np.ndarray
    probabilities: np.ndarray
    tail: float
    allow_fft: bool
    meter: np.ndarray

    @classmethod
    def of(cls, pmfs: Sequence[Pmf], *, tail: float, allow_fft: bool, meter: np.ndarray) -> "PmfTable":
        """Lay out these pmfs."""
        least, probabilities = zip(*pmfs, strict=True)
        offsets = [0, *accumulate(map(len, probabilities))]
        return cls(np.array(least), np.array(offsets), np.concatenate(probabilities), tail, allow_fft, meter)


@inner
def probabilities_of(table: PmfTable, j: int) -> np.ndarray:
    """Those of D_j, from its least value on."""
    return table.probabilities[table.offsets[j] : table.offsets[j + 1]]


@inner
def add_demand(table: PmfTable, j: int, first: int, weights: np.ndarray) -> tuple[int, np.ndarray]:
    """From weights on first, first + 1, …, those on the same points plus D_j: the first point, and the weights."""
    result, cells = convolve(weights, probabilities_of(table, j), table.allow_fft)
    effort.spend(table.meter, cells)
    return first + table.least[j], result


@inner
def fold_tails(first: int, weights: np.ndarray, tail: float) -> tuple[int, np.ndarray]:
    """Move up to `tail` of weight at either end inwards, in place. Returns the new first point, and what is left."""
    low = 0
    high = len(weights) - 1
    while low < high and weights[low] <= tail:
        weights[low + 1] += weights[low]
        low += 1
    while low < high and weights[high] <= tail:
        weights[high - 1] += weights[high]
        high -= 1
    return first + low, weights[low : high + 1]


@inner
def mean_from(first: int, probabilities: np.ndarray) -> float:
    """The mean of a pmf on first, first + 1, …."""
    total = 0.0
    for i in range(len(probabilities)):
        total += i * probabilities[i]
    return first + total
