"""The best-first search over a network's quantities. `tuning` explains the figures for what each step *earns*."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from ...best_first import BestFirstSearch
from .. import tuning
from ..quantities import Quantities
from . import moves
from .points import Candidate, PointSearch
from .recombination import recombined


def refined(points: PointSearch, families: Sequence[Sequence[Quantities]]) -> tuple[Candidate, bool]:
    """The best policy found from any of these quantities, and whether the search ran out of effort.

    Args:
        families: the starts, grouped by the kind of policy that they lead to.
    """
    budget = points.budget
    most_effort = math.inf if budget.limits.time_limit is not None else tuning.MOST_SEARCH_EFFORT
    may_go_on = most_effort == math.inf or len(points.costs.problem.retailers) <= tuning.MOST_RETAILERS_TO_GO_ON

    starts = list(chain.from_iterable(families))
    if may_go_on:
        firsts = [candidate for family in families for candidate in _briefly_searched(points, family)]
    else:
        firsts = _first_candidates(points, starts)
    search = _QuantitySearch(points, firsts)
    search.open_widely()
    search.run(least=tuning.SEARCH_EFFORT, most=most_effort if may_go_on else tuning.SEARCH_EFFORT)
    best = _best_finalist(points, sorted(search.candidates))
    was_cut_short = search.was_cut_short

    # Where a target is met at a step in lumpy demand, rough costs mislead. Searching again without them earns 1%.
    if best.cost > min(search.candidates).cost * (1 + tuning.MISLEADING_ERROR) and not budget.exhausted:
        was_cut_short = True
        if may_go_on:
            careful = PointSearch(points.costs, budget, is_careful=True)
            search = _QuantitySearch(careful, [best])
            search.run(least=0, most=budget.effort + tuning.CAREFUL_SHARE * most_effort)
            best = min(best, careful.closely(min(search.candidates)))
            was_cut_short = search.was_cut_short
    return points.settled(_after_scans(points, best, starts)), was_cut_short


def _briefly_searched(points: PointSearch, starts: Sequence[Quantities]) -> list[Candidate]:
    """The candidates of a search from these starts alone. A family that starts dear may end the cheapest: by 10%."""
    search = _QuantitySearch(points, _first_candidates(points, starts))
    search.run(least=0, most=points.budget.effort + tuning.QUICK_EFFORT)
    return search.candidates


def _first_candidates(points: PointSearch, starts: Sequence[Quantities]) -> list[Candidate]:
    """One for each start. Once they have taken long, the rest only look near the first one's point.

    That saves a quarter of the time with hundreds of retailers.
    """
    firsts: list[Candidate] = []
    for start in dict.fromkeys(starts):
        is_slow = firsts and points.budget.effort > tuning.QUICK_EFFORT
        firsts.append(points.roughly(start, near=firsts[0].warehouse_point if is_slow else None))
    return firsts


def _best_finalist(points: PointSearch, ranked: Sequence[Candidate]) -> Candidate:
    """Give close costs to the rough candidates that are not clearly dearer, for a little while. That earns 0.7%."""
    leader, *rivals = ranked
    last_effort = points.budget.effort + tuning.QUICK_EFFORT
    best = points.closely(leader)
    seen = {leader.quantities}
    for rival in rivals:
        if points.budget.effort >= last_effort or points.budget.out_of_time:
            break
        if rival.quantities not in seen and rival.cost < best.cost * (1 + tuning.SLACK):
            seen.add(rival.quantities)
            best = min(best, points.closely(rival))
    return best


def _after_scans(points: PointSearch, best: Candidate, starts: Sequence[Quantities]) -> Candidate:
    """Try all the warehouse's points for the winner and the starts, since strides can miss a dip. That earns 1.4%."""
    last_effort = points.budget.effort + tuning.QUICK_EFFORT
    for quantities in dict.fromkeys([best.quantities, *starts]):
        if points.budget.effort >= last_effort or points.budget.out_of_time:
            break
        best = min(best, points.scanned(quantities) or best)
    return best


