"""Values written as a reader would write them, and whether one agrees with a printed one to the digits printed."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[+-]\d+)?)")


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
        *others, last = map(show, sorted(value))
        return f"{', '.join(others)} or {last}" if others else last
    return f"({', '.join(map(show, value))})"


def decimals(printed: str) -> int:
    """The digits after the point."""
    return len(printed.partition(".")[2])


def agrees(printed: str, value: Any) -> bool:
    """True if the words are the same, and every number is within half a unit of its last printed digit."""
    theirs, ours = _NUMBER.split(printed), _NUMBER.split(show(value))
    return theirs[::2] == ours[::2] and all(
        abs(float(a) - float(b)) <= 0.5 * 10 ** -decimals(a) * (1 + 1e-6)
        for a, b in zip(theirs[1::2], ours[1::2], strict=True)
    )


def rounded(value: str, printed: str) -> str:
    """A number with one digit more than the paper prints; anything else as it is."""
    digits = decimals(printed) + 1
    return f"{float(value):.{digits}f}" if _NUMBER.fullmatch(value) and decimals(value) > digits else value
