"""One warehouse and its retailers under constant demand: Roundy's (1985) bound and 98% policy."""

import math
from typing import NamedTuple

import numpy as np


class Warehouse(NamedTuple):
    """Intervals T between orders are the warehouse's and then the retailers'. Their cost is

    Σ k / T + Σ_i λ_i (h_i T_i + h_0 max(T_0, T_i)) / 2,

    since a retailer that orders less often than the warehouse holds all of its own stock.
    """

    rates: np.ndarray  # λ_i
    upper: np.ndarray  # h_0, for each retailer
    own: np.ndarray  # h_i
    fixed_costs: np.ndarray  # the warehouse's, and then the retailers'

    def cost(self, intervals: np.ndarray) -> np.ndarray:
        """For one policy, or one per row."""
        return sum(self._parts(intervals))  # type: ignore[return-value]

    def quantities(self, intervals: np.ndarray) -> np.ndarray:
        """The warehouse's is its mean, as its orders differ if some retailer orders less often."""
        return intervals * np.append(self.rates.sum(), self.rates)

    def relaxed(self) -> np.ndarray:
        """The best intervals if they need not fit together. No policy of any kind costs less.

        For a given T_0, each retailer takes the interval nearest to it between its own two economic ones.
        """
        k, upper, own = self.fixed_costs[1:], self.rates * self.upper / 2, self.rates * self.own / 2
        shortest = np.sqrt(k / (upper + own))
        longest = np.sqrt(np.divide(k, own, out=np.full(len(k), np.inf), where=own > 0))
        low = 0.0
        for high in [*np.unique([shortest, longest]).tolist(), math.inf]:  # the clusters change only at these
            sooner, shared = longest <= low, (shortest <= low) & (low < longest)
            holding = upper[sooner | shared].sum() + own[shared].sum()
            if holding and (interval := math.sqrt((self.fixed_costs[0] + k[shared].sum()) / holding)) <= high:
                break
            low = high
        interval = max(interval, low)
        return np.append(interval, np.clip(interval, shortest, longest))

    def power_of_two(self) -> np.ndarray:
        """The nearest powers of two of the unit of time."""
        return 2 ** np.round(np.log2(self.relaxed()))

    def best_base(self) -> np.ndarray:
        """Powers of two of the best base. As that moves through a factor of 2, the rounding changes once per stage."""
        exponents = np.log2(self.relaxed())
        patterns = 2 ** np.floor(exponents - np.unique(exponents)[:, None])
        ordering, holding = self._parts(patterns)
        best = np.argmin(ordering * holding)
        return patterns[best] * math.sqrt(ordering[best] / holding[best])

    def _parts(self, intervals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        own, longer = intervals[..., 1:], np.maximum(intervals[..., :1], intervals[..., 1:])
        return (self.fixed_costs / intervals).sum(axis=-1), (self.rates * (self.own * own + self.upper * longer)).sum(
            axis=-1
        ) / 2
