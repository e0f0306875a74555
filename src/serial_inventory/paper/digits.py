"""Whether a computed value agrees with a printed one, to the digits printed."""

from numbers import Real
from typing import Any

import numpy as np


def show(value: Any) -> str:
    """A number, a truth value, a list of numbers, or a list of such lists, as `claims.csv` holds it."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Real):
        return f"{float(value) + 0:.10g}"
    parts = list(value)
    return (" " if all(isinstance(part, Real) for part in parts) else "; ").join(map(show, parts))


def decimals(printed: str) -> int:
    """The digits after the point."""
    return len(printed.partition(".")[2])


def agrees(printed: str, value: Any) -> bool:
    """True if every number is within half a unit of its last printed digit."""
    theirs, ours = (text.replace(";", " ;").split() for text in (printed, show(value)))

    def close(a: str, b: str) -> bool:
        try:
            return abs(float(a) - float(b)) <= 0.5 * 10 ** -decimals(a) * (1 + 1e-6)
        except ValueError:
            return a == b

    return len(theirs) == len(ours) and all(map(close, theirs, ours))
