"""What we compute for each printed claim. A finding holds no verdict: `claims` works that out."""

from typing import Any, NamedTuple

import pandas as pd

from ..causes import Cause

PARAMETERS = ["backorder_cost", *(f"{symbol}{j}" for symbol in "hLk" for j in "123")]  # that Group 1 varies


class Suspicion(NamedTuple):
    """A cause that might explain a difference, and the value that we get by assuming it."""

    cause: Cause
    value: Any
    note: str = ""


class Finding(NamedTuple):
    """Our value for one claim; None if it cannot be checked."""

    id: str
    computed: Any
    note: str = ""
    suspicions: tuple[Suspicion, ...] = ()


def distinct(columns: dict[str, pd.Series]) -> dict[str, set[float]]:
    """The values that each labelled column takes, whether its cells are numbers or lists of them."""
    return {label: set(column.explode().astype(float).round(9)) for label, column in columns.items()}
