"""The solver for the paper's model: echelon control, and no service target."""

from collections.abc import Sequence
from functools import cached_property, partial

from ...model.policy import Performance
from ...model.problem.kinds import ChainProblem, ProblemPolicy
from ..budget import Budget
from ..solver import Answer, Method, Solver
from .bound import induced_penalty
from .evaluation import performance_of, stock_in_chain
from .heuristics import HEURISTICS
from .optimal import optimal
from .prepared import PreparedChain, to_ratios
from .refined import refined


class SerialSolver(Solver):
    """Each method chooses quantities, and the recursion gives their best reorder points."""

    def __init__(self, problem: ChainProblem, budget: Budget) -> None:
        self._problem = problem
        self._budget = budget

    @cached_property
    def _prepared(self) -> PreparedChain:
        """Shared by all the methods."""
        return PreparedChain(self._problem, self._budget)

    def methods(self) -> dict[str, Method]:
        heuristics: dict[str, Method] = {name: partial(self._heuristic, name) for name in HEURISTICS}
        return {"optimal": self._optimal, "refined": self._refined, **heuristics}

    def best_points(self, quantities: Sequence[int]) -> Answer:
        return self._answer(to_ratios(quantities))

    def lower_bound(self, reallocate: bool) -> float:
        return induced_penalty(self._prepared, reallocate) - self._problem.cost_offset

    def evaluate(self, policy: ProblemPolicy) -> Performance[float]:
        return performance_of(self._problem, policy.quantities, stock_in_chain(self._problem, policy))

    def _optimal(self, merge_ties: bool) -> Answer:
        """The optimum does not depend on the rule for ties."""
        state = optimal(self._prepared)
        bound = state.lower_bound - self._problem.cost_offset
        return self._answer(state.ratios, bound, stopped=not state.has_reached_gap)

    def _refined(self, merge_ties: bool) -> Answer:
        ratios = refined(self._prepared, merge_ties)
        return self._answer(ratios, self.lower_bound(reallocate=True), stopped=self._budget.out_of_time)

    def _heuristic(self, name: str, merge_ties: bool) -> Answer:
        ratios = HEURISTICS[name](self._prepared, merge_ties)
        return self._answer(ratios, self.lower_bound(reallocate=True))

    def _answer(self, ratios: Sequence[int], lower_bound: float = 0.0, stopped: bool = False) -> Answer:
        """The policy with these ratios, at its true cost. No cost is negative, so 0 is a bound too."""
        cost = self._prepared.cost(ratios) - self._problem.cost_offset
        return Answer(self._prepared.policy(ratios), cost, max(lower_bound, 0.0), stopped)
