"""The rows of a network whose service is set for a whole catalogue, by one price on shortage."""

from collections.abc import Sequence

from ..fields import Stage
from .columns import names_supplier


def with_default_target(stages: Sequence[Stage], fill_rate: float | None) -> Sequence[Stage]:
    """Give this target, if any, to the customers who have neither a target nor a backorder cost."""
    if fill_rate is None:
        return stages
    stages = list(stages)
    for rows in _rows_of_customers(stages):
        own = [stages[j] for j in rows]
        if not any(x.backorder_cost or x.target_fill_rate or x.target_no_stockout for x in own):
            for j in rows:
                stages[j] = stages[j]._replace(target_fill_rate=fill_rate, backorder_cost=None)
    return stages


def with_prices(stages: Sequence[Stage], prices: Sequence[float]) -> list[Stage]:
    """Add a price to the backorder cost of each stage that has customers, in their order."""
    stages = list(stages)
    for rows, price in zip(_rows_of_customers(stages), prices, strict=True):
        own = max(stages[j].backorder_cost or 0.0 for j in rows)
        for j in rows:
            stages[j] = stages[j]._replace(backorder_cost=own + price)
    return stages


def _rows_of_customers(stages: Sequence[Stage]) -> list[Sequence[int]]:
    """For each stage that has any, the rows that may describe them: a retailer's own, or all of a chain's."""
    retailers: list[Sequence[int]] = [[j] for j, x in enumerate(stages) if names_supplier(x)]
    return retailers or [range(len(stages))]
