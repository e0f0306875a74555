"""One retailer's demand over any time, by its transform exp(t ψ(ω))."""

import math

import numpy as np

from ....model.demand import Demand
from ....model.demand.random_times import mean_over_span
from .. import tuning
from .tails import Lattice


class DemandLaw:
    """Demand that is counted in lots of `lot` units, which divides every order size.

    A′ is the number of lots ahead of a randomly chosen one in its customer's order.

    Attributes:
        mean: per unit of time, as is `variance`.
        lump: a number of lots that a few large orders hardly ever add up to, however short the time.
        resolution: by how many times its lattices need more points than those of smooth demand.
    """

    def __init__(self, demand: Demand, lot: int) -> None:
        self.lot = lot
        self.demand = demand.in_lots(lot)
        self.mean = self.demand.units_per_time
        self.variance = self.demand.variance_per_time
        self.lump = tuning.LUMP_UNITS + tuning.LUMP_ORDERS * (self.demand.largest_order(tuning.LUMP_TAIL) - 1)
        self.resolution = 1
        if self.demand.mean_size > 1:
            is_smooth = self.demand.has_memoryless_sizes
            self.resolution = tuning.GEOMETRIC_RESOLUTION if is_smooth else tuning.LISTED_RESOLUTION

    def least(self, time: np.ndarray | float) -> np.ndarray:
        """A demand that is all but surely exceeded in this time, less a lot or two."""
        least = self.mean * time - tuning.LATTICE_DEVIATIONS * np.sqrt(self.variance * time)
        return np.maximum(least - tuning.LUMP_UNITS, self.demand.least_possible)

    def most(self, time: float) -> float:
        """A demand that is all but surely not exceeded in this time, with A′ added."""
        return self.mean * time + tuning.LATTICE_DEVIATIONS * math.sqrt(self.variance * time) + self.lump

    def lattice(self, width: float, points: int) -> Lattice:
        """A lattice for a variable made of this demand, with about so many points if it is smooth."""
        return Lattice.covering(width, points * self.resolution)

    def exponent(self, frequencies: np.ndarray) -> np.ndarray:
        """ψ(ω)."""
        return self.demand.exponent(frequencies)

    def ahead_in_order(self, frequencies: np.ndarray, exponent: np.ndarray) -> np.ndarray:
        """E z^A′, which is ψ / (mean × (z − 1)).

        Normal demand has no orders. There it adds what the path overshoots by, as seen from a moment of reordering.
        """
        transform = np.ones(len(frequencies), complex)
        transform[1:] = exponent[1:] / (self.mean * np.expm1(-1j * frequencies[1:]))
        return transform


def over_spans(exponent: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Transforms of demand: one row for a time uniform between each two of the evenly spaced `times`, then the last.

    The mean of exp(t ψ) over a span is taken exactly, so a span may be long beside the deviation of demand.
    """
    transforms = at_times(exponent, times)
    if len(times) > 1:
        transforms[:-1] *= mean_over_span((times[1] - times[0]) * exponent)
    return transforms


def at_times(exponent: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Transforms of demand, with a row for each of the evenly spaced, rising `times`."""
    factors = np.empty((len(times), len(exponent)), complex)
    factors[0] = np.exp(times[0] * exponent)
    if len(times) > 1:
        factors[1:] = np.exp((times[1] - times[0]) * exponent)
    return np.cumprod(factors, axis=0, out=factors)
