"""What the exact and the approximate evaluation of a distribution network have in common."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np


class RetailerMeasures(NamedTuple):
    """One retailer's column of each field of `StockMeasures`, with the shape (warehouse points,)."""

    reorder_points: np.ndarray
    on_hand: np.ndarray
    backorders: np.ndarray
    fill_rates: np.ndarray
    no_stockouts: np.ndarray


class StockMeasures(NamedTuple):
    """Long-run stock and service, with one row for each reorder point of the warehouse.

    `warehouse_stock` has the shape (warehouse points,), and the others (warehouse points, retailers).

    Attributes:
        warehouse_stock: the mean units on hand at the warehouse.
        reorder_points: each retailer's local reorder point R, in units.
        on_hand: its mean units on hand.
        backorders: the mean units that it owes its customers.
        fill_rates: the share of its demand that it serves at once.
        no_stockouts: the share of time in which it has no backorders.
    """

    warehouse_stock: np.ndarray
    reorder_points: np.ndarray
    on_hand: np.ndarray
    backorders: np.ndarray
    fill_rates: np.ndarray
    no_stockouts: np.ndarray

    @classmethod
    def of(cls, warehouse_stock: np.ndarray, retailers: Sequence[RetailerMeasures]) -> "StockMeasures":
        """Put the retailers' columns side by side."""
        return cls(warehouse_stock, *map(np.column_stack, zip(*retailers, strict=True)))


def transforms_for(warehouse_points: range) -> int:
    """How often a retailer's table is transformed: once for each point, and there and back for its own demand."""
    return len(warehouse_points) + 2


class Evaluator(Protocol):
    """Finds the stock and service of one network, for several reorder points of the warehouse at once."""

    def cells(self, quantities: Sequence[int], warehouse_points: range) -> float:
        """How many cells of arrays `measures` transforms, for these arguments."""

    def measures(
        self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None
    ) -> StockMeasures:
        """Evaluate one policy for each reorder point of the warehouse.

        Args:
            quantities: the order quantities in units, first the warehouse's Q₀ and then each retailer's Q.
            warehouse_points: rising values of the warehouse's reorder point R₀. They count in steps of g, the greatest
                common divisor of all the quantities.
            points: each retailer's reorder point R, in units. With None, each gets the cheapest one that meets its
                targets, which may differ from row to row.
        """
