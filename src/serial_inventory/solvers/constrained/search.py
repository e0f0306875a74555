"""The best policy that a few passes of the search can find, from coarse lattices down to whole units."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.lot_search import fit_to_rules
from ...model.notices import Concern, Notice
from ...model.problem.kinds import ChainProblem, ProblemPolicy, TreeProblem
from .. import steady
from ..best_first import RAN_OUT_OF_EFFORT
from ..budget import Budget
from ..clustering import tree_ratios
from ..serial.heuristics import HEURISTICS
from ..serial.per_order import chain_solver
from ..serial.prepared import PreparedChain, to_quantities
from ..solver import Answer
from . import tuning
from .coarsening import Offsets, Quantities, carried_over, coarsened, natural_offsets, offsets_in_steps
from .evaluation import meeting_targets
from .neighbours import Neighbours
from .points import InventoryCost, inventory_cost
from .prepared import PreparedProblem
from .search_pass import Candidate, SearchPass
from .tuning import PassSettings

ROUNDED_FOR_EVALUATION = Notice(
    Concern.DEARER,
    "the smallest quantities were raised, and the others rounded, so that the cost could be computed exactly; "
    "smaller ones look cheaper, and `simulate` can price them",
)


class _Passes(NamedTuple):
    """What a series of passes has found: its best candidates, the cheapest first, and whether each pass converged."""

    finalists: list[Candidate]
    has_converged: bool


class Search:
    """The searches for one problem, which share its tables."""

    def __init__(self, problem: ChainProblem | TreeProblem, budget: Budget) -> None:
        self._problem = problem
        self._budget = budget
        self._prepared = PreparedProblem(problem, budget)
        self._weights = _holding_weights(problem)
        self._neighbours = Neighbours(self._prepared, self._weights)

    def best_found(self, hint: Sequence[int] | None) -> Answer:
        """Search quantities and reorder points: from steady demand, from Heuristic I, and from `hint`, if any."""
        problem = self._problem
        starts = [self._steady_quantities(problem)]
        if problem.order_costs:
            starts.append(self._steady_quantities(problem.with_batch_costs(dict.fromkeys(problem.order_costs, 0.0))))
        if hint:
            starts.append(self._neighbours.within_rules(hint))  # earns 0.8%
        elif (problem.lot_rules or problem.order_costs) and isinstance(problem, ChainProblem):
            starts.append(self._priced_optimum())  # earns 29%
        if not self._budget.exhausted:
            starts.append(self._heuristic_quantities("heuristic1", merge_ties=True))  # earns 1.7%

        passes = self._run_passes(starts, self._neighbours)
        chosen = self._evaluable(passes.finalists)
        notices = [] if passes.has_converged else [RAN_OUT_OF_EFFORT]
        if chosen.cost > passes.finalists[0].cost * (1 + tuning.NOTABLE_LOSS):
            notices.append(ROUNDED_FOR_EVALUATION)
        return self._finished(chosen).with_notices(*notices)

    def best_points(self, quantities: Sequence[int]) -> Answer:
        """Search only the reorder points, for these quantities."""
        self._prepared.require_evaluable(quantities)
        passes = self._run_passes([tuple(quantities)], neighbours=None)
        answer = self._finished(passes.finalists[0])
        return answer if passes.has_converged else answer.with_notices(RAN_OUT_OF_EFFORT)

    def heuristic(self, name: str, merge_ties: bool) -> Answer:
        """The best reorder points for the quantities of the serial heuristic with this name."""
        return self.best_points(self._heuristic_quantities(name, merge_ties))

    @cached_property
    def _priced_problem(self) -> ChainProblem:
        """The equivalent chain, with a price on shortage in place of any target."""
        chain = self._problem.chain
        return chain.without_targets(chain.shortage_price)

    @cached_property
    def _priced_chain(self) -> PreparedChain:
        """The same, ready for the heuristics."""
        return PreparedChain(self._priced_problem.with_batches_as_orders())

    def _steady_quantities(self, problem: ChainProblem | TreeProblem) -> Quantities:
        """Those for steady demand and this problem's ordering costs."""
        ordering = np.array([problem.ordering_costs])
        (cluster_ratios,) = tree_ratios(ordering, np.array([self._weights]), self._prepared.arrays.receivers)
        return self._neighbours.within_rules(steady.nested_quantities(cluster_ratios, problem.receivers))

    def _priced_optimum(self) -> Quantities:
        """The quantities of a brief search with a price on shortage. It sees lot rules' far-apart choices at once."""
        brief = replace(self._budget, watch=None, effort_limit=self._budget.effort + tuning.RELAXATION_EFFORT)
        solver = chain_solver(self._priced_problem, brief)
        quantities = solver.methods()["optimal"](True).policy.quantities
        self._budget.nodes = brief.nodes
        return tuple(quantities)

    def _heuristic_quantities(self, name: str, merge_ties: bool) -> Quantities:
        """Those of a serial heuristic. In a tree, they are fitted to its rules, and to what can be evaluated."""
        problem = self._problem
        in_chain = to_quantities(HEURISTICS[name](self._priced_chain, merge_ties))
        if not isinstance(problem, TreeProblem):
            return tuple(in_chain)
        quantities = tuple(fit_to_rules(problem.lot_rules, in_chain, problem.holding_costs))
        if self._prepared.can_evaluate(quantities):
            return quantities
        return self._neighbours.with_table_up_to(quantities, tuning.MAX_FINAL_TABLE) or quantities

    def _run_passes(
        self,
        quantities: list[Quantities],
        neighbours: Neighbours | None,
        *,
        offsets: Offsets | None = None,
    ) -> _Passes:
        """Each pass starts from the best few policies of the one before.

        Args:
            neighbours: None if the quantities are to stay.
            offsets: to start from, in place of the natural ones.
        """
        prepared = self._prepared
        passes = _passes(prepared, self._weights, quantities[0])
        if neighbours:
            quantities = [neighbours.with_shared_step(q, passes[0][1]) for q in quantities]
        # A pass tries its first start whatever that takes. In a wide tree, unlike ratios can take terabytes.
        quantities = sorted(quantities, key=lambda q: _table_size(prepared, q, passes[0][1]) > tuning.MAX_SEARCH_TABLE)
        starts = [(q, offsets or natural_offsets(prepared, q)) for q in quantities]

        finalists: list[Candidate] = []
        has_converged = True
        last_step = math.inf
        for number, (settings, largest_step) in enumerate(passes):
            most = tuning.MAX_POLISHED_TABLE if finalists else tuning.MAX_FINAL_TABLE
            while _table_size(prepared, starts[0][0], largest_step) > most:
                largest_step *= tuning.GROWTH
            if largest_step > last_step:
                break
            last_step = largest_step
            sample = prepared.thinned_sample(tuning.PASS_SCENARIOS[number])
            search_pass = SearchPass(prepared, neighbours, settings, largest_step, sample)
            finalists = search_pass.run(starts)
            starts = [(candidate.quantities, candidate.offsets) for candidate in finalists]
            has_converged = has_converged and not search_pass.ran_out_of_effort
        if prepared.is_sampled:  # the whole sample has the last word
            finalists.sort(key=self._cost_in_whole_units)
        return _Passes(finalists, has_converged)

    def _in_whole_units(self, candidate: Candidate) -> tuple[np.ndarray, InventoryCost]:
        """Its rounded offsets, and what they cost at the best shift."""
        prepared = self._prepared
        whole = offsets_in_steps(prepared, coarsened(prepared, candidate.quantities, 1), candidate.offsets)
        return whole, inventory_cost(prepared.arrays, np.array(candidate.quantities), whole)

    def _cost_in_whole_units(self, candidate: Candidate) -> float:
        _, found = self._in_whole_units(candidate)
        return found.cost + self._problem.true_ordering_cost(candidate.quantities)

    def _finished(self, candidate: Candidate) -> Answer:
        """Round the offsets, and choose the shift in whole units."""
        prepared = self._prepared
        q = candidate.quantities
        whole, found = self._in_whole_units(candidate)
        r = whole.tolist()
        r[prepared.end_item] = found.shift
        if self._problem.control == "echelon":
            for item in prepared.order[1:]:
                receiver = prepared.receivers[item]
                r[item] += r[receiver] + q[receiver]
        return meeting_targets(self._problem, ProblemPolicy(r, q))

    def _evaluable(self, finalists: list[Candidate]) -> Candidate:
        """The first finalist that can be evaluated exactly, if need be with larger batches of a tree's end item."""
        for size in (tuning.MAX_FINAL_TABLE, tuning.MAX_TABLE):
            for finalist in finalists:
                changed = self._neighbours.with_table_up_to(finalist.quantities, size)
                if changed == finalist.quantities:
                    return finalist
                if changed:
                    offsets = carried_over(self._prepared, finalist.offsets, finalist.quantities, changed)
                    return self._run_passes([changed], neighbours=None, offsets=offsets).finalists[0]
        raise InputError(
            "under local control, the quantities that these lot rules allow take too long to come round together "
            "for an exact cost; allow the end item larger orders, or use echelon control"
        )


