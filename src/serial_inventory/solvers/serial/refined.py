"""A better heuristic: local search from Heuristic I, on the exact cost."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from ...model.lot_rules import NO_MAXIMUM
from ..clustering import clusters
from .heuristics import heuristic1
from .lattice import Lattices, scale_stage
from .prepared import PreparedChain
from .proof import Proof
from .recursion import TIE
from .scaling import Scaling

Ratios = tuple[int, ...]
Cost = Callable[[Ratios], float]

SHORTLIST = 4  # neighbours per round whose scale is searched in full
LARGE_SCALE, LARGE_WIDTH = 24, 1500  # from these on, in units, work on coarse lattices pays
_ACCURACY = 1e-4  # of those lattices, as a share of the cost


class _Landscape(NamedTuple):
    """What the local search moves on. Its ratios start at the stage `first`."""

    first: int
    cost: Cost
    rescaled: Callable[[Ratios], Ratios]  # with the best first ratio
    noise: float  # a smaller gain in cost means nothing


def refined(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Move to the best neighbour of Heuristic I's ratios while that lowers the cost, and the budget lasts."""
    start = heuristic1(prepared, merge_ties)
    if not has_large_volumes(prepared):
        exact = _Landscape(0, prepared.cost, partial(_best_first_ratio, prepared), 0.0)
        return list(_descend(prepared, exact, tuple(start)))
    lattices = Lattices(prepared, start)
    finalists = _descend_on_lattices(lattices, start)
    proof = Proof(prepared.budget, 0.0, start, lattices.typical_cost)
    for scale, *pattern in _one_per_pattern([*finalists, lattices.from_scale_stage(start)]):
        Scaling(lattices, pattern).settle(proof, scale)
    return proof.ratios


def has_large_volumes(prepared: PreparedChain) -> bool:
    """Whether the chain's arrays are wide, and its quantities large enough to be counted in coarser steps."""
    chain = prepared.arrays
    if len(chain.chances) + math.sqrt(2 * sum(chain.ordering.tolist()) / chain.weights.item(-1)) < LARGE_WIDTH:
        return False
    return any(chain.ordering) and _steady_ratios(prepared)[scale_stage(prepared)] >= LARGE_SCALE


def rough_start(prepared: PreparedChain) -> tuple[Lattices, list[int], float]:
    """For large volumes: lattices, good ratios, and a bound on their cost from above, without any fine work."""
    start = _steady_ratios(prepared)
    lattices = Lattices(prepared, start)
    scale, *pattern = _descend_on_lattices(lattices, start)[0]
    points = lattices.points_for(scale, _ACCURACY * lattices.typical_cost)
    return lattices, lattices.ratios(scale, pattern), lattices.cost(scale, pattern, points, above=True)


def _steady_ratios(prepared: PreparedChain) -> list[int]:
    """Ratios that would suit steady demand with backorders."""
    ratios: list[int] = []
    chain, q = prepared.arrays, 1
    for cluster in clusters(chain.ordering.tolist(), chain.weights.tolist()):
        ratio = max(1, round(math.sqrt(2 * chain.ordering[cluster].sum() / chain.weights[cluster].sum()) / q))
        ratios, q = [*ratios, ratio] + [1] * (len(cluster) - 1), q * ratio
    return prepared.within_rules(ratios)


def _descend_on_lattices(lattices: Lattices, start: Sequence[int]) -> list[Ratios]:
    """The best scale and pattern, and then any that the lattices cannot tell from it."""
    error, estimates = _ACCURACY * lattices.typical_cost, {}

    def cost(ratios: Ratios) -> float:
        if ratios not in estimates:
            points = lattices.points_for(ratios[0], error)
            estimates[ratios] = lattices.cost(ratios[0], ratios[1:], points) + lattices.error_at(ratios[0], points)
        return estimates[ratios]

    @cache
    def rescaled(ratios: Ratios) -> Ratios:
        return (Scaling(lattices, ratios[1:]).locate(ratios[0], error), *ratios[1:])

    landscape = _Landscape(lattices.scale_stage, cost, rescaled, error / 30)
    best = _descend(lattices.prepared, landscape, lattices.from_scale_stage(start))
    rivals = [ratios for ratios in sorted(estimates, key=cost) if cost(ratios) < cost(best) + 2 * error]
    return _one_per_pattern([best, *rivals])[: 2 * SHORTLIST]


