"""One customer's order: how large it can be, and how much of it a given stock can serve."""

import math

import numpy as np

from ...model.demand import Demand
from .convolution import convolve
from .tuning import TRUNCATION


def largest_order(demand: Demand) -> int:
    """The most units that one customer takes. A larger geometric order has a probability below `TRUNCATION`."""
    if demand.sizes:
        return demand.sizes[-1][0]
    if demand.mean_size == 1:
        return 1
    return math.ceil(math.log(TRUNCATION) / math.log1p(-1 / demand.mean_size))


def fill_rate_at(demand: Demand, stock: np.ndarray) -> np.ndarray:
    """E[min(order size, stock)] / E[order size], for each amount of stock on hand."""
    if demand.sizes is None:  # geometric sizes
        return 1 - (1 - 1 / demand.mean_size) ** stock
    knots = np.array([0, *(size for size, _ in demand.sizes)])  # between which the mean is linear in the stock
    served = sum(probability * np.minimum(size, knots) for size, probability in demand.sizes)
    return np.interp(stock, knots, served) / demand.mean_size


def fill_rates_by_position(demand: Demand, pmf: np.ndarray, most_stock: int, *, allow_fft: bool) -> np.ndarray:
    """The fill rate at each position, from the least lead-time demand in `pmf` up to where it is 1 but for rounding.

    Args:
        most_stock: an amount on hand that serves any order, so at least `largest_order`.
    """
    gains = np.diff(fill_rate_at(demand, np.arange(most_stock + 1)), prepend=0.0)  # from each further unit on hand
    return np.cumsum(convolve(gains, pmf, allow_fft)[0])
