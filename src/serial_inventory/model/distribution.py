"""One warehouse that supplies many retailers, each under local control."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from . import checks
from .concerns import Concern, prefixed
from .covered_times import retailer_time, warehouse_time
from .customers import Customers
from .demand import Demand, Normal
from .errors import InputError
from .lead_time_demand import LeadTimeDemand
from .limits import MAX_RETAILERS
from .network import Edge, Network, Shape
from .problem import require_tabulable
from .reviews import divides, require_nested_periods
from .time_units import TimeUnits
from .translation import retailer_alone
from .tree import NO_RECEIVER

SUPPORTED = "a distribution network has one warehouse, which supplies every other stage and has no customers of its own"
_NEEDS_BOOKINGS = Concern.BOOKING.warning(
    "the retailers' review periods differ, so this service needs a warehouse that books each lot when its retailer "
    "reaches the reorder point, and counts it as owed from then; if it waits for the orders, service can be lower by "
    "ten points or more"
)
_OF_CUSTOMERS = (
    "demands",
    "backorder_costs",
    "target_fill_rates",
    "target_no_stockouts",
)  # in the order of `Customers`


@dataclass(frozen=True, kw_only=True)
class Distribution(Network):
    """A warehouse and its retailers. Every list has one entry per stage, and None where a stage has no such value.

    It takes the arguments of every `Network`, which are the lead times, the fixed costs and the lot rules, and these.
    Its quantities need not be nested.

    Args:
        supplied_by: for each retailer the warehouse's number, from 1; None for the warehouse.
        demands: per retailer.
        backorder_costs: per retailer.
        local_holding_costs: the full cost of holding a unit there. Stock in transit pays the warehouse's.
        target_fill_rates: optional, per retailer. A target makes a backorder cost optional.
        target_no_stockouts: likewise.
    """

    supplied_by: Sequence[int | None]
    demands: Sequence[Demand | None]
    backorder_costs: Sequence[float | None] | None = None
    local_holding_costs: Sequence[float]
    target_fill_rates: Sequence[float | None] | None = None
    target_no_stockouts: Sequence[float | None] | None = None

    shape: ClassVar[Shape] = Shape.DISTRIBUTION
    control: ClassVar[str] = "local"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store("supplied_by", self._listed("supplied_by"))
        checks.whole(self.stages - 1, "the number of retailers", 1, MAX_RETAILERS)
        self._check_list("local_holding_cost", positive=True)
        for argument in _OF_CUSTOMERS:
            is_given = getattr(self, argument) is not None
            self._store(argument, self._listed(argument) if is_given else (None,) * self.stages)
        self._check_edges()
        self._check_lot_rules()
        for retailer in self.customers:
            require_nested_periods(self.given_periods, [self.warehouse, retailer])
            try:
                retailer_alone(self, retailer).require_within_limits()
                require_tabulable(LeadTimeDemand(self.customers[retailer].demand, warehouse_time(self, retailer)))
            except InputError as error:
                raise error.at_stage(retailer + 1) from None

    def _check_edges(self) -> None:
        """There must be one warehouse, without customers, that supplies all the other stages."""
        if self.supplied_by.count(None) != 1:
            raise InputError(f"{self.supplied_by.count(None)} stages have no supplier, but {SUPPORTED}")
        if any(getattr(self, argument)[self.warehouse] for argument in _OF_CUSTOMERS):
            raise InputError(f"it has demand, a backorder cost or a target, but {SUPPORTED}", self.warehouse + 1)
        for stage in self.retailers:
            if self.supplied_by[stage] != self.warehouse + 1:
                raise InputError(f"it is supplied by stage {self.supplied_by[stage]}, but {SUPPORTED}", stage + 1)

    def _check_lot_rules(self) -> None:
        """Each stage must have a quantity, which at a retailer is a multiple of its order sizes' common factor."""
        if not self.lot_rules:
            return
        for stage in range(self.stages):
            step = 1 if stage == self.warehouse else self.customers[stage].demand.common_factor
            if not self.lot_rules.allowed(stage, step):
                raise InputError("no quantity satisfies its lot rules", stage + 1)

    @cached_property
    def warehouse(self) -> int:
        """Its index."""
        return self.supplied_by.index(None)

    @cached_property
    def retailers(self) -> list[int]:
        """Their indices."""
        return [stage for stage in range(self.stages) if stage != self.warehouse]

    @cached_property
    def edges(self) -> list[Edge]:
        return [Edge(self.warehouse, retailer) for retailer in self.retailers]

    @cached_property
    def customers(self) -> dict[int, Customers]:
        by_stage = {}
        for j in self.retailers:
            demand, backorder_cost, fill_rate, no_stockout = (getattr(self, name)[j] for name in _OF_CUSTOMERS)
            by_stage[j] = Customers.checked(demand, backorder_cost, fill_rate, no_stockout, stage=j + 1)
        return by_stage

    @cached_property
    def periods(self) -> Sequence[float]:
        """The warehouse takes the retailers' shortest period, if that is longer than its own and divides theirs."""
        periods = list(self.given_periods)
        shortest = min(periods[j] for j in self.retailers)
        if shortest and all(divides(shortest, periods[j]) for j in self.retailers):
            periods[self.warehouse] = max(periods[self.warehouse], shortest)
        return periods

    @property
    def units(self) -> tuple[int, ...]:
        return (1,) * self.stages

    @property
    def nested_on(self) -> tuple[int, ...]:
        return (NO_RECEIVER,) * self.stages

    @property
    def needs_bookings(self) -> bool:
        """Whether the retailers' periods differ, so that the warehouse must know of their needs before they order."""
        return len({self.periods[j] for j in self.retailers}) > 1

    def cautions(self, labels: Sequence[str], time_units: TimeUnits) -> list[str]:
        found = super().cautions(labels, time_units)
        if self.needs_bookings:
            found.append(_NEEDS_BOOKINGS)
        for j, customers in self.customers.items():
            if isinstance(customers.demand, Normal):
                texts = customers.demand.warnings([retailer_time(self, j)], has_target=customers.has_target)
                found += [prefixed(f"stage {j + 1}: ", text) for text in texts]
        return found
