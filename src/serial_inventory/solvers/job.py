"""One network on its way through the solvers: translated once, and then solved by as many methods as are wanted."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..model.errors import InputError, InternalError
from ..model.names import SEARCHES
from ..model.network import Network, changed, require_network
from ..model.notices import Concern, Notice
from ..model.policy import Policy
from ..model.problem.translation import translate
from .budget import Budget
from .choice import method_of, solver_for
from .solution import Solution, build_solution
from .solver import Answer, approximations_of


class Job:
    """A network with its problem and its solver. Arguments and results are in the user's units and order."""

    def __init__(self, network: Network, budget: Budget | None = None) -> None:
        self.network = require_network(network)
        self.budget = budget or Budget()
        self._translation = translate(network)
        self._solver = solver_for(self._translation.problem, self.budget)

    def solve(self, method: str, *, merge_ties: bool = True, compare_controls: bool = False) -> Solution:
        """Run one method. With `compare_controls`, a search also says what the other kind of control would cost."""
        return self.solution(method, self.answer(method, merge_ties=merge_ties, compare_controls=compare_controls))

    def solution(self, method: str, answer: Answer) -> Solution:
        """The second half of `solve`."""
        return build_solution(method, answer, self._translation, self.budget.nodes)

    def answer(self, method: str, *, merge_ties: bool, compare_controls: bool) -> Answer:
        """The first half, for a caller that wants the kinds of the notices too."""
        answer = method_of(self._solver, method)(merge_ties)
        lot_rules = self._translation.problem.lot_rules
        if lot_rules and not lot_rules.allow(answer.policy.quantities):
            raise InternalError(f"{method} gave quantities that break the lot rules")
        if compare_controls and method in SEARCHES:
            answer = self._with_other_control(answer)
        return answer

    def with_quantities(self, order_quantities: Sequence[int], method: str = "given") -> Solution:
        """The best reorder points for these quantities, as the result of a method with this name. It has no bound."""
        quantities = self._translation.problem_quantities(order_quantities)
        return build_solution(method, self._solver.best_points(quantities), self._translation)

    def with_policy(self, policy: Policy, method: str) -> Solution:
        """The cost of a policy whose quantities a solver could have chosen, likewise."""
        translated = self._translation.problem_policy(policy)
        performance = self._solver.evaluate(translated)
        answer = Answer(translated, performance.cost).with_notices(*approximations_of(performance))
        return build_solution(method, answer, self._translation)

    def lower_bound(self, reallocate: bool) -> float:
        """See `api.lower_bound`."""
        return float(self._solver.lower_bound(reallocate))

    def variant(self, method: str, **arguments: Any) -> tuple[Policy, Answer]:
        """For a comparison, solve the network with other arguments, within what is left of the limits.

        Raises:
            InputError: with the reason why that cannot be done. A comparison is optional, so the caller goes on.
        """
        if self.budget.out_of_time:
            raise InputError("the plan has used up the limit on time or work")
        try:
            job = Job(changed(self.network, **arguments), replace(self.budget, watch=None, nodes=0))
            answer = job.answer(method, merge_ties=True, compare_controls=False)
        except MemoryError:
            raise InputError("it needs too much memory") from None
        return job._translation.user_policy(answer.policy), answer

    def _with_other_control(self, answer: Answer) -> Answer:
        """Add the cost under the other kind of control, where that may be the cheaper one."""
        network = self.network
        if network.warehouse is not None:
            return answer
        if network.has_branches and network.control == "echelon":
            other = "local"
        elif not network.has_branches and network.control == "local" and answer.echelon_cost is None:
            other = "echelon"
        else:
            return answer
        try:
            _, twin = self.variant("refined", control=other)
        except InputError as error:
            return answer.with_notices(left_out(f"the comparison with {other} control", error))
        if any(notice.kind is Concern.DEARER for notice in twin.notices):
            advice = f"the comparison with {other} control is rough, and may overstate its cost; solve with it to see"
            answer = answer.with_notices(Notice(Concern.COMPARISON, advice))
        if other == "local":
            return answer._replace(local_cost=twin.cost)
        return answer._replace(echelon_cost=min(twin.cost, answer.cost))  # a chain's local policy is an echelon one too


def left_out(comparison: str, error: InputError) -> Notice:
    """The notice for a `variant` that could not be solved."""
    return Notice(Concern.COMPARISON, f"{comparison} was left out: {error}")
