"""The order quantities that a solver may choose in a distribution network, and the neighbours of given ones."""

import math
from collections.abc import Iterator, Sequence

from ...model.lot_rules import NO_MAXIMUM, around
from ...model.problem.kinds import DistributionProblem
from . import tuning

Quantities = tuple[int, ...]  # the warehouse's, and then the retailers'


def rounded(problem: DistributionProblem, wanted: Sequence[float], factor: int = 1) -> Quantities:
    """The nearest quantities that keep the lot rules. The retailers' are multiples of `factor` where those allow.

    The warehouse's is a multiple of what the retailers' have in common, since it then holds no odd remainders; unless
    its own lot rules would make that dearer than the remainders are.
    """
    of_retailers = [around(_allowed(problem, j, factor), wanted[j])[0] for j in range(1, len(wanted))]
    common = math.gcd(*of_retailers)

    def steady_cost(q: int) -> float:
        """In units of h₀/2, if the quantity wanted is the economic one. Stock moves in steps of the common divisor."""
        return wanted[0] ** 2 / q + q - math.gcd(q, common)

    fitting = around(_allowed(problem, 0, common), wanted[0])[0]
    free = around(_allowed(problem, 0, 1), wanted[0])[0]
    return min(fitting, free, key=steady_cost), *of_retailers


def with_common_factors(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """The nearest quantities with each of many common factors. They often win, and single moves seldom reach them."""
    are_few = len(problem.retailers) <= tuning.FEW_RETAILERS
    if are_few:
        largest = int(tuning.LARGEST_FACTOR * max(q[1:]))
    else:
        largest = sorted(q[1:])[int(tuning.FACTOR_QUANTILE * len(q))]
    factor = 1
    while factor <= largest:
        yield rounded(problem, q, factor)
        factor += 1 + (factor // tuning.FACTOR_GROWTH if are_few else factor)
    if are_few:  # all stages order alike, so that the warehouse only passes goods on
        for common in sorted({*q, round(q[0] / 2), round(q[0] / len(q))} - {0}):
            yield rounded(problem, [common] * len(q), common)


def far_neighbours(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """Long moves of the warehouse, and of all the retailers. They can cross a ridge to another kind of policy."""
    factor = math.gcd(*q)
    for ratio in tuning.FAR_WAREHOUSE_RATIOS:
        yield around(_allowed(problem, 0, factor), ratio * q[0])[0], *q[1:]
    for ratio in tuning.FAR_RETAILER_RATIOS:
        yield rounded(problem, [q[0], *(ratio * x for x in q[1:])], factor)


def rescaled(problem: DistributionProblem, q: Quantities, share: float) -> Iterator[Quantities]:
    """The warehouse's quantity, and those of all the retailers together, move up and down by about this share."""
    factor = math.gcd(*q)
    for direction in (1, -1):
        yield _moved(problem, q, 0, direction, factor, share)
        scaled = [x * (1 + direction * share) for x in q[1:]]
        yield rounded(problem, [q[0], *scaled], factor)
        if factor > max(1, tuning.SHORT_MOVE * q[0]):  # the best may then lie between its multiples
            yield _moved(problem, q, 0, direction, 1, tuning.SHORT_MOVE)


def extrapolated(problem: DistributionProblem, old: Quantities, new: Quantities) -> Quantities:
    """Go on from a move that has gained: each quantity changes once more by the same ratio, up to a limit."""
    factor = math.gcd(*new)
    most = tuning.MOST_EXTRAPOLATION
    ratios = [min(max(after / before, 1 / most), most) for before, after in zip(old, new, strict=True)]
    return tuple(around(_allowed(problem, j, factor), new[j] * ratio)[0] for j, ratio in enumerate(ratios))


def staggered(
    problem: DistributionProblem, q: Quantities, factor: int, direction: int, least_steps: int, share: float
) -> Quantities:
    """Every other retailer's quantity rises and the rest fall, so that the warehouse's orders change little in all.

    Each moves by about this share, and at least by so many of its allowed multiples of `factor`.
    """
    moved = [q[0]]
    for stage in range(1, len(q)):
        allowed = _allowed(problem, stage, factor)
        if (direction > 0) == (stage % 2 == 0):
            wanted = max(q[stage] * (1 + share), q[stage] + least_steps * allowed.step)
        else:
            wanted = min(q[stage] / (1 + share), q[stage] - least_steps * allowed.step)
        moved.append(around(allowed, wanted)[0])
    return tuple(moved)


def other_neighbours(problem: DistributionProblem, q: Quantities) -> Iterator[Quantities]:
    """The moves of half of the retailers, of the common factor, and last of single stages."""
    factor = math.gcd(*q)
    are_few = len(problem.retailers) <= tuning.FEW_RETAILERS
    if not are_few:  # the larger half of the retailers, and then the smaller; they come by falling demand
        half = len(q) // 2
        for members in (range(1, 1 + half), range(1 + half, len(q))):
            for direction in (1, -1):
                growth = 1 + direction * tuning.LONG_MOVE
                yield rounded(problem, [x * growth if j in members else x for j, x in enumerate(q)], factor)

    stride = 1 + factor // tuning.FACTOR_MOVE
    for other in (factor + stride, factor - stride, 2 * factor, factor // 2):
        if other <= 0:
            continue
        if 2 * abs(other - factor) < factor:  # the same multiples of a factor that is near
            yield rounded(problem, [x // factor * other for x in q], other)
        yield rounded(problem, q, other)

    for stage in range(len(q)):
        for direction in (1, -1):
            keeping_factor = _moved(problem, q, stage, direction, factor, tuning.SHORT_MOVE)
            yield keeping_factor
            if not are_few:
                continue
            by_least = _moved(problem, q, stage, direction, 1, 0.0)
            if stage > 0:  # with the warehouse following
                yield rounded(problem, keeping_factor)
                yield rounded(problem, by_least)
            if factor > 1:
                yield by_least


def _moved(
    problem: DistributionProblem, q: Quantities, stage: int, direction: int, factor: int, share: float
) -> Quantities:
    """Move one stage's quantity by about this share, and at least to the next allowed multiple of `factor`."""
    allowed = _allowed(problem, stage, factor)
    wanted = q[stage] + direction * max(allowed.step, share * q[stage])
    return (*q[:stage], around(allowed, wanted)[0], *q[stage + 1 :])


def _allowed(problem: DistributionProblem, stage: int, factor: int) -> range:
    """A stage's quantities that suit its lot rules and its order sizes: the multiples of `factor`, if any do."""
    needed = 1 if stage == 0 else problem.retailers[stage - 1].demand.common_factor
    wanted = math.lcm(factor, needed)
    if problem.lot_rules is None:
        return range(wanted, NO_MAXIMUM + 1, wanted)
    return problem.lot_rules.allowed(stage, wanted) or problem.lot_rules.allowed(stage, needed)
