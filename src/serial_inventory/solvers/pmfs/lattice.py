"""Demand on a coarse lattice: on points that are `step` units apart, where the step need not be whole.

A pmf is the second difference of its loss function E(D − x)⁺. Chords of that function lie above it, and give a pmf
that is more variable than D; tangents lie below it, and give one that is less so. Every cost moves the same way. See
"Coarse lattices" in docs/mathematics/algorithms.md.
"""

import math

import numpy as np

from ...jit import inner, kernel
from .. import effort
from .hull import kinks_of_hull
from .table import PmfTable

NOT_WIDENED = -1
_SPARE_POINTS = 4  # that one pmf may have on a lattice, beyond its length over the step


@kernel
def loss_tables(table: PmfTable) -> np.ndarray:
    """E(D_j − x)⁺ at each x of D_j's support, laid out like the table's probabilities."""
    losses = np.empty(len(table.probabilities))
    for j in range(len(table.least)):
        loss = 0.0
        probability_above = 0.0
        for i in range(table.offsets[j + 1] - 1, table.offsets[j] - 1, -1):
            loss += probability_above
            losses[i] = loss
            probability_above += table.probabilities[i]
    return losses


@kernel
def spread(
    table: PmfTable, losses: np.ndarray, origins: np.ndarray, step: float, tail: float, widened: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Round each D_j up or down at random, so as to keep its mean, to the points origins[j] + i × step.

    Args:
        losses: from `loss_tables`.
        tail: the probability that may be folded into either end.
        widened: the pmf that also moves up by one step half of the time; or `NOT_WIDENED`.

    Returns:
        The `least`, `offsets` and `probabilities` of a table whose values are the i.
    """
    count = len(table.least)
    least = np.empty(count, np.int64)
    offsets = np.zeros(count + 1, np.int64)
    probabilities = np.empty(int(len(losses) / step) + _SPARE_POINTS * count)
    for j in range(count):
        loss = losses[table.offsets[j] : table.offsets[j + 1]]
        start = table.least[j] - origins[j]
        point = math.floor(start / step)
        least[j] = point
        end = offsets[j]
        left = 1.0  # the probability of this point or a higher one
        while left > 0:
            x = point * step - start
            above = (_tangent(loss, x, x) - _tangent(loss, x + step, x + step)) / step
            above = 0.0 if above < tail else min(above, left)
            point += 1
            if end == offsets[j] and above > 1 - tail:  # still in the left tail
                least[j] = point
            else:
                probabilities[end] = left - above
                end += 1
                left = above
        if j == widened:
            probabilities[end] = 0.0
            for i in range(end, offsets[j], -1):
                probabilities[i] = (probabilities[i] + probabilities[i - 1]) / 2
            probabilities[offsets[j]] /= 2
            end += 1
        offsets[j + 1] = end
    effort.spend(table.meter, effort.CALL + offsets[count])
    return least, offsets, probabilities[: offsets[count]]


@kernel
def contract(
    table: PmfTable, losses: np.ndarray, means: np.ndarray, deviations: np.ndarray, step: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Replace each D_j by a variable on a lattice whose loss function is nowhere higher.

    Args:
        losses: from `loss_tables`.
        means: E[D_j], as `deviations` holds the standard deviations.

    Returns:
        The first point of each lattice, in units; and the `offsets` and `probabilities` from there on.
    """
    count = len(table.least)
    origins = np.empty(count)
    offsets = np.zeros(count + 1, np.int64)
    probabilities = np.empty(int(len(losses) / step) + _SPARE_POINTS * count)
    for j in range(count):
        if deviations[j] < step:  # by Jensen's inequality, the mean may stand for it
            origins[j] = means[j]
            probabilities[offsets[j]] = 1.0
            offsets[j + 1] = offsets[j] + 1
            continue
        loss = losses[table.offsets[j] : table.offsets[j + 1]]
        kinks = kinks_of_hull(_below_loss(loss, step), 1.0)
        first = 0
        while kinks[first] == 0:
            first += 1
        last = len(kinks) - 1
        while kinks[last] == 0:
            last -= 1
        origins[j] = table.least[j] + first * step
        for i in range(first, last + 1):
            probabilities[offsets[j] + i - first] = kinks[i]
        offsets[j + 1] = offsets[j] + last - first + 1
    effort.spend(table.meter, effort.CALL + offsets[count])
    return origins, offsets, probabilities[: offsets[count]]


@inner
def _below_loss(loss: np.ndarray, step: float) -> np.ndarray:
    """Values at 0, step, 2 × step, … whose straight joins lie below the loss function. They count in steps.

    Each is the lower of the tangents at the middles of the two cells beside it. The last two are 0.
    """
    values = np.zeros(int((len(loss) - 1) / step) + 2)
    for i in range(len(values) - 1):
        x = i * step
        from_left = _tangent(loss, max(x - step / 2, 0.0), x)
        from_right = _tangent(loss, x + step / 2, x)
        values[i] = min(from_left, from_right) / step
        if values[i] <= 0:
            values[max(i - 1, 0)] = 0.0
            values[i] = 0.0
            return values[: i + 1]
    values[-2] = 0.0
    return values


@inner
def _tangent(loss: np.ndarray, touching: float, x: float) -> float:
    """The value at x of the line that touches the loss function at `touching`. Both count from D's least value."""
    if touching < 0:
        return loss[0] - x
    i = int(touching)
    if i + 1 >= len(loss):
        return 0.0
    return loss[i] + (x - i) * (loss[i + 1] - loss[i])
