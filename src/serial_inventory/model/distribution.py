"""One warehouse that supplies many retailers, each under local control."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from . import checks
from .customers import Customers
from .demand import Demand
from .demand.lead_time import LeadTimeDemand
from .doubts import notices_of
from .errors import InputError
from .limits import MAX_RETAILERS
from .lot_conflicts import require_satisfiable
from .network import Edge, Network
from .problem.kinds import require_tabulable
from .problem.translation import retailer_alone
from .timing.reviews import require_nested_periods
from .timing.times import Timing
from .tree import NO_RECEIVER, index_of_name

SUPPORTED = "a distribution network has one warehouse, which supplies every other stage and has no customers of its own"
# In the order of `Customers`.
_OF_CUSTOMERS = ("demands", "backorder_costs", "target_fill_rates", "target_no_stockouts")


@dataclass(frozen=True, kw_only=True)
class Distribution(Network):
    """A warehouse and its retailers. Every list has one entry per stage, and None where a stage has no such value.

    It takes the arguments of every `Network`, which are the lead times, the fixed costs and the lot rules, and these.
    Its quantities need not be nested.

    Args:
        supplied_by: for each retailer the warehouse's number (from 1) or name; None for the warehouse.
        demands: per retailer.
        backorder_costs: per retailer.
        local_holding_costs: the full cost of holding a unit there. Stock in transit pays the warehouse's.
        target_fill_rates: optional, per retailer. A target makes a backorder cost optional.
        target_no_stockouts: likewise.
    """

    supplied_by: Sequence[int | str | None]
    demands: Sequence[Demand | None]
    backorder_costs: Sequence[float | None] | None = None
    local_holding_costs: Sequence[float]
    target_fill_rates: Sequence[float | None] | None = None
    target_no_stockouts: Sequence[float | None] | None = None

    control: ClassVar[str] = "local"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store("supplied_by", self._listed("supplied_by"))
        checks.whole(self.stages - 1, "the number of retailers", 1, MAX_RETAILERS)
        self._check_list("local_holding_cost", positive=True)
        for argument in _OF_CUSTOMERS:
            if getattr(self, argument) is not None:
                self._store(argument, self._listed(argument, check_length=False))
            # A list of blanks says nothing, so a copy with fewer stages need not shorten it.
            is_given = any(value is not None for value in getattr(self, argument) or ())
            self._store(argument, self._listed(argument) if is_given else (None,) * self.stages)
        self._check_edges()
        require_satisfiable(self)
        for retailer in self.customers:
            require_nested_periods(self.given_timing.periods, [self.warehouse, retailer])
            try:
                retailer_alone(self, retailer).require_within_limits()
                time = self.timing.covered(self.warehouse, retailer)
                require_tabulable(LeadTimeDemand(self.customers[retailer].demand, time))
            except InputError as error:
                raise error.at_stage(retailer + 1) from None

    def _check_edges(self) -> None:
        """There must be one warehouse, without customers, that supplies all the other stages."""
        if self.supplied_by.count(None) != 1:
            raise InputError(f"{self.supplied_by.count(None)} stages have no supplier (None), but {SUPPORTED}")
        if any(getattr(self, argument)[self.warehouse] for argument in _OF_CUSTOMERS):
            raise InputError(f"it has demand, a backorder cost or a target, but {SUPPORTED}", self.warehouse + 1)
        for stage in self.retailers:
            supplier = self.supplied_by[stage]
            if isinstance(supplier, str):
                supplier = index_of_name(supplier, self.names or (), "it is supplied by", stage + 1) + 1
            if supplier != self.warehouse + 1:
                raise InputError(f"it is supplied by stage {supplier}, but {SUPPORTED}", stage + 1)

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
    def timing(self) -> Timing:
        return self.given_timing.around(self.warehouse)

    @property
    def links(self) -> dict[str, list[int | None]]:
        return {
            "supplied_by": [None if stage == self.warehouse else self.warehouse + 1 for stage in range(self.stages)]
        }

    @property
    def units(self) -> tuple[int, ...]:
        return (1,) * self.stages

    @cached_property
    def lots(self) -> tuple[int, ...]:
        factors = {retailer: customers.demand.common_factor for retailer, customers in self.customers.items()}
        return tuple(factors.get(stage, 1) for stage in range(self.stages))

    @property
    def nested_on(self) -> tuple[int, ...]:
        return (NO_RECEIVER,) * self.stages

    @property
    def warnings(self) -> list[str]:
        return [notice.text for notice in notices_of(self)]
