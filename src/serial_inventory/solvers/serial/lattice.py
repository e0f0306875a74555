"""A chain counted in coarse steps, whose costs bound the true ones from below or from above.

Large volumes mean arrays of 10⁴ to 10⁶ points, yet a few hundred give four or five digits: the error is of second
order in the step. See "Large volumes" in docs/mathematics/algorithms.md.

The *scale stage* is the first whose quantity can be large: the stages below it have no fixed cost, and order one unit
at a time. Its quantity is the *scale*, and the ratios above it are the *pattern*. A lattice cuts the scale into a whole
number of `points`, so its step is scale / points.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...model.demand.tuning import TRUNCATION
from .. import steady
from ..clustering import chain_ratios
from ..pmfs.lattice import contract, loss_tables, spread
from ..pmfs.table import PmfTable
from . import tuning
from .prepared import PreparedChain
from .recursion import ChainArrays, recursion


def has_large_volumes(prepared: PreparedChain) -> bool:
    """Whether the chain's arrays are wide, and its quantities large enough to be counted in coarser steps."""
    chain = prepared.arrays
    ordering = sum(chain.ordering.tolist())
    top_quantity = math.sqrt(2 * ordering / chain.weights.item(-1))  # at most
    if ordering == 0 or len(chain.demands.probabilities) + top_quantity < tuning.LARGE_WIDTH:
        return False
    return steady_ratios(prepared)[scale_stage_of(prepared)] >= tuning.LARGE_SCALE


def steady_ratios(prepared: PreparedChain) -> list[int]:
    """Ratios that keep the lot rules, and would suit steady demand with backorders."""
    chain = prepared.arrays
    (cluster_ratios,) = chain_ratios(chain.ordering[None], chain.weights[None], True)
    return prepared.within_rules(steady.nested_quantities(cluster_ratios.tolist(), prepared.problem.receivers))


def scale_stage_of(prepared: PreparedChain) -> int:
    """The first stage with a fixed cost, a lot rule or no holding cost; or else the last."""
    problem = prepared.problem
    last = problem.lot_rules.restricted[0] if problem.lot_rules else problem.stages - 1
    for j in range(last):
        if problem.fixed_costs[j] > 0 or problem.holding_costs[j] == 0:
            return j
    return last


class Lattices:
    """Makes lattices for one chain, and knows about how large their errors are near `typical_ratios`.

    Attributes:
        fine: the chain in whole units.
        typical_cost: an upper bound on the cost of `typical_ratios`.
    """

    def __init__(self, prepared: PreparedChain, typical_ratios: Sequence[int]) -> None:
        problem = prepared.problem
        self.prepared = prepared
        self.fine = prepared.arrays
        self.scale_stage = scale_stage_of(prepared)
        self._losses = loss_tables(self.fine.demands)
        self._deviations = np.array([demand.deviation for demand in problem.lead_time_demands])
        self._least_demands = self.fine.demands.least.astype(float)
        self._zeros = np.zeros(problem.stages, np.int64)
        self._stage_costs = np.empty(problem.stages)  # for the kernel to fill, as is the next
        self._reorder_points = np.empty(problem.stages, np.int64)

        # Measure how the error grows with the step. That only guides the choice of steps: no bound rests on it.
        scale, *pattern = self.scale_and_pattern(typical_ratios)
        downstream = self._deviations[: self.scale_stage + 1]
        deviation = math.hypot(scale, *downstream)
        points = min(max(scale // 2, 1), math.ceil(tuning.PROBE_STEPS * scale / deviation))
        lower = self.bound(scale, pattern, points)
        self.typical_cost = self.bound(scale, pattern, points, above=True)
        width = self.typical_cost - lower - self._window_slack(scale, points)
        error = tuning.LOWER_ERROR_SHARE * max(width, tuning.LEAST_ERROR * self.typical_cost)
        self._error_per_square_step = error * (points / scale) ** 2

    def ratios(self, scale: int, pattern: Sequence[int]) -> list[int]:
        """All the ratios of a policy."""
        return [1] * self.scale_stage + [scale, *pattern]

    def scale_and_pattern(self, ratios: Sequence[int]) -> tuple[int, ...]:
        """A policy's scale, and then its pattern."""
        return math.prod(ratios[: self.scale_stage + 1]), *ratios[self.scale_stage + 1 :]

    def points_for(self, scale: int, error: float) -> int:
        """Into how many steps to cut the scale, for a lower bound to fall short by at most about the cost `error`."""
        points = math.ceil(scale * math.sqrt(self._error_per_square_step / error))
        if scale <= points or error < self._window_slack(scale, points):
            return scale
        return points

    def error_at(self, scale: int, points: int) -> float:
        """By about how much the lower bound falls short."""
        if points == scale:
            return 0.0
        return self._error_per_square_step * (scale / points) ** 2 + self._window_slack(scale, points)

    def bound(self, scale: int, pattern: Sequence[int], points: int, above: bool = False) -> float:
        """A bound on one policy's cost, from below or `above`. With as many points as units, it is the exact cost."""
        if points == scale:
            return self.prepared.cost(self.ratios(scale, pattern))
        chain, constant = self.coarse(scale, points, above)
        ratios = np.array(self.ratios(points, pattern))
        return constant + recursion(chain, ratios, self._stage_costs, self._reorder_points)

    def base_stock_bound(self, step: float) -> float:
        """A lower bound on any policy's inventory cost: that of ordering unit by unit, on a lattice of this step."""
        chain, constant = self.coarse(scale=max(1, int(step)), points=1)
        free = chain._replace(ordering=np.zeros_like(chain.ordering))
        return constant + recursion(free, np.ones_like(self._zeros), self._stage_costs, self._reorder_points)

    def coarse(self, scale: int, points: int, above: bool = False) -> tuple[ChainArrays, float]:
        """The chain in steps of scale / points, and a constant to add to its costs to make them bounds."""
        if points == scale:
            return self.fine, 0.0
        fine = self.fine
        demands = fine.demands
        step = scale / points
        if above:
            # The scale stage's demand also takes the ± half a step that its window loses to the lattice.
            first_points, offsets, probabilities = spread(
                demands, self._losses, self._least_demands, step, 0.0, self.scale_stage
            )
            origins = self._least_demands + step * first_points
            origins[self.scale_stage] -= step / 2
        else:
            origins, offsets, probabilities = contract(demands, self._losses, fine.means, self._deviations, step)

        tail = max(demands.tail, TRUNCATION * fine.shortage) if demands.allow_fft else demands.tail
        chain = ChainArrays(
            holding=fine.holding * step,
            weights=fine.weights * step,
            ordering=fine.ordering / step,
            shortage=fine.shortage * step,
            means=(fine.means - origins) / step,
            demands=PmfTable(self._zeros, offsets, probabilities, tail * step, demands.allow_fft, demands.meter),
        )
        # Each demand is now counted from its origin. That much of it is always in transit, at the rates upstream.
        constant = float((origins.cumsum()[:-1] * fine.holding[1:]).sum())
        if not above:
            constant -= self._window_slack(scale, points)
        return chain, constant

    def _window_slack(self, scale: int, points: int) -> float:
        """(b + h'_1) / 8q: the most by which a window with points between whole units costs more than the true one."""
        return self.fine.shortage / (8 * scale) if points > 1 else 0.0
