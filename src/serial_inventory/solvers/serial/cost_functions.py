"""The paper's cost functions G, point by point. The recursion itself needs only their averages over windows."""

from typing import NamedTuple

import numpy as np

from ..pmfs.convolution import convolve
from .prepared import PreparedChain, to_quantities
from .single_stage import SingleStage


class CostTable(NamedTuple):
    """A function of a whole position y. It is linear left of its table, and repeats itself on a slope right of it."""

    first: int  # the position of values[0]
    values: np.ndarray
    fall: float  # minus the slope on the left
    rise: float  # the mean slope on the right
    period: int = 1  # the length of the waves on the right

    def at(self, y: np.ndarray) -> np.ndarray:
        """Its values at any positions."""
        last = self.first + len(self.values) - 1
        under = np.maximum(self.first - y, 0)
        over = np.maximum(-((last - y) // self.period), 0) * self.period  # the fewest whole periods past the table
        return self.values[y + under - over - self.first] + self.fall * under + self.rise * over


def cost_tables(prepared: PreparedChain, ratios: list[int]) -> list[CostTable]:
    """G_1, …, G_N of equations (5) and (9), under the best reorder points for these ratios."""
    penalty = CostTable(first=0, values=np.zeros(1), fall=prepared.arrays.shortage, rise=0.0)  # (b + h'_1) y⁻
    tables = []
    for j, (r, q) in enumerate(zip(prepared.recursion_points(ratios), to_quantities(ratios), strict=True)):
        tables.append(_stage_cost(prepared, j, penalty))
        penalty = _induced_penalty(tables[-1], r, q)
    return tables


def single_stage_table(stage: SingleStage) -> CostTable:
    """G of equation (18), or the sum of several in (15)."""
    start, kinks = stage.penalty
    kinks_from = np.cumsum(kinks[::-1])[::-1]
    shortage = np.append(np.cumsum(kinks_from[:0:-1])[::-1], 0.0)
    first = start + 1  # a penalty is a function of the reorder point, which lies one below the position
    holding = stage.holding * (first + np.arange(len(kinks)) - stage.mean)
    return CostTable(first, holding + shortage, fall=kinks_from[0] - stage.holding, rise=stage.holding)


def _stage_cost(prepared: PreparedChain, j: int, penalty: CostTable) -> CostTable:
    """Equation (9): G(y) = E[h (y − D) + penalty(y − D)], wherever y − D can fall within the penalty's table."""
    demand = prepared.pmf(prepared.problem.lead_time_demands[j])
    spread = len(demand.probabilities) - 1
    penalties = penalty.at(penalty.first + np.arange(-spread, len(penalty.values) + spread))
    least = penalties.min()  # taken out, since the convolution is for arrays that are not negative
    sums, _ = convolve(penalties - least, demand.probabilities, prepared.problem.allows_fft)
    expected = least + sums[spread : len(penalties)]

    h = prepared.problem.holding_costs[j]
    first = penalty.first + demand.least
    holding = h * (first + np.arange(len(expected)) - prepared.arrays.means[j])
    return CostTable(first, holding + expected, fall=penalty.fall - h, rise=h, period=penalty.period)


def _induced_penalty(cost: CostTable, r: int, q: int) -> CostTable:
    """Equation (8): G less its mean over the window r + 1, …, r + q. Beyond that window, O[y] of (10) repeats it."""
    first = min(cost.first, r + 1)
    values = cost.at(np.arange(first, r + q + 1))
    return CostTable(first, values - values[-q:].mean(), fall=cost.fall, rise=0.0, period=q)
