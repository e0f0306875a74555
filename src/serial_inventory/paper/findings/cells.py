"""Each computed cell of Tables 1–4, and the slips that could explain a different one."""

import math
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .. import results
from ..contents import PRINTED_TABLES
from ..digits import agrees, decimals
from ..tables import is_result, rows_of
from . import PARAMETERS, Cause, Finding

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
                causes = () if same else tuple(_causes(column, printed, case, group1))
                yield statement, Finding(statement["id"], case[column], causes=causes)


def _causes(column: str, printed: pd.Series, case: pd.Series, group1: pd.DataFrame) -> Iterator[Cause]:
    if "error" in printed:
        apart = case.to_dict() | {
            "heuristic_cost": case["heuristic1-ties-apart_cost"],
            "error": case["heuristic1-ties-apart_error"],
            **{f"heuristic_{x}{j}": case[f"apart_{x}{j}"] for x in "rq" for j in "123"},
        }
        if all(agrees(printed[key], apart[key]) for key in filter(is_result, printed.index)):
            yield Cause(
                apart[column],
                "Keeping stages with equal k/h in separate clusters gives this whole printed row. "
                "Every other row in which the rule matters merges them.",
            )
    else:
        neighbours = group1[(group1[PARAMETERS] != case[PARAMETERS]).sum(axis=1) == 1]
        for _, other in neighbours.iterrows():
            if all(agrees(printed[cost], other[cost]) for cost in _COSTS):
                key = next(key for key in PARAMETERS if other[key] != case[key])
                yield Cause(
                    other[column],
                    f"Both printed costs are those of the case with {key} = {other[key]:g} in place of "
                    f"{case[key]:g}, so the row was probably taken from that case.",
                )
    digits = decimals(printed[column])
    if digits:
        yield Cause(math.floor(case[column] * 10**digits) / 10**digits, "The last digit is cut off, not rounded.")
    swapped = "Two digits of the heuristic cost are swapped, and the printed error follows from that cost."
    if "error" in printed and _is_transposed(printed.heuristic_cost, f"{case.heuristic_cost:.4f}"):
        typed = float(printed.heuristic_cost)
        yield Cause(
            {"heuristic_cost": typed, "error": 100 * (typed / case.optimal_cost - 1)}.get(column, math.nan),
            swapped,
        )


def _is_transposed(a: str, b: str) -> bool:
    return a != b and any(a == b[:i] + b[i + 1] + b[i] + b[i + 2 :] for i in range(len(b) - 1))
