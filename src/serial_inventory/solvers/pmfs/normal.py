"""The pmf of normal demand, which is rounded to whole units. Over a random time, it is a mixture of such pmfs."""

import math

import numpy as np

from ...model.demand import Normal
from ...model.durations import Duration, RandomPart
from .convolution import convolve
from .pmf import Pmf
from .random_times import edges_for, nodes_of
from .tuning import NODES_PER_GROUP, SMOOTH_NORMAL_DEVIATION, VALUES_PER_GROUP


def normal(demand: Normal, time: float, tail: float) -> Pmf:
    """Over a constant time, with at most the probability `tail` lost on either side."""
    firsts, pmfs = _rounded_normals(demand, np.array([time]), tail)
    return Pmf(int(firsts[0]), pmfs[0])


def normal_range(demand: Normal, shortest: float, longest: float, tail: float) -> tuple[float, float]:
    """The demands below and above which at most the probability `tail` lies, in any time between these two."""
    reach = demand.sd * math.sqrt(2 * math.log(2 / tail))
    lowest_at = min(max((reach / demand.mean / 2) ** 2, shortest), longest)  # the lower end falls at first
    return demand.mean * lowest_at - reach * math.sqrt(lowest_at), demand.mean * longest + reach * math.sqrt(longest)


def normal_over(demand: Normal, time: Duration, tail: float) -> Pmf:
    """The sum of the demands in each of the time's random parts, of which the first has the constant added."""
    first_part, *others = time.parts
    tail /= 2 * len(time.parts)
    least, probabilities = _normal_mixture(demand, time.constant, first_part, tail)
    for part in others:
        pmf = _normal_mixture(demand, 0.0, part, tail)
        least += pmf.least
        probabilities, _ = convolve(probabilities, pmf.probabilities, True)
    return Pmf(least, probabilities)


def _normal_mixture(demand: Normal, constant: float, part: RandomPart, tail: float) -> Pmf:
    """The mean of the pmfs for constant times, by quadrature."""
    shortest, longest = part.extremes(tail)
    edges = edges_for(demand.mean, demand.variance_per_time, constant + shortest, constant + longest) - constant
    edges[[0, -1]] = shortest, longest
    times, weights = nodes_of(part, edges)
    widest = 2 * demand.sd * math.sqrt(2 * math.log(2 / tail) * (constant + longest)) + 1
    per_group = min(math.ceil(VALUES_PER_GROUP / widest), NODES_PER_GROUP)
    pieces = []
    for start in range(0, len(times), per_group):
        group = slice(start, start + per_group)
        firsts, pmfs = _rounded_normals(demand, constant + times[group], tail)
        places = firsts[:, None] - firsts.min() + np.arange(pmfs.shape[1])
        pieces.append(Pmf(int(firsts.min()), np.bincount(places.ravel(), (weights[group, None] * pmfs).ravel())))

    least = min(piece.least for piece in pieces)
    total = np.zeros(max(piece.least + len(piece.probabilities) for piece in pieces) - least)
    for first, probabilities in pieces:
        total[first - least : first - least + len(probabilities)] += probabilities
    return Pmf(least, total)


def _rounded_normals(demand: Normal, times: np.ndarray, tail: float) -> tuple[np.ndarray, np.ndarray]:
    """For each time, a pmf with the demand's mean and, as far as whole numbers allow, its deviation.

    For a small deviation, a narrower normal is rounded up or down at random, which keeps its mean and adds about 1/6
    to its variance. Its probabilities are the second differences of that normal's loss function.

    Returns:
        The least value of each pmf, and a row of probabilities for each.
    """
    means = demand.mean * times
    sds = demand.sd * np.sqrt(times)
    reaches = sds * math.sqrt(2 * math.log(2 / tail))
    firsts = np.floor(means - reaches)
    width = int((np.ceil(means + reaches) - firsts).max()) + 1
    distances = np.abs(firsts[:, None] + np.arange(-1, width + 1) - means[:, None])  # with one more at either end

    weights = np.empty((len(times), width))
    is_smooth = sds >= SMOOTH_NORMAL_DEVIATION
    weights[is_smooth] = np.exp(-((distances[is_smooth, 1:-1] / sds[is_smooth, None]) ** 2) / 2)
    weights[~is_smooth] = np.maximum(1 - distances[~is_smooth, 1:-1], 0.0)  # from the loss function of the mean alone
    is_narrow = ~is_smooth & (sds * sds > 1 / 6)
    if is_narrow.any():
        from scipy.special import ndtr  # slow to import

        narrower = np.sqrt(sds[is_narrow, None] ** 2 - 1 / 6)
        z = distances[is_narrow] / narrower
        smooth_part = narrower * (np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z))
        weights[is_narrow] = np.maximum(weights[is_narrow] + np.diff(smooth_part, 2), 0.0)
    return firsts.astype(np.int64), weights / weights.sum(axis=1, keepdims=True)
