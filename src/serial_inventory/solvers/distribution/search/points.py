"""The best reorder points for given quantities.

An evaluator finds each retailer's best point for any point of the warehouse, so only the warehouse's is searched. It
matters only in *steps* of the greatest common divisor of all the quantities.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....model.problem.kinds import ProblemPolicy
from ...budget import Budget
from .. import tuning
from ..costs import Costs
from ..evaluator import Evaluator
from ..quantities import Quantities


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
    """Searches the warehouse's reorder point in one network, and counts the effort in `budget`.

    Args:
        is_careful: whether even its quick estimates are to do without the rough approximation.
    """

    def __init__(self, costs: Costs, budget: Budget, *, is_careful: bool = False) -> None:
        self._is_careful = is_careful
        self.costs = costs
        self.budget = budget
        demands = [retailer.demand for retailer in costs.problem.retailers]
        rate = sum(demand.units_per_time for demand in demands)
        time = costs.problem.warehouse.longest_time
        self._mean = rate * time.mean  # of all demand in that time
        self._variance = sum(demand.variance_per_time for demand in demands) * time.mean + rate**2 * time.variance

    def roughly(self, quantities: Quantities, near: float | None = None) -> Candidate:
        """A quick estimate of the best policy, to within a stride.

        Args:
            near: about the warehouse's point, in units. With None, the whole range is sampled for one.
        """
        if near is None:
            samples = [points[:: 1 + len(points) // tuning.ROUGH_POINTS] for points in self._regions(quantities)]
            near = min(self._best_among(self._guide(quantities, x), quantities, x) for x in samples).warehouse_point
        stride = self._stride(quantities)
        return self._downhill(self._guide(quantities, self._window(quantities, near, stride)), quantities, near, stride)

    def closely(self, rough: Candidate) -> Candidate:
        """Go on from a rough candidate in shorter strides, and end on the exact cost if that is quick."""
        quantities = rough.quantities
        near = rough.warehouse_point
        stride = self._stride(quantities)
        if stride > 1 and not self.budget.out_of_time:
            stride = max(1, stride // tuning.STRIDE_REDUCTION)
            guide = self._guide(quantities, self._window(quantities, near, stride))
            near = self._downhill(guide, quantities, near, stride).warehouse_point
        if exact := self._exact_if_quick(quantities, self._window(quantities, near, stride)):
            return self._downhill(exact, quantities, near, stride)
        point = self._window(quantities, near, reach=0)
        return self._best_among(self._exact_if_quick(quantities, point) or self.costs.approximate, quantities, point)

    def scanned(self, quantities: Quantities) -> Candidate | None:
        """The best of all points by the exact cost, which is not convex in them; None if that is not quick."""
        points = self._all_points(quantities)
        starts = range(0, len(points), tuning.POINTS_PER_GROUP)
        exact = self._exact_if_quick(quantities, points[: tuning.POINTS_PER_GROUP], times=len(starts))
        if exact is None:
            return None
        return min(self._best_among(exact, quantities, points[i : i + tuning.POINTS_PER_GROUP]) for i in starts)

    def settled(self, candidate: Candidate) -> Candidate:
        """Choose the retailers' points anew, by the same evaluation that `evaluate` makes.

        Even an exact cost may change in its last digits, since points that are evaluated together share their times.
        """
        quantities = candidate.quantities
        evaluator, _ = self.costs.evaluator_for(quantities)
        return self._best_among(evaluator, quantities, self._window(quantities, candidate.warehouse_point, reach=0))

    def stage_costs(self, trials: Sequence[Quantities], near: Candidate) -> Iterator[np.ndarray]:
        """Estimate `Costs.by_stage` for some quantities with a candidate's step, at the points around its own."""
        window = self._window(near.quantities, near.warehouse_point, self._stride(near.quantities))
        lowest = self._all_points(near.quantities)[0]
        window = window[sum(point < lowest for point in window) :]
        guide = self._guide(near.quantities, window)  # one for all, so that its errors cancel
        for quantities in trials:
            self.budget.spend(self._effort(guide, quantities, window))
            yield self.costs.by_stage(quantities, guide.measures(quantities, window, None))

    def _guide(self, quantities: Quantities, points: range) -> Evaluator:
        """The evaluator with which to search such points: the exact one, unless the rough one is quicker."""
        exact = self._exact_if_quick(quantities, points)
        if self._is_careful:
            return exact or self.costs.approximate
        rough = self.costs.rough
        return exact if exact and exact.cells(quantities, points) <= rough.cells(quantities, points) else rough

    def _exact_if_quick(self, quantities: Quantities, points: range, times: int = 1) -> Evaluator | None:
        """The exact evaluator, if it can take such points so many times with no more than `QUICK_EFFORT`."""
        exact = self.costs.exact
        if exact is None or not exact.is_exact_for(quantities):
            return None
        return exact if times * self._effort(exact, quantities, points) <= tuning.QUICK_EFFORT else None

    def _effort(self, evaluator: Evaluator, quantities: Quantities, points: range) -> float:
        return evaluator.cells(quantities, points) + tuning.RETAILER_EFFORT * (len(quantities) - 1)

    def _window(self, quantities: Quantities, point: float, stride: int = 1, reach: int = tuning.WINDOW_REACH) -> range:
        """So many points on either side of one that is given in units, in steps."""
        centre = round(point / math.gcd(*quantities))
        return range(centre - reach * stride, centre + reach * stride + 1, stride)

    def _downhill(self, evaluator: Evaluator, quantities: Quantities, near: float, stride: int) -> Candidate:
        """Move a window of points until the best is inside it, or until it leaves the region of a waiting warehouse.

        Args:
            near: its first centre, in units.
            stride: between its points, in steps.
        """
        step = math.gcd(*quantities)
        points = self._all_points(quantities)
        reach = tuning.WINDOW_REACH * stride
        centre = min(max(round(near / step), points[0]), points[-1])
        first_region, *others = self._regions(quantities)
        highest = first_region.stop if others and centre < first_region.stop + reach else math.inf
        best = None
        while True:
            window = range(max(centre - reach, points[0]), centre + reach + 1, stride)
            found = self._best_among(evaluator, quantities, window)
            if best is not None and found.cost >= best.cost:
                return best
            best = found
            point = found.warehouse_point // step
            if window[0] < point < window[-1] or not points[0] < point < highest or self.budget.out_of_time:
                return best
            centre = point + reach if point == window[-1] else point - reach

    def _all_points(self, quantities: Quantities) -> range:
        """From never holding stock to all but never running out, in steps."""
        step = math.gcd(*quantities)
        highest = self._mean + tuning.HIGHEST_WAREHOUSE_DEVIATIONS * self._deviation(quantities) + max(quantities[1:])
        return range(-quantities[0] // step, math.ceil(highest / step) + 1)

    def _regions(self, quantities: Quantities) -> list[range]:
        """The points worth a first look: where the warehouse waits for orders, and where it sometimes has stock.

        With a distant supplier these lie far apart. Between them it is always short, and cost hardly changes.
        """
        points = self._all_points(quantities)
        step = math.gcd(*quantities)
        reach = tuning.REGION_DEVIATIONS * self._deviation(quantities)
        waiting = range(points[0], math.ceil(reach / step))
        stocking = range(math.floor((self._mean - quantities[0] - reach) / step), points.stop)
        return [waiting, stocking] if waiting and waiting.stop < stocking.start else [points]

    def _stride(self, quantities: Quantities) -> int:
        """A change in the warehouse's point that changes cost little, in steps."""
        return max(1, int(tuning.STRIDE_OF_DEVIATION * self._deviation(quantities) / math.gcd(*quantities)))

    def _deviation(self, quantities: Quantities) -> float:
        """Of the retailers' orders in the warehouse's lead time. Batches of Q add about Q²/6 to the variance."""
        return math.sqrt(self._variance + sum(q * q for q in quantities[1:]) / 6)

    def _best_among(self, evaluator: Evaluator, quantities: Quantities, points: range) -> Candidate:
        """The cheapest of these points, which are in steps."""
        self.budget.spend(self._effort(evaluator, quantities, points))
        measures = evaluator.measures(quantities, points, None)
        costs = self.costs.parts(quantities, measures).total
        row = int(np.argmin(costs))
        warehouse_point = points[row] * math.gcd(*quantities)
        return Candidate(float(costs[row]), quantities, warehouse_point, measures.reorder_points[row].tolist())
