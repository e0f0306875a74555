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
        self._guide_for = costs.careful_guide_for if is_careful else costs.guide_for
        self.costs = costs
        self.budget = budget
        demands = [retailer.demand for retailer in costs.problem.retailers]
        rate = sum(demand.units_per_time for demand in demands)
        time = costs.problem.warehouse.longest_time
        self._mean = rate * time.mean  # of all demand in that time
        self._variance = sum(demand.variance_per_time for demand in demands) * time.mean + rate**2 * time.variance

    def best(self, quantities: Quantities) -> Candidate:
        """The best policy with these quantities, at the very cost that `evaluate` gives it.

        Cost is not convex in the warehouse's point, so every point is tried where that is affordable.
        """
        return self.settled(self.scanned(quantities) or self.closely(min(self.by_region(quantities))))

    def closely(self, found: Candidate) -> Candidate:
        """Go downhill from a rough candidate in ever shorter strides, and end on the exact cost if that is quick."""
        quantities = found.quantities
        evaluator, _ = self.costs.evaluator_for(quantities)
        stride = self._first_stride(quantities)
        for _ in range(tuning.STRIDE_REDUCTIONS):
            if stride > 1 and not self.budget.out_of_time:
                stride = max(1, stride // tuning.STRIDE_REDUCTION)
                found = self._guided_downhill(quantities, found.warehouse_point, stride)

        window = self._window(quantities, found.warehouse_point)
        if evaluator is self.costs.exact and evaluator.effort(quantities, window) < tuning.POLISH_EFFORT:
            return self.downhill(evaluator, quantities, found.warehouse_point, stride)
        centre = window[tuning.WINDOW_REACH : tuning.WINDOW_REACH + 1]
        is_quick = evaluator.effort(quantities, centre) < tuning.POLISH_EFFORT
        return self._best_among(evaluator if is_quick else self.costs.approximate, quantities, centre)

    def settled(self, candidate: Candidate) -> Candidate:
        """Choose the retailers' points anew, by the same evaluation that `evaluate` makes.

        Even an exact cost may change in its last digits, since points that are evaluated together share their times.
        """
        quantities = candidate.quantities
        evaluator, _ = self.costs.evaluator_for(quantities)
        point = candidate.warehouse_point // math.gcd(*quantities)
        return self._best_among(evaluator, quantities, range(point, point + 1))

    def by_region(self, quantities: Quantities) -> list[Candidate]:
        """A quick estimate of the best policy in each of the one or two regions of the warehouse's point."""
        sampled = []
        for points in self._regions(quantities):
            sample = points[:: 1 + len(points) // tuning.ROUGH_POINTS]
            sampled.append(self._best_among(self._guide_for(quantities, sample), quantities, sample))
        if sampled[0].cost > sampled[-1].cost * (1 + tuning.REGION_SLACK):
            del sampled[0]  # waiting is clearly dearer
        return [self.roughly(quantities, start.warehouse_point) for start in sampled]

    def roughly(self, quantities: Quantities, near: float) -> Candidate:
        """A quick estimate of the best policy whose warehouse's point is about `near`, to within a stride."""
        return self._guided_downhill(quantities, near, self._first_stride(quantities))

    def stage_costs(self, trials: Sequence[Quantities], near: Candidate) -> Iterator[np.ndarray]:
        """Estimate `Costs.by_stage` for each of some quantities, at the warehouse's points around a candidate's.

        The greatest common divisor of each trial must divide that of the candidate's quantities.
        """
        window = self._window(near.quantities, near.warehouse_point, self._first_stride(near.quantities))
        lowest = self._all_points(near.quantities)[0]
        window = window[sum(point < lowest for point in window) :]

        def in_steps_of(quantities: Quantities) -> range:
            """In finer steps, a position is lower on average by half of what the step has lost, so the points rise."""
            ratio = math.gcd(*near.quantities) // math.gcd(*quantities)
            rise = (ratio - 1) // 2
            return range(ratio * window.start + rise, ratio * window[-1] + rise + 1, ratio * window.step)

        finest = min(trials, key=lambda quantities: math.gcd(*quantities))
        guide = self._guide_for(finest, in_steps_of(finest))  # one for all, so that its errors cancel
        for quantities in trials:
            self.budget.spend(guide.effort(quantities, in_steps_of(quantities)))
            yield self.costs.by_stage(quantities, guide.measures(quantities, in_steps_of(quantities), None))

    def _guided_downhill(self, quantities: Quantities, near: float, stride: int) -> Candidate:
        """The exact cost takes longer the wider a window is, so the evaluator is chosen for each stride."""
        guide = self._guide_for(quantities, self._window(quantities, near, stride))
        return self.downhill(guide, quantities, near, stride)

    def scanned(self, quantities: Quantities) -> Candidate | None:
        """The best of all points by the exact cost; None if trying them would take too long."""
        evaluator, _ = self.costs.evaluator_for(quantities)
        points = self._all_points(quantities)
        starts = range(0, len(points), tuning.POINTS_PER_GROUP)
        if evaluator is not self.costs.exact or len(starts) >= tuning.MOST_GROUPS:
            return None
        groups = [points[start : start + tuning.POINTS_PER_GROUP] for start in starts]
        if len(groups) * evaluator.effort(quantities, groups[0]) >= tuning.WHOLE_SCAN_EFFORT:
            return None
        return min(self._best_among(evaluator, quantities, group) for group in groups)

    def _window(self, quantities: Quantities, point: float, stride: int = 1) -> range:
        """The points around one that is given in units, in steps."""
        centre = round(point / math.gcd(*quantities))
        reach = tuning.WINDOW_REACH * stride
        return range(centre - reach, centre + reach + 1, stride)

    def downhill(self, evaluator: Evaluator, quantities: Quantities, near: float, stride: int) -> Candidate:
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

    def _first_stride(self, quantities: Quantities) -> int:
        """A change in the warehouse's point that changes cost little, in steps."""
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
