"""Customer demand: orders that arrive as a Poisson process, each for one unit or for several; or a normal flow."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar

from .checks import MAX_DISTINCT_SIZES, MAX_ORDER_SIZE, amount, whole
from .errors import InputError

_NEGLIGIBLE = 0.01  # chance that normal demand over a lead time is negative


@dataclass(frozen=True, init=False)
class CompoundPoisson:
    """Orders arrive at `rate` (λ), with independent sizes of mean μ.

    Give either `mean_size`, for sizes geometric on 1, 2, …, or `sizes`, a mapping from each size to
    its probability.

    Examples:
        >>> CompoundPoisson(2, sizes={1: 0.75, 5: 0.25}).units_per_time
        4.0
    """

    rate: float
    mean_size: float
    sizes: tuple[tuple[int, float], ...] | None  # None when geometric

    def __init__(
        self,
        rate: float,
        mean_size: float | None = None,
        *,
        sizes: Mapping[int, float] | Iterable[tuple[int, float]] | None = None,
    ) -> None:
        if (mean_size is None) == (sizes is None):
            raise InputError("give either a mean order size or the order sizes")
        table = None
        if sizes is None:
            mean = amount(mean_size, "the mean order size")
            if not 1 <= mean <= MAX_ORDER_SIZE:
                raise InputError(f"the mean order size must be from 1 to {MAX_ORDER_SIZE:,}, not {mean:g}")
        else:
            table = _size_table(sizes)
            mean = math.fsum(size * chance for size, chance in table)
        object.__setattr__(self, "rate", amount(rate, "the demand rate", positive=True))
        object.__setattr__(self, "mean_size", mean)
        object.__setattr__(self, "sizes", table)

    @classmethod
    def matching(cls, mean: float, sd: float) -> "CompoundPoisson":
        """The demand with geometric order sizes that has this mean and deviation in one unit of time.

        >>> demand = CompoundPoisson.matching(mean=12, sd=6)
        >>> demand.rate, demand.mean_size
        (6.0, 2.0)
        """
        mean, sd = amount(mean, "the mean demand", positive=True), amount(sd, "the deviation of demand")
        if not is_overdispersed(mean, sd):
            raise InputError(
                f"compound Poisson demand has a variance of at least its mean, but {sd:g}² is below {mean:g}; "
                "use normal demand"
            )
        size = max(1.0, (sd * sd / mean + 1) / 2)
        return CompoundPoisson(mean / size, size)

    @property
    def name(self) -> str:
        """Of the model, as results give it."""
        return "poisson" if self.mean_size == 1 else "compound-poisson"

    @property
    def units_per_time(self) -> float:
        """Mean demand per unit of time, λμ."""
        return self.rate * self.mean_size

    @property
    def variance_per_time(self) -> float:
        """Variance of the demand in one unit of time, λ E[size²]."""
        if self.sizes is None:
            return self.units_per_time * (2 * self.mean_size - 1)
        return self.rate * sum(size * size * chance for size, chance in self.sizes)

    @property
    def common_factor(self) -> int:
        """The largest number that divides every order size."""
        return 1 if self.sizes is None else math.gcd(*(size for size, _ in self.sizes))


class Poisson(CompoundPoisson):
    """Orders for one unit each arrive at `rate` (λ)."""

    def __init__(self, rate: float) -> None:
        super().__init__(rate, 1.0)

    def __repr__(self) -> str:
        return f"Poisson({self.rate})"


@dataclass(frozen=True)
class Normal:
    """Demand in a time t is normal, with the mean `mean` × t and the deviation `sd` × √t, rounded to whole units.

    Customers take one unit each.
    """

    mean: float
    sd: float

    name: ClassVar[str] = "normal"
    mean_size: ClassVar[float] = 1.0
    sizes: ClassVar[None] = None
    common_factor: ClassVar[int] = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", amount(self.mean, "the mean demand", positive=True))
        object.__setattr__(self, "sd", amount(self.sd, "the deviation of demand"))

    @property
    def rate(self) -> float:
        """Customers per unit of time."""
        return self.mean

    units_per_time = rate

    @property
    def variance_per_time(self) -> float:
        """Variance of the demand in one unit of time."""
        return self.sd**2

    def warnings(self, lead_times: Iterable[float]) -> list[str]:
        """Where the model is a poor one for these lead times."""
        times, found = [time for time in lead_times if time > 0], []
        if times and self.sd:
            negative = math.erfc(self.mean * math.sqrt(min(times) / 2) / self.sd) / 2
            if negative > _NEGLIGIBLE:
                found.append(
                    f"normal demand is negative in {100 * negative:.2g}% of the shortest lead times, so cost and "
                    "service are only rough; compound Poisson demand is never negative"
                )
        if times and self.sd * math.sqrt(sum(times)) < 1:
            found.append("the deviation of lead-time demand is below one unit, so its rounding to whole units matters")
        return found


Demand = CompoundPoisson | Normal


def is_overdispersed(mean: float, sd: float) -> bool:
    """Whether the variance is at least the mean, but for rounding."""
    return sd * sd >= mean * (1 - 1e-9)


def _size_table(sizes: Mapping[int, float] | Iterable[tuple[int, float]]) -> tuple[tuple[int, float], ...]:
    try:
        given = dict(sizes)
    except (TypeError, ValueError):
        raise InputError(f"order sizes must map each size to its probability, not {sizes!r}") from None
    if len(given) > MAX_DISTINCT_SIZES:
        raise InputError(f"there are {len(given):,} order sizes; the limit is {MAX_DISTINCT_SIZES:,}")
    table = sorted(
        (whole(size, "an order size", 1, MAX_ORDER_SIZE), amount(chance, f"the probability of size {size}"))
        for size, chance in given.items()
    )
    total = math.fsum(chance for _, chance in table)
    if abs(total - 1) > 1e-9:
        raise InputError(f"the probabilities of the order sizes add up to {total:.10g}, not 1")
    return tuple((size, chance / total) for size, chance in table if chance > 0)
