"""The solver for a warehouse and its retailers."""

from collections.abc import Sequence
from functools import cached_property, partial

from ...model.names import SEARCHES
from ...model.policy import Performance
from ...model.problem.kinds import DistributionProblem, ProblemPolicy
from ..best_first import RAN_OUT_OF_EFFORT
from ..budget import Budget
from ..solver import Answer, Method, Solver
from .bound.network import distribution_bound
from .costs import Costs
from .heuristics import HEURISTICS, eoq, uncoordinated
from .quantities import Quantities
from .search.points import Candidate, PointSearch
from .search.refined import refined


class DistributionSolver(Solver):
    """Every method chooses quantities, and gets the best reorder points for them. There are no ties to merge."""

    def __init__(self, problem: DistributionProblem, budget: Budget) -> None:
        self._problem = problem
        self._budget = budget

    @cached_property
    def _points(self) -> PointSearch:
        return PointSearch(Costs(self._problem), self._budget)

    @cached_property
    def _bound(self) -> float:
        return distribution_bound(self._problem.with_least_batch_costs())

    @cached_property
    def _batches_as_orders(self) -> DistributionProblem:
        """As the heuristics see the problem."""
        return self._problem.with_batches_as_orders()

    def methods(self) -> dict[str, Method]:
        searches: dict[str, Method] = dict.fromkeys(SEARCHES, self._search)
        return searches | {name: partial(self._heuristic, name) for name in HEURISTICS}

    def best_points(self, quantities: Sequence[int]) -> Answer:
        points = self._points
        best = points.scanned(tuple(quantities)) or points.closely(points.roughly(tuple(quantities)))
        return self._answer(points.settled(best))

    def lower_bound(self, reallocate: bool) -> float:
        return self._bound

    def evaluate(self, policy: ProblemPolicy) -> Performance[float]:
        return self._points.costs.performance(policy)

    def _starts(self) -> list[list[Quantities]]:
        """In families: the heuristics' quantities, and those of stages that each mind their own costs."""
        problem = self._problem
        heuristics = [heuristic(self._batches_as_orders) for heuristic in HEURISTICS.values()]
        if problem.warehouse.order_cost or any(retailer.order_costs for retailer in problem.retailers):
            for at_warehouse, at_retailers in (True, False), (False, True), (False, False):  # ordering up to a level
                heuristics.append(
                    eoq(problem.with_batches_as_orders(at_warehouse=at_warehouse, at_retailers=at_retailers))
                )
        families = [heuristics, [uncoordinated(self._batches_as_orders)]]
        if problem.warehouse.order_cost:
            families.append([uncoordinated(problem.with_batches_as_orders(at_warehouse=False))])
        return families

    def _search(self, merge_ties: bool) -> Answer:
        best, was_cut_short = refined(self._points, self._starts())
        answer = self._answer(best)._replace(lower_bound=self._bound, stopped=self._budget.exhausted)
        return answer.with_notices(RAN_OUT_OF_EFFORT) if was_cut_short else answer

    def _heuristic(self, name: str, merge_ties: bool) -> Answer:
        return self.best_points(HEURISTICS[name](self._batches_as_orders))._replace(lower_bound=self._bound)

    def _answer(self, candidate: Candidate) -> Answer:
        """The candidate, with a warning if its cost is approximate."""
        _, notices = self._points.costs.evaluator_for(candidate.quantities, candidate.warehouse_point)
        return Answer(candidate.policy, candidate.cost, notices=notices)
