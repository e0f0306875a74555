"""The neighbours of a network's quantities.

Their *factor* is their greatest common divisor. The warehouse's stock moves in such steps, so a large one saves stock.
"""

import math
from collections.abc import Collection, Iterator

from ....model.lot_rules import around
from ....model.problem.kinds import DistributionProblem
from .. import tuning
from ..quantities import Quantities, allowed, rounded


def far(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """The warehouse's quantity, or those of all the retailers, cross a ridge to another kind of policy.

    Steady demand, from which the search starts, is a poor guide to the warehouse's above all, so that goes furthest.
    """
    factor = math.gcd(*q)
    yield from _rescaled(problem, q, [0], tuning.FAR_MOVE, factor)
    yield from _rescaled(problem, q, range(1, len(q)), math.sqrt(tuning.FAR_MOVE), factor)


def long(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """The same, less far. If the factor is coarse, the warehouse's best quantity may also lie between its multiples."""
    factor = math.gcd(*q)
    yield from _rescaled(problem, q, [0], tuning.LONG_MOVE, factor)
    yield from _rescaled(problem, q, range(1, len(q)), tuning.LONG_MOVE, factor)
    if factor > max(1, (tuning.SHORT_MOVE - 1) * q[0]):  # earns 1.2%
        yield from _rescaled(problem, q, [0], tuning.SHORT_MOVE, factor=1)


def of_single_stages(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """Each quantity moves a little: keeping the factor, and then giving it up. Then each moves far."""
    for stage in range(len(q)):
        for factor in (math.gcd(*q), 1):
            yield from _rescaled(problem, q, [stage], tuning.SHORT_MOVE, factor)
    for stage in range(1, len(q)):  # earns 0.8% on a small case of the release tests
        yield from _rescaled(problem, q, [stage], tuning.FAR_MOVE, math.gcd(*q))


def with_near_factors(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """The same multiples of a factor that is a little larger, or smaller."""
    factor = math.gcd(*q)
    stride = math.ceil(factor * (tuning.SHORT_MOVE - 1))
    if 2 * stride < factor:
        for other in (factor + stride, factor - stride):
            yield rounded(problem, [x // factor * other for x in q], other)


def with_other_factors(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """The nearest quantities with the factors 1, 2, 4, …. They often win, and other moves seldom reach them."""
    _, *of_retailers = q
    factor = 1
    while factor <= sorted(of_retailers)[int(tuning.FACTOR_QUANTILE * len(q))]:
        yield rounded(problem, q, factor)
        factor *= 2
    # All stages order alike, so that the warehouse only passes goods on. That earns 0.7%.
    if len(of_retailers) <= tuning.FEW_RETAILERS:
        for common in sorted({*q, round(q[0] / 2), round(q[0] / len(q))} - {0}):
            yield rounded(problem, [common] * len(q), common)


def extrapolated(problem: DistributionProblem, old: Quantities, new: Quantities) -> Quantities:
    """Go on from a move that has gained: each quantity changes once more by the same ratio, up to a limit."""
    factor = math.gcd(*new)
    most = tuning.FAR_MOVE
    ratios = [min(max(after / before, 1 / most), most) for before, after in zip(old, new, strict=True)]
    return tuple(around(allowed(problem, j, factor), new[j] * ratio)[0] for j, ratio in enumerate(ratios))


def _rescaled(
    problem: DistributionProblem, q: Quantities, stages: Collection[int], ratio: float, factor: int
) -> Iterator[Quantities]:
    """These stages' quantities rise, and then fall, by about this ratio, to multiples of `factor`.

    One that moves alone goes at least to its next such multiple. If several move, the warehouse's is fitted to them.
    """
    if len(stages) > 1:
        for change in (ratio, 1 / ratio):
            yield rounded(problem, [x * change if j in stages else x for j, x in enumerate(q)], factor)
        return
    (stage,) = stages
    own = q[stage]
    steps = allowed(problem, stage, factor)
    for wanted in (max(own * ratio, own + steps.step), min(own / ratio, own - steps.step)):
        yield *q[:stage], around(steps, wanted)[0], *q[stage + 1 :]
