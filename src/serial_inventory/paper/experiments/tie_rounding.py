"""How Group 1's counts of optimal cases depend on the way in which a program rounds ties in k/h.

Every coding here means to merge equal ratios, and in exact arithmetic all would give the same clusters.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...model.convergent import ConvergentNetwork
from ...model.problem.translation import equivalent_chain
from ...solvers.serial.heuristics import minimise_clusters
from ...solvers.serial.prepared import PreparedChain
from ..comparison import is_optimal, percent_above
from .evidence import TieCoding

Partition = tuple[range, ...]  # the stage indices of each cluster, from downstream to upstream
Ratio = Callable[[range], float]  # of a cluster

# Each rises with a cluster's Σk/Σh, given λ, the arrays k and h, and the cluster as a slice.
_RATIOS: dict[str, Callable] = {
    "Σk/Σh": lambda rate, k, h, part: k[part].sum() / h[part].sum(),
    "λΣk/Σh": lambda rate, k, h, part: rate * k[part].sum() / h[part].sum(),
    "√(2λΣk/Σh)": lambda rate, k, h, part: np.sqrt(2 * rate * k[part].sum() / h[part].sum()),
    "−Σh/Σk": lambda rate, k, h, part: -h[part].sum() / k[part].sum(),
    "Σh from local costs": lambda rate, k, h, part: k[part].sum() / (h[part.start :].sum() - h[part.stop :].sum()),
    "Σh from running sums": lambda rate, k, h, part: k[part].sum() / (h[: part.stop].sum() - h[: part.start].sum()),
}
_PRECISIONS = {"single": np.float32, "double": np.float64}


def _pooling(ratio: Ratio, stages: int) -> Partition:
    """Add the stages one by one, and merge the last cluster with the one below unless its ratio is greater."""
    clusters: list[range] = []
    for j in range(stages):
        cluster = range(j, j + 1)
        while clusters and ratio(clusters[-1]) >= ratio(cluster):
            below = clusters.pop()
            cluster = range(below.start, cluster.stop)
        clusters.append(cluster)
    return tuple(clusters)


def _least_ratio_from_below(ratio: Ratio, stages: int) -> Partition:
    """From the lowest stage left, split off the cluster of least ratio; the longest, if several tie."""
    clusters = []
    start = 0
    while start < stages:
        longest_first = [range(start, stop) for stop in range(stages, start, -1)]
        cluster = min(longest_first, key=ratio)
        clusters.append(cluster)
        start = cluster.stop
    return tuple(clusters)


def _greatest_ratio_from_above(ratio: Ratio, stages: int) -> Partition:
    """From the highest stage left, split off the cluster of greatest ratio; the longest, if several tie."""
    clusters = []
    stop = stages
    while stop > 0:
        longest_first = [range(start, stop) for start in range(stop)]
        cluster = max(longest_first, key=ratio)
        clusters.append(cluster)
        stop = cluster.start
    return tuple(reversed(clusters))


_CLUSTERINGS: dict[str, Callable[[Ratio, int], Partition]] = {
    "pooling": _pooling,
    "least ratio from below": _least_ratio_from_below,
    "greatest ratio from above": _greatest_ratio_from_above,
}


class _Coding(NamedTuple):
    """One way to program the clustering: a key of each of `_CLUSTERINGS`, `_RATIOS` and `_PRECISIONS`."""

    clustering: str
    ratio: str
    precision: str


_CODINGS = [_Coding(*keys) for keys in itertools.product(_CLUSTERINGS, _RATIOS, _PRECISIONS)]


def count_by_coding(chains: Sequence[ConvergentNetwork], optima: Sequence[float]) -> list[TieCoding]:
    """For each plain way to code the clustering, in how many of the chains each heuristic has the optimal cost."""
    heuristic1: Counter[_Coding] = Counter()
    heuristic2: Counter[_Coding] = Counter()
    for chain, optimum in zip(chains, optima, strict=True):
        prepared = PreparedChain(equivalent_chain(chain))
        partitions = _codings_by_partition(chain.demand.rate, chain.fixed_costs, chain.echelon_holding_costs)
        for partition, codings in partitions.items():
            if _reaches(optimum, prepared, partition, longest_lead_time=False):
                heuristic1.update(codings)
            if _reaches(optimum, prepared, partition, longest_lead_time=True):
                heuristic2.update(codings)
    return [
        TieCoding(coding=", ".join(coding), heuristic1=heuristic1[coding], heuristic2=heuristic2[coding])
        for coding in _CODINGS
    ]


def _reaches(optimum: float, prepared: PreparedChain, partition: Partition, *, longest_lead_time: bool) -> bool:
    """Whether Heuristic I is optimal with these clusters; or Heuristic II, which takes their longest lead times."""
    cost = prepared.cost(minimise_clusters(prepared, partition, longest_lead_time))
    return is_optimal(percent_above(cost, optimum))


@cache  # chains that differ only in b and L have the same clusters
def _codings_by_partition(rate: float, k: tuple, h: tuple) -> dict[Partition, list[_Coding]]:
    """Each partition that some coding finds for a chain with this λ and these costs, and the codings that find it."""
    found: dict[Partition, list[_Coding]] = {}
    for coding in _CODINGS:
        found.setdefault(_partition(coding, rate, k, h), []).append(coding)
    return found


def _partition(coding: _Coding, rate: float, k: tuple, h: tuple) -> Partition:
    """The clusters that one coding finds, with all its arithmetic done in its own precision."""
    precision = _PRECISIONS[coding.precision]
    rounded_rate = np.array(rate, precision)
    rounded_k = np.array(k, precision)
    rounded_h = np.array(h, precision)

    def ratio(cluster: range) -> float:
        return _RATIOS[coding.ratio](rounded_rate, rounded_k, rounded_h, slice(cluster.start, cluster.stop))

    return _CLUSTERINGS[coding.clustering](ratio, len(k))
