"""How much of a customer's order a given stock can serve."""

import numpy as np

from ...model.demand import Demand


def served(demand: Demand, stock: np.ndarray) -> np.ndarray:
    """E[min(order size, stock)]."""
    if demand.sizes is None:
        return demand.mean_size * (1 - (1 - 1 / demand.mean_size) ** stock)
    knots = np.array([0, *(size for size, _ in demand.sizes)])
    return np.interp(stock, knots, sum(chance * np.minimum(size, knots) for size, chance in demand.sizes))
