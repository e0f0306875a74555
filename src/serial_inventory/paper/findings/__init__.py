"""What we compute for each printed claim. A finding holds no verdict: `claims` works that out."""

from typing import Any, NamedTuple

PARAMETERS = ["backorder_cost", *(f"{symbol}{j}" for symbol in "hLk" for j in "123")]  # that Group 1 varies
DIVIDED = (
    "Dividing the errors of the cases with b = 10 by 100 gives the printed result. We infer that those "
    "errors entered the paper's statistics as fractions among percentages; we have not seen its code."
)


class Cause(NamedTuple):
    """A suspected reason for a difference, and the value that we get by assuming it."""

    value: Any
    text: str


class Finding(NamedTuple):
    """Our value for one claim; None if it cannot be checked."""

    id: str
    computed: Any
    note: str = ""
    causes: tuple[Cause, ...] = ()


def distinct(*columns: Any) -> list[list[float]]:
    """The values that each column takes, whether its cells are numbers or lists of them."""
    return [sorted(set(column.explode().astype(float).round(9))) for column in columns]
