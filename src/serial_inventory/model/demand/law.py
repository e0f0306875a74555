"""What every law of demand offers. Nothing outside this folder asks which law it has.

Demand is stationary, and that of separate spans of time is independent. So one exponent gives its transform over any
time. The modules that tabulate are imported where they are used, since they load numba.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..notices import Notice
from ..time_units import TimeUnits
from ..timing.durations import Duration
from .pmf import Pmf
from .tuning import KEPT_MIXTURES, MIXTURE_TAIL, TRUNCATION

ROUNDING = 1e-9  # numbers that should be equal may differ by this share


class Demand(ABC):
    """The customers of one stage. The defaults are for orders that arrive as a Poisson process.

    Attributes:
        name: of the law, as results give it.
        rate: λ, the mean number of customers per unit of time.
        mean_size: μ, the mean number of units that one takes.
        has_poisson_arrivals: whether they do. Exact costs of a distribution network rest on that.
        least_possible: the demand in any time is at least this.
    """

    has_poisson_arrivals: ClassVar[bool] = True
    least_possible: ClassVar[float] = 0.0

    if TYPE_CHECKING:  # These are arguments of some laws and follow from the arguments of others.

        @property
        def name(self) -> str: ...

        @property
        def rate(self) -> float: ...

        @property
        def mean_size(self) -> float: ...

    # The demand in a span of time.

    @property
    @abstractmethod
    def units_per_time(self) -> float:
        """The mean demand per unit of time, λμ."""

    @property
    @abstractmethod
    def variance_per_time(self) -> float:
        """The variance of the demand in one unit of time."""

    @abstractmethod
    def exponent(self, frequencies: np.ndarray) -> np.ndarray:
        """ψ(ω), such that the demand D in a time t has the transform E exp(−iωD) = exp(t ψ(ω))."""

    @abstractmethod
    def extremes(self, shortest: float, longest: float, tail: float) -> tuple[float, float]:
        """Demands below and above which at most the probability `tail` lies, in any time between these two."""

    def pmf(self, time: Duration, tail: float) -> Pmf:
        """Tabulate it, with at most the probability `tail` lost on either side. Callers must not change the result.

        Over a random time it passes through an FFT, whose noise sets the cut instead. See docs/mathematics/timing.md.
        """
        return _kept_mixture(self, time) if time.parts else self._pmf_in(time.constant, tail)

    def pmf_ahead(self, time: Duration, pmf: Pmf) -> Pmf:
        """That of the units ahead of a random one: this `pmf` of the demand in a time, and those of its own order."""
        from .tables import fft_convolve

        if self.mean_size == 1:
            return pmf
        # One more unit of stock serves the unit with that many ahead of it.
        in_own_order = np.diff(self.fill_rate_at(np.arange(self.largest_order() + 1)))
        return Pmf(pmf.least, fft_convolve(pmf.probabilities, in_own_order))

    @abstractmethod
    def _pmf_in(self, time: float, tail: float) -> Pmf:
        """Over a constant time."""

    def _mixture(self, time: Duration) -> Pmf:
        """Over a random time."""
        from .tables import by_transform

        return by_transform(self.exponent, time, *self.extremes(*time.extremes(MIXTURE_TAIL), MIXTURE_TAIL))

    # One customer's order.

    @abstractmethod
    def size_pmf(self) -> np.ndarray:
        """The probabilities that it is for 0, 1, … units, up to `largest_order`."""

    @abstractmethod
    def largest_order(self, tail: float = TRUNCATION) -> int:
        """The most units that it is for, but with at most the probability `tail`."""

    @property
    @abstractmethod
    def order_scale(self) -> float:
        """The units in a large order, roughly."""

    @property
    def has_memoryless_sizes(self) -> bool:
        """Whether the rest of an order is independent of the units so far. That makes some evaluations quicker."""
        return False

    @property
    def common_factor(self) -> int:
        """The largest number that divides every order size."""
        return 1

    def in_lots(self, unit: int) -> "Demand":
        """The same demand, counted in lots of `unit`, which divides `common_factor`."""
        return self

    def fill_rate_at(self, stock: np.ndarray) -> np.ndarray:
        """E[min(order size, stock)] / E[order size], for each whole amount of stock on hand."""
        is_larger = np.cumsum(self.size_pmf()[:0:-1])[::-1]  # P(size > j)
        served = np.append(0.0, np.cumsum(is_larger))
        return served[np.minimum(stock, len(is_larger))] / served[-1]

    @property
    def unseen_lumps(self) -> float:
        """The mean units by which real customers, with this mean and variance, would be further back than the law's."""
        return 0.0

    # Random draws.

    def draw_gaps(self, random: np.random.Generator, count: int) -> np.ndarray:
        """So many times between customers."""
        return random.exponential(1 / self.rate, count)

    @abstractmethod
    def draw_sizes(self, random: np.random.Generator, count: int) -> np.ndarray:
        """The units that each of so many asks for."""

    @abstractmethod
    def draw_totals(self, random: np.random.Generator, spans: np.ndarray) -> np.ndarray:
        """The demand in each of these separate spans of time, however many customers that is. It is not rounded."""

    # What users see of it.

    def as_fields(self) -> dict[str, Any]:
        """The fields of a chain file's row that give it."""
        sd = math.sqrt(self.variance_per_time)
        return {"demand_mean": self.units_per_time, "demand_sd": sd, "demand_distribution": self.name}

    def notices(self, times: Iterable[Duration], *, has_target: bool) -> list[Notice]:
        """Each way in which it is a poor model, for stock that must cover these times."""
        return []

    def simulation_notices(self) -> list[Notice]:
        """Each way in which the simulator's customers differ from it."""
        return []


@lru_cache(KEPT_MIXTURES)
def _kept_mixture(demand: Demand, time: Duration) -> Pmf:
    return demand._mixture(time)


def bernstein_range(
    mean: float, variance: float, scale: float, shortest: float, longest: float, tail: float
) -> tuple[float, float]:
    """`Demand.extremes` for orders that arrive as a Poisson process, by Bernstein's inequality.

    Args:
        mean: per unit of time.
        variance: with `scale`, such that λ E[sizeⁿ] ≤ variance × scaleⁿ⁻² × n!/2 for every n from 2.
    """
    exponent = math.log(1 / tail)
    low = mean * shortest - math.sqrt(2 * variance * shortest * exponent)
    return max(low, 0.0), mean * longest + math.sqrt(2 * variance * longest * exponent) + scale * exponent


def is_overdispersed(mean: float, sd: float) -> bool:
    """Return whether the variance is at least the mean, but for rounding, as it is if arrivals are Poisson."""
    return sd * sd >= mean * (1 - ROUNDING)


def too_steady(law: str, mean: float, sd: float, time_units: TimeUnits) -> str:
    """Why no demand of this law has these moments. Both are in the deviation's unit, so that they compare."""
    unit = time_units.of("demand_sd")
    clash = f"{sd * sd * unit.length:.12g} is below {mean * unit.length:.12g}"
    if unit.name:
        clash += f" per {unit.name}"
    clash += f" (the deviation is {time_units.quote('demand_sd', sd)})"
    return f"{law} demand has a variance of at least its mean, but {clash}; use normal demand"
