"""A tree of components with one end item, and the serial chain that stands for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from .chain import Chain
from .checks import per_stage
from .errors import InputError
from .fields import LOT_RULES
from .system import System
from .tree import depths, receivers_from


@dataclass(frozen=True, kw_only=True)
class Assembly(System):
    """A tree of components with one end item (§5). It also takes all the arguments of `Chain`.

    Args:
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
        self._check_network()
        _ = self.chain  # building it checks the limits

    @cached_property
    def receivers(self) -> tuple[int, ...]:
        return receivers_from(self.feeds, self.stages, self.names)

    @property
    def _why_nested(self) -> str:
        if self.control == "local":
            return super()._why_nested
        return "under echelon control quantities are nested in order of total lead time; local control asks less"

    @cached_property
    def total_lead_times(self) -> list[Fraction]:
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
            return self.total_lead_times[item], ratio, h, k, self.lead_times[item], name, item

        order: list[int] = []
        ready = [self.receivers.index(-1)]
        while ready:
            order.append(min(ready, key=rank))
            ready.remove(order[-1])
            ready += [item for item, receiver in enumerate(self.receivers) if receiver == order[-1]]
        return tuple(order)

    @cached_property
    def chain(self) -> Chain:
        """For branches under local control it is only a guide, without lot rules: those need not nest by lead time."""
        totals, counted = self.to_chain_order(self.total_lead_times), self.in_end_items
        rules: dict[str, Any] = {
            field: self.to_chain_order(getattr(counted, field))
            for field in LOT_RULES.values()
            if getattr(counted, field) and not (self.has_branches and self.control == "local")
        }
        return Chain(
            demand=self.demand,
            backorder_cost=self.backorder_cost,
            echelon_holding_costs=self.to_chain_order(counted.echelon_holding_costs),
            lead_times=[float(total - before) for before, total in pairwise([Fraction(0), *totals])],
            fixed_costs=self.to_chain_order(self.fixed_costs),
            target_fill_rate=self.target_fill_rate,
            target_no_stockout=self.target_no_stockout,
            **rules,
        )

    @cached_property
    def cost_offset(self) -> float:
        """λμ Σ h_i (own lead time − lead time in the chain): the chain starts to charge h_i too early."""
        return self.demand.units_per_time * math.fsum(
            self.in_end_items.echelon_holding_costs[item] * (self.lead_times[item] - shortened)
            for item, shortened in zip(self.order, self.chain.lead_times, strict=True)
        )
