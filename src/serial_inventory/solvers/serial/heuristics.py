"""The heuristics of §3.2–§3.4. Each takes a prepared chain and returns ratios of quantities."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..clustering import clusters
from .bound import relax_stage
from .prepared import PreparedChain, to_ratios
from .recursion import TIE, Penalty, fix_stage


class SingleStage(NamedTuple):
    """The single-stage (r, nq) system that stands for a cluster, with the cost function Σ G^ℓ_i of (15).

    G^ℓ_i(y) = E[h_i (y − D̃_i) + (b + h'_i)(D̃_i − y)⁺], where D̃_i is the demand in the lead times up to stage i.
    """

    penalty: Penalty  # the expected shortage terms
    holding: float  # Σ h_i
    mean: float  # of the D̃_i, weighted by h_i
    ordering: float  # λμ Σ k_i

    @classmethod
    def of(cls, prepared: PreparedChain, cluster: range, *, longest_lead_time: bool = False) -> "SingleStage":
        """Sum G^ℓ_i over the cluster; with `longest_lead_time`, every term has the last D̃, as in (16)."""
        chain, unit = prepared.chain, prepared.unit
        totals = list(accumulate(chain.lead_times[: cluster.stop]))
        times = [totals[-1 if longest_lead_time else i] for i in cluster]
        least, mass, holding, lead_time = 0, np.zeros(0), 0.0, 0.0
        for i, time in zip(cluster, times, strict=True):
            if i == cluster.start or not longest_lead_time:
                first, chances = prepared.demand_over(time)
            shortage = (chain.backorder_cost + chain.local_holding_costs[i]) * unit
            least, mass = _added(least, mass, first, shortage * chances)
            holding += chain.echelon_holding_costs[i]
            lead_time += chain.echelon_holding_costs[i] * time
        rate = chain.demand.units_per_time / unit
        mean = rate * lead_time / holding if holding else 0.0
        return cls(Penalty(least - 1, mass), holding * unit, mean, rate * sum(chain.fixed_costs[i] for i in cluster))

    def cost(self, q: int) -> float:
        """Ordering plus inventory cost under the best reorder point."""
        return self.ordering / q + fix_stage(self.penalty, self.holding, self.mean, 1, q)[0]

    def best_quantity(self, step: int = 1) -> int:
        """The best multiple of `step`: cost is quasi-convex, so it is next to the best whole number."""
        free = relax_stage(self.penalty, self.holding, self.mean, 1, self.ordering)[1]
        return _best_multiple(self.cost, free, step)


def _added(start: int, mass: np.ndarray, other_start: int, other: np.ndarray) -> tuple[int, np.ndarray]:
    """The sum of two arrays that start at different points."""
    if not len(mass):
        return other_start, other
    least = min(start, other_start)
    total = np.zeros(max(start + len(mass), other_start + len(other)) - least)
    total[start - least :][: len(mass)] = mass
    total[other_start - least :][: len(other)] += other
    return least, total


def heuristic1(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Heuristic I: cluster by cost ratios, then minimise each cluster's summed cost function in turn."""
    return minimise_clusters(prepared, _clusters(prepared, merge_ties), longest_lead_time=False)


def heuristic2(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Heuristic II: the same, with the cluster's longest lead time in every term."""
    return minimise_clusters(prepared, _clusters(prepared, merge_ties), longest_lead_time=True)


def _clusters(prepared: PreparedChain, merge_ties: bool) -> list[range]:
    return clusters(prepared.chain.fixed_costs, prepared.chain.echelon_holding_costs, merge_ties)


def minimise_clusters(prepared: PreparedChain, partition: Iterable[range], longest_lead_time: bool) -> list[int]:
    """The second step of both: each cluster takes its best multiple of the quantity of the one below."""
    q, quantities = 1, []
    for cluster in partition:
        q = SingleStage.of(prepared, cluster, longest_lead_time=longest_lead_time).best_quantity(q)
        quantities += [q] * len(cluster)
    return prepared.within_rules(to_ratios(quantities))


def eoq(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """The deterministic heuristic of §2, with the first quantity made whole."""
    q, quantities = 1, []
    for cluster in _clusters(prepared, merge_ties):
        ordering, holding = prepared.arrays.ordering[cluster].sum(), prepared.arrays.holding[cluster].sum()
        q = _best_multiple(partial(_steady_cost, ordering, holding), math.sqrt(2 * ordering / holding), q)
        quantities += [q] * len(cluster)
    return prepared.within_rules(to_ratios(quantities))


def _steady_cost(ordering: float, holding: float, q: int) -> float:
    return ordering / q + holding * q / 2


def power_of_two(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Solve (SP′) by pooling stages whose best quantities are out of order, then round to powers of two."""
    pools: list[tuple[list[SingleStage], float]] = []
    for j in range(prepared.chain.stages):
        members = [SingleStage.of(prepared, range(j, j + 1))]
        q = _pooled_quantity(members)
        while pools and (pools[-1][1] > q or (merge_ties and pools[-1][1] == q)):
            members = pools.pop()[0] + members
            q = _pooled_quantity(members)
        pools.append((members, q))
    return prepared.within_rules(to_ratios([2 ** round(math.log2(q)) for members, q in pools for _ in members]))


def _pooled_quantity(members: list[SingleStage]) -> float:
    """Minimise Σ C^ℓ_i(q), equation (14), by bisection on its slope."""
    if not any(member.holding for member in members):
        return math.inf
    if len(members) == 1:
        return members[0].best_quantity()

    def falls_after(q: int) -> bool:
        return _cheapest(lambda x: sum(member.cost(x) for member in members), (q, q + 1)) > q

    low, high = 0, 1
    while falls_after(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if falls_after(middle) else (low, middle)
    return high


def _best_multiple(cost: Callable[[int], float], free: float, step: int) -> int:
    """The cheaper of the multiples of `step` on either side of `free`, the best quantity without that rule."""
    below = int(free // step) * step
    return max(below, step) if below in (0, free) else _cheapest(cost, (below, below + step))


def _cheapest(cost: Callable[[int], float], pair: Iterable[int]) -> int:
    """The second of two quantities only if it is really cheaper."""
    small, large = pair
    return large if cost(large) < cost(small) * (1 - TIE) else small
