"""Ways to tabulate demand: by Panjer's recursion over a constant time, and by its transform over a random one."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...jit import kernel
from ..timing.durations import Duration
from .pmf import Pmf
from .random_times import transform_over
from .tuning import FFT_NOISE, MIXTURE_TAIL, PANJER_MEMORY, PANJER_RESCALE

_UNIT_SIZE = np.ones(1, np.int64)
_CERTAIN = np.ones(1)


def by_panjer(
    orders: float, listed: Sequence[tuple[int, float]] | None, mean_size: float, low: float, high: float, tail: float
) -> Pmf:
    """The units in a Poisson number of `orders`, between `low` and `high`. Sizes that are not listed are geometric."""
    if listed is None:
        first = max(0, int(low - PANJER_MEMORY * (mean_size - 1)))
        return Pmf(*_panjer(orders, _UNIT_SIZE, _CERTAIN, 1 / mean_size, first, int(high) + 1, tail))
    sizes, probabilities = map(np.array, zip(*listed, strict=True))
    return Pmf(*_panjer(orders, sizes, probabilities, 1.0, 0, int(high) + 1, tail))


def by_transform(exponent: Callable[[np.ndarray], np.ndarray], time: Duration, low: float, high: float) -> Pmf:
    """The transform gives the pmf modulo a width, which is that of the range in which it lies."""
    from scipy import fft  # slow to import

    least = math.floor(low)
    width = fft.next_fast_len(math.ceil(high) + 1 - least, real=True)
    transform = transform_over(time, exponent(2 * np.pi * fft.rfftfreq(width)))
    return without_noise(Pmf(least, np.roll(fft.irfft(transform, width), -least)))


def sum_of(first: Pmf, second: Pmf) -> Pmf:
    """The pmf of the sum of two independent variables, as accurate as one from a transform."""
    return without_noise(Pmf(first.least + second.least, fft_convolve(first.probabilities, second.probabilities)))


def sum_of_all(pmfs: Sequence[Pmf]) -> Pmf:
    """The same for any number of them. Going by halves keeps most of the convolutions short."""
    half = len(pmfs) // 2
    return sum_of(sum_of_all(pmfs[:half]), sum_of_all(pmfs[half:])) if half else pmfs[0]


def fft_convolve(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Convolve two non-negative arrays, with errors near 1e-16 of the largest term."""
    from scipy import fft  # slow to import, and small chains never get here

    size = len(a) + len(b) - 1
    padded = fft.next_fast_len(size, real=True)
    product = fft.rfft(a, padded)
    product *= fft.rfft(b, padded)
    result = fft.irfft(product, padded, overwrite_x=True)[:size]
    return np.maximum(result, 0.0, out=result)


def without_noise(pmf: Pmf) -> Pmf:
    """Cut the ends that are negligible, or only the noise of an FFT."""
    kept = np.flatnonzero(pmf.probabilities > FFT_NOISE * pmf.probabilities.max())
    skipped, probabilities = without_tails(np.maximum(pmf.probabilities[kept[0] : kept[-1] + 1], 0), MIXTURE_TAIL)
    return Pmf(pmf.least + int(kept[0]) + skipped, probabilities)


@kernel
def _panjer(
    orders: float, sizes: np.ndarray, probabilities: np.ndarray, stop: float, first: int, last: int, tail: float
) -> tuple[int, np.ndarray]:
    """Panjer's (1981) recursion, x p(x) = λL Σ size f(size) p(x − size), scaled so that nothing underflows.

    Args:
        orders: λL, the mean number of orders.
        sizes: the listed order sizes, whose `probabilities` are f.
        stop: the chance that an order ends after any one unit. Below 1, sizes are geometric and not listed.
        first: the least x that is worked out, as `last` is the greatest.
        tail: the probability that is then cut from either end.

    Returns:
        The least x that is kept, and the probabilities from there on.
    """
    p = np.zeros(last - first + 1)
    p[0] = 1.0
    # For geometric sizes, two running sums stand for the infinite one: Σ f p, and Σ size f p.
    plain = 0.0
    weighted = 0.0
    first_nonzero = 0
    for i in range(1, len(p)):
        term = 0.0
        for s in range(len(sizes)):
            if sizes[s] <= i:
                term += sizes[s] * probabilities[s] * p[i - sizes[s]]
        plain = stop * term + (1 - stop) * plain
        weighted = plain + (1 - stop) * weighted
        p[i] = weighted * (orders / (first + i))
        if p[i] > PANJER_RESCALE:
            shrink = 1 / PANJER_RESCALE
            for j in range(first_nonzero, i + 1):
                p[j] *= shrink
            plain *= shrink
            weighted *= shrink
            while p[first_nonzero] == 0:
                first_nonzero += 1
    skipped, kept = without_tails(p, tail)
    return first + skipped, kept


@kernel
def without_tails(weights: np.ndarray, tail: float) -> tuple[int, np.ndarray]:
    """How many weights are dropped on the left, and the probabilities that remain."""
    total = 0.0
    for weight in weights:
        total += weight
    low = 0
    cut = weights[low]
    while cut <= tail * total:
        low += 1
        cut += weights[low]
    high = len(weights) - 1
    cut = weights[high]
    while cut <= tail * total:
        high -= 1
        cut += weights[high]
    kept = np.empty(high - low + 1)
    for i in range(len(kept)):
        kept[i] = weights[low + i] / total
    return low, kept
