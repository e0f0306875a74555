"""Steepest descent over the ratios of a chain's quantities. See "`refined`" in docs/mathematics/algorithms.md.

The paper asks for a heuristic whose work is polynomial in N. So, unlike the best-first search of the other solvers,
this one follows a single path, for a limited number of rounds.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...model.lot_rules import divide_up
from .. import steady
from ..precision import COST_TIE
from . import tuning
from .prepared import PreparedChain, to_quantities
from .single_stage import is_cheaper

Ratios = tuple[int, ...]  # a scale, and then a pattern
Cost = Callable[[Ratios], float]


class Landscape(NamedTuple):
    """What the descent moves on.

    Attributes:
        scale_stage: the stage at which its ratios start. Those below order single units.
        cost: exact, or an estimate from a lattice.
        rescaled: gives the same pattern at its best scale.
        is_coarse: whether the scale is so large that its rounding hardly matters.
    """

    scale_stage: int
    cost: Cost
    rescaled: Callable[[Ratios], Ratios]
    is_coarse: bool


class Descent:
    """Moves to the best neighbour while that lowers the cost, and the budget has time."""

    def __init__(self, prepared: PreparedChain, landscape: Landscape) -> None:
        self._prepared = prepared
        self._landscape = landscape
        self._ordering = prepared.arrays.ordering[landscape.scale_stage :].tolist()
        self._weights = prepared.arrays.weights[landscape.scale_stage :].tolist()
        self._cost = self._cost_within_rules if prepared.problem.lot_rules else landscape.cost

    def run(self, start: Ratios) -> Ratios:
        """The ratios at which the descent from `start` ends."""
        cost = self._cost
        rescaled = self._landscape.rescaled
        best = rescaled(start)
        for _ in range(tuning.ROUNDS_PER_STAGE * len(best)):
            neighbours = self._neighbours_by_pattern(best)
            if self._prepared.budget.out_of_time:
                return min([best, *neighbours], key=cost)
            shortlist = sorted(neighbours, key=cost)[: tuning.SHORTLIST]  # with only one, a plan can be 5% dearer
            candidate = min([best, *map(rescaled, shortlist)], key=cost)
            if cost(candidate) >= cost(best) * (1 - COST_TIE):
                break
            best = rescaled(candidate)
        return best

    def _neighbours_by_pattern(self, best: Ratios) -> list[Ratios]:
        """One policy for each neighbouring pattern, at a scale that should suit it. Fewer, if time runs out."""
        # The best scale differs from the steady one by about the same factor for all near patterns.
        factor = best[0] / self._steady_scale(best)
        by_pattern: dict[Ratios, Ratios] = {}
        for ratios in _neighbours(best):
            if self._prepared.budget.out_of_time:
                break
            scaled = (max(1, round(factor * self._steady_scale(ratios))), *ratios[1:])
            if self._prepared.problem.lot_rules:
                tries = [self._within_rules(scaled)]
            elif self._landscape.is_coarse:
                tries = [scaled]
            else:
                tries = [scaled, ratios]
            pattern = tries[0][1:]
            by_pattern[pattern] = min(by_pattern.get(pattern, tries[0]), *tries, key=self._cost)
        return list(by_pattern.values())

    def _steady_scale(self, ratios: Ratios) -> float:
        """The scale that suits the pattern under steady demand, but for a constant factor."""
        return steady.best_factor(self._ordering, self._weights, to_quantities((1, *ratios[1:])))

    def _within_rules(self, ratios: Ratios) -> Ratios:
        """The same scale and pattern, or near ones that keep the lot rules."""
        stage = self._landscape.scale_stage
        fitted = self._prepared.within_rules([1] * stage + to_quantities(ratios))
        return (math.prod(fitted[: stage + 1]), *fitted[stage + 1 :])

    def _cost_within_rules(self, ratios: Ratios) -> float:
        """Infinite where a lot rule is broken."""
        allowed = self._prepared.allowed_scales(self._landscape.scale_stage, ratios[1:])
        return self._landscape.cost(ratios) if ratios[0] in allowed else math.inf


def with_best_scale(cost: Cost, ratios: Ratios, allowed: range) -> Ratios:
    """Descend along the first ratio, doubling the stride after a gain and halving it after a miss."""
    stride = allowed.step
    while stride >= allowed.step:
        for n in (ratios[0] + stride, ratios[0] - stride):
            if n in allowed and is_cheaper(cost(_with(ratios, 0, n)), than=cost(ratios)):
                ratios = _with(ratios, 0, n)
                stride *= 2
                break
        else:
            stride //= 2
    return ratios


def _neighbours(ratios: Ratios) -> Iterator[Ratios]:
    """Change one ratio by 1; or change two, so that the quantities above both stay about the same."""
    for j, n in enumerate(ratios):
        if n > 1:
            yield _with(ratios, j, n - 1)
        yield _with(ratios, j, n + 1)
        for later in _partners(ratios, j):
            product = n * ratios[later]
            for own in sorted({1, n // 2, n - 1, n + 1, 2 * n, product} - {0, n}):
                for other in {max(1, product // own), divide_up(product, own)}:
                    yield _with(_with(ratios, j, own), later, other)
            for other in sorted({ratios[later] - 1, ratios[later] + 1} - {0}):
                own = max(1, round(product / other))
                yield _with(_with(ratios, j, own), later, other)


def _partners(ratios: Ratios, j: int) -> list[int]:
    """The stages whose ratios may make up for a change at stage j: the next, and the next with a ratio above 1."""
    later = range(j + 1, len(ratios))
    stepping_up = [i for i in later if ratios[i] > 1]
    return sorted({*later[:1], *stepping_up[:1]})


def _with(ratios: Ratios, j: int, n: int) -> Ratios:
    """The same ratios, with n in place j."""
    return (*ratios[:j], n, *ratios[j + 1 :])
