"""Each computed cell of Tables 1–4, and the slips that could explain a different one."""

import math
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .. import causes, results
from ..contents import PRINTED_TABLES
from ..digits import agrees, decimals
from ..tables import is_result, rows_of
from . import PARAMETERS, Finding, Suspicion

_COSTS = ["optimal_cost", "heuristic_cost"]


def statements_and_findings(published: Path) -> Iterator[tuple[dict[str, str], Finding]]:
    """Yield what each cell says, and what we find."""
    group1 = results.three_stage_cases("group1")
    for name in PRINTED_TABLES:
        theirs, ours = rows_of(name, published)
        for (_, printed), (_, case) in zip(theirs.iterrows(), ours.iterrows(), strict=True):
            for column in filter(is_result, theirs.columns):
                statement = {
                    "id": f"{name}.{printed.row}.{column}",
                    "where": f"Table {name[-1]}, row {printed.row}",
                    "description": "Error (%)" if column == "error" else column.replace("_", " ").capitalize(),
                    "published": printed[column],
                }
                same = agrees(printed[column], case[column])
                suspicions = () if same else tuple(_suspicions(column, printed, case, group1))
                yield statement, Finding(statement["id"], case[column], suspicions=suspicions)


def _suspicions(column: str, printed: pd.Series, case: pd.Series, group1: pd.DataFrame) -> Iterator[Suspicion]:
    has_policies = "error" in printed  # Tables 1 and 2; the others print costs alone
    if has_policies:
        apart = _with_ties_apart(case)
        if all(agrees(printed[key], apart[key]) for key in filter(is_result, printed.index)):
            yield Suspicion(causes.TIES_APART, apart[column])
    else:
        neighbours = group1[(group1[PARAMETERS] != case[PARAMETERS]).sum(axis=1) == 1]
        for _, other in neighbours.iterrows():
            if all(agrees(printed[cost], other[cost]) for cost in _COSTS):
                key = next(key for key in PARAMETERS if other[key] != case[key])
                note = f"That case has {key} = {other[key]:g} in place of {case[key]:g}."
                yield Suspicion(causes.OTHER_CASE, other[column], note)
    if digits := decimals(printed[column]):
        yield Suspicion(causes.CUT_OFF, math.floor(case[column] * 10**digits) / 10**digits)
    if has_policies and _is_transposed(printed.heuristic_cost, f"{case.heuristic_cost:.4f}"):
        typed = float(printed.heuristic_cost)
        following = {"heuristic_cost": typed, "error": 100 * (typed / case.optimal_cost - 1)}
        if column in following:
            yield Suspicion(causes.SWAPPED_DIGITS, following[column])


def _with_ties_apart(case: pd.Series) -> dict:
    """The row as it would be under the other rule for ties."""
    policy = {f"heuristic_{x}{j}": case[f"apart_{x}{j}"] for x in "rq" for j in "123"}
    costs = {"heuristic_cost": case["heuristic1-ties-apart_cost"], "error": case["heuristic1-ties-apart_error"]}
    return case.to_dict() | policy | costs


def _is_transposed(a: str, b: str) -> bool:
    return a != b and any(a == b[:i] + b[i + 1] + b[i] + b[i + 2 :] for i in range(len(b) - 1))
