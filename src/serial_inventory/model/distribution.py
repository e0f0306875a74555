"""One warehouse that supplies many retailers, each under a rule on its own stock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from . import checks
from .chain import Chain
from .checks import amount, per_stage
from .demand import Demand
from .errors import InputError
from .fields import LOT_RULES
from .lot_rules import LotRules
from .policy import Policy, one_quantity_each, require_policy
from .system import optional_list, own_lot_rules

SUPPORTED = "a distribution network has one warehouse, which supplies every other stage and has no customers of its own"


@dataclass(frozen=True, kw_only=True)
class Distribution:
    """A warehouse and its retailers. Every list has one entry per stage, and None where a stage has no such value.

    Args:
        supplied_by: for each retailer the warehouse's number, from 1; None for the warehouse.
        demands: per retailer.
        backorder_costs: per retailer.
        local_holding_costs: the full cost of holding a unit there. Stock in transit pays the warehouse's.
        lead_times: as in `Chain`, like `fixed_costs` and the lot rules. Quantities need not be nested.
        target_fill_rates: optional, like `target_no_stockouts`. A target makes a backorder cost optional.
    """

    supplied_by: Sequence[int | None]
    demands: Sequence[Demand | None]
    backorder_costs: Sequence[float | None] | None = None
    local_holding_costs: Sequence[float]
    lead_times: Sequence[float]
    fixed_costs: Sequence[float]
    min_quantities: Sequence[int | None] | None = None
    max_quantities: Sequence[int | None] | None = None
    quantity_multiples: Sequence[int | None] | None = None
    target_fill_rates: Sequence[float | None] | None = None
    target_no_stockouts: Sequence[float | None] | None = None

    control: ClassVar[str] = "local"

    def __post_init__(self) -> None:
        object.__setattr__(self, "supplied_by", tuple(x for _, x in per_stage(self.supplied_by, "supplied_by")))
        checks.whole(self.stages - 1, "the number of retailers", 1, checks.MAX_RETAILERS)
        if self.supplied_by.count(None) != 1:
            raise InputError(f"{self.supplied_by.count(None)} stages have no supplier, but {SUPPORTED}")
        for field in ("demands", "backorder_costs", "target_fill_rates", "target_no_stockouts"):
            self._store(field, lambda value, _: value)
        for field in ("local_holding_costs", "lead_times", "fixed_costs"):
            what = "the " + field[:-1].replace("_", " ")
            self._store(field, lambda x, j, what=what: amount(x, what, j, positive="holding" in what))
        for field in (field for field in LOT_RULES.values() if getattr(self, field) is not None):
            object.__setattr__(self, field, optional_list(getattr(self, field), field, self.stages))
        own = self.demands, self.backorder_costs, self.target_fill_rates, self.target_no_stockouts
        if any(values and values[self.warehouse] for values in own):
            raise InputError(f"it has demand, a backorder cost or a target, but {SUPPORTED}", self.warehouse + 1)
        for stage in self.retailers:
            if self.supplied_by[stage] != self.warehouse + 1:
                raise InputError(f"it is supplied by stage {self.supplied_by[stage]}, but {SUPPORTED}", stage + 1)
        for stage in range(self.stages):
            if not self.allowed(stage):
                raise InputError("no quantity satisfies its lot rules", stage + 1)
        _ = self.shops  # building them checks each retailer

    def _store(self, field: str, check: Any) -> None:
        values = getattr(self, field)
        given = per_stage([None] * self.stages if values is None else values, field)
        if len(given) != self.stages:
            raise InputError(f"unequal lengths: {field} has {len(given)} entries for {self.stages} stages")
        object.__setattr__(self, field, tuple(check(value, stage) for stage, value in given))

    @property
    def stages(self) -> int:
        """The retailers and the warehouse."""
        return len(self.supplied_by)

    @property
    def units(self) -> tuple[int, ...]:
        """For each stage, the units that one unit sold takes."""
        return (1,) * self.stages

    @cached_property
    def warehouse(self) -> int:
        """Its index."""
        return self.supplied_by.index(None)

    @cached_property
    def retailers(self) -> list[int]:
        """Their indices."""
        return [stage for stage in range(self.stages) if stage != self.warehouse]

    @cached_property
    def shops(self) -> list[Chain]:
        """Each retailer as a system of its own, as if the warehouse never ran out."""
        shops = []
        for j in self.retailers:
            fields: dict[str, Any] = {
                field: getattr(self, field)[j : j + 1] for field in LOT_RULES.values() if getattr(self, field)
            }
            for field in ("demand", "backorder_cost", "target_fill_rate", "target_no_stockout"):
                fields[field] = getattr(self, field + "s")[j]
            fields |= {"echelon_holding_costs": [self.local_holding_costs[j]], "fixed_costs": [self.fixed_costs[j]]}
            try:
                shops.append(Chain(lead_times=[self.lead_times[j]], **fields))
            except InputError as error:
                raise error.at_stage(j + 1) from None
        return shops

    @property
    def has_target(self) -> bool:
        """Whether some retailer has a service target."""
        return any(shop.has_target for shop in self.shops)

    @property
    def has_lot_rules(self) -> bool:
        """Whether any quantity is restricted."""
        return any(getattr(self, field) for field in LOT_RULES.values())

    @property
    def warnings(self) -> list[str]:
        """Where the model may not suit this network."""
        return [
            f"stage {j + 1}: {text}"
            for j, shop in zip(self.retailers, self.shops, strict=True)
            for text in shop.warnings
        ]

    @cached_property
    def _rules(self) -> LotRules:
        return own_lot_rules(self.min_quantities, self.max_quantities, self.quantity_multiples, (-1,) * self.stages)

    def allowed(self, stage: int, step: int = 1) -> range:
        """The multiples of `step` that a solver may choose for a stage. They suit its order sizes' common factor."""
        demand = self.demands[stage]
        return self._rules.allowed(stage, math.lcm(step, demand.common_factor if isinstance(demand, Demand) else 1))

    def allows(self, order_quantities: Sequence[int]) -> bool:
        """Whether these keep the lot rules."""
        return self._rules.allow(order_quantities)

    def quantities_in_end_items(self, order_quantities: Sequence[int]) -> list[int]:
        """Check that there is one quantity per stage. Here all stages count in the same units."""
        return one_quantity_each(order_quantities, self.stages)

    def rules(self, policy: Policy) -> tuple[list[int], list[int]]:
        """Check a policy, and return its reorder points and quantities."""
        require_policy(policy)
        return list(policy.reorder_points), self.quantities_in_end_items(policy.order_quantities)
