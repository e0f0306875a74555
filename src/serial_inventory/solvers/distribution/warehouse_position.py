"""The warehouse's position, and the stock that it leaves on hand."""

import math
from collections.abc import Sequence

import numpy as np


class WarehousePosition:
    """The position y, which is uniform on the multiples of g in (R₀, R₀ + Q₀], for each of several values of R₀.

    Attributes:
        step: g, the greatest common divisor of all the quantities.
        quantity: Q₀, in units.
        points: the rising values of R₀, in steps.
        lowest_point: the first of them, in steps.
        highest_point: the last of them, in steps.
        largest_deficit: the most units by which y can be below 0 under any of them.
    """

    def __init__(self, quantities: Sequence[int], points: range) -> None:
        """Take the `quantities` and `warehouse_points` of `Evaluator.measures`."""
        self.step = math.gcd(*quantities)
        self.quantity = quantities[0]
        self.points = np.array(points)
        self.lowest_point = points[0]
        self.highest_point = points[-1]
        self.largest_deficit = max(0, -self.step * (self.lowest_point + 1))
        self._count = self.quantity // self.step  # of the values that y takes

    def probability_at_most(self, values: np.ndarray, point: int) -> np.ndarray:
        """Return P(y ≤ value) for each of the values, under the reorder point `point`. All count in steps."""
        return np.clip((values - point) / self._count, 0, 1)

    @property
    def means(self) -> np.ndarray:
        """E y in units, with the shape (warehouse points,)."""
        return self.step * (self.points + (self._count + 1) / 2)

    def mean_stock(self, amounts: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
        """Return the mean units on hand, E(y − X)⁺, with the shape (warehouse points,).

        X, the orders of all the retailers in the warehouse's lead time, has these `amounts`, in units.
        """
        orders = amounts / self.step

        def stock_summed_up_to(tops: np.ndarray) -> np.ndarray:
            """Sum (y − X)⁺ over all y up to each top, as 1 + 2 + … + (top − X). The shape is (tops, values of X)."""
            most = np.maximum(tops[:, None] - orders, 0).astype(float)
            return most * (most + 1) / 2

        summed = stock_summed_up_to(self.points + self._count) - stock_summed_up_to(self.points)
        return self.step * np.maximum((summed * probabilities).sum(axis=1) / self._count, 0)
