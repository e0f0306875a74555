"""Customer demand: orders arrive as a Poisson process, each for one unit or for several."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .checks import MAX_DISTINCT_SIZES, MAX_ORDER_SIZE, InputError, amount, whole


@dataclass(frozen=True, init=False)
class CompoundPoisson:
    """Orders arrive at `rate` (λ), with independent sizes of mean μ.

    Give either `mean_size`, for sizes geometric on 1, 2, …, or `sizes`, a mapping from each size to
    its probability.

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
