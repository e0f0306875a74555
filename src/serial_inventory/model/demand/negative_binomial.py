"""The usual law for lumpy demand."""

import math
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from ..checks import amount
from ..errors import InputError
from ..limits import MAX_ORDER_SIZE
from ..time_units import QuotingError
from .law import Demand, bernstein_range, is_overdispersed, too_steady
from .pmf import Pmf
from .tuning import TRUNCATION


@dataclass(frozen=True)
class NegativeBinomial(Demand):
    """Demand in a time t is negative binomial, with the mean `mean` × t and the variance `variance` × t.

    That is so if orders arrive as a Poisson process, and their sizes have a logarithmic law.

    Args:
        mean: the mean demand in one unit of time, in units.
        variance: of that demand. It is at least the mean; if the two are equal, demand is Poisson.
    """

    mean: float
    variance: float

    name: ClassVar[str] = "negative-binomial"

    def __post_init__(self) -> None:
        """Check the mean and the variance, and store them as floats."""
        mean = amount(self.mean, "the mean demand", positive=True, field="demand_mean")
        variance = amount(self.variance, "the variance of demand")
        if not is_overdispersed(mean, math.sqrt(variance)):
            raise QuotingError(partial(too_steady, "negative binomial", mean, math.sqrt(variance)))
        if variance > MAX_ORDER_SIZE * mean:
            raise InputError(f"the variance of demand may be at most {MAX_ORDER_SIZE:,} times its mean")
        object.__setattr__(self, "mean", mean)
        object.__setattr__(self, "variance", variance)

    @property
    def _excess(self) -> float:
        """θ = variance / mean − 1. Poisson demand is the limit at 0, which a double cannot tell from this least θ."""
        return max(self.variance / self.mean - 1, math.ulp(1.0) / 4)

    @property
    def _growth(self) -> float:
        """p = θ / (1 + θ). An order is for n units with a probability in proportion to pⁿ / n."""
        return self._excess / (1 + self._excess)

    @property
    def mean_size(self) -> float:
        """The mean number of units in an order."""
        return self._excess / math.log1p(self._excess)

    @property
    def rate(self) -> float:
        """The mean number of orders per unit of time."""
        return self.mean / self.mean_size

    @property
    def units_per_time(self) -> float:
        return self.mean

    @property
    def variance_per_time(self) -> float:
        return self.variance

    def exponent(self, frequencies: np.ndarray) -> np.ndarray:
        from scipy.special import log1p  # NumPy's complex one loses the digits of small arguments

        return -self.mean / self._excess * log1p(-self._excess * np.expm1(-1j * frequencies))

    def extremes(self, shortest: float, longest: float, tail: float) -> tuple[float, float]:
        return bernstein_range(self.mean, self.variance, self.order_scale, shortest, longest, tail)

    def _pmf_in(self, time: float, tail: float) -> Pmf:
        """Each probability follows from the one before: P(x + 1) / P(x) = p (mean × time / θ + x) / (x + 1)."""
        from .tables import without_tails

        if time == 0:
            return Pmf(0, np.ones(1))
        low, high = self.extremes(time, time, tail / 2)
        x = np.arange(int(low), int(high) + 1)
        logarithms = np.append(0.0, np.cumsum(np.log(self._growth * (self.mean * time / self._excess + x) / (x + 1))))
        skipped, probabilities = without_tails(np.exp(logarithms - logarithms.max()), tail / 2)
        return Pmf(int(low) + skipped, probabilities)

    def size_pmf(self) -> np.ndarray:
        sizes = np.arange(1, self.largest_order() + 1)
        return np.append(0.0, self._growth**sizes / sizes / math.log1p(self._excess))

    def largest_order(self, tail: float = TRUNCATION) -> int:
        """An order is for more than n units with a probability below pⁿ."""
        return math.ceil(math.log(tail) / math.log(self._growth))

    @property
    def order_scale(self) -> float:
        return 1 + self._excess

    def draw_sizes(self, random: np.random.Generator, count: int) -> np.ndarray:
        return random.logseries(self._growth, count)

    def draw_totals(self, random: np.random.Generator, spans: np.ndarray) -> np.ndarray:
        return random.poisson(random.gamma(self.mean * spans / self._excess, self._excess))
