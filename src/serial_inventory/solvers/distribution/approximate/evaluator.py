"""The approximate evaluation of a whole network."""

import math
from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np

from ....model.problem.kinds import DistributionProblem
from .. import tuning
from ..evaluator import StockMeasures, transforms_for
from ..warehouse_position import WarehousePosition
from .delays import WarehouseTime
from .orders import Orders, OrderVolume
from .retailer import ApproximateRetailer, Competition


class ApproximateEvaluator:
    """The `Evaluator` for any demand and any volumes."""

    def __init__(self, problem: DistributionProblem, fineness: tuning.Fineness) -> None:
        self._fineness = fineness
        self._problem = problem
        self._warehouse_times = {time: WarehouseTime(time) for time in dict.fromkeys(problem.warehouse.times)}
        self._longest = max(time.longest for time in self._warehouse_times.values())
        self._retailers: dict[tuple[int, int], ApproximateRetailer] = {}

    def cells(self, quantities: Sequence[int], warehouse_points: range) -> float:
        """The size of `measures`."""
        position = WarehousePosition(quantities, warehouse_points)
        laws = [retailer.law for retailer in self._retailers_for(quantities)]
        young_times, old_times = self._times(OrderVolume(laws, quantities[1:]), position)
        total = 0.0
        for law, time in zip(laws, self._problem.warehouse.times, strict=True):
            spans = len(young_times) + len(old_times)
            if time.parts:
                spans += tuning.DELAY_SPANS_FACTOR * self._fineness.fewest_spans
            # A lattice with more points allowed does not always need them, so only the root of that factor is counted.
            total += spans * self._fineness.shortfall_points * math.sqrt(law.resolution)
        return total * transforms_for(warehouse_points)

    def measures(
        self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None
    ) -> StockMeasures:
        """Evaluate one policy for each reorder point of the warehouse. `Evaluator.measures` describes the arguments.

        The points share their spans of time, so the results are most accurate for a single one.
        """
        position = WarehousePosition(quantities, warehouse_points)
        retailers = self._retailers_for(quantities)
        laws = [retailer.law for retailer in retailers]
        young_times, old_times = self._times(OrderVolume(laws, quantities[1:]), position)

        orders = Orders(laws, quantities[1:], position.step, young_times, self._fineness, up_to_own_order=True)
        young = (Competition(young_times, tails) for tails in orders.for_each_retailer())
        old: Iterator[Competition | None] = repeat(None)
        if len(old_times):
            later = Orders(laws, quantities[1:], position.step, old_times, self._fineness, up_to_own_order=False)
            old = (Competition(old_times, tails) for tails in later.for_each_retailer())

        fewest_spans = self._fineness.fewest_spans
        delays = {time: law.delays(young_times, fewest_spans) for time, law in self._warehouse_times.items()}
        # If the young times end before τ₀, the warehouse has run out by then, and its stock is all but 0 at either.
        warehouse_stock = position.mean_stock(*orders.of_all())
        columns = []
        for i, retailer in enumerate(retailers):
            point = None if points is None else points[i]
            its_delays = delays[self._problem.warehouse.times[i]]
            own, on_shelf = retailer.measures(quantities[1 + i], position, next(young), next(old), its_delays, point)
            columns.append(own)
            warehouse_stock += on_shelf
        return StockMeasures.of(warehouse_stock, columns)

    def _retailers_for(self, quantities: Sequence[int]) -> list[ApproximateRetailer]:
        """Each counts in the largest lots that divide its quantity and its order sizes."""
        found = []
        for i, chain in enumerate(self._problem.retailers):
            lot = math.gcd(chain.demand.common_factor, quantities[1 + i])
            if (i, lot) not in self._retailers:
                self._retailers[i, lot] = ApproximateRetailer(chain, lot, self._fineness)
            found.append(self._retailers[i, lot])
        return found

    def _times(self, volume: OrderVolume, position: WarehousePosition) -> tuple[np.ndarray, np.ndarray]:
        """The times t of equations (2) and (3) in which it is open whether a lot is owed. There may be none of (3)."""
        lowest = position.step * position.lowest_point
        highest = position.step * position.highest_point + position.quantity
        end = min(volume.time_to_exceed(highest), self._longest)
        latest_start = min(max(lowest, 0) / volume.mean, end)
        start = (lowest - volume.spread(latest_start, tuning.TIME_DEVIATIONS)) / volume.mean
        young = volume.times(max(start, 0.0), end, self._fineness.fewest_spans)
        if position.largest_deficit == 0:
            return young, np.empty(0)
        return young, volume.times(0.0, volume.time_to_exceed(position.largest_deficit), self._fineness.fewest_spans)
