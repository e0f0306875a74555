"""What a chain and an assembly share: each stage supplies one other, and only the end item has customers."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from . import checks
from .added_costs import echelon_costs
from .customers import Customers
from .demand import Demand
from .doubts import notices_of
from .errors import InputError, unknown
from .limits import MAX_STAGES
from .lot_conflicts import require_satisfiable
from .network import Edge, Network
from .timing.reviews import require_nested_periods
from .timing.times import Timing
from .timing.tree_calendar import TreeCalendar
from .tree import NO_RECEIVER, downstream_first, purchased_items

CONTROLS = ("echelon", "local")

_ECHELON = "echelon_holding_costs"
_LOCAL = "local_holding_costs"


@dataclass(frozen=True, kw_only=True)
class ConvergentNetwork(Network):
    """A chain or an assembly. `Chain` describes the arguments."""

    demand: Demand
    backorder_cost: float = 0.0
    echelon_holding_costs: Sequence[float] = ()
    local_holding_costs: Sequence[float] = field(default=(), compare=False, repr=False)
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
        self._check_list("quantity_per")
        checks.whole(self.stages, "the number of stages", 1, MAX_STAGES)

    def _check_tree(self) -> None:
        """Make the checks that need the receivers."""
        self._check_holding_costs()
        for item in purchased_items(self.receivers):
            if self.echelon_holding_costs[item] == 0:
                reason = "needs a positive holding cost: free stock has no finite optimum"
                raise InputError(f"a stage that buys from outside {reason}", item + 1)
        require_nested_periods(self.given_timing.periods, range(self.stages))
        if self.quantities_per and self.quantities_per[self.end_item] != 1:
            reason = "the item that customers take goes into no other, so its quantity per unit is 1"
            raise InputError(reason, self.end_item + 1)
        require_satisfiable(self)

    def _check_holding_costs(self) -> None:
        """Check the kind that was given, and work out the other."""
        sources = self._given_holding_costs()
        if not sources:
            raise InputError(f"give either {_ECHELON} or {_LOCAL}, with one cost for each stage")
        for name, costs in sources.items():
            self._store(name, costs)
            self._check_list(name.removesuffix("s"))

        quantities_per = self.quantities_per or [1] * self.stages
        if _ECHELON not in sources:
            self._store(_ECHELON, tuple(echelon_costs(self.local_holding_costs, self.edges, quantities_per)))
            self._remember(_LOCAL, _ECHELON)
            return
        local = list(self.echelon_holding_costs)
        for item in reversed(self.chain_order[1:]):
            local[self.receivers[item]] += local[item] * quantities_per[item]
        if _LOCAL in sources and not all(map(math.isclose, local, self.local_holding_costs)):
            raise InputError(f"{_ECHELON} and {_LOCAL} disagree; give only one of them")
        self._store(_LOCAL, tuple(local))
        self._remember(_ECHELON, _LOCAL)

    def _given_holding_costs(self) -> dict[str, tuple]:
        """By argument. A copy gets both: then those that have changed, or alone were given again, or the original."""
        given = {name: getattr(self, name) for name in (_ECHELON, _LOCAL)}
        given = {name: checks.listed(costs, name) for name, costs in given.items() if costs is not None}
        given = {name: costs for name, costs in given.items() if costs}
        before = {name: tuple(costs) for name, costs in self._before if name in given}
        if not before:
            return given
        changed = [name for name, costs in given.items() if costs != before.get(name)]
        given_again = [name for name in given if not self._is_passed_on(name)]
        unchanged = given_again if len(given_again) == 1 else list(before)[:1]
        return {name: given[name] for name in changed or unchanged}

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
    def lots(self) -> tuple[int, ...]:
        return tuple(units * self.demand.common_factor for units in self.units)

    @cached_property
    def nested_on(self) -> tuple[int, ...]:
        return self.chain_receivers if self.nests_by_lead_time else self.receivers

    @cached_property
    def nests_by_lead_time(self) -> bool:
        return self.has_branches and self.control == "echelon" and not self.has_late_components

    @cached_property
    def chain_receivers(self) -> tuple[int, ...]:
        """For each stage, the one before it in the equivalent chain."""
        below = {item: before for before, item in pairwise([NO_RECEIVER, *self.chain_order])}
        return tuple(below[item] for item in range(self.stages))

    @cached_property
    def timing(self) -> Timing:
        return self.given_timing.along(self.nested_on)

    @cached_property
    def has_late_components(self) -> bool:
        """Whether it has branches, and a random lead time other than the end item's. No chain is then equivalent."""
        return self.has_branches and any(self.given_timing.deviations[item] for item, _ in self.edges)

    @cached_property
    def chain_timing(self) -> Timing:
        """That of the equivalent chain, by the stages' own indices. In it, late components take their mean time."""
        by_item = dict(zip(self.chain_order, self.chain_lead_times, strict=True))
        _, deviations, periods = self.given_timing.along(self.chain_receivers)
        if self.has_late_components:
            deviations = [sd if item == self.end_item else 0.0 for item, sd in enumerate(deviations)]
        return Timing([by_item[item] for item in range(self.stages)], deviations, periods)

    @property
    def warnings(self) -> list[str]:
        return [notice.text for notice in notices_of(self)]

    @cached_property
    def calendar(self) -> TreeCalendar:
        """Its times, exactly."""
        lead_times, _, periods = self.given_timing.along(self.receivers)
        return TreeCalendar(lead_times, periods, self.receivers)
