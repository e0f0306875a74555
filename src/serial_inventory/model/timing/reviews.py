"""Review periods must nest: of any two, one is a multiple of the other. A period of 0 means at any time."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import accumulate, pairwise

from ..limits import MAX_PERIOD_RATIO
from ..time_units import QuotingError, TimeUnits
from .durations import ROUNDING

_SLIP = 0.02  # of a period; that covers 0.1667 beside 0.0833, and a month beside 30 days


def _too_far_apart(periods: Sequence[float], shorter: int, longer: int, time_units: TimeUnits) -> str:
    """Word the error of the stage with the index `longer`, whose period dwarfs that of the other."""
    here, there = (time_units.quote("review_period", periods[stage], digits=12) for stage in (longer, shorter))
    reason = f"its review period of {here} is over {MAX_PERIOD_RATIO:,} times the {there} of stage {shorter + 1}"
    return f"{reason}; if both are right, leave the shorter one blank, for continuous review"


def _do_not_nest(periods: Sequence[float], first: int, last: int, time_units: TimeUnits) -> str:
    """Word the error of the stage with the index `last`, whose period clashes with that of the earlier one."""
    unit = time_units.of("review_period")
    typed = [period / unit.length for period in periods]
    clash = f"neither of {typed[last]:.10g} here and {typed[first]:.10g} at stage {first + 1}"
    advice = f"{_nearest_that_nest(typed)} {unit.plural}".strip()
    return f"review periods must nest, but {clash} is a multiple of the other; {advice}"


def _nearest_that_nest(periods: Sequence[float]) -> str:
    """Advice on which of the periods to change, so that all of them nest."""
    given = sorted(set(filter(None, periods)))
    if len(given) == 2:
        shorter, longer = given
        ratio = longer / shorter
        if abs(ratio - round(ratio)) < _SLIP:
            return f"in place of {shorter:.10g}, try {longer / round(ratio):.12g}"
        if ratio < 2:
            return f"give both {shorter:.10g}, or both {longer:.10g}"
        return f"in place of {longer:.10g}, try {math.floor(ratio) * shorter:.12g} or {math.ceil(ratio) * shorter:.12g}"
    nested = accumulate(given, lambda below, period: below * max(round(period / below), 1))
    changed = {period: new for period, new in zip(given, nested, strict=True) if not math.isclose(period, new)}
    old = " and ".join(f"{period:.10g}" for period in changed)
    return f"in place of {old}, try " + " and ".join(f"{period:.12g}" for period in changed.values())


def require_nested_periods(periods: Sequence[float], stages: Iterable[int]) -> None:
    """Of any two of these stages that have a period, one's must be a multiple of the other's."""
    rising = sorted((stage for stage in stages if periods[stage]), key=periods.__getitem__)
    for shorter, longer in pairwise(rising):
        if periods[longer] > MAX_PERIOD_RATIO * periods[rising[0]]:
            raise QuotingError(partial(_too_far_apart, periods, rising[0], longer), longer + 1)
        if not divides(periods[shorter], periods[longer]):
            first, last = sorted([shorter, longer])
            raise QuotingError(partial(_do_not_nest, periods, first, last), last + 1)


def divides(shorter: float, longer: float) -> bool:
    """Whether one period is a multiple of another, but for rounding."""
    ratio = longer / shorter
    return ratio > 0.5 and abs(ratio - round(ratio)) <= ROUNDING
