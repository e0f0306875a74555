"""What `solve` returns."""

from dataclasses import dataclass

from ..model.policy import Policy


@dataclass(frozen=True)
class Solution:
    """A policy, its exact long-run cost per unit of time, and how much less another could cost.

    No (r, nq) policy of the system's class costs less than `lower_bound`. `proved` says that the search has
    closed the gap between the two, which only the method `optimal` tries to do.
    """

    method: str
    policy: Policy
    cost: float
    proved: bool = False
    lower_bound: float = 0.0
    nodes: int = 0
    stopped: bool = False  # by the time limit or the budget of work, before the method was done
    echelon_cost: float | None = None  # of a chain under local control, were it under echelon control
    local_cost: float | None = None  # of an assembly under echelon control, were it under local control

    @property
    def gap(self) -> float:
        """The share of `cost` that a better policy could save at most."""
        return 1 - self.lower_bound / self.cost if self.cost else 0.0
