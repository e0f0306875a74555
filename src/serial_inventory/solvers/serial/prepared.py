"""A chain made ready for the kernels, and the best policy for given order quantities.

Solvers describe nested quantities by their ratios n_j = q_j / q_{j−1}, with q_0 = 1.
"""

from collections.abc import Sequence
from copy import copy
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

import numpy as np

from ...model.demand.lead_time import LeadTimeDemand
from ...model.demand.pmf import Pmf
from ...model.demand.tables import sum_of
from ...model.demand.tuning import TRUNCATION
from ...model.lot_rules import ANY_QUANTITY
from ...model.lot_search import fit_to_rules
from ...model.problem.kinds import ChainProblem, ProblemPolicy
from .. import effort
from ..budget import Budget
from ..pmfs.table import PmfTable
from ..pmfs.tabulate import negligible_tail
from ..pmfs.tuning import FFT_WIDTH
from .recursion import ChainArrays, recursion
from .tuning import WIDEST_KEPT_PMF


class _Solved(NamedTuple):
    """The recursion's result for one set of ratios."""

    cost: float
    stage_costs: list[float]
    reorder_points: list[int]


class PreparedChain:
    """A chain under echelon control and without targets, with its pmfs worked out for many evaluations.

    Its costs are the paper's, which exceed the true ones by the problem's `cost_offset`.
    """

    def __init__(self, problem: ChainProblem, budget: Budget | None = None) -> None:
        assert not problem.order_costs, "see per_order.py"
        self.problem = problem
        self.budget = budget or Budget()
        self._forget_results()
        self._tail = negligible_tail(problem)
        self._pmfs: dict[LeadTimeDemand, Pmf] = {}
        self._sums: tuple[int, Pmf] | None = None  # the last result of `cumulative_pmf`, and its stage
        self._stage_costs = np.empty(problem.stages)  # for the kernel to fill, as is the next
        self._points = np.empty(problem.stages, np.int64)

        shortage = problem.customers.backorder_cost + problem.local_holding_costs[0]
        pmfs = [self.pmf(demand) for demand in problem.lead_time_demands]
        tail = self._tail
        if problem.allows_fft and max(len(pmf.probabilities) for pmf in pmfs) > FFT_WIDTH:
            tail = TRUNCATION  # an FFT leaves noise in the tails, which must be cut too or the arrays would only grow
        self.arrays = ChainArrays(
            holding=np.array(problem.holding_costs),
            weights=np.array(_holding_weights(problem)),
            ordering=np.array(problem.ordering_costs),
            shortage=shortage,
            means=np.array([demand.mean for demand in problem.lead_time_demands]),
            demands=PmfTable.of(pmfs, tail=shortage * tail, allow_fft=problem.allows_fft, meter=self.budget.meter),
        )

    def repriced(self, problem: ChainProblem) -> "PreparedChain":
        """For a problem that differs only in its fixed costs, lot rules or offset. The two share their pmfs."""
        other = copy(self)
        other.problem = problem
        other.arrays = self.arrays._replace(ordering=np.array(problem.ordering_costs))
        other._forget_results()
        return other

    def cumulative_pmf(self, stage: int) -> Pmf:
        """That of D̃_j. Over random times, a convolution is quicker than tabulating the whole sum afresh."""
        total = self.problem.cumulative_demands[stage]
        if not total.is_mixture:
            return self.pmf(total)
        if not self._sums or stage < self._sums[0]:
            self._sums = 0, self.pmf(self.problem.lead_time_demands[0])
        last, pmf = self._sums
        for demand in self.problem.lead_time_demands[last + 1 : stage + 1]:
            pmf = sum_of(pmf, self.pmf(demand))
        self._sums = stage, pmf
        return pmf

    def pmf(self, demand: LeadTimeDemand) -> Pmf:
        """The pmf of one of the chain's lead-time demands, or of a sum of them."""
        pmf = self._pmfs.get(demand)
        if pmf is None:
            pmf = demand.pmf(self._tail)
            if len(pmf.probabilities) <= WIDEST_KEPT_PMF:
                self._pmfs[demand] = pmf
        return pmf

    def cost(self, ratios: Sequence[int]) -> float:
        """The total cost under optimal reorder points, Σ C_j(q_j)."""
        return self._solve(tuple(ratios)).cost

    def stage_costs(self, ratios: Sequence[int]) -> tuple[float, ...]:
        """Each C_j(q_j) of equation (11)."""
        return tuple(self._solve(tuple(ratios)).stage_costs)

    def recursion_points(self, ratios: Sequence[int]) -> list[int]:
        """Each r_j(q_j) of equation (7). Unlike those of `policy`, none depends on a stage above."""
        return list(self._solve(tuple(ratios)).reorder_points)

    def policy(self, ratios: Sequence[int]) -> ProblemPolicy:
        """The best policy with these ratios."""
        r = self.recursion_points(ratios)
        q = to_quantities(ratios)
        for j in reversed(range(len(r) - 1)):
            never_binding = r[j + 1] + q[j + 1] - q[j]  # from this point on, stage j takes all that it can get
            if self.problem.holding_costs[j] == 0:  # moving stock down is free, so it is never held back
                r[j] = never_binding
            elif self.problem.stands_for_tree and self.arrays.demands.least[j + 1] >= 0:
                r[j] = min(r[j], never_binding)  # a higher point costs the same, but would mislead
        return ProblemPolicy(r, q)

    def allowed_scales(self, stage: int, pattern: Sequence[int]) -> range:
        """The quantities that a stage may order, if those below it order 1 and `pattern` holds the later ratios."""
        if self.problem.lot_rules is None:
            return ANY_QUANTITY
        return self.problem.lot_rules.allowed_scales([1] * stage + to_quantities([1, *pattern]))

    def within_rules(self, quantities: Sequence[int]) -> list[int]:
        """The ratios of these nested quantities, or of near ones that keep the lot rules."""
        return to_ratios(fit_to_rules(self.problem.lot_rules, quantities, self.arrays.weights.tolist()))

    def _forget_results(self) -> None:
        self.bounds: dict[bool, float] = {}  # found by `induced_penalty`, and asked for again by each method
        self.cluster_quantities: dict[tuple, int] = {}  # likewise, by the heuristics, from which other methods start
        self._solved: dict[tuple[int, ...], _Solved] = {}

    def _solve(self, ratios: tuple[int, ...]) -> _Solved:
        """Run the recursion, unless it has been run for these ratios."""
        solved = self._solved.get(ratios)
        if solved is None:
            self.budget.spend(effort.CALL)
            cost = recursion(self.arrays, np.array(ratios), self._stage_costs, self._points)
            solved = self._solved[ratios] = _Solved(cost, self._stage_costs.tolist(), self._points.tolist())
        return solved


def _holding_weights(problem: ChainProblem) -> list[float]:
    """w_j = h_j b² / ((b + h'_j)(b + h'_{j+1})). Under steady demand, batches of q cost stage j w_j q / 2."""
    b = problem.customers.backorder_cost
    local = (*problem.local_holding_costs, 0.0)
    return [h * b / (b + local[j]) * b / (b + local[j + 1]) for j, h in enumerate(problem.holding_costs)]


def to_ratios(quantities: Sequence[int]) -> list[int]:
    """Turn nested quantities into ratios."""
    return [q // below for below, q in pairwise([1, *quantities])]


def to_quantities(ratios: Sequence[int]) -> list[int]:
    """Turn ratios into quantities."""
    return list(accumulate(ratios, mul))
