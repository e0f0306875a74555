"""The best-first search over a network's quantities."""

from collections.abc import Iterator, Sequence
from functools import partial

from ..best_first import BestFirstSearch
from . import tuning
from .points import Candidate, PointSearch
from .quantities import Quantities, neighbours, with_common_factors


def refined(points: PointSearch, starts: Sequence[Quantities]) -> Candidate:
    """The best policy found from any of these quantities.

    The search compares rough costs. So its best few candidates, and each start that is not clearly dearer, then get
    their best reorder points and their true cost.
    """
    by_start = _first_candidates(points, starts)
    firsts = [min(found) for found in by_start]
    ranked = sorted(_search_regions(points, by_start))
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
    return best


def _first_candidates(points: PointSearch, starts: Sequence[Quantities]) -> list[list[Candidate]]:
    """For each start, a candidate in each region. Where that is slow, later starts only look near the first one's."""
    first, *others = dict.fromkeys(starts)
    effort_before = points.budget.effort
    of_first = points.by_region(first)
    if points.budget.effort - effort_before <= tuning.START_EFFORT:
        return [of_first, *map(points.by_region, others)]
    return [of_first, *([points.roughly(start, found.warehouse_point) for found in of_first] for start in others)]


def _search_regions(points: PointSearch, by_start: list[list[Candidate]]) -> Iterator[Candidate]:
    """A warehouse that waits for orders and one that holds stock want different quantities, so each has a search."""
    regions = [[found[-1] for found in by_start]]
    if waiting := [found[0] for found in by_start if len(found) > 1]:
        regions.append(waiting)
    threshold = min(map(min, regions)).cost * (1 + tuning.REGION_SLACK)
    promising = [firsts for firsts in regions if min(firsts).cost <= threshold]
    for firsts in promising:
        yield from _QuantitySearch(points, firsts, effort=tuning.SEARCH_EFFORT / len(promising)).run()


class _QuantitySearch:
    """One run from some first candidates. Each set of quantities gets only a rough reorder point for the warehouse."""

    def __init__(self, points: PointSearch, firsts: Sequence[Candidate], effort: float) -> None:
        self._points = points
        self._problem = points.costs.problem
        self._firsts = firsts
        self._candidates: list[Candidate] = []
        self._seen = {first.quantities for first in firsts}
        _, *of_retailers = min(firsts).quantities
        mean_quantity = sum(of_retailers) / len(of_retailers)
        self._search = BestFirstSearch(
            points.budget,
            effort=effort,
            slack=tuning.SLACK + tuning.JAGGED_SLACK / mean_quantity,
            patience=tuning.PATIENCE_PER_STAGE * (1 + len(of_retailers)),
        )

    def run(self) -> list[Candidate]:
        """Try the common factors before all else. Returns all the candidates."""
        start = min(self._firsts)
        self._search.open(0.0, partial(self._try_next, start, with_common_factors(self._problem, start.quantities)))
        for first in self._firsts:
            self._add(first)
        self._search.run()
        return self._candidates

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
        self._candidates.append(candidate)
        untried = neighbours(self._problem, candidate.quantities)
        self._search.open(candidate.cost, partial(self._try_next, candidate, untried))