class _QuantitySearch:
    """The search from some first candidates. Each set of quantities gets only a rough point for the warehouse."""

    def __init__(self, points: PointSearch, firsts: Sequence[Candidate]) -> None:
        self._points = points
        self._problem = points.costs.problem
        self.candidates: list[Candidate] = []
        self._seen = {first.quantities for first in firsts}
        self._cost_at_gain = math.inf  # the incumbent's, at the last real gain
        self._has_tried_main_moves = False  # of an incumbent, since that gain
        patience = tuning.PATIENCE_PER_STAGE * (1 + len(self._problem.retailers))
        self._search = BestFirstSearch(points.budget, slack=tuning.SLACK, patience=patience)
        for first in firsts:
            self._add(first, origin=first)

    def open_widely(self) -> None:
        """Queue the longest moves from the best candidate, before all others. The factors earn 0.7%."""
        start = min(self.candidates)
        q = start.quantities
        widely = chain(moves.with_other_factors(self._problem, q), moves.far(self._problem, q))
        self._search.open(0.0, partial(self._try_next, start, widely))

    def run(self, *, least: float, most: float) -> None:
        """Fill `candidates` until the budget's meter shows `least`; and on to `most`, while the main moves gain."""
        self._search.effort_limit = most
        self._search.run(is_done=lambda: self._has_tried_main_moves and self._points.budget.effort >= least)

    @property
    def was_cut_short(self) -> bool:
        """Whether its effort ran out while the main moves might still have made a real gain."""
        return self._points.budget.effort >= self._search.effort_limit and not self._has_tried_main_moves

    def _try_next(self, origin: Candidate, untried: Iterator[Quantities | None]) -> bool:
        """Do one evaluation among a candidate's neighbours, since each is dear. Returns False if none was left."""
        for quantities in untried:
            if quantities is None:  # the work of a main move, which has no neighbour to show yet
                return True
            if quantities not in self._seen:
                self._seen.add(quantities)
                self._points.budget.nodes += 1
                near = origin.warehouse_point - tuning.POINT_PER_QUANTITY * (quantities[0] - origin.quantities[0])
                self._add(self._points.roughly(quantities, near), origin)
                return True
        return False

    def _add(self, candidate: Candidate, origin: Candidate) -> None:
        """File a candidate that a move from `origin` has reached, and queue its neighbours."""
        self._search.note(candidate.cost)
        self.candidates.append(candidate)
        if candidate.cost < self._cost_at_gain * (1 - tuning.REAL_GAIN):
            self._cost_at_gain = candidate.cost
            self._has_tried_main_moves = False
        self._search.open(candidate.cost, partial(self._try_next, candidate, self._neighbours(candidate, origin)))

    def _neighbours(self, candidate: Candidate, origin: Candidate) -> Iterator[Quantities | None]:
        """The *main moves* come first: long ones, and those of an incumbent."""
        problem = self._problem
        q = candidate.quantities
        if candidate.cost < origin.cost * (1 - tuning.REAL_GAIN):
            yield moves.extrapolated(problem, origin.quantities, q)  # earns 0.7%
        yield from moves.long(problem, q)  # earns 1.4%
        if not self._has_tried_main_moves and candidate.cost <= self._search.best_cost:
            yield from self._moves_of_incumbent(candidate)
        yield from moves.far(problem, q)  # earns 5.9%, with those of the start
        yield from moves.with_near_factors(problem, q)  # earns 0.7%
        yield from moves.of_single_stages(problem, q)  # earns 0.8%

    def _moves_of_incumbent(self, incumbent: Candidate) -> Iterator[Quantities | None]:
        """Each of these takes several evaluations."""
        cost_before = self._cost_at_gain
        # Other quantities may have made it worth holding stock. Looking at the whole range again earns 5.2%.
        elsewhere = self._points.roughly(incumbent.quantities)
        if elsewhere.cost < incumbent.cost * (1 - tuning.REAL_GAIN):
            self._add(elsewhere, incumbent)
        yield None
        yield from recombined(self._points, incumbent)  # earns 2.1%
        if self._cost_at_gain == cost_before:
            self._has_tried_main_moves = True
