"""What `solve` returns."""

import html
import math
from dataclasses import dataclass, field

from ..model.policy import Policy


@dataclass(frozen=True)
class Solution:
    """A policy, its exact long-run cost per unit of time, and how much less another could cost.

    No (r, nq) policy of the system's class costs less than `lower_bound`. `proved` says that the search has
    closed the gap between the two, which only the method `optimal` tries to do.

    Attributes:
        stopped: whether the time limit or the budget of work ended the method before it was done.
        echelon_cost: of a chain under local control, were it under echelon control.
        local_cost: of an assembly under echelon control, were it under local control.
        policy_class: the policies for which `lower_bound` holds.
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

    @property
    def gap(self) -> float:
        """The share of `cost` that a better policy could save at most."""
        return 1 - self.lower_bound / self.cost if self.cost else 0.0

    @property
    def proof(self) -> str:
        """What is known about the policy's optimality, in plain words."""
        if self.proved:
            return f"proved optimal among {self.policy_class}"
        within = f"of the {self.policy_class}, none is more than {math.ceil(1e6 * self.gap) / 1e4:g}% cheaper"
        if self.stopped:
            return f"NOT proved optimal, as a limit stopped the search; {within}"
        return f"{self.label}, not proved optimal; {within}"

    @property
    def label(self) -> str:
        """The method's name, but `best-found` for `optimal` without a proof."""
        return "best-found" if self.method == "optimal" and not self.proved else self.method

    def __str__(self) -> str:
        rows = (f"{j:>5}  {q:>14}  {r:>13}" for j, q, r in self._rows())
        return "\n".join([f"cost {self.cost:.4f}: {self.proof}", *rows])

    def _repr_html_(self) -> str:
        rows = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in self._rows())
        return f"<p><b>Cost {self.cost:.4f}</b>: {html.escape(self.proof)}</p><table>{''.join(rows)}</table>"

    def _rows(self) -> list[tuple]:
        rules = zip(self.policy.order_quantities, self.policy.reorder_points, strict=True)
        return [("stage", "order quantity", "reorder point"), *((j, q, r) for j, (q, r) in enumerate(rules, start=1))]
