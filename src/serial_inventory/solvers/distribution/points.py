"""The best reorder points for given quantities.

An evaluator finds each retailer's best point for any point of the warehouse, so only the warehouse's is searched. It
matters only in *steps* of the greatest common divisor of all the quantities.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.problem import ProblemPolicy
from ..budget import Budget
from . import tuning
from .costs import Costs
from .evaluator import Evaluator
from .quantities import Quantities


class Candidate(NamedTuple):
    """A policy with the retailers' best reorder points, in units. Candidates compare by cost."""

    cost: float
    quantities: Quantities
    warehouse_point: int
    retailer_points: list[int]

    @property
    def policy(self) -> ProblemPolicy:
        """With the warehouse first."""
        return ProblemPolicy([self.warehouse_point, *self.retailer_points], self.quantities)


class PointSearch:
    """Searches the warehouse's reorder point in one network, and counts the effort in `budget`."""

    def __init__(self, costs: Costs, budget: Budget) -> None:
        self.costs = costs
        self.budget = budget
        demands = [retailer.demand for retailer in costs.problem.retailers]
        lead_time = costs.problem.warehouse.lead_time
        self._mean = sum(demand.units_per_time for demand in demands) * lead_time  # of all demand in that time
        self._variance = sum(demand.variance_per_time for demand in demands) * lead_time

    def best(self, quantities: Quantities, near: float | None = None) -> Candidate:
        """Try every point where that is affordable, since cost is not convex in it.

        Otherwise go downhill in ever shorter strides, from the point `near` or from the approximation's best.
        """
        evaluator, _ = self.costs.evaluator_for(quantities)
        points = self._all_points(quantities)
        starts = range(0, len(points), tuning.POINTS_PER_GROUP)
        if len(starts) < tuning.MOST_GROUPS:
            groups = [points[start : start + tuning.POINTS_PER_GROUP] for start in starts]
            if len(groups) * evaluator.effort(quantities, groups[0]) < tuning.WHOLE_SCAN_EFFORT:
                return min(self._best_among(evaluator, quantities, group) for group in groups)

        if near is None:
            sample = points[:: 1 + len(points) // tuning.ROUGH_POINTS]
            near = self._best_among(self.costs.approximate, quantities, sample).warehouse_point
        stride = self._first_stride(quantities)
        found = self.downhill(evaluator, quantities, near, stride)
        while stride > 1 and not self.budget.out_of_time:
            stride = max(1, stride // tuning.STRIDE_REDUCTION)
            found = self.downhill(evaluator, quantities, found.warehouse_point, stride)
        return found

    def downhill(
        self, evaluator: Evaluator, quantities: Quantities, near: float, stride: int | None = None
    ) -> Candidate:
        """Move a window of points until the best is inside it.

        Args:
            near: its first centre, in units.
            stride: between its points, in steps; by default, a change that moves cost little.
        """
        stride = stride or self._first_stride(quantities)
        step = math.gcd(*quantities)
        points = self._all_points(quantities)
        reach = tuning.WINDOW_REACH * stride
        centre = min(max(round(near / step), points[0]), points[-1])
        best = None
        while True:
            window = range(max(centre - reach, points[0]), centre + reach + 1, stride)
            found = self._best_among(evaluator, quantities, window)
            if best is not None and found.cost >= best.cost:
                return best
            best = found
            point = found.warehouse_point // step
            if window[0] < point < window[-1] or point == points[0] or self.budget.out_of_time:
                return best
            centre = point + reach if point == window[-1] else point - reach

    def _all_points(self, quantities: Quantities) -> range:
        """From never holding stock to all but never running out, in steps."""
        step = math.gcd(*quantities)
        highest = self._mean + tuning.HIGHEST_WAREHOUSE_DEVIATIONS * self._deviation(quantities) + max(quantities[1:])
        return range(-quantities[0] // step, math.ceil(highest / step) + 1)

    def _first_stride(self, quantities: Quantities) -> int:
        """In steps."""
        units = tuning.STRIDE_OF_DEVIATION * self._deviation(quantities) + tuning.STRIDE_OF_QUANTITY * quantities[0]
        return max(1, int(units / math.gcd(*quantities)))

    def _deviation(self, quantities: Quantities) -> float:
        """Of the retailers' orders in the warehouse's lead time. Batches of Q add about Q²/6 to the variance."""
        return math.sqrt(self._variance + sum(q * q for q in quantities[1:]) / 6)

    def _best_among(self, evaluator: Evaluator, quantities: Quantities, points: range) -> Candidate:
        """The cheapest of these points, which are in steps."""
        self.budget.spend(evaluator.effort(quantities, points))
        measures = evaluator.measures(quantities, points, None)
        costs = self.costs.parts(quantities, measures).total
        row = int(np.argmin(costs))
        warehouse_point = points[row] * math.gcd(*quantities)
        return Candidate(float(costs[row]), quantities, warehouse_point, measures.reorder_points[row].tolist())
