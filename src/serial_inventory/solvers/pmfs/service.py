"""How much of a customer's order a given stock can serve."""

import numpy as np

from ...model.demand import Demand


def fill_rate_at(demand: Demand, stock: np.ndarray) -> np.ndarray:
    """E[min(order size, stock)] / E[order size], for each amount of stock on hand."""
    if demand.sizes is None:  # geometric sizes
        return 1 - (1 - 1 / demand.mean_size) ** stock
    knots = np.array([0, *(size for size, _ in demand.sizes)])  # between which the mean is linear in the stock
    served = sum(probability * np.minimum(size, knots) for size, probability in demand.sizes)
    return np.interp(stock, knots, served) / demand.mean_size
