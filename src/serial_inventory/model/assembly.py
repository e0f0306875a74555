"""A tree of components with one end item."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from typing import ClassVar

from .checks import listed
from .concerns import Concern
from .convergent import ConvergentNetwork
from .durations import ROUNDING
from .errors import InputError
from .network import Shape
from .time_units import TimeUnits
from .translation import equivalent_chain
from .tree import receivers_from, suppliers_by_stage
from .words import in_a_list, stage_labels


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
    def labels(self) -> list[str]:
        """Its names. One with a line break or a terminal's escape is quoted, since a solution prints its warnings."""
        if not self.names:
            return super().labels
        return stage_labels(name if name.isprintable() else repr(name) for name in self.names)

    def cautions(self, labels: Sequence[str], time_units: TimeUnits) -> list[str]:
        """A tree has no common parts, so a name that occurs twice gets a warning too."""
        repeated = [name for name, count in Counter(self.names or ()).items() if name and count > 1]
        advice = "each is planned as a stock of its own, with its own orders; if they are one part, pooling would save"
        shared = [Concern.SHARED_PART.warning(f"several items are named {name!r}, and {advice}") for name in repeated]
        return shared + super().cautions(labels, time_units)

    def _review_warnings(self, labels: Sequence[str], time_units: TimeUnits) -> Iterator[str]:
        """Under echelon control, an item may also have to keep to the calendar of another branch."""
        yield from super()._review_warnings(labels, time_units)
        if self.control == "echelon" and self.has_branches:
            for text in (*self._periods_of_other_branches(labels, time_units), *self._early_orders(labels, time_units)):
                yield Concern.OTHER_BRANCH.warning(f"under echelon control, {text}; local control does not ask that")

    def _periods_of_other_branches(self, labels: Sequence[str], time_units: TimeUnits) -> Iterator[str]:
        """Name the items that the equivalent chain gives a longer period than the tree does, and whose that is."""
        in_tree = self._tree_periods
        for period, group in groupby(self.chain_order, key=self.periods.__getitem__):
            first, *followers = group
            slowed = [labels[item] for item in followers if not math.isclose(in_tree[item], period)]
            if slowed:
                interval = time_units.of("review_period").interval(period)
                yield f"{in_a_list(slowed)} may order only every {interval}, to keep in step with {labels[first]}"

    def _early_orders(self, labels: Sequence[str], time_units: TimeUnits) -> Iterator[str]:
        """Name the items that the equivalent chain gives a longer total lead time than the tree does."""
        calendar = self.calendar
        early = []
        for item, total in zip(self.chain_order, accumulate(self.chain_lead_times), strict=True):
            extra = total / calendar.unit - calendar.totals[item]
            if extra > ROUNDING * (1 + calendar.totals[item]):
                early.append(f"{time_units.of('lead_time').span(extra * calendar.unit)} at {labels[item]}")
        if early:
            yield f"the reorder points already include extra lead time, to fit other items' reviews: {in_a_list(early)}"

    @property
    def planned_sds(self) -> Sequence[float]:
        """With branches, only the end item's lead time may be random."""
        if not (self.lead_time_sds and self.has_branches):
            return self.delivery_sds
        return [sd if item == self.end_item else 0.0 for item, sd in enumerate(self.delivery_sds)]

    @property
    def omissions(self) -> tuple[str, ...]:
        if not (late := self._late_components):
            return ()
        text = "lead_time_sd is not modelled for the components of an assembly: lead times are taken to be constant"
        held_up = [
            self.labels[item] for item in late if not self.arrivals(item, self.receivers[item]).are_seldom_held_up
        ]
        if not held_up:
            return (Concern.CONSTANT.warning(f"{text}. That should matter little, since they seldom miss a review"),)
        effect = "the target will probably be missed" if self.has_target else "the true cost is probably higher"
        advice = "`simulate` shows by how much, and a higher reorder point for a late item makes up for it"
        return (Concern.CONSTANT.warning(f"{text}. With late deliveries of {in_a_list(held_up)}, {effect}; {advice}"),)

    @property
    def proviso(self) -> str:
        return ", if no component is late" if self._late_components else ""

    @cached_property
    def _late_components(self) -> list[int]:
        """The items whose random lead times the solvers take to be constant."""
        both = zip(self.delivery_sds, self.planned_sds, strict=True)
        return [item for item, (sd, planned) in enumerate(both) if sd != planned]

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
