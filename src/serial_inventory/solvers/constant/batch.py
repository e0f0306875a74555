"""Many cases of one chain or assembly under constant demand, solved together."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...jit import kernel
from ...model.errors import InputError, unknown
from ...model.tree import depths, in_line, purchased_items
from ..clustering import chain_ratios, tree_ratios
from .optimal import best_ratios
from .rounding import best_base, nearest_multiples, nearest_power_of_two


class Batch:
    """Cases that share the shape of their network, and that are clustered once for all methods.

    Args:
        rate: the demand rate λ of each case, in units per unit of time.
        h: the echelon holding costs h_j per unit and unit of time, with a row for each case and a column for each
            stage.
        k: the fixed costs k_j per order, in the same shape.
        receivers: the stage that each stage supplies, counted from 0, and −1 for the end item. None means a chain.

    Attributes:
        order: the stages, beginning with the end item, and each after the one that it supplies.
        relaxed: the quantities Q_j that solve the relaxed problem, in which they need only not decrease upstream.
    """

    def __init__(self, rate: np.ndarray, h: np.ndarray, k: np.ndarray, receivers: Sequence[int] | None = None) -> None:
        chain_receivers = list(in_line(h.shape[1]))
        receivers = chain_receivers if receivers is None else list(receivers)
        _require_demand_and_holding_costs(rate, h, receivers)

        self.rate = rate
        self.h = h
        self.k = k
        self.is_chain = receivers == chain_receivers
        self.receivers = np.array(receivers)
        self.order = np.argsort(depths(receivers))
        self.relaxed = self._solve_relaxed()

    def quantities(self, method: str) -> np.ndarray:
        """Return the order quantities q_j that one of `DETERMINISTIC_METHODS` gives, with a row for each case."""
        if method not in _METHODS:
            raise InputError(unknown("method", method, _METHODS))
        return _METHODS[method](self)

    def cost(self, quantities: np.ndarray) -> np.ndarray:
        """Return each case's cost per unit of time, the objective of problem (DP): Σ k_j λ / q_j + h_j q_j / 2."""
        return _costs(self.rate, self.h, self.k, quantities)

    def _solve_relaxed(self) -> np.ndarray:
        """Cluster the stages, and return for each the economic order quantity of its cluster."""
        if self.is_chain:
            ratios = chain_ratios(self.k, self.h, merge_ties=True)
        else:
            ratios = tree_ratios(self.k, self.h, self.receivers)
        end_item = int(self.order[0])  # no cluster has a lower ratio than this stage's
        if not ratios[:, end_item].all():
            raise InputError("with no fixed cost, the best quantity would be 0", end_item + 1)
        return _economic_quantities(self.rate, ratios)


def _optimal_quantities(batch: Batch) -> np.ndarray:
    """Return the best integer-ratio quantities, for a batch of chains."""
    if not batch.is_chain:
        raise InputError("the exact optimum is for chains; for an assembly use method='best-base'")
    return best_ratios(batch.rate, batch.h, batch.k, batch.relaxed)


# How each of `DETERMINISTIC_METHODS` finds its quantities.
_METHODS: dict[str, Callable[[Batch], np.ndarray]] = {
    "optimal": _optimal_quantities,
    "best-base": lambda batch: best_base(batch.rate, batch.h, batch.k, batch.relaxed),
    "heuristic": lambda batch: nearest_multiples(batch.relaxed, batch.receivers, batch.order),
    "power-of-two": lambda batch: nearest_power_of_two(batch.relaxed),
    "relaxed": lambda batch: batch.relaxed,
}


def _require_demand_and_holding_costs(rate: np.ndarray, h: np.ndarray, receivers: list[int]) -> None:
    """Raise an InputError if a case has no demand, or can hold stock from outside for free."""
    if not rate.all():
        raise InputError("the demand rate must be positive")
    for stage in purchased_items(receivers):
        if not h[:, stage].all():
            raise InputError("a stage that buys from outside needs a positive holding cost", stage + 1)


@kernel
def _economic_quantities(rate: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """Turn the clusters' ratios Σk/Σh into their quantities Q = √(2λ Σk/Σh), which is equation (1).

    The result overwrites `ratios`, which saves an array of the batch's size.
    """
    cases, stages = ratios.shape
    for case in range(cases):
        for stage in range(stages):
            ratios[case, stage] = math.sqrt(2 * rate[case] * ratios[case, stage])
    return ratios


@kernel
def _costs(rate: np.ndarray, h: np.ndarray, k: np.ndarray, q: np.ndarray) -> np.ndarray:
    """Return the cost of the quantities `q` in each case. The other arguments are those of `Batch`."""
    cases, stages = q.shape
    costs = np.zeros(cases)
    for case in range(cases):
        for stage in range(stages):
            ordering = k[case, stage] * rate[case] / q[case, stage]
            holding = h[case, stage] * q[case, stage] / 2  # echelon stock falls evenly from q to 0
            costs[case] += ordering + holding
    return costs
