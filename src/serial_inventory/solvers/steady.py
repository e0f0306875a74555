"""Guesses from steady demand, with which the searches start and rescale their neighbours.

Under steady demand, batches of q_j cost Σ K_j / q_j + w_j q_j / 2. K_j is the ordering cost, and the holding weight
w_j is what the holding cost amounts to when backorders are allowed.
"""

import math
from collections.abc import Sequence

from ..model.tree import NO_RECEIVER, downstream_first


def nested_quantities(cluster_ratios: Sequence[float], receivers: Sequence[int]) -> list[int]:
    """Each stage's economic quantity, rounded to a multiple of its receiver's.

    `cluster_ratios` holds ΣK/Σw for the cluster that each stage is in.
    """
    quantities = [1] * len(receivers)
    for stage in downstream_first(receivers):
        step = 1 if receivers[stage] == NO_RECEIVER else quantities[receivers[stage]]
        economic = math.sqrt(2 * cluster_ratios[stage])
        quantities[stage] = step * max(1, round(economic / step))
    return quantities


def best_factor(ordering_costs: Sequence[float], weights: Sequence[float], quantities: Sequence[float]) -> float:
    """The factor by which all the quantities should grow, but for a constant that is the same for any quantities."""
    ordering = 0.0
    holding = 0.0
    for k, w, q in zip(ordering_costs, weights, quantities, strict=True):
        ordering += k / q
        holding += w * q
    return math.sqrt((ordering or 1.0) / holding)  # with no fixed cost at all, holding alone decides
