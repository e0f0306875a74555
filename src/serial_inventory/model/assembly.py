"""A tree of components with one end item."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import ClassVar

from .checks import listed
from .concerns import Concern
from .convergent import ConvergentNetwork
from .durations import ROUNDING
from .errors import InputError
from .network import Shape
from .translation import equivalent_chain
from .tree import receivers_from, suppliers_by_stage


@dataclass(frozen=True, kw_only=True)
class Assembly(ConvergentNetwork):
    """A tree of components with one end item (§5). It also takes all the arguments of `Chain`.

    Args:
        feeds: for each item, the number (from 1) or name of the item it goes into; None for the end item.
        names: optional, one per item.
    """

    feeds: Sequence[int | str | None]
    names: Sequence[str] | None = None

    shape: ClassVar[Shape] = Shape.ASSEMBLY

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.names is not None:
            self._store("names", tuple(map(str, listed(self.names, "names"))))
            if len(self.names) != self.stages:
                raise InputError(f"there are {len(self.names)} names for {self.stages} items")
        self._store("feeds", listed(self.feeds, "feeds"))
        self._check_tree()
        equivalent_chain(self).require_within_limits()

    @property
    def _why_nested(self) -> str:
        if self.control == "local":
            return super()._why_nested
        return "under echelon control quantities are nested in order of total lead time; local control asks less"

    @property
    def warnings(self) -> list[str]:
        """A tree has no common parts, so a name that occurs twice gets a warning too."""
        repeated = [name for name, count in Counter(self.names or ()).items() if name and count > 1]
        advice = "each is planned as a stock of its own, with its own orders; if they are one part, pooling would save"
        shared = [Concern.SHARED_PART.warning(f"several items are named {name!r}, and {advice}") for name in repeated]
        return shared + super().warnings

    def _review_warnings(self) -> Iterator[str]:
        """Under echelon control, an item may also have to keep to the calendar of another branch."""
        yield from super()._review_warnings()
        if self.control == "local" or not self.has_branches:
            return
        calendar = self.calendar
        for item, total in zip(self.chain_order, accumulate(self.chain_lead_times), strict=True):
            if not self.given_periods[item] and round(self.periods[item] / calendar.unit) > calendar.periods[item]:
                text = f"stage {item + 1} takes the review period of an item with a shorter total lead time"
            elif total / calendar.unit > calendar.totals[item] + ROUNDING * (1 + calendar.totals[item]):
                text = f"stage {item + 1} is ordered earlier than its lead time needs, to keep to other items' reviews"
            else:
                continue
            yield Concern.PERIOD.warning(f"under echelon control, {text}; local control does not ask that")

    @property
    def planned_sds(self) -> Sequence[float]:
        """With branches, only the end item's lead time may be random."""
        if not (self.lead_time_sds and self.has_branches):
            return self.delivery_sds
        return [sd if item == self.end_item else 0.0 for item, sd in enumerate(self.delivery_sds)]

    @property
    def omissions(self) -> tuple[str, ...]:
        if self.planned_sds == self.delivery_sds:
            return ()
        text = "lead_time_sd is not modelled for the components of an assembly"
        return (Concern.CONSTANT.warning(f"{text}: lead times are taken to be constant; `simulate` takes it"),)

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
        k = self.fixed_costs[item]
        ratio = k / h if h else math.inf
        name = self.names[item] if self.names else ""
        return (
            self.calendar.mean_age(item),
            self.calendar.periods[item],
            ratio,
            h,
            k,
            self.delivery_times[item],
            name,
            item,
        )

    @cached_property
    def chain_lead_times(self) -> list[float]:
        if not self.has_branches and (self.review_periods or self.lead_time_sds):
            return [self.delivery_times[item] for item in self.chain_order]  # a random one must not be rounded yet
        holding_costs = [h * units for h, units in zip(self.echelon_holding_costs, self.units, strict=True)]
        return self.calendar.chain_lead_times(self.chain_order, holding_costs)
