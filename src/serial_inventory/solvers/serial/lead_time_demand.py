"""The distribution of demand over a lead time."""

import math

import numpy as np

from ...jit import kernel
from ...model.chain import Chain
from ...model.demand import Demand, Normal

TRUNCATION = 1e-15
_ONE = np.ones(1, np.int64), np.ones(1)


def negligible(chain: Chain) -> float:
    """The probability that may be cut from either tail of a distribution.

    It shrinks as the cost ratio grows, and with the chance of any demand at all, so that what is cut stays
    near `TRUNCATION` as a share of cost. But less would drown in the noise of the FFT that wide arrays go through.
    """
    time = sum(chain.lead_times)
    is_wide = chain.allows_fft and chain.demand.variance_per_time * time > 1000**2
    return TRUNCATION / (1 if is_wide else chain.cost_ratio) * (min(1.0, chain.demand.rate * time) or 1.0)


def distribution(demand: Demand, time: float, tail: float, unit: int = 1) -> tuple[int, np.ndarray]:
    """Return the least value kept and the probabilities from there on, counting demand in `unit`s.

    Bernstein's inequality sets the range computed, and at most `tail` is lost on either side.
    """
    if isinstance(demand, Normal):
        return _rounded_normal(demand.mean * time, demand.sd * math.sqrt(time), tail)
    if demand.sizes is None:
        (sizes, chances), geometric_mean = _ONE, demand.mean_size
    else:
        sizes = np.array([size // unit for size, _ in demand.sizes])
        chances, geometric_mean = np.array([chance for _, chance in demand.sizes]), 1.0
    largest_listed = int(sizes[-1])
    largest = max(largest_listed, geometric_mean)
    mean = demand.units_per_time * time / unit
    variance = demand.variance_per_time * time / unit**2 + (mean if geometric_mean > 1 else 0)
    exponent = math.log(2 / tail)
    spread = math.sqrt(2 * variance * exponent)
    # With unit or geometric sizes the recursion may start above 0: it forgets its start within 20 mean sizes.
    first = max(0, int(mean - spread - 20 * (geometric_mean - 1))) if largest_listed == 1 else 0
    last = int(mean + spread + largest * exponent) + 1
    return _panjer(demand.rate * time, sizes, chances, 1 / geometric_mean, first, last, tail / 2)


def _rounded_normal(mean: float, sd: float, tail: float) -> tuple[int, np.ndarray]:
    """A distribution on whole numbers with this mean and, as far as whole numbers allow, this deviation.

    From a deviation of 2, the density at the whole numbers has both to 30 digits. Below that, a narrower normal
    is rounded up or down at random, which keeps its mean and adds about 1/6 to its variance.
    """
    reach = sd * math.sqrt(2 * math.log(2 / tail))
    x = np.arange(math.floor(mean - reach), math.ceil(mean + reach) + 1)
    if sd >= 2:
        chances = np.exp(-(((x - mean) / sd) ** 2) / 2)
    else:
        chances = np.maximum(1 - np.abs(x - mean), 0.0)
        if (narrower := math.sqrt(max(sd * sd - 1 / 6, 0.0))) > 0:
            from scipy.special import ndtr

            # The chances are the second differences of the loss function, of which this is the smooth part.
            z = np.abs(np.arange(x[0] - 1, x[-1] + 2) - mean) / narrower
            smooth = narrower * (np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z))
            chances = np.maximum(chances + np.diff(smooth, 2), 0.0)
    return int(x[0]), chances / chances.sum()


@kernel
def _panjer(
    arrivals: float, sizes: np.ndarray, chances: np.ndarray, stop: float, first: int, last: int, tail: float
) -> tuple[int, np.ndarray]:
    """Panjer's recursion, x p(x) = λL Σ size f(size) p(x − size), scaled so that nothing underflows.

    An order ends after each unit with chance `stop`, so below 1 the sizes are geometric, and two running
    sums stand for the infinite one.
    """
    p = np.zeros(last - first + 1)
    p[0] = 1.0
    plain = weighted = 0.0
    live = 0
    for i in range(1, len(p)):
        term = 0.0
        for s in range(len(sizes)):
            if sizes[s] <= i:
                term += sizes[s] * chances[s] * p[i - sizes[s]]
        plain = stop * term + (1 - stop) * plain
        weighted = plain + (1 - stop) * weighted
        p[i] = weighted * (arrivals / (first + i))
        if p[i] > 1e150:
            for j in range(live, i + 1):
                p[j] *= 1e-150
            plain *= 1e-150
            weighted *= 1e-150
            while p[live] == 0:
                live += 1
    total = 0.0
    for value in p:
        total += value
    low, cut = 0, p[0]
    while cut <= tail * total:
        low += 1
        cut += p[low]
    high, cut = len(p) - 1, p[-1]
    while cut <= tail * total:
        high -= 1
        cut += p[high]
    kept = np.empty(high - low + 1)
    for i in range(len(kept)):
        kept[i] = p[low + i] / total
    return first + low, kept
