"""The best-first search over a network's quantities, on its exact cost wherever that is quick enough."""

import math
from collections.abc import Iterator
from functools import partial

from ..best_first import BestFirstSearch
from . import tuning
from .evaluator import Evaluator
from .points import Candidate, PointSearch
from .quantities import Quantities, neighbours, with_common_factors


def refined(points: PointSearch, start: Quantities) -> Candidate:
    """The best policy found from these quantities. It is never dearer than they are with their best reorder points."""
    first = points.best(start)
    best = _QuantitySearch(points, first).run()
    if best.quantities == start:
        return first
    return min(first, points.best(best.quantities, near=best.warehouse_point))


class _QuantitySearch:
    """One run from a first candidate. Each set of quantities gets only a rough reorder point for the warehouse."""

    def __init__(self, points: PointSearch, first: Candidate) -> None:
        start = first.quantities
        self._points = points
        self._problem = points.costs.problem
        self._evaluator = self._affordable_evaluator(first)
        self._best = points.downhill(self._evaluator, start, first.warehouse_point)
        self._seen = {start}
        mean_quantity = sum(start[1:]) / len(start[1:])
        self._search = BestFirstSearch(
            points.budget,
            effort=tuning.SEARCH_EFFORT,
            slack=tuning.SLACK + tuning.JAGGED_SLACK / mean_quantity,
            patience=tuning.PATIENCE_PER_STAGE * len(start),
        )

    def run(self) -> Candidate:
        """Try the common factors before all else. Returns the incumbent."""
        start = self._best
        self._search.open(0.0, partial(self._try_next, start, with_common_factors(self._problem, start.quantities)))
        self._add(start)
        self._search.run()
        return self._best

    def _affordable_evaluator(self, first: Candidate) -> Evaluator:
        """The network's own evaluator, unless the search could try too few quantities with it."""
        evaluator, _ = self._points.costs.evaluator_for(first.quantities)
        centre = first.warehouse_point // math.gcd(*first.quantities)
        window = range(centre - tuning.WINDOW_REACH, centre + tuning.WINDOW_REACH + 1)
        if tuning.LEAST_EXACT_TRIES * evaluator.effort(first.quantities, window) > tuning.SEARCH_EFFORT:
            return self._points.costs.approximate
        return evaluator

    def _try_next(self, origin: Candidate, untried: Iterator[Quantities]) -> bool:
        """Evaluate one neighbour of a candidate, since each is dear. Returns False if none was left."""
        quantities = next((q for q in untried if q not in self._seen), None)
        if quantities is None:
            return False
        self._seen.add(quantities)
        self._points.budget.nodes += 1
        near = origin.warehouse_point - tuning.POINT_PER_QUANTITY * (quantities[0] - origin.quantities[0])
        self._add(self._points.downhill(self._evaluator, quantities, near))
        return True

    def _add(self, candidate: Candidate) -> None:
        """File a candidate, and queue its neighbours."""
        self._search.note(candidate.cost)
        self._best = min(self._best, candidate)
        untried = neighbours(self._problem, candidate.quantities)
        self._search.open(candidate.cost, partial(self._try_next, candidate, untried))
