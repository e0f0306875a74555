"""The state of a search for the optimum."""

import math
from dataclasses import dataclass

from ..budget import PROOF, Budget


@dataclass
class Proof:
    """The best policy so far, and what is known about all the others."""

    budget: Budget
    gap: float  # that is asked for, as a share of the cost
    ratios: list[int]
    cost: float  # of that policy, or a close bound on it from above
    offset: float = 0.0  # by how much costs here exceed those of the user's system, of which the gap is a share
    known_floor: float = -math.inf  # a bound for all policies at once
    closed_floor: float = math.inf  # the least bound of the sets of policies that have been closed
    open_floor: float = -math.inf  # and of those that have not

    @property
    def margin(self) -> float:
        """A set of policies is closed when its bound is within this of the best cost."""
        return max(self.gap * (self.cost - self.offset), PROOF * self.cost) * (1 - 1e-4)

    @property
    def floor(self) -> float:
        """No policy costs less."""
        return min(self.cost, max(self.known_floor, min(self.closed_floor, self.open_floor)))

    @property
    def finished(self) -> bool:
        """Whether the gap that was asked for is reached, or the budget is spent."""
        return self.closes(self.floor) or self.budget.spent

    def closes(self, floor: float) -> bool:
        """Whether a set of policies with this bound needs no further look."""
        return floor >= self.cost - self.margin

    def offer(self, ratios: list[int], cost: float) -> None:
        """Keep a policy if it is better."""
        if cost < self.cost * (1 - PROOF / 2) or (ratios == self.ratios and cost < self.cost):
            self.ratios, self.cost = ratios, cost

    def report(self, open_floor: float) -> None:
        """Note the least bound of the open sets, and tell whoever watches."""
        self.open_floor = open_floor
        if self.budget.watch:
            self.budget.watch(self.cost - self.offset, self.floor - self.offset)
