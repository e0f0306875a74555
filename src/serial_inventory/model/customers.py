"""The customers of one stage: what they ask for, and what it means to keep them waiting."""

from typing import Any, NamedTuple

from . import checks
from .demand import Demand
from .errors import InputError


class Customers(NamedTuple):
    """The demand at one stage, with its backorder cost and its service targets.

    Attributes:
        backorder_cost: b, per unit and unit of time. It may be 0 if there is a target.
        target_fill_rate: the share of units to serve at once, or None.
        target_no_stockout: the share of time with no customer waiting, or None.
    """

    demand: Demand
    backorder_cost: float
    target_fill_rate: float | None = None
    target_no_stockout: float | None = None

    @classmethod
    def checked(
        cls, demand: Any, backorder_cost: Any, target_fill_rate: Any, target_no_stockout: Any, stage: int | None = None
    ) -> "Customers":
        """Make them from a user's values. An error names the stage with the number `stage`."""
        if not isinstance(demand, Demand):
            raise InputError(f"demand must be a law such as Poisson(...) or Normal(...), not {demand!r}", stage)
        fill_rate = checks.target(target_fill_rate, "target_fill_rate", stage)
        no_stockout = checks.target(target_no_stockout, "target_no_stockout", stage)
        if backorder_cost in (None, 0) and not (fill_rate or no_stockout):
            raise InputError("the backorder cost must be positive, unless there is a service target", stage)
        cost = 0.0
        if backorder_cost is not None:
            cost = checks.amount(backorder_cost, "the backorder cost", stage, field="backorder_cost")
        return cls(demand, cost, fill_rate, no_stockout)

    @property
    def strictest_target(self) -> float:
        """The higher of the targets, or 0 if there is none."""
        return max(self.target_fill_rate or 0.0, self.target_no_stockout or 0.0)

    @property
    def has_target(self) -> bool:
        """Whether a service target must be met."""
        return self.target_fill_rate is not None or self.target_no_stockout is not None

    def missed_targets(self, fill_rate: float, no_stockout: float) -> list[str]:
        """The names of the targets that this service falls short of."""
        missed = []
        if fill_rate < (self.target_fill_rate or 0):
            missed.append("target_fill_rate")
        if no_stockout < (self.target_no_stockout or 0):
            missed.append("target_no_stockout")
        return missed
