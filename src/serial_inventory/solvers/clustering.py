"""Clusters of stages that share an order quantity, by the ratio of fixed to holding cost (§2)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..jit import kernel

TIE = 1e-9  # ratios this near each other tie, so that rounding in 0.1 + 0.1 + 0.1 decides nothing


def clusters(fixed: Sequence[float], holding: Sequence[float], merge_ties: bool = True) -> list[range]:
    """The optimal partition of a chain: conditions (i) and (ii) of §2, as ranges of stage indices."""
    stops = pool(np.array([fixed]), np.array([holding]), merge_ties)[1].tolist()
    return [range(start, stop) for start, stop in pairwise([0, *stops])]


def chain_ratios(fixed: np.ndarray, holding: np.ndarray, merge_ties: bool) -> np.ndarray:
    """For a batch of chains, one per row, the Σk/Σh of the cluster that each stage falls in."""
    return pool(fixed, holding, merge_ties)[0]


@kernel
def pool(fixed: np.ndarray, holding: np.ndarray, merge_ties: bool) -> tuple[np.ndarray, np.ndarray]:
    """Pool adjacent stages while the downstream Σk/Σh is at least the upstream one.

    Returns every stage's ratio, and where the clusters of the last chain end.
    """
    cases, stages = fixed.shape
    ratios, margin = np.empty((cases, stages)), 1 - TIE if merge_ties else 1 + TIE
    ends, k, h = np.empty(stages, np.int64), np.empty(stages), np.empty(stages)
    count = 0
    for case in range(cases):
        count = 0
        for j in range(stages):
            k_sum, h_sum = fixed[case, j], holding[case, j]
            while count > 0 and (h[count - 1] == 0 or k[count - 1] * h_sum >= margin * k_sum * h[count - 1]):
                count -= 1
                k_sum += k[count]
                h_sum += h[count]
            ends[count], k[count], h[count] = j + 1, k_sum, h_sum
            count += 1
        cluster = 0
        for j in range(stages):
            if j == ends[cluster]:
                cluster += 1
            ratios[case, j] = k[cluster] / h[cluster]
    return ratios, ends[:count]


@kernel
def tree_ratios(fixed: np.ndarray, holding: np.ndarray, receivers: np.ndarray) -> np.ndarray:
    """The same for a batch of trees of one shape.

    The open cluster with the least ratio would like the smallest quantity. It joins the cluster that it
    feeds if that is still open, and is final otherwise.
    """
    cases, items = fixed.shape
    ratios = np.empty((cases, items))
    for case in range(cases):
        k, h = fixed[case].copy(), holding[case].copy()
        head, is_open = np.arange(items), np.ones(items, np.bool_)
        for _ in range(items):
            least = -1
            for i in range(items):
                if is_open[i] and h[i] > 0 and (least < 0 or k[i] * h[least] < k[least] * h[i]):
                    least = i
            is_open[least] = False
            if receivers[least] >= 0 and is_open[head[receivers[least]]]:
                into = head[receivers[least]]
                k[into] += k[least]
                h[into] += h[least]
                for i in range(items):
                    if head[i] == least:
                        head[i] = into
        for i in range(items):
            ratios[case, i] = k[head[i]] / h[head[i]]
    return ratios
