"""The best-first search over a network's quantities."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from ...best_first import BestFirstSearch
from .. import tuning
from ..quantities import Quantities, extrapolated, far_neighbours, other_neighbours, rescaled, with_common_factors
from .points import Candidate, PointSearch
from .recombination import recombined


def refined(points: PointSearch, starts: Sequence[Quantities]) -> tuple[Candidate, bool]:
    """The best policy found from any of these quantities, and whether the search ran out of effort.

    The search compares rough costs. If those prove to have misled it, a second one compares close costs.
    """
    by_start = _first_candidates(points, starts)
    searches = _searches_by_region(points, by_start)
    ranked = sorted(candidate for search in searches for candidate in search.candidates)
    was_cut_short = searches[0].was_cut_short
    best = _best_finalist(points, [*ranked[: tuning.FINALISTS], *map(min, by_start)])

    was_misled = best.cost > ranked[0].cost * (1 + tuning.MISLEADING_ERROR)
    if was_misled and not points.budget.exhausted:
        best, was_cut_short = _carefully(points, best, ranked)
    return points.settled(_after_scans(points, best, starts)), was_cut_short


def _after_scans(points: PointSearch, best: Candidate, starts: Sequence[Quantities]) -> Candidate:
    """Try all the warehouse's points for the winner and the starts, as far as effort allows. Strides can miss a dip."""
    last_effort = points.budget.effort + tuning.FINAL_EFFORT
    for quantities in dict.fromkeys([best.quantities, *starts]):
        if points.budget.effort >= last_effort or points.budget.out_of_time:
            break
        best = min(best, points.scanned(quantities) or best)
    return best


def _carefully(points: PointSearch, best: Candidate, ranked: Sequence[Candidate]) -> tuple[Candidate, bool]:
    """Search again without the rough approximation. Returns the same as `refined`.

    The further starts are the best of the `ranked` rough candidates with other common factors, as moves seldom reach
    those.
    """
    budget = points.budget
    has_time_limit = budget.limits.time_limit is not None
    if not (has_time_limit or _is_small(points)):
        return best, True
    last_effort = math.inf if has_time_limit else budget.effort + tuning.CAREFUL_EFFORT
    careful = PointSearch(points.costs, budget, is_careful=True)
    by_factor = {math.gcd(*best.quantities): best}
    for rough in ranked:
        factor = math.gcd(*rough.quantities)
        if factor not in by_factor and len(by_factor) <= tuning.CAREFUL_STARTS and not budget.out_of_time:
            by_factor[factor] = careful.roughly(rough.quantities, rough.warehouse_point)
    search = _QuantitySearch(careful, list(by_factor.values()))
    search.converge(last_effort)
    return min(best, careful.closely(min(search.candidates))), search.was_cut_short


def _best_finalist(points: PointSearch, finalists: Sequence[Candidate]) -> Candidate:
    """Give close costs to the rough candidates that are not clearly dearer than the first, as far as effort allows."""
    leader, *rivals = finalists
    last_effort = points.budget.effort + tuning.FINAL_EFFORT
    best = points.closely(leader)
    seen = {leader.quantities}
    for rival in rivals:
        if points.budget.effort >= last_effort or points.budget.out_of_time:
            break
        if rival.quantities not in seen and rival.cost <= leader.cost * (1 + tuning.FINALIST_SLACK):
            seen.add(rival.quantities)
            best = min(best, points.closely(rival))
    return best


def _first_candidates(points: PointSearch, starts: Sequence[Quantities]) -> list[list[Candidate]]:
    """For each start, a candidate in each region. Where that is slow, later starts only look near the first one's."""
    first, *others = dict.fromkeys(starts)
    effort_before = points.budget.effort
    of_first = points.by_region(first)
    if points.budget.effort - effort_before <= tuning.START_EFFORT:
        return [of_first, *map(points.by_region, others)]
    return [of_first, *([points.roughly(start, found.warehouse_point) for found in of_first] for start in others)]


def _searches_by_region(points: PointSearch, by_start: list[list[Candidate]]) -> list["_QuantitySearch"]:
    """A warehouse that waits for orders and one that holds stock want different quantities, so each has a search.

    Each gets a share of the effort. The rest goes to the one that is then ahead, and what that leaves to the other.
    The searches are returned with the best first.
    """
    regions = [[found[-1] for found in by_start]]
    if waiting := [found[0] for found in by_start if len(found) > 1]:
        regions.append(waiting)
    threshold = min(map(min, regions)).cost * (1 + tuning.REGION_SLACK)
    searches = [_QuantitySearch(points, firsts) for firsts in regions if min(firsts).cost <= threshold]

    for search in searches:
        search.open_widely()
        if len(searches) > 1:
            search.run_until(points.budget.effort + tuning.TRIAL_SHARE * tuning.SEARCH_EFFORT)
    searches.sort(key=lambda search: min(search.candidates))
    are_few = len(points.costs.problem.retailers) <= tuning.FEW_RETAILERS
    for search in searches:
        search.run_until(tuning.SEARCH_EFFORT * (tuning.EFFORT_FACTOR_FOR_FEW if are_few else 1))
    searches.sort(key=lambda search: min(search.candidates))
    searches[0].converge(_most_effort(points))
    return searches


