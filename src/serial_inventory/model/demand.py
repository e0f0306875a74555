"""Customer demand: orders that arrive as a Poisson process, each for one unit or for several; or a normal flow."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from .checks import amount, whole
from .durations import Duration
from .errors import InputError
from .limits import MAX_DISTINCT_SIZES, MAX_ORDER_SIZE
from .notices import Concern, Notice
from .time_units import QuotingError, TimeUnits

# Normal demand draws a warning if it is negative over a lead time with more than this probability. The value is a
# matter of judgement: a lower one would warn of smaller errors, and more often.
_NEGLIGIBLE_PROBABILITY = 0.01

# Numbers that should be equal may differ by this share, which allows for floating-point rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, init=False)
class CompoundPoisson:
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
        if (mean_size is None) == (sizes is None):
            raise InputError("give either a mean order size or the order sizes")
        if sizes is None:
            table = None
            mean = amount(mean_size, "the mean order size")
            if not 1 <= mean <= MAX_ORDER_SIZE:
                raise InputError(f"the mean order size must be from 1 to {MAX_ORDER_SIZE:,}, not {mean:g}")
        else:
            table = _size_table(sizes)
            mean = math.fsum(size * probability for size, probability in table)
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
            raise QuotingError(partial(_too_steady, mean, sd))
        # With geometric sizes, the variance over the mean is 2μ − 1. Rounding may leave it just below 1.
        dispersion = sd * sd / mean
        mean_size = max(1.0, (dispersion + 1) / 2)
        return CompoundPoisson(rate=mean / mean_size, mean_size=mean_size)

    @property
    def name(self) -> str:
        """The name of the demand model, as results give it."""
        return "poisson" if self.mean_size == 1 else "compound-poisson"

    @property
    def units_per_time(self) -> float:
        """The mean demand per unit of time, λμ."""
        return self.rate * self.mean_size

    @property
    def variance_per_time(self) -> float:
        """The variance of the demand in one unit of time, λ E[size²]."""
        if self.sizes is None:
            return self.units_per_time * (2 * self.mean_size - 1)  # a geometric size has E[size²] = μ (2μ − 1)
        return self.rate * sum(size * size * probability for size, probability in self.sizes)

    @property
    def common_factor(self) -> int:
        """The largest number that divides every order size."""
        if self.sizes is None:
            return 1
        return math.gcd(*(size for size, _ in self.sizes))


class Poisson(CompoundPoisson):
    """Demand whose orders are for one unit each, and arrive as a Poisson process at `rate` (λ) per unit of time."""

    def __init__(self, rate: float) -> None:
        super().__init__(rate, mean_size=1.0)

    def __repr__(self) -> str:
        return f"Poisson({self.rate})"


@dataclass(frozen=True)
class Normal:
    """Demand in a time t is normal, with the mean `mean` × t and the deviation `sd` × √t, rounded to whole units.

    Customers take one unit each.

    Args:
        mean: the mean demand in one unit of time, in units.
        sd: the standard deviation of that demand.
    """

    mean: float
    sd: float

    # With these and the properties below, it can be read like a `CompoundPoisson`.
    name: ClassVar[str] = "normal"
    mean_size: ClassVar[float] = 1.0
    sizes: ClassVar[None] = None
    common_factor: ClassVar[int] = 1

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
        """The mean demand per unit of time."""
        return self.mean

    @property
    def variance_per_time(self) -> float:
        """The variance of the demand in one unit of time."""
        return self.sd**2

    def notices(self, lead_times: Iterable[Duration], *, has_target: bool) -> list[Notice]:
        """Return a message for each way in which normal demand is a poor model over these lead times.

        Of a random one the mean counts, since shortages do not come from its short outcomes.
        """
        durations = list(lead_times)
        times = [time.mean for time in durations if time.mean > 0]
        if not times:
            return []

        messages = []
        unassured = ", and the target is not assured" if has_target else ""
        negative = self._probability_of_negative(min(times))
        if negative > _NEGLIGIBLE_PROBABILITY:
            messages.append(
                f"normal demand is negative in {100 * negative:.2g}% of the shortest lead times, so cost and "
                f"service are only rough{unassured}; compound Poisson demand is never negative"
            )
        if self.sd**2 * sum(times) + self.mean**2 * sum(time.variance for time in durations) < 1:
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


Demand = CompoundPoisson | Normal


def _too_steady(mean: float, sd: float, time_units: TimeUnits) -> str:
    """Why no compound Poisson demand has these moments. Both are in the deviation's unit, so that they compare."""
    unit = time_units.of("demand_sd")
    clash = f"{sd * math.sqrt(unit.length):g}² is below {mean * unit.length:g}"
    if unit.name:
        clash += f" per {unit.name}"
    return f"compound Poisson demand has a variance of at least its mean, but {clash}; use normal demand"


def is_overdispersed(mean: float, sd: float) -> bool:
    """Return whether the variance is at least the mean, but for rounding, as that of compound Poisson demand is."""
    return sd * sd >= mean * (1 - _ROUNDING)


def demand_in_lots(demand: Demand, unit: int) -> Demand:
    """The same demand, counted in lots of `unit`, which divides every order size."""
    if unit == 1 or demand.sizes is None:
        return demand
    return CompoundPoisson(demand.rate, sizes={size // unit: probability for size, probability in demand.sizes})


def pooled(demands: Iterable[Demand]) -> Demand:
    """One model with the mean and the variance of all these independent demands together."""
    demands = list(demands)
    mean = sum(demand.units_per_time for demand in demands)
    sd = math.sqrt(sum(demand.variance_per_time for demand in demands))
    return CompoundPoisson.matching(mean, sd) if is_overdispersed(mean, sd) else Normal(mean, sd)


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
    if abs(total - 1) > _ROUNDING:
        raise InputError(f"the probabilities of the order sizes add up to {total:.10g}, not 1")
    return tuple((size, probability / total) for size, probability in table if probability > 0)
