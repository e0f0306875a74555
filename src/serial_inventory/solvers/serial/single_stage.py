"""The single-stage (r, nq) problem that stands for a cluster in the paper's heuristics."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..precision import COST_TIE
from .bound import relax_stage
from .prepared import PreparedChain
from .recursion import Penalty, fix_stage


class SingleStage(NamedTuple):
    """A stage whose cost function is the Σ G^ℓ_i of equation (15), over the stages i of a cluster.

    G^ℓ_i(y) = E[h_i (y − D̃_i) + (b + h'_i)(D̃_i − y)⁺], where D̃_i is the demand in the lead times up to stage i.
    """

    penalty: Penalty  # the expected shortage terms
    holding: float  # Σ h_i
    mean: float  # of the D̃_i, weighted by h_i
    ordering: float  # λμ Σ k_i

    @classmethod
    def of(cls, prepared: PreparedChain, cluster: range, *, longest_lead_time: bool = False) -> "SingleStage":
        """Sum G^ℓ_i over the cluster; with `longest_lead_time`, every term has the last D̃, as in (16)."""
        problem = prepared.problem
        penalty = None
        holding = 0.0
        weighted_means = 0.0
        for i in cluster:
            covered = cluster[-1] if longest_lead_time else i
            if i == cluster.start or not longest_lead_time:
                pmf = prepared.cumulative_pmf(covered)
            shortage = problem.customers.backorder_cost + problem.local_holding_costs[i]
            term = Penalty(pmf.least - 1, shortage * pmf.probabilities)
            penalty = term if penalty is None else _added(penalty, term)
            holding += problem.holding_costs[i]
            weighted_means += problem.holding_costs[i] * problem.cumulative_demands[covered].mean
        assert penalty is not None
        mean = weighted_means / holding if holding else 0.0
        ordering = problem.demand.units_per_time * sum(problem.fixed_costs[cluster.start : cluster.stop])
        return cls(penalty, holding, mean, ordering)

    def plus(self, other: "SingleStage") -> "SingleStage":
        """The stage that has the costs of both, under one reorder point."""
        holding = self.holding + other.holding
        mean = (self.holding * self.mean + other.holding * other.mean) / holding if holding else 0.0
        return SingleStage(_added(self.penalty, other.penalty), holding, mean, self.ordering + other.ordering)

    def reorder_point(self, q: int) -> int:
        """The least of the best reorder points."""
        _, r, _ = fix_stage(self.penalty, self.holding, self.mean, 1, q)
        return int(r)

    def cost(self, q: int) -> float:
        """Ordering plus inventory cost under the best reorder point."""
        inventory, _, _ = fix_stage(self.penalty, self.holding, self.mean, 1, q)
        return self.ordering / q + inventory

    def best_quantity(self, step: int = 1) -> int:
        """The best multiple of `step`. Cost is quasi-convex, so it is next to the best whole number."""
        _, best_whole, _ = relax_stage(self.penalty, self.holding, self.mean, 1, self.ordering)
        return best_multiple(self.cost, best_whole, step)


def best_multiple(cost: Callable[[int], float], free: float, step: int) -> int:
    """The cheaper of the positive multiples of `step` beside `free`, which is the best of all quantities."""
    below = int(free // step) * step
    if below == 0:
        return step
    if below == free:
        return below
    return below + step if is_cheaper(cost(below + step), than=cost(below)) else below


def is_cheaper(cost: float, *, than: float) -> bool:
    """Whether one cost is below another by more than rounding."""
    return cost < than * (1 - COST_TIE)


def _added(one: Penalty, other: Penalty) -> Penalty:
    """The sum of two penalties."""
    start = min(one.start, other.start)
    stop = max(one.start + len(one.kinks), other.start + len(other.kinks))
    kinks = np.zeros(stop - start)
    for term in (one, other):
        first = term.start - start
        kinks[first : first + len(term.kinks)] += term.kinks
    return Penalty(start, kinks)
