"""The pmfs of a normal flow that is rounded to whole units, from its mean and deviation in one unit of time."""

import math
from functools import reduce

import numpy as np

from ..timing.durations import Duration, RandomPart
from .pmf import Pmf
from .random_times import edges_for, nodes_of
from .tables import sum_of, without_noise
from .tuning import MIXTURE_TAIL, SMOOTH_NORMAL_DEVIATION, TRUNCATION, VALUES_PER_GROUP


def in_constant_time(mean: float, sd: float, time: float, tail: float) -> Pmf:
    """With at most the probability `tail` lost on either side."""
    firsts, pmfs = _rounded_normals(mean, sd, np.array([time]), tail)
    return Pmf(int(firsts[0]), pmfs[0])


def in_random_time(mean: float, sd: float, time: Duration) -> Pmf:
    """The sum of the demands in each of the time's random parts, of which the first has the constant added."""
    first, *others = time.parts
    tail = MIXTURE_TAIL / (2 * len(time.parts))
    of_others = (_normal_mixture(mean, sd, 0.0, part, tail) for part in others)
    return reduce(sum_of, of_others, without_noise(_normal_mixture(mean, sd, time.constant, first, tail)))


def first_passages(mean: float, sd: float, time: float) -> Pmf:
    """The whole numbers that the path first reaches in a time that starts at one.

    Those are the units that the simulator's customers take. The time to reach n is inverse Gaussian.
    """
    from scipy.special import log_ndtr, ndtr  # slow to import

    mean *= time
    sd *= math.sqrt(time)
    if sd == 0:
        return Pmf(math.floor(mean), np.ones(1))
    reach = sd * math.sqrt(-2 * math.log(TRUNCATION))
    least = max(math.floor(mean - reach), 0)
    n = np.arange(least + 1, math.ceil(mean + reach) + 1)
    ends_above = ndtr((mean - n) / sd)
    has_fallen_back = np.exp(np.minimum(2 * mean * n / sd**2 + log_ndtr(-(mean + n) / sd), 0))
    return Pmf(least, -np.diff(ends_above + has_fallen_back, prepend=1, append=0))


def _normal_mixture(mean: float, sd: float, constant: float, part: RandomPart, tail: float) -> Pmf:
    """The mean of the pmfs for constant times, by quadrature."""
    shortest, longest = part.extremes(tail)
    edges = edges_for(mean, sd**2, constant + shortest, constant + longest) - constant
    edges[[0, -1]] = shortest, longest
    times, weights = nodes_of(part, edges)
    widest = 2 * sd * math.sqrt(2 * math.log(2 / tail) * (constant + longest)) + 1
    per_group = math.ceil(VALUES_PER_GROUP / widest)
    pieces = []
    for start in range(0, len(times), per_group):
        group = slice(start, start + per_group)
        firsts, pmfs = _rounded_normals(mean, sd, constant + times[group], tail)
        places = firsts[:, None] - firsts.min() + np.arange(pmfs.shape[1])
        pieces.append(Pmf(int(firsts.min()), np.bincount(places.ravel(), (weights[group, None] * pmfs).ravel())))

    least = min(piece.least for piece in pieces)
    total = np.zeros(max(piece.least + len(piece.probabilities) for piece in pieces) - least)
    for first, probabilities in pieces:
        total[first - least : first - least + len(probabilities)] += probabilities
    return Pmf(least, total)


def _rounded_normals(mean: float, sd: float, times: np.ndarray, tail: float) -> tuple[np.ndarray, np.ndarray]:
    """For each time, a pmf with the demand's mean and, as far as whole numbers allow, its deviation.

    For a small deviation, a narrower normal is rounded up or down at random, which keeps its mean and adds about 1/6
    to its variance. Its probabilities are the second differences of that normal's loss function.

    Returns:
        The least value of each pmf, and a row of probabilities for each.
    """
    means = mean * times
    sds = sd * np.sqrt(times)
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
