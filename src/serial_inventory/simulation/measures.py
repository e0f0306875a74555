"""From the totals of a run to its cost and service."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ..model.network import Network
from ..model.policy import Performance
from .events import Total

T = TypeVar("T")


def measures_of(
    network: Network,
    order_quantities: Sequence[int] | np.ndarray,
    totals: np.ndarray,
    durations: np.ndarray,
    ratio: Callable[[np.ndarray, np.ndarray], T],
) -> Performance[T]:
    """Price the totals, whose axes are the batch, the `Total` and the stage. They count in end items.

    Args:
        order_quantities: the policy's; or a row of them for each batch.
        durations: of each batch.
        ratio: makes a measure from two arrays with an entry for each batch, which are its numerator and denominator.
    """
    on_hand, in_transit, shipped = (totals[:, x] for x in (Total.ON_HAND, Total.IN_TRANSIT, Total.SHIPPED))
    selling = list(network.customers)
    backorders, no_stockout, demanded, served = (
        totals[:, x, selling] for x in (Total.BACKORDERS, Total.NO_STOCKOUT, Total.DEMANDED, Total.SERVED)
    )

    units = np.array(network.units)
    holding_rates = units * network.local_holding_costs
    transit_rates = np.zeros(network.stages)
    for supplier, receiver in network.edges:  # goods on their way pay the rates of what was sent
        transit_rates[receiver] += holding_rates[supplier]
    ordering = (shipped * units / order_quantities * network.fixed_costs).sum(axis=1)
    ordering += (totals[:, Total.ORDERS] * list(map(network.cost_per_order, range(network.stages)))).sum(axis=1)
    holding = (on_hand * holding_rates).sum(axis=1)
    transit = (in_transit * transit_rates).sum(axis=1)
    shortage = (backorders * [customers.backorder_cost for customers in network.customers.values()]).sum(axis=1)

    def by_retailer(sums: np.ndarray, per: Sequence[np.ndarray] | np.ndarray) -> tuple[T | None, ...]:
        """For each stage of a distribution network, the ratio of its column of `sums` to its entry of `per`."""
        if network.warehouse is None:
            return ()
        by_stage = dict(zip(selling, map(ratio, sums.T, per), strict=True))
        return tuple(map(by_stage.get, range(network.stages)))

    return Performance(
        cost=ratio(ordering + holding + transit + shortage, durations),
        ordering_cost=ratio(ordering, durations),
        holding_cost=ratio(holding, durations),
        transit_cost=ratio(transit, durations),
        backorder_cost=ratio(shortage, durations),
        on_hand=tuple(ratio(stock, durations) for stock in (on_hand * units).T),
        backorders=ratio(backorders.sum(axis=1), durations),
        fill_rate=ratio(served.sum(axis=1), demanded.sum(axis=1)),
        no_stockout=ratio(no_stockout.mean(axis=1), durations),
        retailer_backorders=by_retailer(backorders, [durations] * len(selling)),
        retailer_fill_rates=by_retailer(served, demanded.T),
        retailer_no_stockouts=by_retailer(no_stockout, [durations] * len(selling)),
    )
