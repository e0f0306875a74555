"""The heuristics of §2 and §3.2–§3.4.

Each takes a prepared chain, and whether neighbours with equal k/h go into one cluster. It returns the ratios of
quantities that keep the lot rules.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial

from ..clustering import clusters
from .prepared import PreparedChain
from .single_stage import SingleStage, best_multiple, is_cheaper


def heuristic1(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Heuristic I: cluster by cost ratios, then minimise each cluster's summed cost function in turn."""
    return minimise_clusters(prepared, _clusters(prepared, merge_ties), longest_lead_time=False)


def heuristic2(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Heuristic II: the same, with the cluster's longest lead time in every term."""
    return minimise_clusters(prepared, _clusters(prepared, merge_ties), longest_lead_time=True)


def minimise_clusters(prepared: PreparedChain, partition: Iterable[range], longest_lead_time: bool) -> list[int]:
    """The second step of both: each cluster takes its best multiple of the quantity of the one below."""
    quantities: list[int] = []
    q = 1
    for cluster in partition:
        key = (cluster, longest_lead_time, q)
        if key not in prepared.cluster_quantities:
            single_stage = SingleStage.of(prepared, cluster, longest_lead_time=longest_lead_time)
            prepared.cluster_quantities[key] = single_stage.best_quantity(step=q)
        q = prepared.cluster_quantities[key]
        quantities += [q] * len(cluster)
    return prepared.within_rules(quantities)


def eoq(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """The deterministic heuristic of §2, with the first quantity made whole."""
    quantities: list[int] = []
    q = 1
    for cluster in _clusters(prepared, merge_ties):
        ordering = prepared.arrays.ordering[cluster].sum()
        holding = prepared.arrays.holding[cluster].sum()
        q = best_multiple(partial(_steady_cost, ordering, holding), math.sqrt(2 * ordering / holding), step=q)
        quantities += [q] * len(cluster)
    return prepared.within_rules(quantities)


def power_of_two(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Solve (SP′) by pooling stages whose best quantities are out of order, then round to powers of two."""
    pools: list[list[SingleStage]] = []
    pool_quantities: list[float] = []
    for j in range(prepared.problem.stages):
        members = [SingleStage.of(prepared, range(j, j + 1))]
        q = members[0].best_quantity() if members[0].holding else math.inf
        while pools and (pool_quantities[-1] > q or (merge_ties and pool_quantities[-1] == q)):
            members = pools.pop() + members
            of_pool_below = pool_quantities.pop()
            q = _pooled_quantity(members, least=q, most=of_pool_below)
        pools.append(members)
        pool_quantities.append(q)

    quantities: list[int] = []
    for members, q in zip(pools, pool_quantities, strict=True):
        quantities += [2 ** round(math.log2(q))] * len(members)
    return prepared.within_rules(quantities)


# By their names in `model/names.py`. Chains and assemblies offer each of these, under any control and targets.
HEURISTICS: dict[str, Callable[[PreparedChain, bool], list[int]]] = {
    "heuristic1": heuristic1,
    "heuristic2": heuristic2,
    "power-of-two": power_of_two,
    "eoq": eoq,
}


def _clusters(prepared: PreparedChain, merge_ties: bool) -> list[range]:
    """The partition of §2, by the ratios k/h."""
    return clusters(prepared.problem.fixed_costs, prepared.problem.holding_costs, merge_ties)


def _steady_cost(ordering: float, holding: float, q: int) -> float:
    """K / q + h q / 2."""
    return ordering / q + holding * q / 2


def _pooled_quantity(members: list[SingleStage], least: float, most: float) -> float:
    """The q that minimises Σ C^ℓ_i(q), equation (14), by bisection on its slope. It is infinite if holding is free.

    It lies between `least` and `most`, the best quantities of the two pools that the members come from. If `most` is
    infinite, an upper end is found by doubling.
    """
    if least == most:
        return least

    def cost(q: int) -> float:
        return sum(member.cost(q) for member in members)

    def falls_after(q: int) -> bool:
        return is_cheaper(cost(q + 1), than=cost(q))

    low = int(least) - 1  # the best quantity is above this, and at most `high`
    high = int(least) if most == math.inf else int(most)
    while falls_after(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        if falls_after(middle):
            low = middle
        else:
            high = middle
    return high
