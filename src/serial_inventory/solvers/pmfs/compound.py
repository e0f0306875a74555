"""The pmf of compound Poisson demand over a constant time, by Panjer's recursion."""

import math

import numpy as np

from ...jit import kernel
from ...model.demand import CompoundPoisson
from .pmf import Pmf
from .tuning import PANJER_MEMORY, PANJER_RESCALE

_UNIT_SIZE = np.ones(1, np.int64)
_CERTAIN = np.ones(1)


def compound_poisson(demand: CompoundPoisson, time: float, tail: float) -> Pmf:
    """Half of `tail` is lost outside the range that Bernstein's inequality sets, and half in trimming that range."""
    if demand.sizes is None:
        sizes, probabilities = _UNIT_SIZE, _CERTAIN
        geometric_mean = demand.mean_size
    else:
        sizes = np.array([size for size, _ in demand.sizes])
        probabilities = np.array([probability for _, probability in demand.sizes])
        geometric_mean = 1.0
    low, high = bernstein_range(demand, time, tail / 2)
    first = max(0, int(low - PANJER_MEMORY * (geometric_mean - 1))) if sizes[-1] == 1 else 0
    return Pmf(*_panjer(demand.rate * time, sizes, probabilities, 1 / geometric_mean, first, int(high) + 1, tail / 2))


def bernstein_range(demand: CompoundPoisson, time: float, tail: float) -> tuple[float, float]:
    """The demands in this time below and above which at most the probability `tail` lies."""
    mean = demand.units_per_time * time
    variance = demand.variance_per_time * time
    if demand.sizes is None and demand.mean_size > 1:
        variance += mean  # such sizes have no limit, but their moments keep the inequality with this
    exponent = math.log(1 / tail)
    spread = math.sqrt(2 * variance * exponent)
    order_size = demand.sizes[-1][0] if demand.sizes else demand.mean_size
    return mean - spread, mean + spread + order_size * exponent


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
