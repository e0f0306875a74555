"""One warehouse and its retailers under constant demand: Roundy's (1985) lower bound and 98% policy."""

import math
from typing import NamedTuple

import numpy as np


class SteadyDistribution(NamedTuple):
    """The demand rates and costs of one warehouse and its retailers.

    A policy is an array of the intervals between orders, in units of time: the warehouse's T_0, and then each
    retailer's T_i. Its cost per unit of time is

        Σ k / T + Σ_i λ_i (h_i T_i + h_0 max(T_0, T_i)) / 2.

    The maximum is there because a retailer that orders less often than the warehouse holds all of its own stock.

    Attributes:
        rates: each retailer's demand rate λ_i, in units per unit of time.
        warehouse_holding: for each retailer, the warehouse's part h_0 of its holding cost per unit and unit of time.
        retailer_holding: each retailer's echelon holding cost h_i, which is the rest of it.
        fixed_costs: the costs k per order: the warehouse's, and then the retailers'.
    """

    rates: np.ndarray
    warehouse_holding: np.ndarray
    retailer_holding: np.ndarray
    fixed_costs: np.ndarray

    def cost(self, intervals: np.ndarray) -> np.ndarray:
        """Return the cost per unit of time of one policy, or of one policy in each row."""
        ordering, holding = self._ordering_and_holding_costs(intervals)
        return ordering + holding

    def quantities(self, intervals: np.ndarray) -> np.ndarray:
        """Return a policy's order quantities: the warehouse's, and then the retailers'.

        The warehouse's is a mean, since its orders differ in size if some retailer orders less often than it does.
        """
        return intervals * np.append(self.rates.sum(), self.rates)

    def relaxed(self) -> np.ndarray:
        """Return the best intervals if they need not fit together. No policy of any kind costs less.

        A retailer has two economic intervals. The shortest is best if the retailer orders less often than the
        warehouse, and so pays h_0 + h_i. The longest is best if it orders more often, and so pays only h_i. For a
        given T_0, it takes the interval between those two that is nearest to T_0.
        """
        k = self.fixed_costs[1:]
        warehouse_slopes, retailer_slopes = self._holding_slopes()
        shortest = np.sqrt(k / (warehouse_slopes + retailer_slopes))
        infinite = np.full(len(k), np.inf)  # for the retailers with h_i = 0
        longest = np.sqrt(np.divide(k, retailer_slopes, out=infinite, where=retailer_slopes > 0))

        warehouse_interval = self._best_warehouse_interval(shortest, longest)
        retailer_intervals = np.clip(warehouse_interval, shortest, longest)
        return np.append(warehouse_interval, retailer_intervals)

    def power_of_two(self) -> np.ndarray:
        """Return the relaxed intervals, each rounded to the nearest power of two of the unit of time."""
        return 2 ** np.round(np.log2(self.relaxed()))

    def best_base(self) -> np.ndarray:
        """Return the intervals of Roundy's 98% policy: powers of two times the best base interval.

        As the base moves through a factor of 2, the rounding changes once for each cluster. So each pattern of
        multiples arises from taking some stage's relaxed interval as the base, and rounding the others down.
        """
        exponents = np.log2(self.relaxed())
        base_exponents = np.unique(exponents)
        patterns = 2 ** np.floor(exponents - base_exponents[:, None])  # one in each row

        # With the base T, a pattern costs ordering / T + holding × T. The least of that is 2 √(ordering × holding).
        ordering, holding = self._ordering_and_holding_costs(patterns)
        best = np.argmin(ordering * holding)
        base = math.sqrt(ordering[best] / holding[best])
        return patterns[best] * base

    def _best_warehouse_interval(self, shortest: np.ndarray, longest: np.ndarray) -> float:
        """Return the T_0 of the relaxed problem, given each retailer's two economic intervals.

        Those intervals cut the range of T_0 into pieces. Within a piece the same retailers share the warehouse's
        interval, and the cost is ordering / T_0 + holding × T_0 plus a constant. The whole cost is convex, so its
        minimum lies in the first piece at whose end it no longer falls.
        """
        warehouse_slopes, retailer_slopes = self._holding_slopes()
        breakpoints = np.unique([shortest, longest]).tolist()
        low = 0.0
        for high in [*breakpoints, math.inf]:
            orders_more_often = longest <= low
            shares_interval = (shortest <= low) & (low < longest)
            ordering = self.fixed_costs[0] + self.fixed_costs[1:][shares_interval].sum()
            holding = warehouse_slopes[orders_more_often | shares_interval].sum()
            holding += retailer_slopes[shares_interval].sum()
            if holding > 0:
                interval = math.sqrt(ordering / holding)
                if interval <= high:
                    break
            low = high
        return max(interval, low)

    def _holding_slopes(self) -> tuple[np.ndarray, np.ndarray]:
        """Return λ_i h_0 / 2 and λ_i h_i / 2 for each retailer: the factors of max(T_0, T_i) and of T_i in the cost."""
        return self.rates * self.warehouse_holding / 2, self.rates * self.retailer_holding / 2

    def _ordering_and_holding_costs(self, intervals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the two parts of the cost per unit of time, for one policy or for one policy in each row."""
        warehouse_interval = intervals[..., :1]
        retailer_intervals = intervals[..., 1:]
        longer_intervals = np.maximum(warehouse_interval, retailer_intervals)
        weighted_intervals = self.retailer_holding * retailer_intervals + self.warehouse_holding * longer_intervals

        ordering = (self.fixed_costs / intervals).sum(axis=-1)
        holding = (self.rates * weighted_intervals).sum(axis=-1) / 2
        return ordering, holding
