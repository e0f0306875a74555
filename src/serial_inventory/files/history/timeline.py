"""Sales as the customers' orders that a replay plays."""

from collections.abc import Mapping

import numpy as np

from ...model.demand.history import PastDemand, PastOrders
from ..units import DAY
from .calendars import Calendar
from .sales import Sales

_PARTS_OF_UNKNOWN_PERIOD = 7  # into which a total is cut if its period has no known length


def past_demand(by_stage: Mapping[int, Sales | None], calendar: Calendar, period_length: float) -> PastDemand:
    """The orders at each stage, over the periods that count at any of them. None stands for a stage that sold nothing.

    Args:
        period_length: in the network's unit of time.
    """
    is_played = np.any([x.is_counted for x in by_stage.values() if x] or [np.ones(len(calendar.names))], axis=0)
    skipped = np.cumsum(~is_played)  # the periods that are cut out, up to each
    orders = {}
    for stage, sales in by_stage.items():
        times, quantities = _single_orders(sales, calendar) if sales else np.empty((2, 0))
        sizes = np.diff(np.round(np.cumsum(quantities)), prepend=0).astype(np.int64)  # whole units, with the same total
        orders[stage] = PastOrders((times - skipped[times.astype(int)]) * period_length, sizes)
    played = np.flatnonzero(is_played)
    return PastDemand(
        orders=orders,
        duration=len(played) * period_length,
        span=calendar.span(played[0], played[-1]),
        is_spread=calendar.period != DAY,
    )


def _single_orders(sales: Sales, calendar: Calendar) -> tuple[np.ndarray, np.ndarray]:
    """The time and the quantity of each order. Totals become one order a day. Those with no time are evenly spaced."""
    times = sales.postings.times
    quantities = sales.postings.quantities
    if calendar.period != DAY:
        parts = round(calendar.period.days) if calendar.period else _PARTS_OF_UNKNOWN_PERIOD
        times = np.repeat(times, parts)
        quantities = np.repeat(quantities / parts, parts)
    _, firsts, counts = np.unique(times, return_index=True, return_counts=True)
    ranks = np.arange(len(times)) - np.repeat(firsts, counts)  # among the orders with the same time
    spaced = np.where(times % 1 == 0, times + (ranks + 0.5) / np.repeat(counts, counts), times)
    in_order = np.argsort(spaced, kind="stable")
    return spaced[in_order], quantities[in_order]
