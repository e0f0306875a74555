"""A chain or a tree made ready for the kernels, unit by unit or on a coarse lattice."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from ...model.customers import Customers
from ...model.demand.lead_time import LeadTimeDemand
from ...model.errors import InputError
from ...model.problem.kinds import ChainProblem, TreeProblem, require_tabulable
from ...model.tree import downstream_first, purchased_items
from ..budget import Budget
from ..pmfs.lattice import NOT_WIDENED, loss_tables, spread
from ..pmfs.table import PmfTable
from ..pmfs.tabulate import negligible_tail
from ..pmfs.tuning import FFT_WIDTH
from . import tuning
from .points import ProblemArrays
from .scenarios import NO_SAMPLE, Sample, draw_sample, ranking_of, thinned
from .subtrees import Subtree, subtrees_of
from .tree_levels import Subtrees


class PreparedProblem:
    """A problem with its pmfs and its tables of service worked out, for many evaluations.

    Attributes:
        order: the items, each after its receiver.
        deviation: of the demand in the longest total lead time.
        is_sampled: whether it is a tree with late components.
        arrays: for the kernels, in whole units.
    """

    def __init__(self, problem: ChainProblem | TreeProblem, budget: Budget | None = None) -> None:
        self.problem = problem
        self.budget = budget or Budget()
        self.receivers = problem.receivers
        self.ordering_costs = problem.ordering_costs
        self.order = downstream_first(self.receivers)
        self.end_item = self.order[0]
        self.deviation = problem.chain.total_demand.deviation

        sample = NO_SAMPLE
        if isinstance(problem, ChainProblem):
            lists = [Subtree(1.0, tuple(range(problem.stages)), tuple(problem.lead_time_demands))]
        elif not problem.has_late_components:
            lists = subtrees_of(problem)
        else:
            lists = [Subtree(1.0, (self.end_item,), (problem.lead_time_demands[self.end_item],))]
            paths = [problem.demand_along_path(item) for item in purchased_items(problem.receivers)]
            for path in paths:
                require_tabulable(path)
            self.deviation = max(self.deviation, *(path.deviation for path in paths))
            sample = draw_sample(problem.demand, problem.timing, problem.receivers)
        self.is_sampled = sample is not NO_SAMPLE
        distinct: dict[LeadTimeDemand, int] = {}  # each with its index among the pmfs
        for subtree in lists:
            for demand in subtree.demands:
                distinct.setdefault(demand, len(distinct))
        subtrees = Subtrees(
            ends=np.array(list(accumulate(len(subtree.items) for subtree in lists))),
            shares=np.array([subtree.share for subtree in lists]),
            items=np.array([item for subtree in lists for item in subtree.items]),
            pmfs=np.array([distinct[demand] for subtree in lists for demand in subtree.demands]),
        )
        self._whole_trees = {subtree.items for subtree in lists if subtree.items[-1] == self.end_item}
        targets, service = _targets_and_service(problem.customers)
        self.arrays = ProblemArrays(
            step=1.0,
            holding=np.array(problem.holding_costs),
            shortage=problem.customers.backorder_cost + sum(problem.holding_costs),
            targets=targets,
            service=service,
            receivers=np.array(self.receivers),
            order=np.array(self.order),
            is_local=problem.control == "local",
            has_tables=isinstance(problem, TreeProblem) and not self.is_sampled,
            subtrees=subtrees,
            sample=sample,
            covered=np.array([demand.mean for demand in problem.lead_time_demands]),
            demands=self._tabulate(list(distinct)),
        )

    def on_lattice(self, step: float) -> ProblemArrays:
        """An approximation in steps of so many units, to guide a search."""
        if step == 1:
            return self.arrays
        fine = self.arrays.demands
        origins = np.zeros(len(fine.least))
        least, offsets, probabilities = spread(fine, self._losses, origins, step, tuning.LATTICE_TAIL, NOT_WIDENED)
        demands = PmfTable(least, offsets, probabilities, tuning.LATTICE_TAIL, fine.allow_fft, fine.meter)
        return self.arrays._replace(step=step, demands=demands, service=self._service_on_lattice(step))

    def thinned_sample(self, count: int) -> Sample:
        """About so many of the scenarios, if there are any, to guide a search."""
        return thinned(self.arrays.sample, self._ranking, count) if self.is_sampled else NO_SAMPLE

    def table_size(self, quantities: Sequence[int], step: float = 1.0) -> float:
        """About how many probabilities `tree_deficit` has in hand at once, for quantities in steps of so many units.

        It is infinite if their common cycle is too long to count. A chain or a sample needs no table.
        """
        if not self.arrays.has_tables:
            return 0.0
        scale = int(quantities[self.end_item])
        rows = 1
        for items in self._whole_trees:
            ratios = [int(quantities[item]) // scale for item in items]
            cycles_so_far = accumulate(ratios, math.lcm)
            cycles_to_come = list(accumulate(reversed(ratios), math.lcm))[::-1]
            if cycles_to_come[0] > tuning.MAX_CYCLE:
                return math.inf
            rows = max(rows, *map(math.gcd, cycles_so_far, cycles_to_come[1:]))
        return rows * (max(quantities) + tuning.TABLE_DEVIATIONS * self.deviation / step)

    def can_evaluate(self, quantities: Sequence[int]) -> bool:
        """Whether a tree's quantities come round together soon enough for `tree_deficit`. A chain's always do."""
        return self.table_size(quantities) <= tuning.MAX_TABLE

    def require_evaluable(self, quantities: Sequence[int]) -> None:
        """Refuse quantities for which `can_evaluate` is false."""
        if not self.can_evaluate(quantities):
            raise InputError("these quantities take too long to come round together for an exact cost; use `simulate`")

    def _tabulate(self, demands: Sequence[LeadTimeDemand]) -> PmfTable:
        """The pmfs of these demands, as accurate as the costs need."""
        chain = self.problem.chain
        tail = negligible_tail(chain)
        pmfs = [demand.pmf(tail) for demand in demands]
        if chain.allows_fft and max(len(pmf.probabilities) for pmf in pmfs) > FFT_WIDTH:
            tail = max(tail, tuning.FFT_NOISE_TAIL)
        return PmfTable.of(pmfs, tail=tail, allow_fft=chain.allows_fft, meter=self.budget.meter)

    @cached_property
    def _ranking(self) -> np.ndarray:
        return ranking_of(self.arrays.sample)

    @cached_property
    def _losses(self) -> np.ndarray:
        return loss_tables(self.arrays.demands)

    @cached_property
    def _service_sums(self) -> np.ndarray:
        return np.cumsum(self.arrays.service, axis=1)

    def _service_on_lattice(self, step: float) -> np.ndarray:
        """A point's service is the mean over the units up to it, which is a difference of running sums."""
        service = self.arrays.service
        last = service.shape[1] - 1
        edges = step * np.arange(-1, math.ceil(min(last / step, tuning.MOST_SERVICE_POINTS)) + 2)
        whole = np.clip(edges, 0, last).astype(int)
        sums = self._service_sums[:, whole] + (edges - whole) * service[:, np.minimum(whole + 1, last)]
        sums[:, 0] = 0  # below the level 0, nobody is served
        return np.ascontiguousarray(np.diff(sums, axis=1) / step)


def _targets_and_service(customers: Customers) -> tuple[np.ndarray, np.ndarray]:
    """The targets that are set, and for each a row with the service at the levels 0, 1, … until it is complete."""
    demand = customers.demand
    targets = []
    rows = []
    levels = np.arange(1)
    if customers.target_fill_rate:
        levels = np.arange(demand.largest_order() + 2)
        targets.append(customers.target_fill_rate)
        rows.append(demand.fill_rate_at(levels))
    if customers.target_no_stockout:
        targets.append(customers.target_no_stockout)
        rows.append(np.ones(len(levels)))
    return np.array(targets), np.array(rows).reshape(len(rows), len(levels))
