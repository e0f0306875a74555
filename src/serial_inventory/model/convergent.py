"""What a chain and an assembly share: each stage supplies one other, and only the end item has customers."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from . import checks
from .customers import Customers
from .demand import Demand, Normal
from .errors import InputError, unknown
from .limits import MAX_STAGES
from .lot_search import require_satisfiable
from .network import Edge, Network
from .reviews import covered_time, require_nested_periods
from .time_units import TimeUnits
from .tree import NO_RECEIVER, downstream_first, purchased_items
from .tree_calendar import TreeCalendar

CONTROLS = ("echelon", "local")

_ROUNDING = 1e-12  # far above the error of adding up floats, and far below any real difference between times


@dataclass(frozen=True, kw_only=True)
class ConvergentNetwork(Network):
    """A chain or an assembly. `Chain` describes the arguments."""

    demand: Demand
    backorder_cost: float = 0.0
    echelon_holding_costs: Sequence[float]
    quantities_per: Sequence[int] | None = None
    target_fill_rate: float | None = None
    target_no_stockout: float | None = None
    control: str = "echelon"

    def __post_init__(self) -> None:
        customers = Customers.checked(self.demand, self.backorder_cost, self.target_fill_rate, self.target_no_stockout)
        for argument, value in zip(Customers._fields, customers, strict=True):
            self._store(argument, value)
        if self.control not in CONTROLS:
            raise InputError(unknown("control", self.control, CONTROLS))
        super().__post_init__()
        self._check_list("echelon_holding_cost")
        self._check_list("quantity_per")
        checks.whole(self.stages, "the number of stages", 1, MAX_STAGES)

    def _check_tree(self) -> None:
        """Make the checks that need the receivers."""
        for item in purchased_items(self.receivers):
            if self.echelon_holding_costs[item] == 0:
                reason = "needs a positive holding cost: free stock has no finite optimum"
                raise InputError(f"a stage that buys from outside {reason}", item + 1)
        require_nested_periods(self.given_periods, range(self.stages))
        if self.quantities_per and self.quantities_per[self.end_item] != 1:
            reason = "the item that customers take goes into no other, so its quantity per unit is 1"
            raise InputError(reason, self.end_item + 1)
        if self.lot_rules:
            lots = [units * self.demand.common_factor for units in self.units]  # solvers order only whole ones
            require_satisfiable(self.lot_rules.in_units_of(lots), self._why_nested)

    @property
    def _why_nested(self) -> str:
        """Why lot rules can conflict, for a message."""
        return "each quantity must be a multiple of that of the stage it supplies"

    @property
    @abstractmethod
    def receivers(self) -> tuple[int, ...]:
        """For each stage, the index of the one that it supplies; `NO_RECEIVER` for the end item."""

    @property
    @abstractmethod
    def chain_order(self) -> tuple[int, ...]:
        """The stages' indices in the order of the equivalent chain (§5), from the end item up."""

    @property
    @abstractmethod
    def chain_lead_times(self) -> Sequence[float]:
        """The lead times of the equivalent chain, in its order."""

    @property
    def end_item(self) -> int:
        """The index of the stage that has the customers."""
        return self.receivers.index(NO_RECEIVER)

    @cached_property
    def edges(self) -> list[Edge]:
        return [Edge(item, receiver) for item, receiver in enumerate(self.receivers) if receiver != NO_RECEIVER]

    @cached_property
    def customers(self) -> dict[int, Customers]:
        own = Customers(self.demand, self.backorder_cost, self.target_fill_rate, self.target_no_stockout)
        return {self.end_item: own}

    @cached_property
    def units(self) -> tuple[int, ...]:
        if not self.quantities_per:
            return (1,) * self.stages
        units = list(self.quantities_per)
        for item in downstream_first(self.receivers)[1:]:
            units[item] *= units[self.receivers[item]]
        return tuple(units)

    @cached_property
    def nested_on(self) -> tuple[int, ...]:
        return self.receivers if self.control == "local" else self._chain_receivers

    @cached_property
    def _chain_receivers(self) -> tuple[int, ...]:
        """For each stage, the one before it in the equivalent chain."""
        below = {item: before for before, item in pairwise([NO_RECEIVER, *self.chain_order])}
        return tuple(below[item] for item in range(self.stages))

    @cached_property
    def periods(self) -> Sequence[float]:
        return self._periods_along(self.nested_on)

    @cached_property
    def chain_periods(self) -> Sequence[float]:
        """The stages' periods in the equivalent chain, by their own indices."""
        return self._periods_along(self._chain_receivers)

    def _periods_along(self, receivers: Sequence[int]) -> Sequence[float]:
        """Each stage takes its receiver's period, if that is longer than its own."""
        periods = list(self.given_periods)
        if self.review_periods:
            for item in downstream_first(receivers)[1:]:
                periods[item] = max(periods[item], periods[receivers[item]])
        return periods

    @property
    def _tree_periods(self) -> Sequence[float]:
        return self._periods_along(self.receivers)

    def cautions(self, labels: Sequence[str], time_units: TimeUnits) -> list[str]:
        found = super().cautions(labels, time_units)
        if not isinstance(self.demand, Normal):
            return found
        times = map(covered_time, self.delivery_times, self.planned_sds, self.periods)
        return found + self.demand.warnings(times, has_target=self.has_target)

    @cached_property
    def local_holding_costs(self) -> tuple[float, ...]:
        """h'_j: a stage's echelon holding cost, plus those of everything that goes into it."""
        local = list(self.echelon_holding_costs)
        quantities_per = self.quantities_per or [1] * self.stages
        receivers = self.receivers
        for item in reversed(self.chain_order[1:]):
            local[receivers[item]] += local[item] * quantities_per[item]
        return tuple(local)

    @cached_property
    def calendar(self) -> TreeCalendar:
        """Its times, exactly."""
        return TreeCalendar(self.total_lead_times, self._tree_periods, self.receivers)

    @cached_property
    def total_lead_times(self) -> tuple[Fraction, ...]:
        """M_i: an item's lead time, plus those downstream.

        Totals that differ only by rounding are made equal, so that 7 and 14 days still tie with 21 once all are years.
        """
        totals = [Fraction(repr(time)) for time in self.delivery_times]
        for item in downstream_first(self.receivers)[1:]:
            totals[item] += totals[self.receivers[item]]
        ties: dict[Fraction, Fraction] = {}
        least_of_tie = Fraction(0)
        for total in sorted(totals):
            if not math.isclose(total, least_of_tie, rel_tol=_ROUNDING):
                least_of_tie = total
            ties[total] = least_of_tie
        return tuple(ties[total] for total in totals)
