"""What every solver offers. Solvers work on a `Problem`, and never see the user's units or order."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..model.notices import Concern, Notice
from ..model.policy import Performance
from ..model.problem.kinds import ProblemPolicy


class Answer(NamedTuple):
    """What a method has found, before `solution.py` has checked it.

    Attributes:
        cost: of the policy, per unit of time.
        lower_bound: on the cost of every policy of the problem's class, just as it was worked out.
        stopped: whether a limit ended the method before it was done.
        echelon_cost: of a chain under local control, were it under echelon control.
        local_cost: of an assembly under echelon control, were it under local control.
        notices: what the user should know, such as that `cost` is approximate, or that some work was left out.
    """

    policy: ProblemPolicy
    cost: float
    lower_bound: float = 0.0
    stopped: bool = False
    echelon_cost: float | None = None
    local_cost: float | None = None
    notices: tuple[Notice, ...] = ()

    @property
    def is_exact(self) -> bool:
        """Whether `cost` is."""
        return all(notice.kind is not Concern.APPROXIMATE for notice in self.notices)

    def with_notices(self, *notices: Notice) -> "Answer":
        """The same answer, with these as well as its own."""
        return self._replace(notices=self.notices + notices)


# Takes `merge_ties`, which says whether a heuristic puts neighbours with equal k/h into one cluster.
Method = Callable[[bool], Answer]


class Solver(ABC):
    """The mathematics for one kind of problem. It is made for one problem, and its methods may share their work."""

    @abstractmethod
    def methods(self) -> Mapping[str, Method]:
        """Its ways to choose a policy, by their names in `model/names.py`."""

    @abstractmethod
    def best_points(self, quantities: Sequence[int]) -> Answer:
        """The best policy with these order quantities, without a bound."""

    @abstractmethod
    def lower_bound(self, reallocate: bool) -> float:
        """A bound that needs no search. `reallocate` matters only where the paper's own bound applies."""

    @abstractmethod
    def evaluate(self, policy: ProblemPolicy) -> Performance[float]:
        """The long-run measures of any policy, in the problem's unit and order.

        Their `warnings` are the reasons, if any, for which they are approximate.
        """


def approximations_of(performance: Performance[float]) -> list[Notice]:
    """The warnings of a solver's `evaluate`, as notices."""
    return [Notice(Concern.APPROXIMATE, text) for text in performance.warnings]
