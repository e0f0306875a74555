"""The service that a single stage gives at each of its positions."""

import numpy as np

from ...model.demand import Demand
from .convolution import convolve


def fill_rates_by_position(demand: Demand, pmf: np.ndarray, most_stock: int, *, allow_fft: bool) -> np.ndarray:
    """The fill rate at each position, from the least lead-time demand in `pmf` up to where it is 1 but for rounding.

    Args:
        most_stock: an amount on hand that serves any order, so at least `largest_order`.
    """
    gains = np.diff(demand.fill_rate_at(np.arange(most_stock + 1)), prepend=0.0)  # from each further unit on hand
    return np.cumsum(convolve(gains, pmf, allow_fft)[0])
