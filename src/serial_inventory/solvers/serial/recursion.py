"""Recursion (5)–(11) of §3.1: the optimal reorder points and the costs for given order quantities.

Kernels use plain loops, which compile several times faster than array expressions, and cast literals
to int64, so that a callee is compiled only once.
"""

from typing import NamedTuple

import numba
import numpy as np

from ...jit import kernel
from ..pmfs.table import PmfTable, add_demand, fold_tails
from ..precision import COST_TIE


class ChainArrays(NamedTuple):
    """A chain as the kernels take it. D_j is the demand that stage j must cover."""

    holding: np.ndarray  # h_j
    weights: np.ndarray  # w_j, what h_j amounts to when backorders are allowed
    ordering: np.ndarray  # K_j = k_j λ μ
    shortage: float  # b + h'_1
    means: np.ndarray  # E[D_j]
    demands: PmfTable  # the D_j; its `tail` is in the unit of a penalty's kinks


class Penalty(NamedTuple):
    """g(y), what a stage's supplier pays for leaving it at position y: Σ kinks[i] (start + i − y)⁺.

    Any such convex, falling function is stored by its changes of slope. So an expectation over demand is a
    convolution of non-negative numbers, and nothing is lost to cancellation.
    """

    start: int
    kinks: np.ndarray


@kernel
def backorder_penalty(chain: ChainArrays) -> Penalty:
    """The penalty that customers pass to stage 1 in equation (5): b + h'_1 per unit short."""
    return Penalty(numba.int64(-1), np.full(1, chain.shortage))


@kernel
def expected(chain: ChainArrays, j: int, penalty: Penalty) -> Penalty:
    """E g(y − D_j) of equations (5) and (9), with negligible tails folded into the end points."""
    start, kinks = add_demand(chain.demands, j, penalty.start, penalty.kinks)
    start, kinks = fold_tails(start, kinks, chain.demands.tail)
    return Penalty(start, kinks)


@kernel
def fix_stage(below: Penalty, h: float, mean: float, step: int, n: int) -> tuple[float, int, Penalty]:
    """Equations (6)–(8) for a stage that orders q = n × step.

    Args:
        below: the expected penalty from the stage below.
        h: the echelon holding cost.
        mean: E[D].
        step: the quantity of the stage below.

    Returns:
        The inventory cost F(r), the least optimal reorder point r, and the penalty for the stage above.
    """
    # Average n copies of the penalty, `step` apart, as a difference of running sums.
    shift = (n - 1) * step
    share = 1 / n
    kinks = np.zeros(len(below.kinks) + shift)
    for i in range(len(below.kinks)):
        kinks[shift + i] = below.kinks[i] * share
    if n > 1:
        for i in range(len(kinks) - step - 1, -1, -1):
            kinks[i] += kinks[i + step]
        for i in range(len(kinks) - n * step):
            kinks[i] -= kinks[i + n * step]

    # The slope of F left of r is h less the kinks from r up: walk down until that turns negative.
    i = len(kinks) - 1
    kinks_above = kinks[i]
    penalty_at_r = 0.0
    while i > 0 and kinks_above <= h * (1 + COST_TIE):
        penalty_at_r += kinks_above
        i -= 1
        kinks_above += kinks[i]
    kinks[i] = kinks_above - h
    start = below.start - shift
    r = start + i
    holding = h * (r + (n * step + 1) / 2 - mean)
    return holding + penalty_at_r, r, Penalty(start, kinks[: i + 1])


@kernel
def recursion(chain: ChainArrays, ratios: np.ndarray, costs: np.ndarray, points: np.ndarray) -> float:
    """Equations (5)–(11) for q_j = ratios[0] × … × ratios[j]. Fills in C_j and r_j, and returns Σ C_j."""
    penalty = backorder_penalty(chain)
    q = numba.int64(1)
    total = 0.0
    for j in range(len(ratios)):
        below = expected(chain, numba.int64(j), penalty)
        inventory, points[j], penalty = fix_stage(below, chain.holding[j], chain.means[j], q, ratios[j])
        q *= ratios[j]
        costs[j] = inventory + chain.ordering[j] / q
        total += costs[j]
    return total
