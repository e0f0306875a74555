"""The best policy that a few passes of the search can find, from coarse lattices down to whole units."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.lot_search import fit_to_rules
from ...model.notices import Concern, Notice
from ...model.problem.kinds import ChainProblem, ProblemPolicy, TreeProblem
from ...model.tree import path_to_end
from .. import steady
from ..best_first import RAN_OUT_OF_EFFORT
from ..budget import Budget
from ..clustering import tree_ratios
from ..serial.heuristics import HEURISTICS
from ..serial.prepared import PreparedChain, to_quantities, to_ratios
from ..serial.solver import SerialSolver
from ..solver import Answer
from . import tuning
from .coarsening import Offsets, Quantities, carried_over, coarsened, natural_offsets, offsets_in_steps
from .evaluation import meeting_targets
from .neighbours import Neighbours
from .points import inventory_cost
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

    def best_found(self, start: Sequence[int] | None) -> Answer:
        """Search quantities and reorder points: from steady demand, from each heuristic, and from `start`, if any.

        Unless the budget ends it early, the answer is then held against that of each `heuristic` that comes near it.
        """
        ordering = np.array([self._prepared.ordering_costs])
        (cluster_ratios,) = tree_ratios(ordering, np.array([self._weights]), self._prepared.arrays.receivers)
        starts = [self._neighbours.within_rules(steady.nested_quantities(cluster_ratios, self._prepared.receivers))]
        if start:
            starts.append(self._neighbours.within_rules(start))
        elif self._problem.lot_rules and isinstance(self._problem, ChainProblem):
            starts.append(self._priced_optimum())
        rivals: dict[Quantities, None] = {}
        for name in HEURISTICS:
            if not self._budget.exhausted:
                rivals[self._heuristic_quantities(name, merge_ties=True)] = None

        passes = self._run_passes([*starts, *rivals], self._neighbours)
        chosen = self._evaluable(passes.finalists)
        best, cost = self._finished(chosen)
        first_cost = best.cost
        to_beat = max(cost, chosen.cost) * (1 + tuning.RIVAL_MARGIN)  # a lattice overstates costs
        if isinstance(self._problem, TreeProblem):  # offsets that were carried over may lie in a poor dip
            rivals |= dict.fromkeys(finalist.quantities for finalist in passes.finalists)
        for quantities in rivals:
            if not self._budget.exhausted and self._could_cost_less(quantities, to_beat):
                best = min(best, self.best_points(quantities), key=lambda answer: answer.cost)

        notices = [] if passes.has_converged and not best.notices else [RAN_OUT_OF_EFFORT]
        won_back = first_cost - best.cost
        if chosen.cost - won_back > passes.finalists[0].cost * (1 + tuning.NOTABLE_LOSS):
            notices.append(ROUNDED_FOR_EVALUATION)
        return best._replace(notices=tuple(notices))

    def best_points(self, quantities: Sequence[int]) -> Answer:
        """Search only the reorder points, for these quantities."""
        self._prepared.require_evaluable(quantities)
        passes = self._run_passes([tuple(quantities)], neighbours=None)
        answer, _ = self._finished(passes.finalists[0])
        return answer._replace(notices=() if passes.has_converged else (RAN_OUT_OF_EFFORT,))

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
        return PreparedChain(self._priced_problem)

    @cached_property
    def _echelon_cost(self) -> Callable[[Quantities], float] | None:
        """In a local chain without a target, the echelon cost of any quantities. No local policy does better."""
        problem = self._problem
        if isinstance(problem, TreeProblem) or problem.control != "local" or problem.customers.has_target:
            return None
        echelon = PreparedChain(problem)
        return lambda quantities: echelon.cost(to_ratios(quantities))

    def _priced_optimum(self) -> Quantities:
        """The quantities of a brief search with a price on shortage. It sees lot rules' far-apart choices at once."""
        brief = replace(self._budget, watch=None, effort_limit=self._budget.effort + tuning.PRICED_EFFORT)
        solver = SerialSolver(self._priced_problem, brief)
        quantities = solver.methods()["optimal"](True).policy.quantities
        self._budget.nodes = brief.nodes
        return tuple(quantities)

    def _heuristic_quantities(self, name: str, merge_ties: bool) -> Quantities:
        """Those of a serial heuristic. In a tree, they are fitted to its rules, and to what can be evaluated."""
        problem = self._problem
        in_chain = to_quantities(HEURISTICS[name](self._priced_chain, merge_ties))
        if not isinstance(problem, TreeProblem):
            return tuple(in_chain)
        by_item = dict(zip(problem.chain_order, in_chain, strict=True))
        in_tree = [by_item[item] for item in range(problem.stages)]
        quantities = tuple(fit_to_rules(problem.lot_rules, in_tree, problem.holding_costs))
        if self._prepared.can_evaluate(quantities):
            return quantities
        return self._neighbours.with_table_up_to(quantities, tuning.MAX_FINAL_TABLE) or quantities

    def _could_cost_less(self, quantities: Quantities, cost: float) -> bool:
        """Whether descents alone bring the smooth cost of these quantities below this one."""
        if not self._prepared.can_evaluate(quantities):
            return False
        if self._echelon_cost and self._echelon_cost(quantities) >= cost:
            return False
        return self._run_passes([quantities], neighbours=None, is_hasty=True).finalists[0].smooth < cost

    def _run_passes(
        self,
        quantities: list[Quantities],
        neighbours: Neighbours | None,
        *,
        offsets: Offsets | None = None,
        is_hasty: bool = False,
    ) -> _Passes:
        """Each pass starts from the best few policies of the one before.

        Args:
            neighbours: None if the quantities are to stay.
            offsets: to start from, in place of the natural ones.
            is_hasty: whether each pass is to have no patience.
        """
        prepared = self._prepared
        passes = _passes(prepared, self._weights, quantities[0])
        bound_of = self._echelon_cost if len(passes) == 1 else None
        if neighbours:
            quantities = [neighbours.with_shared_step(q, passes[0][1]) for q in quantities]
        starts = [(q, offsets or natural_offsets(prepared, q)) for q in quantities]

        finalists: list[Candidate] = []
        has_converged = True
        last_step = math.inf
        for settings, largest_step in passes:
            if finalists:
                largest_step = _affordable_step(prepared, finalists[0].quantities, largest_step)
                if largest_step > last_step:
                    break
            last_step = largest_step
            patience = settings.patience
            if is_hasty:
                patience = 0
            elif neighbours and self._problem.lot_rules:
                patience = max(patience, tuning.PATIENCE_WITH_RULES)
            search_pass = SearchPass(prepared, neighbours, settings._replace(patience=patience), largest_step, bound_of)
            finalists = search_pass.run(starts)[: tuning.FINALISTS]
            starts = [(candidate.quantities, candidate.offsets) for candidate in finalists]
            has_converged = has_converged and not search_pass.ran_out_of_effort
        return _Passes(finalists, has_converged)

    def _finished(self, candidate: Candidate) -> tuple[Answer, float]:
        """Round the offsets, and choose the shift in whole units. Returns the answer, and its cost as a candidate."""
        prepared = self._prepared
        q = candidate.quantities
        whole = offsets_in_steps(prepared, coarsened(prepared, q, 1), candidate.offsets)
        found = inventory_cost(prepared.arrays, np.array(q), whole)
        r = whole.tolist()
        r[prepared.end_item] = found.shift
        if self._problem.control == "echelon":
            for item in prepared.order[1:]:
                receiver = prepared.receivers[item]
                r[item] += r[receiver] + q[receiver]
        return meeting_targets(self._problem, ProblemPolicy(r, q)), found.cost + prepared.ordering_cost(q)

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
    problem = prepared.problem
    batch_spread = tuning.QUANTITY_SPREAD * float(np.average(q, weights=weights))
    spread = math.hypot(prepared.deviation, batch_spread)
    is_local = problem.control == "local"
    least_step = _least_first_step(prepared, q)
    if spread <= tuning.SMALL_SPREAD and least_step <= tuning.NEARLY_WHOLE_STEP:
        is_rugged = is_local and (isinstance(problem, TreeProblem) or problem.customers.has_target)
        return [(tuning.SMALL_LOCAL if is_rugged else tuning.SMALL, 1)]

    deviations = [_deviation_faced(problem, item) for item in range(problem.stages)]
    weighted_spread = math.hypot(float(np.average(deviations, weights=weights)), batch_spread)
    spread = max(weighted_spread, spread / tuning.MOST_REFINEMENT)
    end_spread = math.hypot(deviations[prepared.end_item], tuning.QUANTITY_SPREAD * q[prepared.end_item])

    def step_of(settings: PassSettings) -> float:
        return max(1, spread / settings.points) if settings.points else 1

    passes = [tuning.WIDE_LOCAL if is_local else tuning.WIDE, tuning.CLOSE]
    if spread <= tuning.MEDIUM_SPREAD:
        passes.append(tuning.LAST)
    elif end_spread < tuning.RESOLVED_STEPS * step_of(tuning.CLOSE):
        passes.append(tuning.FINE)
    wide, *closer = passes
    return [(wide, max(step_of(wide), least_step)), *((settings, step_of(settings)) for settings in closer)]