def _passes(prepared: PreparedProblem, weights: Sequence[float], q: Quantities) -> list[tuple[PassSettings, float]]:
    """The passes for quantities of about this size, each with the largest step of its lattices, in units."""
    spread = math.hypot(prepared.deviation, tuning.QUANTITY_SPREAD * float(np.average(q, weights=weights)))
    least_step = _least_first_step(prepared, q)
    if spread <= tuning.SMALL_SPREAD and least_step == 1:
        # Further passes in whole units can only see more if they have larger samples.
        passes = [tuning.SMALL, tuning.LAST, tuning.LAST] if prepared.is_sampled else [tuning.SMALL]
    elif spread <= tuning.MEDIUM_SPREAD:
        passes = [tuning.WIDE, tuning.CLOSE, tuning.LAST]  # the last earns 0.2%
    else:
        passes = [tuning.WIDE, tuning.CLOSE]
    steps = [max(1, spread / settings.points) for settings in passes]
    steps[0] = max(steps[0], least_step)
    if prepared.arrays.is_local:
        passes[0] = passes[0]._replace(slack=tuning.LOCAL_SLACK, scale_leap=tuning.LOCAL_LEAP)
    return list(zip(passes, steps, strict=True))


def _least_first_step(prepared: PreparedProblem, q: Quantities) -> float:
    """The step at which a tree's tables are small enough for many candidates, even if its branches order in step."""
    if not prepared.arrays.has_tables:
        return 1
    width = max(q) + tuning.TABLE_DEVIATIONS * prepared.deviation
    size = max(q) * width / tuning.MAX_FIRST_TABLE  # rows times width, in units squared, as a share of the limit
    # The rows count in steps, or in the end item's batches if those are larger.
    return max(1, min(math.sqrt(size), size / q[prepared.end_item]))


def _table_size(prepared: PreparedProblem, q: Quantities, largest_step: float) -> float:
    """That of a tree's table for these quantities, on their lattice."""
    coarse = coarsened(prepared, q, largest_step)
    return prepared.table_size(coarse.in_steps.tolist(), coarse.step)


def _holding_weights(problem: ChainProblem | TreeProblem) -> list[float]:
    """Each h_j, times the share of a cycle for which there would be stock under steady demand."""
    b = problem.customers.backorder_cost
    in_stock = max(problem.customers.strictest_target, b / (b + max(problem.local_holding_costs)))
    return [h * in_stock for h in problem.holding_costs]
