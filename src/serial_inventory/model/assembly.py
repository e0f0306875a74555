"""A tree of components with one end item."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .checks import listed
from .convergent import ConvergentNetwork
from .problem.translation import equivalent_chain
from .tree import NO_RECEIVER, receivers_from, suppliers_by_stage


@dataclass(frozen=True, kw_only=True)
class Assembly(ConvergentNetwork):
    """A tree of components with one end item (§5). It also takes all the arguments of `Chain`.

    Args:
        feeds: for each item, the number (from 1) or name of the item it goes into; None for the end item.
    """

    feeds: Sequence[int | str | None]
    names: Sequence[str] | None = None  # here they count in comparisons, since they settle ties in `chain_order`

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store("feeds", listed(self.feeds, "feeds"))
        self._check_tree()
        equivalent_chain(self).require_within_limits()

    @property
    def links(self) -> dict[str, list[int | None]]:
        return {"feeds": [None if receiver == NO_RECEIVER else receiver + 1 for receiver in self.receivers]}

    @cached_property
    def receivers(self) -> tuple[int, ...]:
        return receivers_from(self.feeds, self.stages, self.names)

    @cached_property
    def chain_order(self) -> tuple[int, ...]:
        """By total lead time, plus half the review period; but an item never precedes its receiver."""
        suppliers = suppliers_by_stage(self.receivers)
        order = []
        ready = [self.end_item]
        while ready:
            item = min(ready, key=self._rank)
            ready.remove(item)
            ready += suppliers[item]
            order.append(item)
        return tuple(order)

    def _rank(self, item: int) -> tuple:
        """Ties in total lead time go by k/h, as quantities do. The rest makes the order of the rows irrelevant."""
        h = self.echelon_holding_costs[item] * self.units[item]
        k = self.fixed_costs[item] + self.cost_per_order(item)
        ratio = k / h if h else math.inf
        name = self.names[item] if self.names else ""
        return (
            self.calendar.mean_age(item),
            self.calendar.periods[item],
            ratio,
            h,
            k,
            self.given_timing.lead_times[item],
            name,
            item,
        )

    @cached_property
    def chain_lead_times(self) -> list[float]:
        if not self.has_branches and (self.review_periods or self.lead_time_sds):
            return [self.given_timing.lead_times[item] for item in self.chain_order]  # a random one is not rounded yet
        holding_costs = [h * units for h, units in zip(self.echelon_holding_costs, self.units, strict=True)]
        return self.calendar.chain_lead_times(self.chain_order, holding_costs)
