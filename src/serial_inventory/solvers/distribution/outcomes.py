"""What an evaluator of a distribution network gives."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np


class Outcomes(NamedTuple):
    """One row for each reorder point of the warehouse. All but the first have a column per retailer."""

    warehouse_stock: np.ndarray
    points: np.ndarray
    on_hand: np.ndarray
    backorders: np.ndarray
    fill_rates: np.ndarray
    no_stockouts: np.ndarray


class Evaluator(Protocol):
    """Quantities are the warehouse's and then the retailers'. Its reorder points count in their common divisor."""

    def effort(self, quantities: Sequence[int], warehouse_points: range) -> float:
        """As `Budget` counts it."""

    def outcomes(self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None) -> Outcomes:
        """With the retailers' reorder `points`, or else with their best ones."""