def _one_per_pattern(policies: list[Ratios]) -> list[Ratios]:
    first: dict[Ratios, Ratios] = {}
    for ratios in policies:
        first.setdefault(ratios[1:], ratios)
    return list(first.values())


def _descend(prepared: PreparedChain, landscape: _Landscape, start: Ratios) -> Ratios:
    """There are at most 4N rounds of O(N) neighbours, so the work is polynomial in N."""
    first, any_cost, rescaled, noise = landscape

    def cost_within_rules(ratios: Ratios) -> float:
        return any_cost(ratios) if ratios[0] in prepared.scales(first, ratios[1:]) else math.inf

    cost = cost_within_rules if prepared.rules else any_cost
    ordering, weights = prepared.arrays.ordering[first:].tolist(), prepared.arrays.weights[first:].tolist()
    best = rescaled(start)
    for _ in range(4 * len(best)):
        factor = best[0] / _ideal_scale(ordering, weights, best)
        neighbours: dict[Ratios, Ratios] = {}  # the cheapest start for each pattern of later ratios
        for ratios in _neighbours(best):
            if prepared.budget.out_of_time:
                return min([best, *neighbours.values()], key=cost)
            scaled = (max(1, round(factor * _ideal_scale(ordering, weights, ratios))), *ratios[1:])
            if prepared.rules:
                fitted = prepared.within_rules([1] * first + list(scaled))
                scaled = ratios = (math.prod(fitted[: first + 1]), *fitted[first + 1 :])
            starts = [scaled] if noise else [scaled, ratios]  # with a large scale, rounding it hardly matters
            neighbours[ratios[1:]] = min(neighbours.get(ratios[1:], scaled), *starts, key=cost)
        shortlist = sorted(neighbours.values(), key=cost)[:SHORTLIST]
        candidate = min([best, *map(rescaled, shortlist)], key=cost)
        for j in range(1, len(best)):
            if candidate[j] > 2:  # large ratios would take too many rounds to move in steps of 1
                candidate = _line_search(cost, candidate, j)
        if cost(candidate) >= cost(best) * (1 - TIE) - noise:
            break
        best = rescaled(candidate)
    return best


def _neighbours(ratios: Ratios) -> Iterator[Ratios]:
    """Change one ratio by 1; or change one, and let a later one keep the upstream quantities as they were."""
    for j, n in enumerate(ratios):
        next_step = next((i for i in range(j + 1, len(ratios)) if ratios[i] > 1), None)
        for changed in (n - 1, n + 1):
            if changed > 0:
                yield _with(ratios, j, changed)
        for later in sorted({j + 1, next_step or j + 1} - {len(ratios)}):
            product = n * ratios[later]
            for changed in sorted({1, n // 2, n - 1, n + 1, 2 * n, product} - {0, n}):
                for other in {max(1, product // changed), -(-product // changed)}:
                    yield _with(_with(ratios, j, changed), later, other)
            for other in sorted({ratios[later] - 1, ratios[later] + 1} - {0}):
                yield _with(_with(ratios, j, max(1, round(product / other))), later, other)


def _ideal_scale(fixed: list[float], weights: list[float], ratios: Ratios) -> float:
    """The q_1 that suits the later ratios under deterministic demand, up to a constant factor."""
    ordering, holding, multiple = 0.0, 0.0, 1 / ratios[0]
    for n, k, h in zip(ratios, fixed, weights, strict=True):
        multiple *= n
        ordering += k / multiple
        holding += h * multiple
    return math.sqrt((ordering or 1.0) / holding)


def _best_first_ratio(prepared: PreparedChain, ratios: Ratios) -> Ratios:
    return _line_search(prepared.cost, ratios, 0, prepared.scales(0, ratios[1:]))


def _line_search(cost: Cost, ratios: Ratios, j: int, allowed: range = range(1, NO_MAXIMUM)) -> Ratios:
    """Descend along ratio j, doubling the step after a gain and halving it after a miss."""
    step = allowed.step
    while step >= allowed.step:
        for n in (ratios[j] + step, ratios[j] - step):
            if n in allowed and cost(_with(ratios, j, n)) < cost(ratios) * (1 - TIE):
                ratios, step = _with(ratios, j, n), 2 * step
                break
        else:
            step //= 2
    return ratios


def _with(ratios: Ratios, j: int, n: int) -> Ratios:
    return (*ratios[:j], n, *ratios[j + 1 :])