def _most_effort(points: PointSearch) -> float:
    """The effort at which a search stops although it is still gaining."""
    if points.budget.limits.time_limit is not None:
        return math.inf
    return tuning.MOST_SEARCH_EFFORT if _is_small(points) else tuning.SEARCH_EFFORT


def _is_small(points: PointSearch) -> bool:
    """Whether there are so few retailers that some more seconds buy many more tries."""
    return len(points.costs.problem.retailers) <= tuning.MOST_RETAILERS_TO_GO_ON


class _QuantitySearch:
    """The search from some first candidates. Each set of quantities gets only a rough point for the warehouse."""

    def __init__(self, points: PointSearch, firsts: Sequence[Candidate]) -> None:
        self._points = points
        self._problem = points.costs.problem
        self.candidates: list[Candidate] = []
        self._seen = {first.quantities for first in firsts}
        self._cost_at_gain = math.inf  # the incumbent's, at the last real gain
        self._has_tried_main_moves = False  # of an incumbent, since that gain

        _, *of_retailers = min(firsts).quantities
        mean_quantity = sum(of_retailers) / len(of_retailers)
        self._search = BestFirstSearch(
            points.budget,
            effort=0,  # each run says how far it may go
            slack=tuning.SLACK + tuning.JAGGED_SLACK / mean_quantity,
            patience=tuning.PATIENCE_PER_STAGE * (1 + len(of_retailers)),
        )
        for first in firsts:
            self._add(first, origin=first)

    def open_widely(self) -> None:
        """Queue the common factors and the far moves from the best candidate. With the rank 0, they come first."""
        start = min(self.candidates)
        for moves in (with_common_factors, far_neighbours):
            self._search.open(0.0, partial(self._try_next, start, moves(self._problem, start.quantities)))

    def run_until(self, effort: float) -> None:
        """Go on filling `candidates`, at most until the budget's meter shows this effort."""
        self._search.effort_limit = effort
        self._search.run()

    def converge(self, effort: float) -> None:
        """The same, but only until the main moves have been tried without a real gain."""
        self._search.effort_limit = effort
        self._search.run(is_done=lambda: self._has_tried_main_moves)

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
                self._try(quantities, origin)
                return True
        return False

    def _try(self, quantities: Quantities, origin: Candidate) -> None:
        """Evaluate and file one neighbour."""
        self._seen.add(quantities)
        self._points.budget.nodes += 1
        near = origin.warehouse_point - tuning.POINT_PER_QUANTITY * (quantities[0] - origin.quantities[0])
        self._add(self._points.roughly(quantities, near), origin)

    def _try_other_points(self, candidate: Candidate) -> None:
        """Look at all the warehouse's reorder points again. Other quantities may have made it worth holding stock."""
        found = min(self._points.by_region(candidate.quantities))
        if found.cost < candidate.cost * (1 - tuning.REAL_GAIN):
            self._add(found, candidate)

    def _add(self, candidate: Candidate, origin: Candidate) -> None:
        """File a candidate that a move from `origin` has reached, and queue its neighbours."""
        self._search.note(candidate.cost)
        self.candidates.append(candidate)
        if candidate.cost < self._cost_at_gain * (1 - tuning.REAL_GAIN):
            self._cost_at_gain = candidate.cost
            self._has_tried_main_moves = False
        self._search.open(candidate.cost, partial(self._try_next, candidate, self._neighbours(candidate, origin)))

    def _neighbours(self, candidate: Candidate, origin: Candidate) -> Iterator[Quantities | None]:
        """The *main moves* come first: long ones; and for an incumbent only, other points and recombination."""
        q = candidate.quantities
        if candidate.cost < origin.cost * (1 - tuning.REAL_GAIN):
            yield extrapolated(self._problem, origin.quantities, q)
        yield from rescaled(self._problem, q, tuning.LONG_MOVE)
        if not self._has_tried_main_moves and candidate.cost <= self._search.best_cost:
            cost_before = self._cost_at_gain
            self._try_other_points(candidate)
            yield None
            yield from recombined(self._points, candidate)
            if self._cost_at_gain == cost_before:
                self._has_tried_main_moves = True
        yield from rescaled(self._problem, q, tuning.SHORT_MOVE)
        yield from far_neighbours(self._problem, q)
        yield from other_neighbours(self._problem, q)
