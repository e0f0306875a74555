"""The best-first search over a network's quantities."""

from collections.abc import Iterator, Sequence
from functools import partial

from ..best_first import BestFirstSearch
from . import tuning
from .points import Candidate, PointSearch
from .quantities import Quantities, neighbours, with_common_factors


def refined(points: PointSearch, starts: Sequence[Quantities]) -> tuple[Candidate, bool]:
    """The best policy found from any of these quantities, and whether the search ran out of effort.

    The search compares rough costs. So its best few candidates, and each start that is not clearly dearer, then get
    their best reorder points and their true cost.
    """
    by_start = _first_candidates(points, starts)
    firsts = [min(found) for found in by_start]
    searches = _searches_by_region(points, by_start)
    ranked = sorted(candidate for search in searches for candidate in search.candidates)
    threshold = ranked[0].cost * (1 + tuning.FINALIST_SLACK)
    finalists = ranked[: tuning.FINALISTS]
    finalists += [first for first in firsts if first not in finalists]
    leader, *rivals = (candidate for candidate in finalists if candidate.cost <= threshold)

    effort_before = points.budget.effort
    best = points.best(leader.quantities, near=leader.warehouse_point)
    affordable = int(tuning.FINAL_EFFORT / (points.budget.effort - effort_before))
    for rival in rivals[:affordable]:
        if not points.budget.out_of_time:
            best = min(best, points.best(rival.quantities, near=rival.warehouse_point))
    return best, any(search.was_cut_short for search in searches if leader in search.candidates)


def _first_candidates(points: PointSearch, starts: Sequence[Quantities]) -> list[list[Candidate]]:
    """For each start, a candidate in each region. Where that is slow, later starts only look near the first one's."""
    first, *others = dict.fromkeys(starts)
    effort_before = points.budget.effort
    of_first = points.by_region(first)
    if points.budget.effort - effort_before <= tuning.START_EFFORT:
        return [of_first, *map(points.by_region, others)]
    return [of_first, *([points.roughly(start, found.warehouse_point) for found in of_first] for start in others)]


def _searches_by_region(points: PointSearch, by_start: list[list[Candidate]]) -> list["_QuantitySearch"]:
    """A warehouse that waits for orders and one that holds stock want different quantities, so each has a search."""
    regions = [[found[-1] for found in by_start]]
    if waiting := [found[0] for found in by_start if len(found) > 1]:
        regions.append(waiting)
    threshold = min(map(min, regions)).cost * (1 + tuning.REGION_SLACK)
    promising = [firsts for firsts in regions if min(firsts).cost <= threshold]
    searches = []
    for firsts in promising:
        searches.append(_QuantitySearch(points, firsts, effort=tuning.SEARCH_EFFORT / len(promising)))
        searches[-1].run()
    return searches


class _QuantitySearch:
    """One run from some first candidates. Each set of quantities gets only a rough reorder point for the warehouse."""

    def __init__(self, points: PointSearch, firsts: Sequence[Candidate], effort: float) -> None:
        self._points = points
        self._problem = points.costs.problem
        self._firsts = firsts
        self.candidates: list[Candidate] = []
        self.was_cut_short = False
        self._seen = {first.quantities for first in firsts}
        _, *of_retailers = min(firsts).quantities
        mean_quantity = sum(of_retailers) / len(of_retailers)
        self._search = BestFirstSearch(
            points.budget,
            effort=effort,
            slack=tuning.SLACK + tuning.JAGGED_SLACK / mean_quantity,
            patience=tuning.PATIENCE_PER_STAGE * (1 + len(of_retailers)),
        )

    def run(self) -> None:
        """Fill `candidates`, trying the common factors before all else."""
        start = min(self._firsts)
        self._search.open(0.0, partial(self._try_next, start, with_common_factors(self._problem, start.quantities)))
        for first in self._firsts:
            self._add(first)
        self._search.run()
        self.was_cut_short = self._search.was_cut_short(tries=2 * len(start.quantities))  # each one up and down

    def _try_next(self, origin: Candidate, untried: Iterator[Quantities]) -> bool:
        """Evaluate one neighbour of a candidate, since each is dear. Returns False if none was left."""
        quantities = next((q for q in untried if q not in self._seen), None)
        if quantities is None:
            return False
        self._seen.add(quantities)
        self._points.budget.nodes += 1
        near = origin.warehouse_point - tuning.POINT_PER_QUANTITY * (quantities[0] - origin.quantities[0])
        self._add(self._points.roughly(quantities, near))
        return True

    def _add(self, candidate: Candidate) -> None:
        """File a candidate, and queue its neighbours."""
        self._search.note(candidate.cost)
        self.candidates.append(candidate)
        untried = neighbours(self._problem, candidate.quantities)
        self._search.open(candidate.cost, partial(self._try_next, candidate, untried))
