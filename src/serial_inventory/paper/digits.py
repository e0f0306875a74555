"""Values written as a reader would write them, and whether one agrees with a printed one to the digits printed."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?")
_LEEWAY = 1 + 1e-6  # on the tolerance, so that a value exactly halfway may be printed rounded either way


def show(value: Any) -> str:
    """A truth value, a number, a set of alternatives, a list by stage, or a mapping from labels to any of these.

    >>> show({"b": {50, 10}, "q": [33, 33], "the remark": True})
    'b = 10 or 50; q = (33, 33); the remark = holds'
    """
    if isinstance(value, bool | np.bool_):
        return "holds" if value else "fails"
    if isinstance(value, Real):
        return f"{float(value) + 0:.10g}"  # + 0 turns −0 into 0
    if isinstance(value, Mapping):
        return "; ".join(f"{label} = {show(part)}" for label, part in value.items())
    if isinstance(value, set):
        *others, last = [show(member) for member in sorted(value)]
        if not others:
            return last
        return f"{', '.join(others)} or {last}"
    return f"({', '.join(map(show, value))})"


def decimals(printed: str) -> int:
    """How many digits a printed number has after its point."""
    _, _, fraction = printed.partition(".")
    return len(fraction)


def agrees(printed: str, value: Any) -> bool:
    """True if the words are the same, and every number is within half a unit of its last printed digit."""
    shown = show(value)
    if _NUMBER.split(printed) != _NUMBER.split(shown):  # the words between the numbers
        return False
    for theirs, ours in zip(_NUMBER.findall(printed), _NUMBER.findall(shown), strict=True):
        half_a_unit = 0.5 * 10 ** -decimals(theirs)
        if abs(float(theirs) - float(ours)) > half_a_unit * _LEEWAY:
            return False
    return True


def rounded(value: str, printed: str) -> str:
    """A number with at most one digit more than the paper prints; anything else as it is."""
    digits = decimals(printed) + 1
    if _NUMBER.fullmatch(value) and decimals(value) > digits:
        return f"{float(value):.{digits}f}"
    return value
