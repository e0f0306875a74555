"""A better heuristic: descent from Heuristic I on the exact cost, or for large volumes on lattices."""

from collections.abc import Sequence
from functools import cache

from . import tuning
from .descent import Descent, Landscape, Ratios, line_search
from .heuristics import heuristic1
from .lattice import Lattices, has_large_volumes, steady_ratios
from .prepared import PreparedChain
from .scaling import Scaling
from .state import SearchState


def refined(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Ratios that keep the lot rules, and are never dearer than Heuristic I's."""
    start = heuristic1(prepared, merge_ties)
    if not has_large_volumes(prepared):
        return _descend_exactly(prepared, start)
    lattices = Lattices(prepared, start)
    finalists = [*_descend_on_lattices(lattices, start), lattices.scale_and_pattern(start)]
    state = SearchState(budget=prepared.budget, ratios=start, cost=lattices.typical_cost)
    for scale, *pattern in _one_per_pattern(finalists):
        Scaling(lattices, pattern).settle(state, scale)
    return state.ratios


def rough_start(prepared: PreparedChain) -> tuple[Lattices, list[int], float]:
    """For large volumes: lattices, good ratios, and a bound on their cost from above, without any fine work."""
    start = steady_ratios(prepared)
    lattices = Lattices(prepared, start)
    scale, *pattern = _descend_on_lattices(lattices, start)[0]
    points = lattices.points_for(scale, tuning.LATTICE_ACCURACY * lattices.typical_cost)
    return lattices, lattices.ratios(scale, pattern), lattices.bound(scale, pattern, points, above=True)


def _descend_exactly(prepared: PreparedChain, start: Sequence[int]) -> list[int]:
    """The ratios at which the descent on exact costs ends."""

    def rescaled(ratios: Ratios) -> Ratios:
        return line_search(prepared.cost, ratios, 0, prepared.allowed_scales(0, ratios[1:]))

    landscape = Landscape(scale_stage=0, cost=prepared.cost, rescaled=rescaled, noise=0.0)
    return list(Descent(prepared, landscape).run(tuple(start)))


def _descend_on_lattices(lattices: Lattices, start: Sequence[int]) -> list[Ratios]:
    """The best scale and pattern, and then any that the lattices cannot tell from it."""
    error = tuning.LATTICE_ACCURACY * lattices.typical_cost
    estimates: dict[Ratios, float] = {}

    def cost(ratios: Ratios) -> float:
        if ratios not in estimates:
            scale = ratios[0]
            points = lattices.points_for(scale, error)
            estimates[ratios] = lattices.bound(scale, ratios[1:], points) + lattices.error_at(scale, points)
        return estimates[ratios]

    @cache
    def rescaled(ratios: Ratios) -> Ratios:
        scale, *pattern = ratios
        return (Scaling(lattices, pattern).locate(scale, error), *pattern)

    landscape = Landscape(lattices.scale_stage, cost, rescaled, noise=tuning.LATTICE_NOISE * error)
    best = Descent(lattices.prepared, landscape).run(lattices.scale_and_pattern(start))
    threshold = cost(best) + tuning.RIVAL_ERRORS * error
    rivals = [ratios for ratios in sorted(estimates, key=cost) if cost(ratios) < threshold]
    return _one_per_pattern([best, *rivals])[: tuning.FINALISTS]


def _one_per_pattern(policies: list[Ratios]) -> list[Ratios]:
    """The first policy with each pattern."""
    first: dict[Ratios, Ratios] = {}
    for ratios in policies:
        first.setdefault(ratios[1:], ratios)
    return list(first.values())
