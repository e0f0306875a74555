"""Recursion (5)–(11) of §3.1: the optimal reorder points and the costs for given order quantities.

Kernels use plain loops, which compile several times faster than array expressions, and cast literals
to int64, so that a callee is compiled only once.
"""

from typing import NamedTuple

import numba
import numpy as np

from ...jit import kernel
from .convolution import convolve

TIE = 1e-12  # costs this near each other, relatively, are equal


class ChainArrays(NamedTuple):
    """A chain as the kernels take it. D_j is the demand in stage j's lead time."""

    holding: np.ndarray  # h_j
    weights: np.ndarray  # what h_j amounts to when backorders are allowed
    ordering: np.ndarray  # k_j λ μ
    shortage: float  # b + h'_1
    means: np.ndarray  # E[D_j]
    least: np.ndarray  # the first value in D_j's support
    offsets: np.ndarray  # D_j's probabilities are chances[offsets[j] : offsets[j + 1]]
    chances: np.ndarray
    tail: float  # mass that may be cut from either end of a penalty
    allow_fft: bool
    effort: np.ndarray  # see `Budget`


class Penalty(NamedTuple):
    """What a stage's supplier pays for leaving it at position y: Σ mass[i] (start + i − y)⁺.

    Any such convex, falling function is stored by its changes of slope. So an expectation over demand is a
    convolution of non-negative numbers, and nothing is lost to cancellation.
    """

    start: int
    mass: np.ndarray


@kernel
def backorder_penalty(chain: ChainArrays) -> Penalty:
    """The penalty that customers pass to stage 1 in equation (5): b + h'_1 per unit short."""
    return Penalty(numba.int64(-1), np.full(1, chain.shortage))


@kernel
def expected(chain: ChainArrays, j: int, penalty: Penalty) -> Penalty:
    """The expectation over D_j in equations (5) and (9), with negligible tails folded into the end points."""
    mass, effort = convolve(penalty.mass, chain.chances[chain.offsets[j] : chain.offsets[j + 1]], chain.allow_fft)
    chain.effort[0] += effort + 200 + 4 * len(mass)  # with the work that the caller does on the result
    low, high = 0, len(mass) - 1
    while low < high and mass[low] <= chain.tail:
        mass[low + 1] += mass[low]
        low += 1
    while low < high and mass[high] <= chain.tail:
        mass[high - 1] += mass[high]
        high -= 1
    return Penalty(penalty.start + chain.least[j] + low, mass[low : high + 1])


@kernel
def fix_stage(below: Penalty, h: float, mean: float, step: int, n: int) -> tuple[float, int, Penalty]:
    """Equations (6)–(8) for a stage that orders q = n × step, where `step` is the quantity of the stage below.

    `below` is the expected penalty from that stage, `h` the echelon holding cost and `mean` E[D].
    Returns the inventory cost I(r, q), the least optimal reorder point r, and the penalty for the stage above.
    """
    shift = (n - 1) * step
    mass, share = np.zeros(len(below.mass) + shift), 1 / n
    for i in range(len(below.mass)):
        mass[shift + i] = below.mass[i] * share
    if n > 1:  # average n copies, `step` apart, as a difference of running sums
        for i in range(len(mass) - step - 1, -1, -1):
            mass[i] += mass[i + step]
        for i in range(len(mass) - n * step):
            mass[i] -= mass[i + n * step]
    # The slope left of r is h less the mass from r up: walk down until that turns negative.
    i, above, penalty_at_r = len(mass) - 1, mass[-1], 0.0
    while i > 0 and above <= h * (1 + TIE):
        penalty_at_r += above
        i -= 1
        above += mass[i]
    mass[i] = above - h
    start = below.start - shift
    r = start + i
    return h * (r + (n * step + 1) / 2 - mean) + penalty_at_r, r, Penalty(start, mass[: i + 1])


@kernel
def recursion(chain: ChainArrays, ratios: np.ndarray, costs: np.ndarray, points: np.ndarray) -> float:
    """Equations (5)–(11) for q_j = ratios[0] × … × ratios[j]. Fills in C_j and r_j, and returns Σ C_j."""
    penalty, q, total = backorder_penalty(chain), numba.int64(1), 0.0
    for j in range(len(ratios)):
        below = expected(chain, numba.int64(j), penalty)
        inventory, points[j], penalty = fix_stage(below, chain.holding[j], chain.means[j], q, ratios[j])
        q *= ratios[j]
        costs[j] = inventory + chain.ordering[j] / q
        total += costs[j]
    return total
