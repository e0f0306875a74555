"""A random time τ: its transform, and rules of quadrature for a mean over it."""

import cmath
import math
from functools import cache

import numpy as np

from ...jit import kernel
from ..timing.durations import Duration, Gamma, RandomPart, RoundedGamma, Uniform
from . import tuning


def transform_over(time: Duration, exponents: np.ndarray) -> np.ndarray:
    """E exp(τ ψ) for each ψ. With a demand's exponent, it is the transform of that demand in the time τ."""
    transform = np.exp(time.constant * exponents)
    for part in time.parts:
        alive = np.flatnonzero(np.abs(transform) > tuning.NEGLIGIBLE_TRANSFORM)  # at large volumes, few are
        transform[alive] *= _transform_of(part, exponents[alive])
    return transform


def _transform_of(part: RandomPart, exponents: np.ndarray) -> np.ndarray:
    """The same for one part. NumPy's complex `log1p` loses the digits of small arguments, and SciPy's does not."""
    from scipy.special import log1p  # slow to import

    match part:
        case Gamma():
            return np.exp(-part.shape * log1p(-part.scale * exponents))
        case Uniform():  # a step's own uniform part, added to it, would make it continuous
            transform = mean_over_span(part.width * exponents)
            return transform / mean_over_span(part.step * exponents) if part.step else transform
        case RoundedGamma():
            times, probabilities = part.outcomes
            return _power_series(probabilities, times[0], part.step, exponents)


@kernel
def _power_series(probabilities: np.ndarray, first: float, step: float, exponents: np.ndarray) -> np.ndarray:
    """Σ probabilities[n] exp((first + n × step) ψ) for each ψ. The powers only shrink, so most sums can end early."""
    sums = np.zeros(len(exponents), np.complex128)
    for i in range(len(exponents)):
        if first * exponents[i].real < math.log(tuning.NEGLIGIBLE_TRANSFORM):
            continue
        power = cmath.exp(first * exponents[i])
        ratio = cmath.exp(step * exponents[i])
        total = 0j
        for probability in probabilities:
            total += probability * power
            power *= ratio
            if abs(power.real) + abs(power.imag) < tuning.NEGLIGIBLE_TRANSFORM:
                break
        sums[i] = total
    return sums


def mean_over_span(x: np.ndarray) -> np.ndarray:
    """(e^x − 1)/x, which is the mean of e^(u x) over u from 0 to 1."""
    return np.divide(np.expm1(x), x, out=np.ones_like(x), where=x != 0)


def nodes_of(part: RandomPart, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Times and their weights, which give the mean of any function that is smooth between each two of the `edges`.

    The edges rise from the least time that matters to the greatest. A part that takes only some values ignores them.
    """
    match part:
        case RoundedGamma():
            return part.outcomes
        case Uniform(width, step) if step:
            count = round(width / step)
            return step * np.arange(count), np.full(count, 1 / count)
        case Uniform():
            times, weights = panel_nodes(edges, tuning.NODES_PER_PANEL)
        case Gamma():
            times, weights = _gamma_nodes(part, edges)
    return times.ravel(), weights.ravel() / weights.sum()


def nodes_over(time: Duration, tail: float, panels: int) -> tuple[np.ndarray, np.ndarray]:
    """The same for a whole time. Each part is followed, in so many panels, until `tail` is left at either end."""
    values = np.array([time.constant])
    weights = np.ones(1)
    for part in time.parts:
        times, own = nodes_of(part, np.linspace(*part.extremes(tail), panels + 1))
        values = np.add.outer(values, times).ravel()
        weights = np.outer(weights, own).ravel()
    return values, weights


def _gamma_nodes(gamma: Gamma, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Add edges until the density too is smooth in each panel. Near 0 it is a power of t, so there they halve."""
    low = edges[0]
    high = edges[-1]
    halving = gamma.mean * 0.5 ** np.arange(tuning.GAMMA_HALVINGS)
    added = np.append(halving, np.arange(low, high, max(gamma.sd, gamma.scale)))
    edges = np.union1d(edges, added[(low < added) & (added < high)])
    times, weights = panel_nodes(edges, tuning.NODES_PER_PANEL)

    ratios = times / times[:, -1:]  # the density is needed only up to a factor for each panel
    weights = weights * np.exp((gamma.shape - 1) * np.log(ratios) - (times - times[:, -1:]) / gamma.scale)
    return times, weights * (gamma.probabilities_between(edges) / weights.sum(axis=1))[:, None]


def panel_nodes(edges: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss–Legendre nodes and weights for an integral, with a row of `count` for each panel between two edges."""
    points, weights = standard_nodes(count)
    half_widths = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half_widths * (points + 1), half_widths * weights


@cache
def standard_nodes(count: int) -> tuple[np.ndarray, np.ndarray]:
    """The Gauss–Legendre points and weights on the interval from −1 to 1."""
    return np.polynomial.legendre.leggauss(count)


def edges_for(mean: float, variance: float, start: float, stop: float) -> np.ndarray:
    """Cut the times from `start` to `stop` into panels, across each of which demand grows by a few of its deviations.

    Demand has this mean and variance per unit of time. Whole units add about 1 to its variance, so the deviation at
    the time t is s = √(variance × t + 1), and by then the mean has grown by 2 mean t / (s + 1) of them.
    """
    first, last = (2 * mean * time / (math.sqrt(variance * time + 1) + 1) for time in (start, stop))
    grown = np.linspace(first, last, math.ceil((last - first) / tuning.DEVIATIONS_PER_PANEL) + 1) / mean
    edges = grown + variance * grown**2 / 4
    return np.array([start, *edges[1:-1], stop])
