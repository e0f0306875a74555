"""The paper's cost functions point by point, as Figures 1–4 draw them and its propositions speak of them.

The solvers never need these: they work with window averages alone.
"""

from collections.abc import Sequence

import numpy as np

from ..model.chain import Chain
from ..model.durations import Duration
from ..model.lead_time_demand import LeadTimeDemand
from ..model.translation import equivalent_chain
from ..solvers.pmfs.tabulate import negligible_tail, pmf_of


class Curves:
    """The functions of §3.1 and §3.2 under given quantities. Stages count from 1, as in the paper."""

    def __init__(self, chain: Chain, quantities: Sequence[int]) -> None:
        self.chain, self.quantities = chain, quantities
        self._tail = negligible_tail(equivalent_chain(chain))
        self._optima: dict[tuple[int, bool], tuple[int, float]] = {}

    def cost(self, j: int, y: np.ndarray, chen: bool = False) -> np.ndarray:
        """G_j(y) of (5) and (9), or Chen's Ĝ_j(y) of (13), for consecutive y."""
        x, probabilities = self._levels(y, self.chain.lead_times[j - 1])
        if j == 1:
            penalty = (self.chain.backorder_cost + self.chain.local_holding_costs[0]) * np.maximum(-x, 0)
        else:
            penalty = self.penalty(j - 1, x, chen)
        return np.convolve(self.chain.echelon_holding_costs[j - 1] * x + penalty, probabilities, "valid")

    def penalty(self, j: int, y: np.ndarray, chen: bool = False) -> np.ndarray:
        """G_{j,j+1}(y) of (8), or Ĝ_{j,j+1}(y) of (12), whose minimum over m lies in (r_j, r_j + q_j]."""
        (r, least), q = self.optimum(j, chen), self.quantities[j - 1]
        first = min(y[0], r + 1)
        values = self.cost(j, np.arange(first, r + q + 1), chen)
        in_window = r + 1 + (y - r - 1) % q
        return values[np.minimum(y, in_window) - first] - (values[in_window - first] if chen else least)

    def optimum(self, j: int, chen: bool = False) -> tuple[int, float]:
        """r_j(q_j) of (7), and I_j there."""
        if (j, chen) not in self._optima:
            q = self.quantities[j - 1]
            y = self.span(j, q)
            means = window_means(self.cost(j, y, chen), q)
            best = int(np.argmax(means <= means.min() + 1e-12 * abs(means.min())))
            self._optima[j, chen] = int(y[best]) - 1, float(means[best])
        return self._optima[j, chen]

    def single_stage_cost(self, j: int, y: np.ndarray) -> np.ndarray:
        """G^ℓ_j(y) of §3.2."""
        chain = self.chain
        x, probabilities = self._levels(y, sum(chain.lead_times[:j]))
        shortage = (chain.backorder_cost + chain.local_holding_costs[j - 1]) * np.maximum(-x, 0)
        return np.convolve(chain.echelon_holding_costs[j - 1] * x + shortage, probabilities, "valid")

    def lower_cost(self, j: int, y: np.ndarray) -> np.ndarray:
        """G̃^ℓ_j(y) of §3.2. Its constant is Σ h_i E[D̃_{i−1}], where the paper prints D̃_{j−1}."""
        h, lead_times = self.chain.echelon_holding_costs, self.chain.lead_times
        transit = self.chain.demand.units_per_time * sum(h[i] * sum(lead_times[:i]) for i in range(j))
        return self.single_stage_cost(j, y) - sum(self.optimum(i)[1] for i in range(1, j)) + transit

    def span(self, j: int, q: int) -> np.ndarray:
        """Consecutive values of y that hold stage j's best window of q."""
        least, probabilities = pmf_of(
            LeadTimeDemand(self.chain.demand, Duration(sum(self.chain.lead_times[:j]))), self._tail
        )
        return np.arange(-q - 1, least + len(probabilities) + q + 1)

    def _levels(self, y: np.ndarray, time: float) -> tuple[np.ndarray, np.ndarray]:
        """The values that y − D can take, and the probabilities of D."""
        least, probabilities = pmf_of(LeadTimeDemand(self.chain.demand, Duration(time)), self._tail)
        return np.arange(y[0] - least - len(probabilities) + 1, y[-1] - least + 1), probabilities


def window_means(values: np.ndarray, q: int) -> np.ndarray:
    """Equation (6): from G at y, y + 1, …, the averages I(y − 1, q), I(y, q), …."""
    return np.convolve(values, np.full(q, 1 / q), "valid")


def asymptotic_slopes(chain: Chain, cluster: range) -> tuple[float, float]:
    """The slopes in Q of Propositions 6 and 7, for a cluster of stage indices."""
    local = (*chain.local_holding_costs, 0.0)
    h = np.array([chain.echelon_holding_costs[i] for i in cluster])
    b = np.array([chain.backorder_cost + local[i + 1] for i in cluster])
    return float((h / (1 + h / b)).sum() / 2), float(h.sum() / (1 + h.sum() / b.sum()) / 2)
