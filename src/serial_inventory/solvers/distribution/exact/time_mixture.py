"""The integral over young orders, when the warehouse's time τ₀ is random.

Equation (2) has the form ∫ f(t) g(τ₀ − t) dt, from 0 to τ₀, with smooth f and g. So it is smooth in τ₀, and its mean
depends only on the first moments of τ₀. A polynomial with those moments can therefore stand for the density, even if
τ₀ takes only some values. The mean is then a weighted sum of f(t) g(w) over pairs of nodes.
"""

import numpy as np
from numpy.polynomial import Legendre, legendre

from ....model.demand.random_times import nodes_over, standard_nodes
from ....model.timing.durations import Duration
from .. import tuning


def pair_weights(time: Duration, longest: float, node_count: int) -> np.ndarray:
    """Return the weights, with a row for each t and a column for each w.

    Args:
        time: τ₀.
        longest: a time that it all but never exceeds.
        node_count: of the Gauss–Legendre rule from 0 to `longest`, whose nodes serve for both t and w.
    """
    degree = node_count - 1
    points, weights = standard_nodes(node_count)
    shares = (points + 1) / 2  # here, times are shares of the longest

    # For each t, integrate density(t + w) g(w) over w from 0 to 1 − t, with each Legendre polynomial in place of g.
    delays = np.outer(1 - shares, shares)
    masses = np.outer(1 - shares, weights / 2) * _density(time, longest, degree)(shares[:, None] + delays)
    integrals = np.array([_moments(*row, degree) for row in zip(delays, masses, strict=True)])

    # The coefficient of the nth polynomial in g is a weighted sum of g at the nodes.
    coefficients = weights[:, None] * legendre.legvander(points, degree) * (np.arange(node_count) + 0.5)
    return longest * weights[:, None] / 2 * np.einsum("tn,wn->tw", integrals, coefficients)


def _density(time: Duration, longest: float, degree: int) -> Legendre:
    """The polynomial on (0, 1) that has the same moments as time / longest, up to its degree."""
    values, probabilities = nodes_over(time, tuning.EXACT_TIME_TAIL, tuning.TIME_PANELS)
    moments = _moments(np.minimum(values / longest, 1), probabilities, degree)
    return Legendre(moments * (2 * np.arange(degree + 1) + 1), domain=(0, 1))


def _moments(shares: np.ndarray, masses: np.ndarray, degree: int) -> np.ndarray:
    """Σ mass × Pₙ(2 share − 1), for each Legendre polynomial Pₙ up to this degree."""
    moments = np.zeros(degree + 1)
    per_group = tuning.VALUES_PER_GROUP // (degree + 1)
    for first in range(0, len(shares), per_group):
        group = slice(first, first + per_group)
        moments += np.einsum("v,vn->n", masses[group], legendre.legvander(2 * shares[group] - 1, degree))
    return moments
