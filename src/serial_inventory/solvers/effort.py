"""Effort: a count of work that stands in for the clock, so that a search ends at the same point on every machine.

One unit is meant to be about a nanosecond on the machine of docs/performance.md. The prices below are rough, and
need be no better: they decide when a search gives up, and which way a convolution is done, but no cost or bound rests
on them. `benchmarks/effort.py` compares them with the clock. A distribution network's are in its own `tuning.py`.
"""

import math

import numpy as np

from ..jit import inner

# Compiled code.
MULTIPLY_ADD = 0.08  # one term of a direct convolution, which is vectorised
FFT_CALL = 25_000  # leaving a kernel for SciPy, and coming back
FFT_POINT = 1.2  # times n log₂ n, for the three transforms of a convolution with n points
NEW_ARRAY = 200  # allocating the result of one stage of a recursion
ARRAY_POINT = 4  # the passes that a stage makes over that result, for each point
SPREAD_POINT = 20  # one point of a lattice, when demand is rounded at random
CONTRACTED_POINT = 25  # one point of a lattice for a lower bound, which also needs a convex hull
MERGE_CALL = 5_000  # one merge of two penalties, with the Python around it
MERGE_POINT = 5  # and one point of such a merge

# The Python around a call of compiled code.
RECURSION_CALL = 10_000  # the cost of one set of quantities
LATTICE_CALL = 25_000  # putting a problem on a lattice
INTERVAL_CALL = 80_000  # one run of the branch and bound on an interval of scales
NEIGHBOUR = 15_000  # listing one neighbour of some quantities, under a target or local control
FIT_TO_RULES = 60_000  # times the stages squared, for fitting such a neighbour to the lot rules
CANDIDATE = 30_000  # evaluating and filing one policy there

AUTOMATIC_LIMIT = 70e9  # what `max_nodes="auto"` allows: about a minute


def new_meter() -> np.ndarray:
    """A count of effort at 0. It is an array of one number, so that kernels can add to it in place."""
    return np.zeros(1)


@inner
def spend(meter: np.ndarray, amount: float) -> None:
    """Add to a meter."""
    meter[0] += amount


@inner
def spent(meter: np.ndarray) -> float:
    """Read a meter."""
    return meter[0]


@inner
def of_fft(points: int) -> float:
    """The effort of a convolution by FFT whose result has so many points."""
    return FFT_CALL + FFT_POINT * points * math.log2(points)
