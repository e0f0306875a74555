"""The local search that is used where nothing is proved: under targets and local control, and for distribution.

Cost in whole units is jagged, so a plain descent would stop at the first dip. This search also goes on from policies
that are a little dearer than the best so far, the most promising first.
"""

import heapq
import itertools
import math
from collections.abc import Callable

from ..model.notices import Concern, Notice
from .budget import Budget

RAN_OUT_OF_EFFORT = Notice(
    Concern.DEARER,
    "the search reached its own limit of work before it had converged; "
    "give it a time limit in seconds (--time-limit, or time_limit in Python), and it goes on for up to that long",
)

# Tries some or all of one policy's neighbours, and says whether any are left for another turn.
Explore = Callable[[], bool]


class BestFirstSearch:
    """The open policies, the incumbent's cost, and the reasons to stop. Its users say what a neighbour is.

    Args:
        slack: an open policy is explored while its rank is at most this share above the incumbent's cost.
        effort: after which the search stops, even if the budget would allow more.
        patience: the search also stops after more than so many policies in a row that were no better.
    """

    def __init__(self, budget: Budget, *, slack: float, effort: float = math.inf, patience: float = math.inf) -> None:
        self.best_cost = math.inf
        self.effort_limit = budget.effort + effort
        self._budget = budget
        self._slack = slack
        self._patience = patience
        self._since_gain = 0
        self._open: list[tuple[float, tuple, int, Explore]] = []
        self._numbers = itertools.count()

    @property
    def threshold(self) -> float:
        """The highest rank that is still worth exploring."""
        return self.best_cost * (1 + self._slack)

    @property
    def may_go_on(self) -> bool:
        """Whether effort, budget and patience are left."""
        has_effort = self._budget.effort < self.effort_limit
        return has_effort and self._since_gain <= self._patience and not self._budget.exhausted

    def note(self, cost: float) -> bool:
        """Take the cost of a policy that has been evaluated, and say whether it is the new incumbent."""
        is_better = cost < self.best_cost
        if is_better:
            self.best_cost = cost
            self._since_gain = 0
        else:
            self._since_gain += 1
        if self._budget.watch:
            self._budget.watch(self.best_cost, 0.0)
        return is_better

    def open(self, rank: float, explore: Explore, tie_break: tuple = ()) -> None:
        """Queue a policy. Its `rank` is an estimate of cost; equal ranks go by `tie_break`, and then by age."""
        heapq.heappush(self._open, (rank, tie_break, next(self._numbers), explore))

    def run(self, is_done: Callable[[], bool] = lambda: False) -> None:
        """Explore the open policy of least rank, again and again, until none is promising or the search must stop."""
        while self._open and self.may_go_on and not is_done():
            entry = heapq.heappop(self._open)
            rank, _, _, explore = entry
            if rank > self.threshold:
                break
            if explore():
                heapq.heappush(self._open, entry)
