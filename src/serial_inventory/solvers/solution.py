"""What `solve` returns, and the one place where that is built and checked."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..model.errors import InternalError
from ..model.network import Network
from ..model.notices import texts_of
from ..model.policy import Policy
from ..model.problem.translation import Translation
from ..model.words import aligned, in_a_list, quoted_if_odd
from .precision import EXACTNESS, PROOF, ROUNDING_OF_RATES
from .solver import Answer

# Above this gap, `proof` gives no number. A reader would take it for a saving that can be had, when it may be all
# slack in the bound. The value is a matter of judgement.
WIDEST_TELLING_GAP = 0.25


@dataclass(frozen=True)
class Solution:
    """A policy, its long-run cost, and how much less another could cost.

    Attributes:
        method: the name of the method that was asked for.
        policy: in each stage's own units.
        cost: per unit of time.
        proved: whether the bound has met the cost, which only the method `optimal` tries for.
        lower_bound: no policy of `policy_class` costs less.
        nodes: how many sets of policies the search has examined.
        stopped: whether the time limit or the budget of work ended the method before it was done.
        echelon_cost: of a chain under local control, were it under echelon control.
        local_cost: of an assembly under echelon control, were it under local control.
        policy_class: in words, the policies among which the method chose.
        warnings: says so if the cost is approximate, a search did not converge, or something optional was left out.
        exact: whether `cost` is exact. If not, `warnings` says why.
        names: those of the network's stages, if it has any.
    """

    method: str
    policy: Policy
    cost: float
    proved: bool = False
    lower_bound: float = 0.0
    nodes: int = 0
    stopped: bool = False
    echelon_cost: float | None = None
    local_cost: float | None = None
    policy_class: str = field(default="(r, nq) policies", compare=False, repr=False)
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)
    exact: bool = True
    names: Sequence[str] | None = field(default=None, compare=False, repr=False)

    @property
    def gap(self) -> float:
        """The share of `cost` that a better policy could save at most."""
        return 1 - self.lower_bound / self.cost if self.cost else 0.0

    @property
    def proof(self) -> str:
        """What is known about the policy's optimality, in plain words. A very wide `gap` is given without a number."""
        if self.proved:
            return f"proved optimal among {self.policy_class}"
        if self.gap < 0:
            within = "its approximate cost is below the lower bound, so the gap is not known"
        elif self.gap > WIDEST_TELLING_GAP:
            within = "the lower bound is too far below its cost to tell whether a much cheaper policy exists"
        else:
            percent = math.ceil(1e6 * self.gap) / 1e4  # rounded up, to stay true
            within = f"of the {self.policy_class}, none is more than {percent:g}% cheaper"
        if self.stopped:
            return f"NOT proved optimal, as a limit stopped the search; {within}"
        return f"{self.label}, not proved optimal; {within}"

    @property
    def label(self) -> str:
        """The method's name, but `best-found` for `optimal` without a proof."""
        return "best-found" if self.method == "optimal" and not self.proved else self.method

    def __str__(self) -> str:
        lines = [f"cost {self.cost:.4f}: {self.proof}"]
        lines += aligned(self._table(), left=["name"])
        lines += [f"warning: {warning}" for warning in self.warnings]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        rows = ["<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>" for row in self._table()]
        title = f"<p><b>Cost {self.cost:.4f}</b>: {html.escape(self.proof)}</p>"
        warnings = [f"<p>Warning: {html.escape(warning)}</p>" for warning in self.warnings]
        return f"{title}<table>{''.join(rows)}</table>{''.join(warnings)}"

    def _table(self) -> list[Sequence[str]]:
        """A header, and a row for each stage."""
        columns: dict[str, Sequence] = {"stage": range(1, len(self.policy.order_quantities) + 1)}
        if self.names and any(self.names):
            columns["name"] = list(map(quoted_if_odd, self.names))
        columns |= {"order quantity": self.policy.order_quantities, "reorder point": self.policy.reorder_points}
        return [list(columns), *(list(map(str, row)) for row in zip(*columns.values(), strict=True))]


def build_solution(method: str, answer: Answer, translation: Translation, nodes: int = 0) -> Solution:
    """Check a solver's answer, and put it in the user's units and order, in plain Python types.

    Raises:
        InternalError: if the lower bound is above an exact cost. One of them is then wrong, and neither is reported.
    """
    cost = float(answer.cost)
    bound = float(answer.lower_bound)
    magnitude = cost + translation.problem.cost_offset  # of the sums in which rounding errors arose
    is_exact = answer.is_exact
    rounding = EXACTNESS * magnitude + ROUNDING_OF_RATES * translation.problem.cost_rates
    if is_exact and not bound <= cost + rounding:  # which also catches a NaN
        raise InternalError(f"{method} gave the lower bound {bound!r}, above the exact cost {cost!r} of a policy")
    bound_meets_cost = is_exact and bound >= cost - PROOF * magnitude  # then they differ only by rounding
    proved = method == "optimal" and bound_meets_cost
    return Solution(
        method=method,
        policy=translation.user_policy(answer.policy),
        cost=cost,
        proved=proved,
        lower_bound=cost if bound_meets_cost else bound,
        nodes=nodes,
        stopped=answer.stopped and not proved,
        echelon_cost=None if answer.echelon_cost is None else float(answer.echelon_cost),
        local_cost=None if answer.local_cost is None else float(answer.local_cost),
        policy_class=_policy_class(translation.network),
        warnings=texts_of(answer.notices),
        exact=is_exact,
        names=translation.network.names,
    )


def _policy_class(network: Network) -> str:
    """In words, the policies among which a solver chooses."""
    words = f"{network.control} (r, nq) policies"
    if network.nests_by_lead_time:
        words += " nested by total lead time"
        if network.review_periods:
            words += " and review period"
    conditions = []
    if network.lot_rules:
        conditions.append("keep the lot rules")
    if lots := {network.lots[stage] for stage in network.customers} - {1}:
        conditions.append(f"hold stock in multiples of {' or '.join(map(str, sorted(lots)))}")
    if network.has_target:
        conditions.append("meet the target")
    if conditions:
        words += f" that {in_a_list(conditions)}"
    if network.review_periods and network.stages > 1:
        words += ", on one calendar of reviews"
    return words
