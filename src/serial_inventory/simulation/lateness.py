"""Random lead times that have a gamma law, do not depend on the orders, and let no shipment overtake another.

A route has a current lead time, which every shipment that leaves at that moment takes. It shrinks in proportion to
itself, by the factor e in the route's *recovery time*, and at random moments a setback adds an exponential amount. Such
a process has exactly a gamma law at any moment (Gaver and Lewis 1980). As long as it is below the recovery time, it
falls more slowly than the clock runs, so a later shipment arrives later.
"""

import math

import numpy as np

from ..jit import inner

_FORGOTTEN = 1e-6  # when no more than this share of a lead time is left, the next is drawn afresh


def recovery_time(mean: float, sd: float) -> float:
    """A time that the lead time exceeds with a probability below 1e-8; or 0, if it is constant."""
    return mean + 6 * sd + 20 * sd * sd / mean if sd else 0.0


@inner
def next_lead_time(
    random: np.random.Generator, last: float, elapsed: float, mean: float, sd: float, recovery: float
) -> float:
    """The lead time of a shipment that leaves the time `elapsed` after one that took `last`."""
    shape = (mean / sd) ** 2
    scale = sd * sd / mean
    left = math.exp(-elapsed / recovery)
    if left < _FORGOTTEN:
        return scale * random.standard_gamma(shape)
    # What the setbacks in between have left adds up to a negative binomial number of equal exponential amounts.
    count = random.poisson(random.standard_gamma(shape) * (1 - left) / left)
    return max(left * (last + scale * random.standard_gamma(float(count))), last - elapsed)
