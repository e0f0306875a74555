"""What a chain and an assembly share: one stream of customers, and stages that each supply one other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import floordiv, mul
from typing import TYPE_CHECKING, Any, Self, TypeVar

from . import checks
from .checks import amount, per_stage
from .demand import Demand, Normal
from .errors import InputError, unknown
from .lot_rules import NO_MAXIMUM, LotRules
from .policy import Policy, echelon_points, one_quantity_each, require_policy
from .tree import depths

if TYPE_CHECKING:
    from .chain import Chain

T = TypeVar("T")
CONTROLS = ("echelon", "local")
# Lists that a system may leave out, with a name for an entry and the value for which None stands.
OPTIONAL_LISTS = {
    "quantities_per": ("the quantity per unit", 1),
    "min_quantities": ("the minimum quantity", 1),
    "max_quantities": ("the maximum quantity", None),
    "quantity_multiples": ("the quantity's multiple", 1),
}


@dataclass(frozen=True, kw_only=True)
class System:
    """What a chain and an assembly share. Lists start at stage 1 and are stored as tuples."""

    demand: Demand
    backorder_cost: float = 0.0
    echelon_holding_costs: Sequence[float]
    lead_times: Sequence[float]
    fixed_costs: Sequence[float]
    quantities_per: Sequence[int] | None = None
    min_quantities: Sequence[int | None] | None = None
    max_quantities: Sequence[int | None] | None = None
    quantity_multiples: Sequence[int | None] | None = None
    target_fill_rate: float | None = None
    target_no_stockout: float | None = None
    control: str = "echelon"

    def __post_init__(self) -> None:
        if not isinstance(self.demand, Demand):
            raise InputError(f"demand must be Poisson(...), CompoundPoisson(...) or Normal(...), not {self.demand!r}")
        if self.control not in CONTROLS:
            raise InputError(unknown("control", self.control, CONTROLS))
        object.__setattr__(self, "target_fill_rate", checks.target(self.target_fill_rate, "target_fill_rate"))
        object.__setattr__(self, "target_no_stockout", checks.target(self.target_no_stockout, "target_no_stockout"))
        backorder_cost = checks.backorder_cost(self.backorder_cost, self.has_target)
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
        for field in OPTIONAL_LISTS:
            if getattr(self, field) is not None:
                object.__setattr__(self, field, optional_list(getattr(self, field), field, self.stages))

    def _check_network(self) -> None:
        """What can be checked only once the receivers are known."""
        for purchased in sorted(set(range(self.stages)) - set(self.receivers)):
            if self.echelon_holding_costs[purchased] == 0:
                raise InputError(checks.FREE_STOCK, purchased + 1)
        if self.has_lot_rules:
            self.lot_rules.require_satisfiable(self._why_nested)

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

    @cached_property
    def has_branches(self) -> bool:
        """Whether some stage is supplied by several."""
        return len(set(self.receivers)) < self.stages

    @property
    def has_target(self) -> bool:
        """Whether a service target must be met."""
        return bool(self.target_fill_rate or self.target_no_stockout)

    @property
    def is_textbook(self) -> bool:
        """Whether the paper's recursion gives its best reorder points: echelon control, and no service target."""
        return self.control == "echelon" and not self.has_target

    @property
    def has_lot_rules(self) -> bool:
        """Whether any quantity is restricted."""
        return bool(self.min_quantities or self.max_quantities or self.quantity_multiples)

    @cached_property
    def shortage_price(self) -> float:
        """The backorder cost, or a higher one under which a plan would roughly meet the targets."""
        if not self.has_target:
            return self.backorder_cost
        target = max(self.target_fill_rate or 0, self.target_no_stockout or 0)
        return max(self.backorder_cost, max(self.in_end_items.local_holding_costs) * target / (1 - target))

    @cached_property
    def priced(self) -> Self:
        """The same system under echelon control, with the shortage price in place of its targets."""
        plain: dict[str, Any] = {"target_fill_rate": None, "target_no_stockout": None, "control": "echelon"}
        return replace(self, backorder_cost=self.shortage_price, **plain)

    @property
    def parents(self) -> tuple[int, ...]:
        """For each stage, the one of whose quantity its own must be a multiple; −1 for none."""
        if self.control == "local":
            return self.receivers
        return tuple(self.from_chain_order([-1, *self.order[:-1]]))

    @property
    def _why_nested(self) -> str:
        return "each quantity must be a multiple of that of the stage it supplies"

    @cached_property
    def lot_rules(self) -> LotRules:
        """For quantities as the solvers count them: in end items, and in the order sizes' common factor."""
        own = own_lot_rules(self.min_quantities, self.max_quantities, self.quantity_multiples, self.parents)
        return own.in_units_of([units * self.demand.common_factor for units in self.units])

    def allows(self, order_quantities: Sequence[int]) -> bool:
        """Whether these keep the lot rules."""
        rules = own_lot_rules(self.min_quantities, self.max_quantities, self.quantity_multiples, self.receivers)
        return rules.allow(order_quantities)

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
        rules = own_lot_rules(self.min_quantities, self.max_quantities, self.quantity_multiples, self.receivers)
        rules = rules.in_units_of(self.units)
        return replace(
            self,
            echelon_holding_costs=holding,
            quantities_per=None,
            min_quantities=rules.least,
            max_quantities=[None if most == NO_MAXIMUM else most for most in rules.most],
            quantity_multiples=rules.multiple,
        )

    def to_end_items(self, policy: Policy) -> Policy:
        """A policy for `in_end_items` that places the same orders."""
        require_policy(policy)
        if not self.quantities_per:
            return policy
        quantities = self.quantities_in_end_items(policy.order_quantities)
        return Policy(
            reorder_points=list(map(floordiv, policy.reorder_points, self.units)), order_quantities=quantities
        )

    def quantities_in_end_items(self, order_quantities: Sequence[int]) -> list[int]:
        """Check that each quantity makes a whole number of end items, and return those numbers."""
        quantities = one_quantity_each(order_quantities, self.stages)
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
        rates = (self.shortage_price, *self.echelon_holding_costs)
        return sum(rates) / min(rate for rate in rates if rate > 0)

    def to_chain_order(self, values: Sequence[T]) -> list[T]:
        """Rearrange one value per stage into the order of the equivalent chain."""
        return [values[item] for item in self.order]

    def from_chain_order(self, values: Sequence[T]) -> list[T]:
        """Undo `to_chain_order`."""
        by_item = dict(zip(self.order, values, strict=True))
        return [by_item[item] for item in range(self.stages)]

    def nested(self, order_quantities: Sequence[int]) -> list[int]:
        """Check that each quantity is a multiple of its parent's, and return them in the chain's order.

        They are given in each stage's own units, and returned in end items.
        """
        quantities = self.quantities_in_end_items(order_quantities)
        for item, before in enumerate(self.parents):
            if before >= 0 and quantities[item] % quantities[before]:
                counted = ", counted in end items" if self.quantities_per else ""
                advice = "; only `simulate` takes such a policy" if self.control == "local" else ""
                raise InputError(
                    f"quantities are not nested: {quantities[item]} is not a multiple of "
                    f"stage {before + 1}'s {quantities[before]}{counted}{advice}",
                    item + 1,
                )
        return self.to_chain_order(quantities)

    def rules(self, policy: Policy) -> tuple[list[int], list[int]]:
        """Check a policy, and return its echelon reorder points and quantities for the equivalent chain."""
        counted = self.to_end_items(policy)
        quantities = self.nested(policy.order_quantities)
        points = echelon_points(counted, self.receivers) if self.control == "local" else counted.reorder_points
        return self.to_chain_order(points), quantities


def optional_list(values: Any, field: str, stages: int) -> tuple[int | None, ...] | None:
    """Check one of `OPTIONAL_LISTS`. With nothing but blanks, it is None."""
    (what, blank), given = OPTIONAL_LISTS[field], per_stage(values, field)
    if len(given) != stages:
        raise InputError(f"unequal lengths: {field} has {len(given)} entries for {stages} stages")
    checked = tuple(blank if x is None else checks.whole(x, what, 1, checks.MAX_QUANTITY, j) for j, x in given)
    return None if set(checked) == {blank} else checked


def own_lot_rules(least: Any, most: Any, multiple: Any, parents: tuple[int, ...]) -> LotRules:
    """From three checked optional lists."""
    ones = (1,) * len(parents)
    maxima = tuple(NO_MAXIMUM if x is None else x for x in most or [None] * len(parents))
    return LotRules(least or ones, maxima, multiple or ones, parents)
