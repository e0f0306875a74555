"""Demand that is a normal flow, rounded to whole units."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..checks import amount
from ..notices import Concern, Notice
from ..timing.durations import Duration
from .law import Demand
from .pmf import Pmf
from .tuning import MIXTURE_TAIL, TRUNCATION

# It draws a warning if it is negative over a lead time with more than this probability. The value is a matter of
# judgement: a lower one would warn of smaller errors, and more often.
_NEGLIGIBLE_PROBABILITY = 0.01


@dataclass(frozen=True)
class Normal(Demand):
    """Demand in a time t is normal, with the mean `mean` × t and the deviation `sd` × √t, rounded to whole units.

    Customers take one unit each.

    Args:
        mean: the mean demand in one unit of time, in units.
        sd: the standard deviation of that demand.
    """

    mean: float
    sd: float

    name: ClassVar[str] = "normal"
    mean_size: ClassVar[float] = 1.0
    has_poisson_arrivals: ClassVar[bool] = False
    least_possible: ClassVar[float] = -math.inf

    def __post_init__(self) -> None:
        """Check the mean and the deviation, and store them as floats."""
        object.__setattr__(self, "mean", amount(self.mean, "the mean demand", positive=True, field="demand_mean"))
        object.__setattr__(self, "sd", amount(self.sd, "the deviation of demand"))

    @property
    def rate(self) -> float:
        """The mean number of customers per unit of time."""
        return self.mean

    @property
    def units_per_time(self) -> float:
        return self.mean

    @property
    def variance_per_time(self) -> float:
        return self.sd**2

    def exponent(self, frequencies: np.ndarray) -> np.ndarray:
        """It leaves out the rounding."""
        return -1j * self.mean * frequencies - self.variance_per_time * frequencies**2 / 2

    def extremes(self, shortest: float, longest: float, tail: float) -> tuple[float, float]:
        reach = self.sd * math.sqrt(2 * math.log(2 / tail))
        lowest_at = min(max((reach / self.mean / 2) ** 2, shortest), longest)  # the lower end falls at first
        return self.mean * lowest_at - reach * math.sqrt(lowest_at), self.mean * longest + reach * math.sqrt(longest)

    def pmf_ahead(self, time: Duration, pmf: Pmf) -> Pmf:
        """It has no orders. But as seen from the moment of a unit, its path has overshot the next whole number."""
        from .rounded_normal import first_passages

        if not time.parts:
            return first_passages(self.mean, self.sd, time.constant)
        whole, fraction = divmod(self.unseen_lumps, 1)
        return Pmf(pmf.least + int(whole), np.convolve(pmf.probabilities, [1 - fraction, fraction]))

    def _pmf_in(self, time: float, tail: float) -> Pmf:
        from .rounded_normal import in_constant_time

        return in_constant_time(self.mean, self.sd, time, tail)

    def _mixture(self, time: Duration) -> Pmf:
        """Where demand is nearly certain, its rounding to whole units matters, and its exponent will not do."""
        from .random_times import transform_over
        from .rounded_normal import in_random_time

        at_highest_frequency = transform_over(time, self.exponent(np.array([math.pi])).real.astype(complex))
        if abs(at_highest_frequency[0]) > MIXTURE_TAIL:
            return in_random_time(self.mean, self.sd, time)
        return super()._mixture(time)

    def size_pmf(self) -> np.ndarray:
        return np.array([0.0, 1.0])

    def largest_order(self, tail: float = TRUNCATION) -> int:
        return 1

    @property
    def order_scale(self) -> float:
        return 1.0

    @property
    def has_memoryless_sizes(self) -> bool:
        return True

    @property
    def unseen_lumps(self) -> float:
        """Demand that is never negative, and has a variance above its mean, must come in lumps.

        A unit then has about (variance / mean − 1) / 2 others just ahead of it.
        """
        return (self.variance_per_time / self.mean - 1) / 2

    def draw_gaps(self, random: np.random.Generator, count: int) -> np.ndarray:
        """It can be negative, which no order can be. So a customer comes when its total first reaches a whole number.

        The times between those moments are inverse Gaussian (Wald).
        """
        if self.sd == 0:
            return np.full(count, 1 / self.mean)
        return random.wald(mean=1 / self.mean, scale=self.sd**-2, size=count)

    def draw_sizes(self, random: np.random.Generator, count: int) -> np.ndarray:
        return np.ones(count, np.int64)

    def draw_totals(self, random: np.random.Generator, spans: np.ndarray) -> np.ndarray:
        return random.normal(self.mean * spans, self.sd * np.sqrt(spans))

    def simulation_notices(self) -> list[Notice]:
        text = "in the simulation, normal demand is a stream of single units that is never negative"
        return [Notice(Concern.SIMULATED, text)]

    def notices(self, times: Iterable[Duration], *, has_target: bool) -> list[Notice]:
        """Of a random time the mean counts, since shortages do not come from its short outcomes."""
        durations = list(times)
        means = [time.mean for time in durations if time.mean > 0]
        if not means:
            return []

        messages = []
        unassured = ", and the target is not assured" if has_target else ""
        negative = self._probability_of_negative(min(means))
        if negative > _NEGLIGIBLE_PROBABILITY:
            messages.append(
                f"normal demand is negative in {100 * negative:.2g}% of the shortest lead times, so cost and "
                f"service are only rough{unassured}; compound Poisson demand is never negative"
            )
        if self.sd**2 * sum(means) + self.mean**2 * sum(time.variance for time in durations) < 1:
            messages.append(
                "the deviation of lead-time demand is below one unit, so its rounding to whole units matters"
                + unassured
            )
        return [Notice(Concern.UNFIT, text) for text in messages]

    def _probability_of_negative(self, time: float) -> float:
        """Return the probability that the demand in this time is negative, before it is rounded.

        That is Φ(−z) = erfc(z / √2) / 2, where z = mean √time / sd.
        """
        if self.sd == 0:
            return 0.0
        return math.erfc(self.mean * math.sqrt(time / 2) / self.sd) / 2
