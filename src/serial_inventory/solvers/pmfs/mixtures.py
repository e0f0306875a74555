"""The pmf of the demand in a random time. It is a mixture of the pmfs for constant times.

These pass through an FFT, whose noise is about 1e-16 of the largest probability. So their tails are cut at one fixed
probability, whatever the costs are. See docs/timing.md.
"""

import math
from functools import lru_cache

import numpy as np

from ...model.demand import Normal
from ...model.lead_time_demand import LeadTimeDemand
from .compound import bernstein_range, without_tails
from .convolution import fft_convolve
from .normal import normal_over, normal_range
from .pmf import Pmf
from .random_times import exponents_of, transform_over
from .tuning import FFT_NOISE, KEPT_MIXTURES, MIXTURE_TAIL


@lru_cache(KEPT_MIXTURES)
def mixture(lead_time_demand: LeadTimeDemand) -> Pmf:
    """Tabulate it. Callers must not change the result."""
    demand, time = lead_time_demand
    shortest, longest = time.extremes(MIXTURE_TAIL)
    if not isinstance(demand, Normal):
        least = max(bernstein_range(demand, shortest, MIXTURE_TAIL)[0], 0)
        return _by_transform(lead_time_demand, least, bernstein_range(demand, longest, MIXTURE_TAIL)[1])
    # Where demand is nearly certain, its rounding to whole units matters, and the normal transform knows none.
    at_highest_frequency = transform_over(time, exponents_of(demand, np.array([math.pi])).real.astype(complex))
    if abs(at_highest_frequency[0]) > MIXTURE_TAIL:
        return _without_noise(normal_over(demand, time, MIXTURE_TAIL))
    return _by_transform(lead_time_demand, *normal_range(demand, shortest, longest, MIXTURE_TAIL))


def sum_of(first: Pmf, second: Pmf) -> Pmf:
    """The pmf of the sum of two independent variables, as accurate as a mixture."""
    return _without_noise(Pmf(first.least + second.least, fft_convolve(first.probabilities, second.probabilities)))


def _by_transform(lead_time_demand: LeadTimeDemand, low: float, high: float) -> Pmf:
    """The transform gives the pmf modulo a width, which is that of the range in which it lies."""
    from scipy import fft  # slow to import

    demand, time = lead_time_demand
    least = math.floor(low)
    width = fft.next_fast_len(math.ceil(high) + 1 - least, real=True)
    transform = transform_over(time, exponents_of(demand, 2 * np.pi * fft.rfftfreq(width)))
    return _without_noise(Pmf(least, np.roll(fft.irfft(transform, width), -least)))


def _without_noise(pmf: Pmf) -> Pmf:
    """Cut the ends that are negligible, or only noise."""
    kept = np.flatnonzero(pmf.probabilities > FFT_NOISE * pmf.probabilities.max())
    skipped, probabilities = without_tails(np.maximum(pmf.probabilities[kept[0] : kept[-1] + 1], 0), MIXTURE_TAIL)
    return Pmf(pmf.least + int(kept[0]) + skipped, probabilities)
