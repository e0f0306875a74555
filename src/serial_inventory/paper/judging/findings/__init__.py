"""What we compute for each printed claim. A finding holds no verdict: `claims` works that out.

Each finding has the id of a row of config/published/statements.csv, which says what the paper prints. A general
remark is stated there as a number of counterexamples, which should be 0.
"""

from typing import Any, NamedTuple

import pandas as pd

from ..causes import Cause

PARAMETERS = ["backorder_cost", "h1", "h2", "h3", "L1", "L2", "L3", "k1", "k2", "k3"]  # that Group 1 varies
_PARAMETER_DECIMALS = 9  # so that sums of parameters that differ only by rounding count as one value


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


def count(condition: Any) -> int:
    """In how many places an array or a column of truth values is true."""
    return int(condition.sum())


def distinct(columns: dict[str, pd.Series]) -> dict[str, set[float]]:
    """The values that each labelled column takes, whether its cells are numbers or lists of them."""
    values = {}
    for label, column in columns.items():
        numbers = column.explode().astype(float)
        values[label] = set(numbers.round(_PARAMETER_DECIMALS))
    return values