def _least_first_step(prepared: PreparedProblem, q: Quantities) -> float:
    """The step at which a tree's tables are small enough for many candidates, even if its branches order in step."""
    if not prepared.arrays.is_tree:
        return 1
    width = max(q) + tuning.TABLE_DEVIATIONS * prepared.deviation
    size = max(q) * width / tuning.MAX_FIRST_TABLE  # rows times width, in units squared, as a share of the limit
    # The rows count in steps, or in the end item's batches if those are larger.
    return max(1, min(math.sqrt(size), size / q[prepared.end_item]))


def _affordable_step(prepared: PreparedProblem, q: Quantities, largest_step: float) -> float:
    """This step, or a larger one if a tree's table for these quantities would be too large to polish them."""
    while True:
        coarse = coarsened(prepared, q, largest_step)
        if prepared.table_size(coarse.in_steps.tolist(), coarse.step) <= tuning.MAX_POLISHED_TABLE:
            return largest_step
        largest_step *= tuning.GROWTH


def _deviation_faced(problem: ChainProblem | TreeProblem, item: int) -> float:
    """That of the demand over the lead times from this item to the customers."""
    return math.hypot(*(problem.lead_time_demands[later].deviation for later in path_to_end(problem.receivers, item)))


def _holding_weights(problem: ChainProblem | TreeProblem) -> list[float]:
    """Each h_j, times the share of a cycle for which there would be stock under steady demand."""
    b = problem.customers.backorder_cost
    in_stock = max(problem.customers.strictest_target, b / (b + max(problem.local_holding_costs)))
    return [h * in_stock for h in problem.holding_costs]
