"""Clusters of stages that share an order quantity, by the ratio of fixed to holding cost (§2).

A cluster's ratio is Σk/Σh: the sum of its stages' fixed costs k over the sum of their echelon holding costs h. Under
constant demand at the rate λ, its best order quantity is √(2λ Σk/Σh). Quantities may not fall on the way upstream, so
a cluster with a lower ratio than the one that it supplies has to join that one.

Stages are counted from 0. In a chain, stage 0 serves the customers.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..jit import inner, kernel
from .precision import RATIO_TIE


def clusters(fixed: Sequence[float], holding: Sequence[float], merge_ties: bool = True) -> list[range]:
    """Return the optimal partition of one chain, which meets conditions (i) and (ii) of §2.

    Args:
        fixed: the fixed cost k_j of each stage.
        holding: the echelon holding cost h_j of each stage.
        merge_ties: whether neighbours whose ratios tie form one cluster.

    Returns:
        The stages of each cluster, from the most downstream cluster to the most upstream.
    """
    _, stops = pool(np.array([fixed]), np.array([holding]), merge_ties)
    boundaries = [0, *stops.tolist()]
    return [range(start, stop) for start, stop in pairwise(boundaries)]


def chain_ratios(fixed: np.ndarray, holding: np.ndarray, merge_ties: bool) -> np.ndarray:
    """Return the ratio Σk/Σh of each stage's cluster, for a batch of chains. The arguments are those of `pool`."""
    ratios, _ = pool(fixed, holding, merge_ties)
    return ratios


@kernel
def pool(fixed: np.ndarray, holding: np.ndarray, merge_ties: bool) -> tuple[np.ndarray, np.ndarray]:
    """Cluster a batch of chains, by pooling neighbours while the downstream ratio is at least the upstream one.

    The stages are taken from downstream to upstream, and the clusters so far are kept on a stack. Each stage starts
    a new cluster, which absorbs the top of the stack for as long as the two have to be pooled.

    Args:
        fixed: the fixed costs k, with a row for each chain and a column for each stage.
        holding: the echelon holding costs h, in the same shape.
        merge_ties: whether neighbours whose ratios tie form one cluster.

    Returns:
        The ratio Σk/Σh of each stage's cluster, in the shape of `fixed`; and, for the last chain only, the index just
        past the end of each cluster.
    """
    cases, stages = fixed.shape
    margin = 1 - RATIO_TIE if merge_ties else 1 + RATIO_TIE
    ratios = np.empty((cases, stages))

    # The stack holds `count` clusters.
    stops = np.empty(stages, np.int64)
    cluster_k = np.empty(stages)
    cluster_h = np.empty(stages)
    count = 0

    for case in range(cases):
        count = 0
        for stage in range(stages):
            k = fixed[case, stage]
            h = holding[case, stage]
            while count > 0 and _must_pool(cluster_k[count - 1], cluster_h[count - 1], k, h, margin):
                count -= 1
                k += cluster_k[count]
                h += cluster_h[count]
            stops[count] = stage + 1
            cluster_k[count] = k
            cluster_h[count] = h
            count += 1

        cluster = 0
        for stage in range(stages):
            if stage == stops[cluster]:
                cluster += 1
            ratios[case, stage] = cluster_k[cluster] / cluster_h[cluster]
    return ratios, stops[:count]


@inner
def _must_pool(k_below: float, h_below: float, k_above: float, h_above: float, margin: float) -> bool:
    """Return whether the downstream ratio k_below/h_below is at least `margin` times the upstream one.

    A ratio with no holding cost counts as infinite. The comparison is multiplied out, so that it never divides by 0.
    """
    return h_below == 0 or k_below * h_above >= margin * k_above * h_below


@kernel
def tree_ratios(fixed: np.ndarray, holding: np.ndarray, receivers: np.ndarray) -> np.ndarray:
    """Cluster a batch of assemblies that have one shape.

    Each stage starts as an open cluster of its own. The open cluster with the least ratio would like the smallest
    quantity. It joins the cluster that it supplies if that is still open, and is final otherwise. Either way there is
    one open cluster fewer, so there are as many rounds as stages.

    Args:
        fixed: the fixed costs k, with a row for each assembly and a column for each stage.
        holding: the echelon holding costs h, in the same shape. A stage that buys from outside needs a positive one.
        receivers: the stage that each stage supplies, and −1 for the end item.

    Returns:
        The ratio Σk/Σh of each stage's cluster, in the shape of `fixed`.
    """
    cases, stages = fixed.shape
    ratios = np.empty((cases, stages))

    # A cluster is known by its head, which is its most downstream stage. The other arrays count only at heads.
    head = np.empty(stages, np.int64)
    cluster_k = np.empty(stages)
    cluster_h = np.empty(stages)
    is_open = np.empty(stages, np.bool_)

    for case in range(cases):
        for stage in range(stages):
            head[stage] = stage
            cluster_k[stage] = fixed[case, stage]
            cluster_h[stage] = holding[case, stage]
            is_open[stage] = True

        for _ in range(stages):
            least = _open_cluster_of_least_ratio(cluster_k, cluster_h, is_open)
            is_open[least] = False
            receiver = receivers[least]
            if receiver >= 0 and is_open[head[receiver]]:
                joined = head[receiver]
                cluster_k[joined] += cluster_k[least]
                cluster_h[joined] += cluster_h[least]
                for stage in range(stages):
                    if head[stage] == least:
                        head[stage] = joined

        for stage in range(stages):
            ratios[case, stage] = cluster_k[head[stage]] / cluster_h[head[stage]]
    return ratios


@inner
def _open_cluster_of_least_ratio(k: np.ndarray, h: np.ndarray, is_open: np.ndarray) -> int:
    """Return the head of the open cluster whose k/h is least and finite. Of several that tie, return the first."""
    least = -1
    for head in range(len(k)):
        if is_open[head] and h[head] > 0 and (least < 0 or k[head] * h[least] < k[least] * h[head]):
            least = head
    return least
