"""What is doubtful about a network: where the model may not suit it, or does not take it as it was given."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from .network import Network
from .notices import Concern, Notice
from .time_units import TimeUnits
from .timing.durations import ROUNDING
from .timing.times import Timing
from .timing.tree_calendar import TreeCalendar
from .tree import NO_RECEIVER, downstream_first
from .words import in_a_list, quoted_if_odd, stage_labels

_BOOKINGS = Notice(
    Concern.BOOKING,
    "the retailers' review periods differ, so this service needs a warehouse that books each lot when its retailer "
    "reaches the reorder point, and counts it as owed from then; if it waits for the orders, service can be lower by "
    "ten points or more",
)


def notices_of(network: Network, labels: Sequence[str] = (), time_units: TimeUnits | None = None) -> list[Notice]:
    """All of a network's notices. They call the stages by these `labels`, and quote times in these units."""
    labels = labels or _own_labels(network)
    time_units = time_units or TimeUnits()
    notices = [*_shared_parts(network), *_doubled_costs(network, labels)]
    if network.review_periods:
        notices += _longer_periods(network, labels, time_units)
        notices += _near_misses(network, labels, time_units)
        if network.nests_by_lead_time:
            for text in (*_slowed_items(network, labels, time_units), *_early_orders(network, labels, time_units)):
                notices.append(
                    Notice(Concern.OTHER_BRANCH, f"under echelon control, {text}; local control does not ask that")
                )
        if needs_bookings(network):
            notices.append(_BOOKINGS)
    return [*notices, *_unfit_demands(network, labels)]


def needs_bookings(network: Network) -> bool:
    """Whether retailers' periods differ, so that their warehouse must know of their needs before they order."""
    return len({network.timing.periods[retailer] for retailer in network.customers}) > 1


def _own_labels(network: Network) -> list[str]:
    return stage_labels(map(quoted_if_odd, network.names or [""] * network.stages))


def _shared_parts(network: Network) -> Iterator[Notice]:
    """An assembly has no common parts, so a name should not occur twice in one."""
    advice = "each is planned as a stock of its own, with its own orders; if they are one part, pooling would save"
    if network.names and "feeds" in network.links:
        for name, count in Counter(network.names).items():
            if name and count > 1:
                yield Notice(Concern.SHARED_PART, f"several items are named {name!r}, and {advice}")


def _doubled_costs(network: Network, labels: Sequence[str]) -> Iterator[Notice]:
    """Name the stages whose fixed cost may be a copy of their cost per order."""
    if network.costs_per_order:
        same = [labels[j] for j, cost in enumerate(network.fixed_costs) if cost and cost == network.cost_per_order(j)]
        if same:
            text = f"fixed_cost and cost_per_order are the same at {in_a_list(same, most=4)}, and both are paid"
            yield Notice(Concern.PER_BATCH, f"{text}; if they are one cost, give only one of them")


def _longer_periods(network: Network, labels: Sequence[str], time_units: TimeUnits) -> Iterator[Notice]:
    """Name the stages whose own period has given way to that of the stages they supply."""
    interval = time_units.of("review_period").interval
    periods = _within_branches(network).periods
    for label, given, period in zip(labels, network.given_timing.periods, periods, strict=True):
        if given and not math.isclose(given, period):
            text = f"{label} is reviewed every {interval(period)}, not every {interval(given)}"
            yield Notice(Concern.PERIOD, f"{text}, since no stage that it supplies orders more often")


def _near_misses(network: Network, labels: Sequence[str], time_units: TimeUnits) -> Iterator[Notice]:
    """Name the stages whose goods come just too late for a review."""
    receivers = defaultdict(list)  # a warehouse's deliveries may suit some retailers' reviews, and not others'
    for supplier, receiver in network.edges:
        receivers[supplier, network.timing.arrivals(supplier, receiver)].append(labels[receiver])
    kinds = Counter(supplier for supplier, _ in receivers)
    for (supplier, arrivals), served in receivers.items():
        if miss := arrivals.near_miss(labels[supplier], time_units):
            yield Notice(Concern.NEAR_MISS, f"for {in_a_list(served, most=5)}, {miss}" if kinds[supplier] > 1 else miss)


def _slowed_items(network: Network, labels: Sequence[str], time_units: TimeUnits) -> Iterator[str]:
    """Name the items that the equivalent chain gives a longer period than the tree does, and whose that is."""
    in_tree = _within_branches(network).periods
    for period, group in groupby(downstream_first(network.nested_on), key=network.timing.periods.__getitem__):
        first, *followers = group
        slowed = [labels[item] for item in followers if not math.isclose(in_tree[item], period)]
        if slowed:
            interval = time_units.of("review_period").interval(period)
            yield f"{in_a_list(slowed)} may order only every {interval}, to keep in step with {labels[first]}"


def _early_orders(network: Network, labels: Sequence[str], time_units: TimeUnits) -> Iterator[str]:
    """Name the items that the equivalent chain gives a longer total lead time than the tree does."""
    lead_times, _, periods = _within_branches(network)
    calendar = TreeCalendar(lead_times, periods, _receivers(network))
    early = []
    total = 0.0
    for item in downstream_first(network.nested_on):
        total += network.chain_timing.lead_times[item]
        extra = total / calendar.unit - calendar.totals[item]
        if extra > ROUNDING * (1 + calendar.totals[item]):
            early.append(f"{time_units.of('lead_time').span(extra * calendar.unit)} at {labels[item]}")
    if early:
        yield f"the reorder points already include extra lead time, to fit other items' reviews: {in_a_list(early)}"


def _within_branches(network: Network) -> Timing:
    """Each stage has taken on the period of the stages that it supplies, but none from another branch."""
    return network.given_timing.along(_receivers(network)) if network.has_branches else network.timing


def _receivers(tree: Network) -> list[int]:
    by_supplier = dict(tree.edges)
    return [by_supplier.get(item, NO_RECEIVER) for item in range(tree.stages)]


def _unfit_demands(network: Network, labels: Sequence[str]) -> Iterator[Notice]:
    """What each law of demand says of itself, over the times that its customers' stock must cover."""
    timing = network.timing
    for stage, customers in network.customers.items():
        if network.warehouse is None:
            prefix, times = "", map(timing.covered, range(network.stages))
        else:
            prefix, times = f"{labels[stage]}: ", map(timing.covered, [stage])
        for notice in customers.demand.notices(times, has_target=customers.has_target):
            yield notice.after(prefix)
