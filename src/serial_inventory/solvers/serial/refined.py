"""A better heuristic: local search from Heuristic I, on the exact cost."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from .heuristics import heuristic1
from .prepared import PreparedChain
from .recursion import TIE, ChainArrays

Ratios = tuple[int, ...]
Cost = Callable[[Ratios], float]

SHORTLIST = 4  # neighbours per round whose scale is searched in full


def refined(prepared: PreparedChain, merge_ties: bool = True) -> list[int]:
    """Move to the best neighbour of Heuristic I's ratios while that lowers the cost.

    There are at most 4N rounds of O(N) neighbours, so the work is polynomial in N.
    """
    cost: Cost = cache(prepared.cost)
    best = _line_search(cost, tuple(heuristic1(prepared, merge_ties)), 0)
    for _ in range(4 * len(best)):
        scale = best[0] / _ideal_scale(prepared.arrays, best)
        neighbours: dict[Ratios, Ratios] = {}  # the cheapest start for each pattern of later ratios
        for ratios in _neighbours(best):
            rescaled = (max(1, round(scale * _ideal_scale(prepared.arrays, ratios))), *ratios[1:])
            neighbours[ratios[1:]] = min(neighbours.get(ratios[1:], rescaled), rescaled, ratios, key=cost)
        shortlist = sorted(neighbours.values(), key=cost)[:SHORTLIST]
        candidate = min([best, *(_line_search(cost, ratios, 0) for ratios in shortlist)], key=cost)
        for j in range(1, len(best)):
            if candidate[j] > 2:  # large ratios would take too many rounds to move in steps of 1
                candidate = _line_search(cost, candidate, j)
        if cost(candidate) >= cost(best) * (1 - TIE):
            break
        best = _line_search(cost, candidate, 0)
    return list(best)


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


def _ideal_scale(chain: ChainArrays, ratios: Ratios) -> float:
    """The q_1 that suits the later ratios under deterministic demand, up to a constant factor."""
    ordering, holding, multiple = 0.0, 0.0, 1 / ratios[0]
    for n, k, h in zip(ratios, chain.ordering.tolist(), chain.weights.tolist(), strict=True):
        multiple *= n
        ordering += k / multiple
        holding += h * multiple
    return math.sqrt((ordering or 1.0) / holding)


def _line_search(cost: Cost, ratios: Ratios, j: int) -> Ratios:
    """Descend along ratio j, doubling the step after a gain and halving it after a miss."""
    step = 1
    while step:
        for n in (ratios[j] + step, ratios[j] - step):
            if n > 0 and cost(_with(ratios, j, n)) < cost(ratios) * (1 - TIE):
                ratios, step = _with(ratios, j, n), 2 * step
                break
        else:
            step //= 2
    return ratios


def _with(ratios: Ratios, j: int, n: int) -> Ratios:
    return (*ratios[:j], n, *ratios[j + 1 :])
