"""The distribution of the end item's stock level, and every item's mean echelon level, under a given policy.

Distributions are of the deficit, which is minus the level, so that demand adds to it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from ..serial.convolution import convolve


class Steps(NamedTuple):
    """The order in which to take the items, each with the demand that follows it.

    A chain has one pass, from the top down. A tree has one for each item, over all that go into it.
    """

    ends: np.ndarray  # pass p has the steps from ends[p − 1] up to ends[p]; the last pass is the end item's
    items: np.ndarray  # per step
    demands: np.ndarray  # per step: an index into `Demands`
    is_tree: bool


class Demands(NamedTuple):
    """Distributions of demand, end to end."""

    least: np.ndarray
    offsets: np.ndarray
    chances: np.ndarray
    tail: float  # probability that may be folded into either end
    allow_fft: bool
    effort: np.ndarray


@kernel
def levels(steps: Steps, demands: Demands, q: np.ndarray, r: np.ndarray, means: np.ndarray) -> tuple[int, np.ndarray]:
    """The least deficit and the probabilities from there on. Fills in the mean levels.

    `q` holds the quantities, and `r` the echelon reorder points.
    """
    if not steps.is_tree:
        return _down_the_chain(steps, demands, q, r, means)
    start, first, chances = 0, 0, np.ones(1)
    for stop in steps.ends:
        first, chances = _across_the_tree(steps.items[start:stop], steps.demands[start:stop], demands, q, r)
        item, start = steps.items[stop - 1], stop
        means[item] = (q[item] - 1) / 2 - _mean(first, chances)
    # All positions also share a part that is uniform on the end item's quantity.
    width = q[steps.items[-1]]
    return first - width + 1, convolve(chances, np.full(width, 1 / width), demands.allow_fft)[0]


@inner
def _down_the_chain(
    steps: Steps, demands: Demands, q: np.ndarray, r: np.ndarray, means: np.ndarray
) -> tuple[int, np.ndarray]:
    """Equations (2)–(3): a position is the level above, less whole batches until it is at most r + q."""
    top = steps.items[0]
    first, chances = -r[top] - q[top], np.full(q[top], 1 / q[top])
    for step in range(len(steps.items)):
        j = steps.items[step]
        fullest = -r[j] - q[j]
        if first < fullest:
            held = np.zeros(max(first + len(chances) - fullest, q[j]))
            at = (first - fullest) % q[j]
            for i in range(len(chances)):
                if first + i >= fullest:
                    held[first + i - fullest] += chances[i]
                else:
                    held[at] += chances[i]
                    at = at + 1 if at + 1 < q[j] else 0
            first, chances = fullest, held
        first, chances = _with_demand(demands, steps.demands[step], first, chances)
        low, high = _without_tails(chances, demands.tail)
        first, chances = first + low, chances[low:high]
        means[j] = -_mean(first, chances)
    return first, chances


@inner
def _across_the_tree(
    items: np.ndarray, after: np.ndarray, demands: Demands, q: np.ndarray, r: np.ndarray
) -> tuple[int, np.ndarray]:
    """The deficit of the last item, but for the shared part, when the items come by falling total lead time.

    Its level is the least of r_i + 1 + (φ mod q_i) − D(M_i) over the items. With g the last item's quantity, write
    φ = g ψ + the shared part. A row of `chances` is conditional on ψ modulo `rows`, which is all that the items so far
    have in common with those to come.
    """
    g, to_come = q[items[-1]], np.ones(len(items) + 1, np.int64)
    for k in range(len(items) - 1, -1, -1):
        to_come[k] = _lcm(to_come[k + 1], q[items[k]] // g)
    so_far, rows, first, chances = 1, 1, -r[items[0]] - q[items[0]], np.ones((1, 1))
    for k in range(len(items)):
        n, highest = q[items[k]] // g, -r[items[k]] - 1  # the item's own deficit is highest − g (ψ mod n)
        so_far, cycle = _lcm(so_far, n), _lcm(rows, n)
        new_rows, new_first = math.gcd(so_far, to_come[k + 1]), max(first, highest - g * (n - 1))
        width, share = chances.shape[1], new_rows / cycle
        larger = np.zeros((new_rows, max(first + width - 1, highest) - new_first + 1))
        for phase in range(cycle):
            before, row, own = chances[phase % rows], larger[phase % new_rows], highest - g * (phase % n)
            for i in range(width):
                row[max(first + i, own) - new_first] += share * before[i]
        demands.effort[0] += cycle * width
        for i in range(new_rows):
            first, row = _with_demand(demands, after[k], new_first, larger[i])
            if i == 0:
                chances = np.empty((new_rows, len(row)))
            for z in range(len(row)):
                chances[i, z] = row[z]
        rows = new_rows
    return first, chances[0]


@inner
def _with_demand(demands: Demands, which: int, first: int, chances: np.ndarray) -> tuple[int, np.ndarray]:
    demand = demands.chances[demands.offsets[which] : demands.offsets[which + 1]]
    total, effort = convolve(chances, demand, demands.allow_fft)
    demands.effort[0] += effort + 200 + 4 * len(total)
    return first + demands.least[which], total


@inner
def _without_tails(chances: np.ndarray, tail: float) -> tuple[int, int]:
    low, high = 0, len(chances) - 1
    while low < high and chances[low] <= tail:
        chances[low + 1] += chances[low]
        low += 1
    while low < high and chances[high] <= tail:
        chances[high - 1] += chances[high]
        high -= 1
    return low, high + 1


@inner
def _mean(first: int, chances: np.ndarray) -> float:
    total = 0.0
    for i in range(len(chances)):
        total += i * chances[i]
    return first + total


@inner
def _lcm(a: int, b: int) -> int:
    return a // math.gcd(a, b) * b
