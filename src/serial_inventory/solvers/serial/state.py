"""The state of a search for the optimum: the incumbent, and what is known of all other policies."""

import math
from dataclasses import dataclass

from ..budget import Budget
from ..precision import PROOF
from .tuning import MARGIN_SAFETY


@dataclass(kw_only=True)
class SearchState:
    """Costs are the paper's, which exceed the true ones by `cost_offset`.

    Attributes:
        gap: at which the search may stop, as a share of the true cost.
        ratios: the incumbent's.
        cost: the incumbent's, or a close bound on it from above.
        global_bound: a lower bound for all policies at once.
        closed_bound: the least bound of the sets of policies that have been closed.
        open_bound: the least bound of those that have not.
    """

    budget: Budget
    gap: float = 0.0
    cost_offset: float = 0.0
    ratios: list[int]
    cost: float
    global_bound: float = -math.inf
    closed_bound: float = math.inf
    open_bound: float = -math.inf

    @property
    def margin(self) -> float:
        """A set of policies is closed when its bound is within this of the incumbent's cost."""
        return max(self.gap * (self.cost - self.cost_offset), PROOF * self.cost) * (1 - MARGIN_SAFETY)

    @property
    def lower_bound(self) -> float:
        """No policy costs less. The incumbent lies in one of the sets too, so a bound above its cost shows a fault."""
        return max(self.global_bound, min(self.closed_bound, self.open_bound))

    @property
    def has_reached_gap(self) -> bool:
        """Whether the bound is as near the incumbent's cost as was asked for."""
        return self.closes(self.lower_bound)

    @property
    def finished(self) -> bool:
        """Whether the gap is reached, or the budget is exhausted."""
        return self.has_reached_gap or self.budget.exhausted

    def closes(self, lower_bound: float) -> bool:
        """Whether a set of policies with this bound needs no further look."""
        return lower_bound >= self.cost - self.margin

    def note_closed(self, lower_bound: float) -> None:
        """Take the bound of a set of policies that has been closed."""
        self.closed_bound = min(self.closed_bound, lower_bound)

    def note_open(self, lower_bound: float) -> None:
        """Take the least bound of all open sets, which is infinite if there are none, and tell whoever watches."""
        self.open_bound = lower_bound
        if self.budget.watch:
            self.budget.watch(self.cost - self.cost_offset, self.lower_bound - self.cost_offset)

    def offer(self, ratios: list[int], cost: float) -> None:
        """Make a policy the incumbent if it is really cheaper, or take a closer bound on the incumbent's own cost."""
        is_cheaper = cost < self.cost * (1 - PROOF / 2)
        if is_cheaper or (ratios == self.ratios and cost < self.cost):
            self.ratios = ratios
            self.cost = cost
