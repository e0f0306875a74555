"""The systems that can be solved: a serial chain, and a tree of components with one end item."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from operator import floordiv, mul
from typing import Self, TypeVar

from . import checks
from .checks import InputError, amount, per_stage
from .demand import Demand, Normal
from .policy import Policy, whole_quantities
from .tree import depths, receivers_from

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class System:
    """What a chain and an assembly share. Lists start at stage 1 and are stored as tuples."""

    demand: Demand
    backorder_cost: float
    echelon_holding_costs: Sequence[float]
    lead_times: Sequence[float]
    fixed_costs: Sequence[float]
    quantities_per: Sequence[int] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.demand, Demand):
            raise InputError(f"demand must be Poisson(...), CompoundPoisson(...) or Normal(...), not {self.demand!r}")
        backorder_cost = amount(self.backorder_cost, "the backorder cost", positive=True)
        object.__setattr__(self, "backorder_cost", backorder_cost)
        for field in ("echelon_holding_costs", "lead_times", "fixed_costs"):
            what = "the " + field[:-1].replace("_", " ")
            values = tuple(amount(x, what, stage) for stage, x in per_stage(getattr(self, field), field))
            object.__setattr__(self, field, values)
        if not self.stages == len(self.lead_times) == len(self.fixed_costs):
            raise InputError(
                f"unequal lengths: {self.stages} holding costs, {len(self.lead_times)} lead times "
                f"and {len(self.fixed_costs)} fixed costs"
            )
        checks.whole(self.stages, "the number of stages", 1, checks.MAX_STAGES)
        self._store_whole_numbers("quantities_per", "the quantity per unit", blank=1)

    def _store_whole_numbers(self, field: str, what: str, blank: int) -> None:
        """Check an optional list, in which None stands for `blank`. With nothing but blanks, it is stored as None."""
        if getattr(self, field) is not None:
            given = per_stage(getattr(self, field), field)
            if len(given) != self.stages:
                raise InputError(f"unequal lengths: {field} has {len(given)} entries for {self.stages} stages")
            values = tuple(blank if x is None else checks.whole(x, what, 1, checks.MAX_QUANTITY, j) for j, x in given)
            object.__setattr__(self, field, None if set(values) == {blank} else values)

    @property
    def stages(self) -> int:
        """N, the number of stages or items."""
        return len(self.echelon_holding_costs)

    @property
    def receivers(self) -> tuple[int, ...]:
        """The index of the stage that each stage supplies; −1 for the one that faces demand."""
        return tuple(range(-1, self.stages - 1))

    @property
    def order(self) -> tuple[int, ...]:
        """The stages' indices in the order in which their quantities are nested."""
        return tuple(range(self.stages))

    @property
    def chain(self) -> "Chain":
        """The equivalent serial chain, whose stages are this system's in `order`."""
        raise NotImplementedError

    @property
    def cost_offset(self) -> float:
        """By how much any policy costs more in the equivalent chain than here."""
        return 0.0

    @property
    def warnings(self) -> list[str]:
        """Where the model may not suit this system."""
        return self.demand.warnings(self.lead_times) if isinstance(self.demand, Normal) else []

    @cached_property
    def units(self) -> tuple[int, ...]:
        """How many of each stage's own units go into one that a customer takes."""
        units, receivers = list(self.quantities_per or [1] * self.stages), self.receivers
        if self.quantities_per:
            if units[end := receivers.index(-1)] != 1:
                raise InputError(
                    "the item that customers take goes into no other, so its quantity per unit is 1", end + 1
                )
            for item in sorted(range(self.stages), key=depths(receivers).__getitem__)[1:]:
                units[item] *= units[receivers[item]]
        return tuple(units)

    @cached_property
    def in_end_items(self) -> Self:
        """The same system with every stage counted in the units that customers take, as the solvers need it."""
        if not self.quantities_per:
            return self
        holding = [h * units for h, units in zip(self.echelon_holding_costs, self.units, strict=True)]
        return replace(self, echelon_holding_costs=holding, quantities_per=None)

    def to_end_items(self, policy: Policy) -> Policy:
        """A policy for `in_end_items` that places the same orders."""
        if not isinstance(policy, Policy):
            raise InputError(f"expected a Policy, not {type(policy).__name__}")
        if not self.quantities_per:
            return policy
        quantities = self.quantities_in_end_items(policy.order_quantities)
        return Policy(
            reorder_points=list(map(floordiv, policy.reorder_points, self.units)), order_quantities=quantities
        )

    def quantities_in_end_items(self, order_quantities: Sequence[int]) -> list[int]:
        """Check that each quantity makes a whole number of end items, and return those numbers."""
        quantities = whole_quantities(order_quantities)
        if len(quantities) != self.stages:
            raise InputError(f"there are {len(quantities)} order quantities for {self.stages} stages")
        for stage, (q, units) in enumerate(zip(quantities, self.units, strict=True), start=1):
            if q % units:
                raise InputError(f"the quantity {q} is not a multiple of the {units} that go into one end item", stage)
        return list(map(floordiv, quantities, self.units))

    def from_end_items(self, policy: Policy) -> Policy:
        """Undo `to_end_items`."""
        if not self.quantities_per:
            return policy
        r, q = (list(map(mul, values, self.units)) for values in (policy.reorder_points, policy.order_quantities))
        return Policy(reorder_points=r, order_quantities=q)

    @cached_property
    def local_holding_costs(self) -> tuple[float, ...]:
        """h'_j: a stage's echelon holding cost plus those of everything that goes into it."""
        local, receivers = list(self.echelon_holding_costs), self.receivers
        for item in reversed(self.order[1:]):
            local[receivers[item]] += local[item] * (self.quantities_per[item] if self.quantities_per else 1)
        return tuple(local)

    @cached_property
    def cost_ratio(self) -> float:
        """b + h'_1 over the least positive cost rate: how far into a tail of demand a decision can lie."""
        rates = (self.backorder_cost, *self.echelon_holding_costs)
        return sum(rates) / min(rate for rate in rates if rate > 0)

    def to_chain_order(self, values: Sequence[T]) -> list[T]:
        """Rearrange one value per stage into the order of the equivalent chain."""
        return [values[item] for item in self.order]

    def from_chain_order(self, values: Sequence[T]) -> list[T]:
        """Undo `to_chain_order`."""
        by_item = dict(zip(self.order, values, strict=True))
        return [by_item[item] for item in range(self.stages)]

    def nested(self, order_quantities: Sequence[int]) -> list[int]:
        """Check that each quantity is a multiple of the one before it, and return them in that order.

        They are given in each stage's own units, and returned in end items.
        """
        quantities, order = self.quantities_in_end_items(order_quantities), self.order
        for before, item in pairwise(order):
            if quantities[item] % quantities[before]:
                counted = ", counted in end items" if self.quantities_per else ""
                raise InputError(
                    f"quantities are not nested: {quantities[item]} is not a multiple of "
                    f"stage {before + 1}'s {quantities[before]}{counted}",
                    item + 1,
                )
        return self.to_chain_order(quantities)

    def rules(self, policy: Policy) -> tuple[list[int], list[int]]:
        """Check a policy, and return its reorder points and quantities for the equivalent chain."""
        points = self.to_end_items(policy).reorder_points
        quantities = self.nested(policy.order_quantities)
        return self.to_chain_order(points), quantities


