"""The solver for chains and assemblies under a service target or local control, or with late components."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

from ...model.errors import InputError
from ...model.names import SEARCHES
from ...model.policy import Performance
from ...model.problem.kinds import ChainProblem, ProblemPolicy, TreeProblem
from ..budget import Budget
from ..serial.heuristics import HEURISTICS
from ..serial.per_order import chain_solver
from ..solver import Answer, Method, Solver
from . import tuning
from .bounds import bound_notices, constrained_bound
from .evaluation import evaluate_constrained, lump_notices
from .search import Search
from .single_stage import single_stage_optimum


class ConstrainedSolver(Solver):
    """A search chooses quantities and reorder points together. A heuristic's quantities are kept as they are."""

    def __init__(self, problem: ChainProblem | TreeProblem, budget: Budget) -> None:
        self._problem = problem
        self._budget = budget
        self._bounded = problem.with_least_batch_costs()  # the bounds know only costs per batch

    def methods(self) -> dict[str, Method]:
        searches: dict[str, Method] = {name: partial(self._search, name) for name in SEARCHES}
        return searches | {name: partial(self._heuristic, name) for name in HEURISTICS}

    def best_points(self, quantities: Sequence[int]) -> Answer:
        return self._with_caveat(self._searches.best_points(quantities))

    def lower_bound(self, reallocate: bool) -> float:
        return self._bound

    def evaluate(self, policy: ProblemPolicy) -> Performance[float]:
        return evaluate_constrained(self._problem, policy)

    @cached_property
    def _searches(self) -> Search:
        """Shared by all the methods."""
        return Search(self._problem, self._budget)

    @cached_property
    def _bound(self) -> float:
        return constrained_bound(self._bounded)

    def _search(self, name: str, merge_ties: bool) -> Answer:
        """Start from the relaxation's answer by the serial method of this name. The rule for ties plays no part."""
        problem = self._problem
        brief = replace(self._budget, effort_limit=self._budget.effort + tuning.RELAXATION_EFFORT)
        relaxed = self._solve_relaxation(name, brief)
        self._budget.nodes = brief.nodes
        if relaxed and self._settles_it(relaxed):
            if not relaxed.stopped or self._budget.exhausted:
                return self._with_caveat(relaxed)
            relaxed = self._solve_relaxation(name, self._budget)  # the likely answer is worth a proof
            if relaxed and self._settles_it(relaxed):
                return self._with_caveat(relaxed)
        if isinstance(problem, ChainProblem) and problem.stages == 1 and problem.demand.common_factor == 1:
            return self._single_stage(problem)
        found = self._searches.best_found(relaxed.policy.quantities if relaxed else None)

        echelon_cost = None
        if relaxed is None:
            bound = self._bound
        elif problem.customers.has_target:
            bound = max(relaxed.lower_bound, self._bound)
        else:  # only the control was relaxed
            bound = relaxed.lower_bound
            echelon_cost = min(relaxed.cost, found.cost)  # a chain's local policy is an echelon one too
        return self._with_bound(found, bound)._replace(stopped=self._budget.exhausted, echelon_cost=echelon_cost)

    def _single_stage(self, problem: ChainProblem) -> Answer:
        """The proved optimum of one stage, for which the two kinds of control are the same."""
        found = single_stage_optimum(problem)
        self._budget.nodes += 1
        echelon_cost = found.cost if problem.control == "local" else None
        return self._with_caveat(found._replace(echelon_cost=echelon_cost))

    def _heuristic(self, name: str, merge_ties: bool) -> Answer:
        """The serial heuristic's quantities, with a price on shortage in place of any target."""
        return self._with_bound(self._searches.heuristic(name, merge_ties), self._bound)

    def _with_bound(self, answer: Answer, bound: float) -> Answer:
        """The answer with this lower bound, and with a warning if anything was left out of it."""
        return self._with_caveat(answer._replace(lower_bound=bound).with_notices(*bound_notices(self._bounded)))

    def _with_caveat(self, answer: Answer) -> Answer:
        """The answer, with a warning if real customers may get less service than the normal model says."""
        return answer.with_notices(*lump_notices(self._problem, answer.policy))

    def _solve_relaxation(self, name: str, budget: Budget) -> Answer | None:
        """The answer under echelon control and without targets, where that problem exists and costs no more."""
        problem = self._problem
        if isinstance(problem, TreeProblem) or not problem.customers.backorder_cost:
            return None
        relaxation = problem.without_targets(problem.customers.backorder_cost)
        try:
            relaxation.require_within_limits()
        except InputError:  # without the target, the backorder cost is too small for the limits
            return None
        return chain_solver(relaxation, budget).methods()[name](True)

    def _settles_it(self, relaxed: Answer) -> bool:
        """Whether the relaxation's policy solves this problem: under echelon control, if it meets the targets."""
        if self._problem.control != "echelon":
            return False
        performance = self.evaluate(relaxed.policy)
        return not self._problem.customers.missed_targets(performance.fill_rate, performance.no_stockout)
