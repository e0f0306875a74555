"""What the rules of a backtest gave, for one chain and for all."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..model.errors import Location
from ..model.notices import Notice
from ..model.policy import Policy
from .textbook import SAFETY_FACTORS

PLAN, TEXTBOOK, TODAY = "plan", "textbook", "today"


class Outcome(NamedTuple):
    """The units of the whole test, and the means over its time. Those of several chains or spells add up.

    Attributes:
        on_hand: at all the stages, in their own units.
        orders: per unit of time, as is the `cost`.
    """

    units: float = 0.0
    served: float = 0.0
    on_hand: float = 0.0
    orders: float = 0.0
    cost: float = 0.0

    @property
    def short(self) -> float:
        """The units that were not served at once."""
        return self.units - self.served

    @property
    def fill_rate(self) -> float | None:
        """None if nothing was asked for."""
        return self.served / self.units if self.units else None


def total(outcomes: Iterable[Outcome]) -> Outcome:
    """The sum of each measure."""
    return Outcome(*map(math.fsum, zip(Outcome(), *outcomes, strict=True)))


class Plan(NamedTuple):
    """One that was made in a backtest. `demands` has the mean and deviation per period, by stage with customers."""

    date: str
    policy: Policy
    demands: dict[int, tuple[float, float]]
    fill_rate: float


class Tested(NamedTuple):
    """One chain's backtest.

    Attributes:
        promised: by its plans, which say nothing of orders.
        delivered: by the name of each rule.
        curve: the textbook rule's, at each of its `SAFETY_FACTORS`.
    """

    location: Location
    plans: list[Plan]
    promised: Outcome
    delivered: dict[str, Outcome]
    curve: list[Outcome]
    notices: list[Notice]

    @property
    def name(self) -> str:
        """The chain's."""
        return self.location.chain or ""


class Line(NamedTuple):
    """One rule's outcome over some chains, and its promise if it made one."""

    rule: str
    chains: int
    delivered: Outcome
    promised: Outcome | None = None


def lines_of(chains: Sequence[Tested]) -> list[Line]:
    """One for each rule. If only some chains have a policy today, the plan's line for those comes before that one."""

    def of_plan(some: Sequence[Tested]) -> Line:
        return Line(PLAN, len(some), total(x.delivered[PLAN] for x in some), total(x.promised for x in some))

    lines = [of_plan(chains), Line(TEXTBOOK, len(chains), total(x.delivered[TEXTBOOK] for x in chains))]
    with_today = [x for x in chains if TODAY in x.delivered]
    if 0 < len(with_today) < len(chains):
        lines.append(of_plan(with_today)._replace(rule=f"{PLAN}, where there is a policy {TODAY}"))
    if with_today:
        lines.append(Line(TODAY, len(with_today), total(x.delivered[TODAY] for x in with_today)))
    return lines


def curve_of(chains: Sequence[Tested]) -> list[Outcome]:
    """The textbook rule's, over all the chains."""
    return [total(points) for points in zip(*(x.curve for x in chains), strict=True)]


def rival(curve: Sequence[Outcome], plan: Outcome) -> tuple[float, float] | None:
    """The z at which the textbook rule serves as many units, and its cost; None if that is off its curve.

    Between two points, the logarithms of the cost and of the shortfall are taken to lie on a line.
    """
    served = -np.log1p([point.short for point in curve])
    wanted = -math.log1p(plan.short)
    if not (plan.short and served[0] <= wanted <= served[-1] and all(point.cost > 0 for point in curve)):
        return None
    cost = np.exp(np.interp(wanted, served, np.log([point.cost for point in curve])))
    return float(np.interp(wanted, served, SAFETY_FACTORS)), float(cost)
