"""Many cases of one network, solved together."""

import math
from collections.abc import Sequence

import numpy as np

from ...jit import kernel
from ...model.errors import InputError
from ...model.tree import depths
from ..clustering import chain_ratios, tree_ratios
from .optimal import best_ratios
from .rounding import best_base, nearest_multiples, nearest_power_of_two


class Batch:
    """Cases of one shape, one per row, clustered once for all methods.

    `rate` is the demand rate λ, `h` holds the echelon holding costs and `k` the fixed costs.
    """

    def __init__(self, rate: np.ndarray, h: np.ndarray, k: np.ndarray, receivers: Sequence[int] | None = None) -> None:
        line = list(range(-1, h.shape[1] - 1))
        feeds = line if receivers is None else list(receivers)
        self.rate, self.h, self.k, self.is_chain = rate, h, k, feeds == line
        self.receivers, self.order = np.array(feeds), np.argsort(depths(feeds))
        if not rate.all():
            raise InputError("the demand rate must be positive")
        for item in sorted(set(range(len(feeds))) - set(feeds)):
            if not h[:, item].all():
                raise InputError("a stage that buys from outside needs a positive holding cost", item + 1)
        ratios = chain_ratios(k, h, True) if self.is_chain else tree_ratios(k, h, self.receivers)
        if not ratios[:, self.order[0]].all():
            raise InputError("with no fixed cost, the best quantity would be 0", int(self.order[0]) + 1)
        self.relaxed = _economic_quantities(rate, ratios)

    def quantities(self, method: str) -> np.ndarray:
        """The quantities of one of `DETERMINISTIC_METHODS`."""
        if method == "relaxed":
            return self.relaxed
        if method == "power-of-two":
            return nearest_power_of_two(self.relaxed)
        if method == "heuristic":
            return nearest_multiples(self.relaxed, self.receivers, self.order)
        if method == "best-base":
            return best_base(self.rate, self.h, self.k, self.relaxed)
        if not self.is_chain:
            raise InputError("the exact optimum is for chains; for an assembly use method='best-base'")
        return best_ratios(self.rate, self.h, self.k, self.relaxed)

    def cost(self, quantities: np.ndarray) -> np.ndarray:
        """The objective of problem (DP) for each case: Σ k_j λ / q_j + h_j q_j / 2."""
        return _costs(self.rate, self.h, self.k, quantities)


@kernel
def _economic_quantities(rate: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """Equation (1), in place: Q = √(2λ Σk/Σh), with the sums over a stage's cluster."""
    for case in range(len(rate)):
        for j in range(ratios.shape[1]):
            ratios[case, j] = math.sqrt(2 * rate[case] * ratios[case, j])
    return ratios


@kernel
def _costs(rate: np.ndarray, h: np.ndarray, k: np.ndarray, q: np.ndarray) -> np.ndarray:
    costs = np.zeros(len(rate))
    for case in range(len(rate)):
        for j in range(q.shape[1]):
            costs[case] += k[case, j] * rate[case] / q[case, j] + h[case, j] * q[case, j] / 2
    return costs
