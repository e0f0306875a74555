"""A better heuristic: descent from Heuristic I on the exact cost, or for large volumes on lattices."""

from collections.abc import Sequence
from functools import cache

from . import tuning
from .descent import Descent, Landscape, Ratios, with_best_scale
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
    scales: dict[Ratios, int] = {}  # by pattern
    for ratios in (_descend_on_lattices(lattices, start), lattices.scale_and_pattern(start)):
        scales.setdefault(ratios[1:], ratios[0])
    state = SearchState(budget=prepared.budget, ratios=start, cost=lattices.typical_cost)
    for pattern, scale in scales.items():
        Scaling(lattices, pattern).settle(state, scale)
    return state.ratios


def rough_start(prepared: PreparedChain) -> tuple[Lattices, list[int], float]:
    """For large volumes: lattices, good ratios, and a bound on their cost from above, without any fine work."""
    start = steady_ratios(prepared)
    lattices = Lattices(prepared, start)
    scale, *pattern = _descend_on_lattices(lattices, start)
    points = lattices.points_for(scale, tuning.LATTICE_ACCURACY * lattices.typical_cost)
    return lattices, lattices.ratios(scale, pattern), lattices.bound(scale, pattern, points, above=True)


def _descend_exactly(prepared: PreparedChain, start: Sequence[int]) -> list[int]:
    """The ratios at which the descent on exact costs ends."""

    def rescaled(ratios: Ratios) -> Ratios:
        return with_best_scale(prepared.cost, ratios, prepared.allowed_scales(0, ratios[1:]))

    landscape = Landscape(scale_stage=0, cost=prepared.cost, rescaled=rescaled, is_coarse=False)
    return list(Descent(prepared, landscape).run(tuple(start)))


def _descend_on_lattices(lattices: Lattices, start: Sequence[int]) -> Ratios:
    """The best scale and pattern, as far as lattices can tell."""
    error = tuning.LATTICE_ACCURACY * lattices.typical_cost

    @cache
    def cost(ratios: Ratios) -> float:
        scale = ratios[0]
        points = lattices.points_for(scale, error)
        return lattices.bound(scale, ratios[1:], points) + lattices.error_at(scale, points)

    @cache
    def rescaled(ratios: Ratios) -> Ratios:
        scale, *pattern = ratios
        return (Scaling(lattices, pattern).locate(scale, error), *pattern)

    landscape = Landscape(lattices.scale_stage, cost, rescaled, is_coarse=True)
    return Descent(lattices.prepared, landscape).run(lattices.scale_and_pattern(start))
