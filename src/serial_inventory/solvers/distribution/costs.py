"""The cost of a policy in a distribution network, exactly wherever that can be done."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.notices import Concern, Notice, texts_of
from ...model.policy import Performance
from ...model.problem.kinds import DistributionProblem, ProblemPolicy
from . import tuning
from .approximate.evaluator import ApproximateEvaluator
from .evaluator import Evaluator, StockMeasures
from .exact.evaluator import ExactEvaluator

_APPROXIMATE = "cost and service are approximate, since {}; `simulate` can check them"
_FOR_LARGE_VOLUMES = Notice(
    Concern.APPROXIMATE, _APPROXIMATE.format("the volumes or order sizes are too large for the exact method")
)
_FOR_LONG_TIMES = Notice(
    Concern.APPROXIMATE,
    _APPROXIMATE.format("the warehouse's longest wait for goods spans too many customers for the exact method"),
)


class CostParts(NamedTuple):
    """Per unit of time, for one set of quantities. The arrays have an entry for each reorder point of the warehouse."""

    ordering: float
    holding: np.ndarray
    backorder: np.ndarray
    total: np.ndarray  # with transit


class Costs:
    """The evaluators of one network, and its prices. Quantities are the warehouse's, and then the retailers'."""

    def __init__(self, problem: DistributionProblem) -> None:
        retailers = problem.retailers
        self.problem = problem
        self.approximate = ApproximateEvaluator(problem, tuning.FINE)
        self.rough = ApproximateEvaluator(problem, tuning.ROUGH)
        law = next((x.demand.name for x in retailers if not x.demand.has_poisson_arrivals), None)
        exact = None if law else ExactEvaluator(problem)
        self._why_not_exact = (
            Notice(Concern.APPROXIMATE, _APPROXIMATE.format(f"demand is {law}")) if law else _FOR_LONG_TIMES
        )
        self.exact = None if exact is None or exact.needs_too_many_nodes else exact

        self._rates = np.array([retailer.demand.units_per_time for retailer in retailers])
        self._holding_costs = np.array([retailer.holding_costs[0] for retailer in retailers])
        self._backorder_costs = np.array([retailer.customers.backorder_cost for retailer in retailers])
        self._flows = np.array([self._rates.sum(), *self._rates])
        self._fixed_costs = np.array([problem.warehouse.fixed_cost, *(x.fixed_costs[0] for x in retailers)], float)
        self._paying_per_order = {stage: x for stage, x in enumerate(retailers, start=1) if x.order_costs}

    def evaluator_for(
        self, quantities: Sequence[int], warehouse_point: int = 0
    ) -> tuple[Evaluator, tuple[Notice, ...]]:
        """The exact evaluator where it can be used, and otherwise the approximate one with a warning.

        The work grows as the warehouse's reorder point falls. It is judged at −Q₀, the lowest that a search tries, or
        at `warehouse_point` if that is lower. So a solution is evaluated later just as it was found.
        """
        if self.exact is None:
            return self.approximate, (self._why_not_exact,)
        lowest = min(-quantities[0], warehouse_point) // math.gcd(*quantities)
        if self.exact.cells(quantities, range(lowest, lowest + 1)) > tuning.MOST_EXACT_CELLS:
            return self.approximate, (_FOR_LARGE_VOLUMES,)
        if not self.exact.is_exact_for(quantities):
            raise InputError(
                "an exact cost needs each retailer's quantity to be a multiple of its order sizes' common factor; "
                "`simulate` takes any quantities"
            )
        return self.exact, ()

    def parts(self, quantities: Sequence[int], measures: StockMeasures) -> CostParts:
        """Price an evaluator's measures."""
        ordering = float(self._ordering(quantities).sum())
        holding = self.problem.warehouse.holding_cost * measures.warehouse_stock + self.problem.waiting_cost
        holding = holding + (measures.on_hand * self._holding_costs).sum(axis=1)
        backorder = (measures.backorders * self._backorder_costs).sum(axis=1)
        return CostParts(ordering, holding, backorder, ordering + holding + backorder + self.problem.transit_cost)

    def by_stage(self, quantities: Sequence[int], measures: StockMeasures) -> np.ndarray:
        """The cost that a policy can change: a row for each point of the warehouse, and a column for each stage."""
        at_warehouse = self.problem.warehouse.holding_cost * measures.warehouse_stock
        at_retailers = measures.on_hand * self._holding_costs + measures.backorders * self._backorder_costs
        return np.column_stack([at_warehouse, at_retailers]) + self._ordering(quantities)

    def _ordering(self, quantities: Sequence[int]) -> np.ndarray:
        """What each stage pays for its batches and orders."""
        batch_costs = self._fixed_costs.copy()
        if per_order := self.problem.warehouse.order_cost:
            batch_costs[0] += per_order.cost * per_order.orders_per_batch(quantities)
        for stage, retailer in self._paying_per_order.items():
            batch_costs[stage] = retailer.cost_of_batch(0, quantities[stage])
        return batch_costs * self._flows / quantities

    def performance(self, policy: ProblemPolicy) -> Performance[float]:
        """All the measures of one policy."""
        warehouse_point, *retailer_points = policy.reorder_points
        evaluator, notices = self.evaluator_for(policy.quantities, warehouse_point)
        in_steps = warehouse_point // math.gcd(*policy.quantities)
        measures = evaluator.measures(policy.quantities, range(in_steps, in_steps + 1), retailer_points)
        parts = self.parts(policy.quantities, measures)
        return Performance(
            cost=parts.total.item(),
            ordering_cost=parts.ordering,
            holding_cost=parts.holding.item(),
            transit_cost=self.problem.transit_cost,
            backorder_cost=parts.backorder.item(),
            on_hand=(measures.warehouse_stock.item(), *measures.on_hand[0].tolist()),
            backorders=float(measures.backorders.sum()),
            fill_rate=float(np.average(measures.fill_rates[0], weights=self._rates)),
            no_stockout=float(measures.no_stockouts.mean()),
            retailer_backorders=(None, *measures.backorders[0].tolist()),
            retailer_fill_rates=(None, *measures.fill_rates[0].tolist()),
            retailer_no_stockouts=(None, *measures.no_stockouts[0].tolist()),
            warnings=texts_of(notices),
        )
