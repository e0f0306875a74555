"""The cost of a network's policy, and the best reorder points for given quantities."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.demand import Normal
from ...model.distribution import Distribution
from ...model.errors import InputError
from ...model.policy import Performance, Policy
from ..budget import Budget
from .approximate import ApproximateEvaluator
from .evaluator import Evaluator, StockMeasures
from .exact import ExactEvaluator

APPROXIMATE = "cost and service are approximate, since {}; `simulate` can check them"
_MOST_EFFORT = 1.5e10  # of one exact evaluation
_WHOLE_SCAN = 1e9  # up to this effort, every reorder point of the warehouse is tried
_ROWS = 48  # of those, at a time
_WINDOW = 2  # otherwise, so many on either side of the best so far

Quantities = tuple[int, ...]  # the warehouse's, and then the retailers'


class Plan(NamedTuple):
    """A policy with the retailers' best reorder points."""

    cost: float
    quantities: Quantities
    warehouse_point: int
    points: list[int]


class Costs:
    """For one network."""

    def __init__(self, network: Distribution, budget: Budget | None = None) -> None:
        self.network, self.budget, self.order = network, budget or Budget(), [network.warehouse, *network.retailers]
        self.approximate = ApproximateEvaluator(network)
        self.exact = None if any(isinstance(demand, Normal) for demand in network.demands) else ExactEvaluator(network)
        shops, lead_time = network.shops, network.lead_times[network.warehouse]
        self.rates = np.array([shop.demand.units_per_time for shop in shops])
        self._holding = np.array([network.local_holding_costs[j] for j in self.order])
        self._shortage = np.array([shop.backorder_cost for shop in shops])
        self._ordering = np.array([network.fixed_costs[j] for j in self.order]) * [self.rates.sum(), *self.rates]
        self.transit = self._holding[0] * math.fsum(
            rate * shop.lead_times[0] for rate, shop in zip(self.rates, shops, strict=True)
        )
        self._mean = self.rates.sum() * lead_time
        self._variance = sum(shop.demand.variance_per_time for shop in shops) * lead_time

    def evaluator(self, quantities: Quantities, point: int | None = None) -> tuple[Evaluator, list[str]]:
        """The exact one wherever it can be used; and otherwise a warning. Without a `point`, it must suit any."""
        if not self.exact:
            return self.approximate, [APPROXIMATE.format("demand is normal")]
        step = math.gcd(*quantities)
        lowest = min(-quantities[0], point or 0) // step
        if self.exact.effort(quantities, range(lowest, lowest + 1)) > _MOST_EFFORT:
            return self.approximate, [APPROXIMATE.format("the volumes are too large for the exact method")]
        if not self.exact.is_exact_for(quantities):
            raise InputError(
                "an exact cost needs each retailer's quantity to be a multiple of its order sizes' common factor"
            )
        return self.exact, []

    def performance(self, policy: Policy) -> Performance[float]:
        """All the measures of a policy."""
        points, quantities = ([values[j] for j in self.order] for values in self.network.rules(policy))
        (evaluator, warnings), point = self.evaluator(tuple(quantities), points[0]), points[0] // math.gcd(*quantities)
        found = evaluator.measures(quantities, range(point, point + 1), points[1:])
        ordering, holding, shortage = (float(part[0]) for part in self._parts(tuple(quantities), found))

        def by_stage(warehouse: float | None, retailers: np.ndarray) -> tuple:
            values = retailers[0].tolist()
            values.insert(self.network.warehouse, warehouse)
            return tuple(values)

        return Performance(
            cost=ordering + holding + float(self.transit) + shortage,
            ordering_cost=ordering,
            holding_cost=holding,
            transit_cost=float(self.transit),
            backorder_cost=shortage,
            on_hand=by_stage(float(found.warehouse_stock[0]), found.on_hand),
            backorders=float(found.backorders.sum()),
            fill_rate=float(np.average(found.fill_rates[0], weights=self.rates)),
            no_stockout=float(found.no_stockouts.mean()),
            retailer_backorders=by_stage(None, found.backorders),
            retailer_fill_rates=by_stage(None, found.fill_rates),
            retailer_no_stockouts=by_stage(None, found.no_stockouts),
            warnings=tuple(warnings),
        )

    def policy(self, plan: Plan) -> Policy:
        """In the order of the network's stages."""
        places = np.argsort(self.order)
        points = [plan.warehouse_point, *plan.points]
        return Policy(reorder_points=[points[j] for j in places], order_quantities=[plan.quantities[j] for j in places])

    def best_points(self, quantities: Quantities, near: float | None = None) -> Plan:
        """Cost is not convex in the warehouse's reorder point, so all are tried where that is affordable.

        Otherwise the search goes downhill in ever shorter strides, from `near` or from the approximation's best.
        """
        evaluator, candidates = self.evaluator(quantities)[0], self._candidates(quantities)
        parts = [candidates[i : i + _ROWS] for i in range(0, min(len(candidates), 100 * _ROWS), _ROWS)]
        if len(parts) < 100 and len(parts) * evaluator.effort(quantities, parts[0]) < _WHOLE_SCAN:
            return min(self._best_among(evaluator, quantities, part) for part in parts)
        if near is None:
            near = self.rough_point(quantities)
        stride = self.stride(quantities)
        while True:
            plan = self.downhill(evaluator, quantities, near, stride)
            if stride == 1 or self.budget.out_of_time:
                return plan
            near, stride = plan.warehouse_point, max(1, stride // 4)

    def rough_point(self, quantities: Quantities) -> int:
        """The warehouse's best reorder point by the approximation, among a few across its whole range."""
        candidates = self._candidates(quantities)
        return self._best_among(self.approximate, quantities, candidates[:: 1 + len(candidates) // 16]).warehouse_point

    def stride(self, quantities: Quantities) -> int:
        """A change in the warehouse's reorder point, in steps, that changes cost little."""
        return max(1, int((self._deviation(quantities) / 6 + quantities[0] / 50) / math.gcd(*quantities)))

    def downhill(self, evaluator: Evaluator, quantities: Quantities, near: float, stride: int) -> Plan:
        """Move a window of the warehouse's reorder points until the best is inside it."""
        step, candidates = math.gcd(*quantities), self._candidates(quantities)
        centre, best = min(max(round(near / step), candidates[0]), candidates[-1]), None
        while True:
            window = range(max(centre - _WINDOW * stride, candidates[0]), centre + _WINDOW * stride + 1, stride)
            plan = self._best_among(evaluator, quantities, window)
            if best and plan.cost >= best.cost:
                return best
            best, point = plan, plan.warehouse_point // step
            if window[0] < point < window[-1] or point == candidates[0] or self.budget.out_of_time:
                return best
            centre = point + (_WINDOW if point == window[-1] else -_WINDOW) * stride

    def _candidates(self, quantities: Quantities) -> range:
        """From never holding stock to all but never running out, in steps."""
        step, top = math.gcd(*quantities), self._mean + 6 * self._deviation(quantities) + max(quantities[1:])
        return range(-quantities[0] // step, math.ceil(top / step) + 1)

    def _deviation(self, quantities: Quantities) -> float:
        return math.sqrt(self._variance + sum(q * q for q in quantities[1:]) / 6)

    def _best_among(self, evaluator: Evaluator, quantities: Quantities, points: range) -> Plan:
        self.budget.effort[0] += evaluator.effort(quantities, points)
        found = evaluator.measures(quantities, points, None)
        costs = sum(self._parts(quantities, found)) + self.transit
        row = int(np.argmin(costs))
        return Plan(
            float(costs[row]), quantities, points[row] * math.gcd(*quantities), found.reorder_points[row].tolist()
        )

    def _parts(self, quantities: Sequence[int], found: StockMeasures) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Ordering, holding and backorder costs."""
        holding = self._holding[0] * found.warehouse_stock + (found.on_hand * self._holding[1:]).sum(axis=1)
        return (
            np.full(len(holding), (self._ordering / quantities).sum()),
            holding,
            (found.backorders * self._shortage).sum(axis=1),
        )