@dataclass(frozen=True, kw_only=True)
class Chain(System):
    """A serial system (§3). Stage 1 faces demand, and stage N buys from an outside supplier.

    demand: `Poisson`, `CompoundPoisson` or `Normal`.
    backorder_cost: b, per unit and unit of time.
    echelon_holding_costs: h_j, the part of the holding cost that stage j adds.
    lead_times: L_j, from stage j's supplier to stage j.
    fixed_costs: k_j, per batch.
    quantities_per: optional; how many of each stage's units go into one of the stage it supplies. A stage's
        holding cost, reorder point, order quantity and stock are in its own units.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_holding_cost(self, self.stages - 1)
        _require_within_limits(self.chain)

    @property
    def chain(self) -> "Chain":
        return self.in_end_items

    @cached_property
    def allows_fft(self) -> bool:
        """Whether the noise of an FFT stays far below 1e-9 of the cost.

        The noise is near 1e-16 of (b + h'_1) times the deviation of all lead-time demand. The cost is at least of
        the order of min(h_j, b) times the deviation of demand up to stage j, for every j.
        """
        if self.cost_ratio <= checks.MAX_FFT_COST_RATIO:
            return True
        b, times = self.backorder_cost, list(accumulate(self.lead_times))
        least_cost = max(min(h, b) * math.sqrt(time) for h, time in zip(self.echelon_holding_costs, times, strict=True))
        return (b + self.local_holding_costs[0]) * math.sqrt(times[-1]) <= checks.MAX_FFT_COST_RATIO * least_cost


@dataclass(frozen=True, kw_only=True)
class Assembly(System):
    """A tree of components with one end item (§5).

    Takes the arguments of `Chain`, and also:
    feeds: for each item, the number (from 1) or name of the item it goes into; None for the end item.
    names: optional, one per item.
    """

    feeds: Sequence[int | str | None]
    names: Sequence[str] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.names is not None:
            object.__setattr__(self, "names", tuple(str(x) for _, x in per_stage(self.names, "names")))
            if len(self.names) != self.stages:
                raise InputError(f"there are {len(self.names)} names for {self.stages} items")
        object.__setattr__(self, "feeds", tuple(x for _, x in per_stage(self.feeds, "feeds")))
        for purchased in sorted(set(range(self.stages)) - set(self.receivers)):
            _require_holding_cost(self, purchased)
        _ = self.chain  # building it checks the limits

    @cached_property
    def receivers(self) -> tuple[int, ...]:
        return receivers_from(self.feeds, self.stages, self.names)

    @cached_property
    def _total_lead_times(self) -> list[Fraction]:
        """M_i, summed as decimals so that 0.1 + 0.2 ties with 0.3. The last entry is the customer's 0."""
        totals = [Fraction(0)] * (self.stages + 1)
        for item in sorted(range(self.stages), key=depths(self.receivers).__getitem__):
            totals[item] = Fraction(repr(self.lead_times[item])) + totals[self.receivers[item]]
        return totals

    @cached_property
    def order(self) -> tuple[int, ...]:
        """By total lead time. Ties go by k/h, as quantities do, but an item never precedes its receiver."""

        def rank(item: int) -> tuple:
            h, k = self.in_end_items.echelon_holding_costs[item], self.fixed_costs[item]
            ratio = k / h if h else math.inf
            name = self.names[item] if self.names else ""
            return self._total_lead_times[item], ratio, h, k, self.lead_times[item], name, item

        order: list[int] = []
        ready = [self.receivers.index(-1)]
        while ready:
            order.append(min(ready, key=rank))
            ready.remove(order[-1])
            ready += [item for item, receiver in enumerate(self.receivers) if receiver == order[-1]]
        return tuple(order)

    @cached_property
    def chain(self) -> Chain:
        totals = self.to_chain_order(self._total_lead_times)
        return Chain(
            demand=self.demand,
            backorder_cost=self.backorder_cost,
            echelon_holding_costs=self.to_chain_order(self.in_end_items.echelon_holding_costs),
            lead_times=[float(total - before) for before, total in pairwise([Fraction(0), *totals])],
            fixed_costs=self.to_chain_order(self.fixed_costs),
        )

    @cached_property
    def cost_offset(self) -> float:
        """λμ Σ h_i (own lead time − lead time in the chain): the chain starts to charge h_i too early."""
        return self.demand.units_per_time * math.fsum(
            self.in_end_items.echelon_holding_costs[item] * (self.lead_times[item] - shortened)
            for item, shortened in zip(self.order, self.chain.lead_times, strict=True)
        )


def _require_holding_cost(system: System, item: int) -> None:
    if system.echelon_holding_costs[item] == 0:
        raise InputError(
            "a stage that buys from outside needs a positive holding cost: free stock has no finite optimum",
            item + 1,
        )


def _require_within_limits(chain: Chain) -> None:
    """Refuse, before anything is allocated, a chain too large to compute or too lopsided for doubles."""
    b, h, rate = chain.backorder_cost, chain.local_holding_costs, chain.demand.units_per_time
    time, k = sum(chain.lead_times), chain.fixed_costs
    eoq = max(math.sqrt(2 * rate * sum(k[j:]) * (1 / h[j] + 1 / b)) for j in range(chain.stages))
    deviation = math.sqrt(chain.demand.variance_per_time * time)
    sizes = chain.demand.sizes
    spread = max(deviation, sizes[-1][0] if sizes else chain.demand.mean_size)
    units = "; count in larger units, such as cases or pallets"
    for what, value, limit, advice in (
        ("mean demand over the total lead time", rate * time, checks.MAX_LEAD_TIME_DEMAND, units),
        ("the standard deviation of lead-time demand", deviation, checks.MAX_DEMAND_DEVIATION, units),
        ("the order quantity that the costs imply", eoq, checks.MAX_IMPLIED_QUANTITY, units),
        ("the ratio of holding cost to backorder cost", h[0] / b, 1 / checks.MIN_BACKORDER_RATIO, ""),
        ("the ratio of the largest cost rate to the least", chain.cost_ratio, checks.MAX_COST_RATIO, ""),
        (
            "with shortages so much dearer than stock, the order size or deviation of demand",
            0 if chain.allows_fft else spread,
            checks.MAX_DIRECT_SPREAD,
            units,
        ),
    ):
        if value > limit:
            raise InputError(f"{what} is {value:.3g}, above the limit of {limit:,.0f}{advice}")


def require_system(system: object) -> System:
    """Return the argument if it is a chain or an assembly."""
    if not isinstance(system, System):
        raise InputError(f"expected a Chain or an Assembly, not {type(system).__name__}")
    return system
