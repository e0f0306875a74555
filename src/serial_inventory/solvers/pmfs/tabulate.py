"""The pmf of a lead-time demand. For chains and trees, no other code of the solvers reads a time."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from ...model.demand import CompoundPoisson, Normal
from ...model.lead_time_demand import LeadTimeDemand
from ...model.problem import ChainProblem
from .tuning import PANJER_MEMORY, PANJER_RESCALE, SMOOTH_NORMAL_DEVIATION, TRUNCATION, WIDE_DEVIATION

_UNIT_SIZE = np.ones(1, np.int64)
_CERTAIN = np.ones(1)


class Pmf(NamedTuple):
    """A random whole number X, with P(X = least + i) = probabilities[i]."""

    least: int
    probabilities: np.ndarray


def negligible_tail(chain: ChainProblem) -> float:
    """The probability that may be cut from either tail of a pmf, so that about `TRUNCATION` of the cost is lost."""
    total = chain.total_demand
    tail = TRUNCATION
    if not (chain.allows_fft and total.variance > WIDE_DEVIATION**2):
        tail /= chain.cost_ratio  # a unit in the tail may cost this many times more than others
    if 0 < total.orders < 1:
        tail *= total.orders  # the whole cost may come from the rare times with any demand
    return tail


def pmf_of(lead_time_demand: LeadTimeDemand, tail: float) -> Pmf:
    """Tabulate it, with at most the probability `tail` lost on either side."""
    demand = lead_time_demand.demand
    if isinstance(demand, Normal):
        return _rounded_normal(lead_time_demand.mean, demand.sd * math.sqrt(lead_time_demand.time), tail)
    return _compound_poisson(demand, lead_time_demand, tail)


def _compound_poisson(demand: CompoundPoisson, total: LeadTimeDemand, tail: float) -> Pmf:
    """Half of `tail` is lost outside the range that Bernstein's inequality sets, and half in trimming that range."""
    variance = total.variance
    if demand.sizes is None:
        sizes, probabilities = _UNIT_SIZE, _CERTAIN
        geometric_mean = demand.mean_size
        if geometric_mean > 1:
            variance += total.mean  # such sizes have no limit, but their moments keep the inequality with this
    else:
        sizes = np.array([size for size, _ in demand.sizes])
        probabilities = np.array([probability for _, probability in demand.sizes])
        geometric_mean = 1.0
    largest_listed = int(sizes[-1])

    exponent = math.log(2 / tail)
    spread = math.sqrt(2 * variance * exponent)
    last = int(total.mean + spread + max(largest_listed, geometric_mean) * exponent) + 1
    first = 0
    if largest_listed == 1:
        first = max(0, int(total.mean - spread - PANJER_MEMORY * (geometric_mean - 1)))
    return Pmf(*_panjer(total.orders, sizes, probabilities, 1 / geometric_mean, first, last, tail / 2))


def _rounded_normal(mean: float, sd: float, tail: float) -> Pmf:
    """A pmf with this mean and, as far as whole numbers allow, this deviation.

    For a small deviation, a narrower normal is rounded up or down at random, which keeps its mean and adds about 1/6
    to its variance. Its probabilities are the second differences of that normal's loss function.
    """
    reach = sd * math.sqrt(2 * math.log(2 / tail))
    x = np.arange(math.floor(mean - reach), math.ceil(mean + reach) + 1)
    if sd >= SMOOTH_NORMAL_DEVIATION:
        weights = np.exp(-(((x - mean) / sd) ** 2) / 2)
    else:
        weights = np.maximum(1 - np.abs(x - mean), 0.0)  # from the loss function of the mean alone
        narrower = math.sqrt(max(sd * sd - 1 / 6, 0.0))
        if narrower > 0:
            from scipy.special import ndtr  # slow to import

            z = np.abs(np.arange(x[0] - 1, x[-1] + 2) - mean) / narrower
            smooth_part = narrower * (np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z))
            weights = np.maximum(weights + np.diff(smooth_part, 2), 0.0)
    return Pmf(int(x[0]), weights / weights.sum())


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
    skipped, kept = _normalised_without_tails(p, tail)
    return first + skipped, kept


@inner
def _normalised_without_tails(weights: np.ndarray, tail: float) -> tuple[int, np.ndarray]:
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
