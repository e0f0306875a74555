"""The paper's cost functions point by point, as Figures 1–4 draw them and its propositions speak of them.

The public `cost_functions` gives G_j too, but not Chen's functions or the bounds of §3.2. These are worked out from
the equations and not by the solvers' recursion, so the tests also check that against them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.chain import Chain
from ...model.demand.pmf import Pmf
from ...model.problem.translation import equivalent_chain
from ...model.timing.durations import Duration
from ...solvers.pmfs.tabulate import negligible_tail

_ROUNDING = 1e-12  # windows whose costs differ by less than this share tie, and the lowest is taken


class Optimum(NamedTuple):
    """A stage's best window for its quantity."""

    reorder_point: int  # r_j(q_j) of (7)
    inventory_cost: float  # I_j(r_j(q_j), q_j)


class Curves:
    """The functions of §3.1 and §3.2 under given quantities.

    Stages count from 1, as in the paper. Each `y` is an array of consecutive whole numbers.
    """

    def __init__(self, chain: Chain, quantities: Sequence[int]) -> None:
        self.chain = chain
        self.quantities = quantities
        self._tail = negligible_tail(equivalent_chain(chain))
        self._optima: dict[tuple[int, bool], Optimum] = {}  # by the arguments of `optimum`

    def cost(self, j: int, y: np.ndarray, chen: bool = False) -> np.ndarray:
        """G_j(y) of (5) and (9), or Chen's Ĝ_j(y) of (13)."""
        demand = self._demand_during(self.chain.lead_times[j - 1])
        levels = _levels_after(demand, y)
        holding = self.chain.echelon_holding_costs[j - 1] * levels
        penalty = self._shortage_cost(1, levels) if j == 1 else self.penalty(j - 1, levels, chen)
        return _expected(holding + penalty, demand)

    def penalty(self, j: int, y: np.ndarray, chen: bool = False) -> np.ndarray:
        """The induced penalty G_{j,j+1}(y) of (8), or Chen's Ĝ_{j,j+1}(y) of (12)."""
        optimum = self.optimum(j, chen)
        r = optimum.reorder_point
        q = self.quantities[j - 1]
        in_window = r + 1 + (y - r - 1) % q  # y, moved by a multiple of q into (r, r + q]
        position = np.minimum(y, in_window)  # O_j[y] of (10)

        first = min(y[0], r + 1)
        costs = self.cost(j, np.arange(first, r + q + 1), chen)  # G_j(x) is costs[x − first]
        if chen:
            return costs[position - first] - costs[in_window - first]  # the minimum over m in (12) lies in the window
        return costs[position - first] - optimum.inventory_cost

    def optimum(self, j: int, chen: bool = False) -> Optimum:
        """Solve (7) for stage j, with the paper's G_j or with Chen's."""
        if (j, chen) not in self._optima:
            q = self.quantities[j - 1]
            y = self.span(j, q)
            means = window_means(self.cost(j, y, chen), q)
            least = means.min()
            best = np.flatnonzero(means <= least + _ROUNDING * abs(least))[0]
            self._optima[j, chen] = Optimum(reorder_point=int(y[best]) - 1, inventory_cost=float(means[best]))
        return self._optima[j, chen]

    def single_stage_cost(self, j: int, y: np.ndarray) -> np.ndarray:
        """G^ℓ_j(y) of §3.2: the cost of one stage that has the lead times of stages 1 to j together."""
        demand = self._cumulative_demand(j)
        levels = _levels_after(demand, y)
        holding = self.chain.echelon_holding_costs[j - 1] * levels
        return _expected(holding + self._shortage_cost(j, levels), demand)

    def lower_cost(self, j: int, y: np.ndarray) -> np.ndarray:
        """G̃^ℓ_j(y) of §3.2. Its constant is Σ h_i E[D̃_{i−1}], where the paper prints D̃_{j−1}."""
        h = self.chain.echelon_holding_costs
        lead_times = self.chain.lead_times
        transit = self.chain.demand.units_per_time * sum(h[i] * sum(lead_times[:i]) for i in range(j))
        stages_below = sum(self.optimum(i).inventory_cost for i in range(1, j))
        return self.single_stage_cost(j, y) - stages_below + transit

    def span(self, j: int, q: int) -> np.ndarray:
        """Consecutive values of y that hold stage j's best window of q."""
        demand = self._cumulative_demand(j)
        return np.arange(-q - 1, demand.least + len(demand.probabilities) + q + 1)

    def _shortage_cost(self, j: int, levels: np.ndarray) -> np.ndarray:
        """(b + h'_j) x⁻ at each inventory level x."""
        return (self.chain.backorder_cost + self.chain.local_holding_costs[j - 1]) * np.maximum(-levels, 0)

    def _cumulative_demand(self, j: int) -> Pmf:
        """The pmf of D̃_j, the demand during the lead times of stages 1 to j."""
        return self._demand_during(sum(self.chain.lead_times[:j]))

    def _demand_during(self, time: float) -> Pmf:
        return self.chain.demand.pmf(Duration(time), self._tail)


def _levels_after(demand: Pmf, y: np.ndarray) -> np.ndarray:
    """Every value that y − D can take, in rising order."""
    most = demand.least + len(demand.probabilities) - 1
    return np.arange(y[0] - most, y[-1] - demand.least + 1)


def _expected(costs: np.ndarray, demand: Pmf) -> np.ndarray:
    """E[f(y − D)] at each y, from the values of f at `_levels_after(demand, y)`."""
    return np.convolve(costs, demand.probabilities, "valid")


def window_means(values: np.ndarray, q: int) -> np.ndarray:
    """Equation (6): from G at y, y + 1, …, the averages I(y − 1, q), I(y, q), …."""
    return np.convolve(values, np.full(q, 1 / q), "valid")


def slope_of_proposition6(chain: Chain, cluster: range) -> float:
    """The asymptotic slope in Q of a cluster's inventory cost, if each stage has its own reorder point."""
    holding, shortage = _cost_rates(chain, cluster)
    return float((holding / (1 + holding / shortage)).sum() / 2)


def slope_of_proposition7(chain: Chain, cluster: range) -> float:
    """The asymptotic slope in Q of a cluster's inventory cost, if its stages share one reorder point."""
    holding, shortage = _cost_rates(chain, cluster)
    return float(holding.sum() / (1 + holding.sum() / shortage.sum()) / 2)


def _cost_rates(chain: Chain, cluster: range) -> tuple[np.ndarray, np.ndarray]:
    """h_i and b + h'_{i+1} for the stages of a cluster, whose indices count from 0."""
    local = (*chain.local_holding_costs, 0.0)  # h'_{N+1} = 0
    holding = np.array([chain.echelon_holding_costs[i] for i in cluster])
    shortage = np.array([chain.backorder_cost + local[i + 1] for i in cluster])
    return holding, shortage
