"""Orders that arrive as a Poisson process, and whose sizes are listed, geometric, or all one unit."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..checks import amount, whole
from ..errors import InputError
from ..limits import MAX_DISTINCT_SIZES, MAX_ORDER_SIZE
from ..time_units import QuotingError
from .law import ROUNDING, Demand, bernstein_range, is_overdispersed, too_steady
from .pmf import Pmf
from .tuning import TRUNCATION


@dataclass(frozen=True, init=False)
class CompoundPoisson(Demand):
    """Demand whose orders arrive as a Poisson process, and have independent sizes.

    Give either `mean_size` or `sizes`.

    Args:
        rate: λ, the mean number of orders per unit of time.
        mean_size: μ, the mean number of units in an order. The sizes are then geometric on 1, 2, ….
        sizes: a mapping from each size to its probability.

    Examples:
        >>> CompoundPoisson(2, sizes={1: 0.75, 5: 0.25}).units_per_time
        4.0
    """

    rate: float
    mean_size: float
    sizes: tuple[tuple[int, float], ...] | None  # pairs (size, probability) by rising size; None when geometric

    def __init__(
        self,
        rate: float,
        mean_size: float | None = None,
        *,
        sizes: Mapping[int, float] | Iterable[tuple[int, float]] | None = None,
    ) -> None:
        if mean_size is None and sizes is None:
            raise InputError("give either a mean order size or the order sizes")
        if sizes is None:
            table = None
            mean = amount(mean_size, "the mean order size")
            if not 1 <= mean <= MAX_ORDER_SIZE:
                raise InputError(f"the mean order size must be from 1 to {MAX_ORDER_SIZE:,}, not {mean:.15g}")
        else:
            table = _size_table(sizes)
            mean = math.fsum(size * probability for size, probability in table)
            # `dataclasses.replace` passes both.
            if mean_size is not None and not math.isclose(amount(mean_size, "the mean order size"), mean):
                clash = f"the sizes have the mean {mean:g}, not {mean_size:g}"
                raise InputError(f"give either a mean order size or the order sizes, and None for the other: {clash}")
        # The class is frozen, so plain assignment would fail.
        object.__setattr__(self, "rate", amount(rate, "the demand rate", positive=True))
        object.__setattr__(self, "mean_size", mean)
        object.__setattr__(self, "sizes", table)

    @classmethod
    def matching(cls, mean: float, sd: float) -> "CompoundPoisson":
        """Return the demand with geometric order sizes that has this mean and deviation in one unit of time.

        Examples:
            >>> demand = CompoundPoisson.matching(mean=12, sd=6)
            >>> demand.rate, demand.mean_size
            (6.0, 2.0)
        """
        mean = amount(mean, "the mean demand", positive=True, field="demand_mean")
        sd = amount(sd, "the deviation of demand")
        if not is_overdispersed(mean, sd):
            raise QuotingError(partial(too_steady, "compound Poisson", mean, sd))
        # With geometric sizes, the variance over the mean is 2μ − 1. Rounding may leave it just below 1.
        dispersion = sd * sd / mean
        mean_size = max(1.0, (dispersion + 1) / 2)
        return CompoundPoisson(rate=mean / mean_size, mean_size=mean_size)

    @property
    def name(self) -> str:
        """The name of the law, as results give it."""
        return "poisson" if self.mean_size == 1 else "compound-poisson"

    @property
    def units_per_time(self) -> float:
        return self.rate * self.mean_size

    @property
    def variance_per_time(self) -> float:
        if self.sizes is None:
            return self.units_per_time * (2 * self.mean_size - 1)  # a geometric size has E[size²] = μ (2μ − 1)
        return self.rate * sum(size * size * probability for size, probability in self.sizes)

    def exponent(self, frequencies: np.ndarray) -> np.ndarray:
        if self.sizes is None:
            one_unit = np.expm1(-1j * frequencies)  # z − 1
            return self.units_per_time * one_unit / (1 - (self.mean_size - 1) * one_unit)
        exponents = np.zeros(len(frequencies), complex)
        for size, probability in self.sizes:
            exponents += probability * np.expm1(-1j * size * frequencies)
        return self.rate * exponents

    def extremes(self, shortest: float, longest: float, tail: float) -> tuple[float, float]:
        variance = self.variance_per_time
        scale = self.order_scale
        if self.sizes:
            scale /= 2  # any share of the largest from a third up will do
        elif self.mean_size > 1:
            variance += self.units_per_time  # such sizes have no limit, but their moments keep the inequality with this
        return bernstein_range(self.units_per_time, variance, scale, shortest, longest, tail)

    def _pmf_in(self, time: float, tail: float) -> Pmf:
        """Half of `tail` is lost outside the extremes, and half in trimming what lies between them."""
        from .tables import by_panjer

        low, high = self.extremes(time, time, tail / 2)
        return by_panjer(self.rate * time, self.sizes, self.mean_size, low, high, tail / 2)

    def size_pmf(self) -> np.ndarray:
        if self.sizes is None:
            return np.append(0.0, (1 - 1 / self.mean_size) ** np.arange(self.largest_order()) / self.mean_size)
        sizes, probabilities = zip(*self.sizes, strict=True)
        return np.bincount(sizes, probabilities)

    def largest_order(self, tail: float = TRUNCATION) -> int:
        if self.sizes:
            return self.sizes[-1][0]
        return 1 if self.mean_size == 1 else math.ceil(math.log(tail) / math.log1p(-1 / self.mean_size))

    @property
    def order_scale(self) -> float:
        return self.sizes[-1][0] if self.sizes else self.mean_size

    @property
    def has_memoryless_sizes(self) -> bool:
        return self.sizes is None

    @property
    def common_factor(self) -> int:
        return math.gcd(*(size for size, _ in self.sizes)) if self.sizes else 1

    def in_lots(self, unit: int) -> "CompoundPoisson":
        if unit == 1 or self.sizes is None:
            return self
        return CompoundPoisson(self.rate, sizes={size // unit: probability for size, probability in self.sizes})

    def fill_rate_at(self, stock: np.ndarray) -> np.ndarray:
        return super().fill_rate_at(stock) if self.sizes else 1 - (1 - 1 / self.mean_size) ** stock

    def draw_sizes(self, random: np.random.Generator, count: int) -> np.ndarray:
        if self.sizes:
            sizes, probabilities = zip(*self.sizes, strict=True)
            return random.choice(sizes, count, p=probabilities)
        return np.ones(count, np.int64) if self.mean_size == 1 else random.geometric(1 / self.mean_size, count)

    def draw_totals(self, random: np.random.Generator, spans: np.ndarray) -> np.ndarray:
        if self.sizes:
            totals = np.zeros(spans.shape, np.int64)
            for size, probability in self.sizes:
                totals += size * random.poisson(self.rate * probability * spans)
            return totals
        orders = random.poisson(self.rate * spans)
        if self.mean_size == 1:
            return orders
        return orders + random.poisson(random.gamma(orders, self.mean_size - 1))  # the units after each one's first

    def as_fields(self) -> dict[str, Any]:
        return {"demand_rate": self.rate, "mean_order_size": self.mean_size, "order_sizes": self.sizes}


@dataclass(frozen=True, init=False, repr=False)
class Poisson(CompoundPoisson):
    """Demand whose orders are for one unit each, and arrive as a Poisson process at `rate` (λ) per unit of time."""

    # These are no arguments, so `dataclasses.replace` must not pass them.
    mean_size: float = field(init=False)
    sizes: None = field(init=False)

    def __init__(self, rate: float) -> None:
        super().__init__(rate, mean_size=1.0)

    def __repr__(self) -> str:
        return f"Poisson({self.rate})"


def _size_table(sizes: Mapping[int, float] | Iterable[tuple[int, float]]) -> tuple[tuple[int, float], ...]:
    """Check a pmf of order sizes, and return its pairs (size, probability) by rising size.

    Sizes that never occur are left out, and the probabilities are scaled to add up to 1.
    """
    try:
        given = dict(sizes)
    except (TypeError, ValueError):
        raise InputError(f"order sizes must map each size to its probability, not {sizes!r}") from None
    if len(given) > MAX_DISTINCT_SIZES:
        raise InputError(f"there are {len(given):,} order sizes; the limit is {MAX_DISTINCT_SIZES:,}")

    table = []
    for given_size, given_probability in given.items():
        size = whole(given_size, "an order size", 1, MAX_ORDER_SIZE)
        probability = amount(given_probability, f"the probability of size {given_size}")
        table.append((size, probability))
    table.sort()

    total = math.fsum(probability for _, probability in table)
    if abs(total - 1) > ROUNDING:
        raise InputError(f"the probabilities of the order sizes add up to {total:.10g}, not 1")
    return tuple((size, probability / total) for size, probability in table if probability > 0)
