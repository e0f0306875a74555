"""How Group 1's counts of optimal cases depend on the way in which a program rounds ties in k/h.

Every coding here means to merge equal ratios, and in exact arithmetic all would give the same clusters.
"""

import itertools
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ..model.convergent import ConvergentNetwork
from ..model.translation import equivalent_chain
from ..solvers.serial.heuristics import minimise_clusters
from ..solvers.serial.prepared import PreparedChain
from ..studies import SAME
from .evidence import TieCoding

Partition = tuple[range, ...]
Ratio = Callable[[range], float]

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
    clusters: list[range] = []
    for j in range(stages):
        cluster = range(j, j + 1)
        while clusters and ratio(clusters[-1]) >= ratio(cluster):
            cluster = range(clusters.pop().start, j + 1)
        clusters.append(cluster)
    return tuple(clusters)


def _least_ratio_from_below(ratio: Ratio, stages: int, start: int = 0) -> Partition:
    if start == stages:
        return ()
    first = min((range(start, stop) for stop in range(stages, start, -1)), key=ratio)
    return (first, *_least_ratio_from_below(ratio, stages, first.stop))


def _greatest_ratio_from_above(ratio: Ratio, stages: int) -> Partition:
    if stages == 0:
        return ()
    last = max((range(start, stages) for start in range(stages)), key=ratio)
    return (*_greatest_ratio_from_above(ratio, last.start), last)


_CLUSTERINGS: dict[str, Callable[[Ratio, int], Partition]] = {
    "pooling": _pooling,
    "least ratio from below": _least_ratio_from_below,
    "greatest ratio from above": _greatest_ratio_from_above,
}


def count_by_coding(chains: Sequence[ConvergentNetwork], optima: Sequence[float]) -> list[TieCoding]:
    """For each plain way to code the clustering, in how many of the chains each heuristic is optimal."""

    @cache
    def are_optimal(case: int, partition: Partition) -> list[bool]:
        prepared = PreparedChain(equivalent_chain(chains[case]))
        costs = (prepared.cost(minimise_clusters(prepared, partition, longest)) for longest in (False, True))
        return [100 * (cost / optima[case] - 1) <= SAME for cost in costs]

    codings = []
    for coding in itertools.product(_CLUSTERINGS, _RATIOS, _PRECISIONS):
        partitions = (_partition(*coding, c.demand.rate, c.fixed_costs, c.echelon_holding_costs) for c in chains)
        first, second = np.sum([are_optimal(*case) for case in enumerate(partitions)], axis=0).tolist()
        codings.append(TieCoding(", ".join(coding), first, second))
    return codings


@cache
def _partition(clustering: str, form: str, precision: str, rate: float, k: tuple, h: tuple) -> Partition:
    numbers = [np.array(values, _PRECISIONS[precision]) for values in (rate, k, h)]
    return _CLUSTERINGS[clustering](lambda cluster: _RATIOS[form](*numbers, slice(cluster.start, cluster.stop)), len(k))
