"""The solver for chains and assemblies under a service target or local control."""

from collections.abc import Sequence
from functools import cached_property, partial

from ...model.errors import InputError
from ...model.lot_search import fit_to_rules
from ...model.names import SEARCHES
from ...model.policy import Performance
from ...model.problem import ChainProblem, ProblemPolicy, TreeProblem
from ..budget import Budget
from ..serial.heuristics import HEURISTICS
from ..serial.prepared import PreparedChain, to_quantities
from ..serial.solver import SerialSolver
from ..solver import Answer, Method, Solver
from .bounds import constrained_bound
from .evaluation import evaluate_constrained
from .search import best_found, best_points


class ConstrainedSolver(Solver):
    """A search chooses quantities and reorder points together. A heuristic's quantities are kept as they are."""

    def __init__(self, problem: ChainProblem | TreeProblem, budget: Budget) -> None:
        self._problem = problem
        self._budget = budget

    def methods(self) -> dict[str, Method]:
        searches: dict[str, Method] = {name: partial(self._search, name) for name in SEARCHES}
        return searches | {name: partial(self._heuristic, name) for name in HEURISTICS}

    def best_points(self, quantities: Sequence[int]) -> Answer:
        return best_points(self._problem, quantities, self._budget)

    def lower_bound(self, reallocate: bool) -> float:
        return self._bound

    def evaluate(self, policy: ProblemPolicy) -> Performance[float]:
        return evaluate_constrained(self._problem, policy)

    @cached_property
    def _bound(self) -> float:
        return constrained_bound(self._problem)

    def _search(self, name: str, merge_ties: bool) -> Answer:
        """Start from the relaxation's answer by the serial method of this name. The rule for ties plays no part."""
        problem = self._problem
        relaxed = self._solve_relaxation(name)
        if relaxed and problem.control == "echelon" and self._meets_targets(relaxed.policy):
            return relaxed
        found = best_found(problem, relaxed.policy.quantities if relaxed else None, self._budget)

        echelon_cost = None
        if relaxed is None:
            bound = self._bound
        elif problem.customers.has_target:
            bound = max(relaxed.lower_bound, self._bound)
        else:  # only the control was relaxed
            bound = relaxed.lower_bound
            echelon_cost = min(relaxed.cost, found.cost)  # a chain's local policy is an echelon one too
        if name == "optimal" and self._has_one_choice():
            bound = max(bound, found.cost)
        return found._replace(lower_bound=bound, stopped=self._budget.exhausted, echelon_cost=echelon_cost)

    def _heuristic(self, name: str, merge_ties: bool) -> Answer:
        """The serial heuristic's quantities, with a price on shortage in place of any target."""
        problem = self._problem
        priced = problem.chain.without_targets(problem.chain.shortage_price)
        quantities: Sequence[int] = to_quantities(HEURISTICS[name](PreparedChain(priced), merge_ties))
        if isinstance(problem, TreeProblem):
            by_item = dict(zip(problem.chain_order, quantities, strict=True))
            in_tree = [by_item[item] for item in range(problem.stages)]
            quantities = fit_to_rules(problem.lot_rules, in_tree, problem.holding_costs)
        return self.best_points(quantities)._replace(lower_bound=self._bound)

    def _solve_relaxation(self, name: str) -> Answer | None:
        """The answer under echelon control and without targets, where that problem exists and costs no more."""
        problem = self._problem
        if isinstance(problem, TreeProblem) or not problem.customers.backorder_cost:
            return None
        relaxation = problem.without_targets(problem.customers.backorder_cost)
        try:
            relaxation.require_within_limits()
        except InputError:  # without the target, the backorder cost is too small for the limits
            return None
        return SerialSolver(relaxation, self._budget).methods()[name](True)

    def _meets_targets(self, policy: ProblemPolicy) -> bool:
        performance = self.evaluate(policy)
        return not self._problem.customers.missed_targets(performance.fill_rate, performance.no_stockout)

    def _has_one_choice(self) -> bool:
        """Whether there is one stage with one allowed quantity. Its best shift is then the optimum."""
        rules = self._problem.lot_rules
        return self._problem.stages == 1 and rules is not None and len(rules.allowed(0)) == 1
