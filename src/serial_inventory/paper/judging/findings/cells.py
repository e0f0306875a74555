"""Each computed cell of Tables 1–4, and the slips that could explain a different one."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ... import results
from ...comparison import percent_above
from ...contents import PRINTED_TABLES
from ...digits import agrees, decimals
from ...displays.table_layout import is_result
from ...displays.tables import rows_of
from ...inputs import Inputs
from .. import causes
from . import PARAMETERS, Finding, Suspicion

PrintedRow = dict[str, str]  # by column
OurRow = dict[str, Any]  # a row of `results.three_stage_cases`


def statements_and_findings(inputs: Inputs) -> Iterator[tuple[dict[str, str], Finding]]:
    """Yield what each cell says, in the form of a row of statements.csv, and what we find."""
    group1 = results.three_stage_cases(inputs, "group1")
    for name in PRINTED_TABLES:
        rows = rows_of(name, inputs)
        for printed, ours in zip(rows.printed.to_dict("records"), rows.ours.to_dict("records"), strict=True):
            for column in filter(is_result, printed):
                statement = _statement(name, printed, column)
                suspicions: tuple[Suspicion, ...] = ()
                if not agrees(printed[column], ours[column]):
                    suspicions = tuple(_suspicions(column, printed, ours, group1))
                yield statement, Finding(statement["id"], ours[column], suspicions=suspicions)


def _statement(table: str, printed: PrintedRow, column: str) -> dict[str, str]:
    """One cell as a claim: its id, its place in the paper, what it is, and its printed value."""
    return {
        "id": f"{table}.{printed['row']}.{column}",
        "where": f"Table {table.removeprefix('table')}, row {printed['row']}",
        "description": "Error (%)" if column == "error" else column.replace("_", " ").capitalize(),
        "published": printed[column],
    }


def _suspicions(column: str, printed: PrintedRow, ours: OurRow, group1: pd.DataFrame) -> Iterator[Suspicion]:
    """The slips to try on a cell that differs. The first that gives the printed value is taken for its cause."""
    has_policies = "error" in printed  # Tables 1 and 2; the others print costs alone
    if has_policies:
        yield from _ties_kept_apart(column, printed, ours)
        yield from _cut_off(column, printed, ours)
        yield from _swapped_digits(column, printed, ours)
    else:
        yield from _other_case(column, printed, ours, group1)
        yield from _cut_off(column, printed, ours)


def _ties_kept_apart(column: str, printed: PrintedRow, ours: OurRow) -> Iterator[Suspicion]:
    """Suspect the other rule for ties in k/h, if it gives the whole printed row."""
    apart = dict(ours)
    for stage in results.STAGES:
        apart[f"heuristic_r{stage}"] = ours[f"apart_r{stage}"]
        apart[f"heuristic_q{stage}"] = ours[f"apart_q{stage}"]
    apart["heuristic_cost"] = ours["heuristic1-ties-apart_cost"]
    apart["error"] = ours["heuristic1-ties-apart_error"]
    if _gives_whole_row(printed, apart):
        yield Suspicion(causes.TIES_APART, apart[column])


def _other_case(column: str, printed: PrintedRow, ours: OurRow, group1: pd.DataFrame) -> Iterator[Suspicion]:
    """Suspect each case of Group 1 that differs from the row's own in one parameter, and has both printed costs."""
    differs = group1[PARAMETERS] != [ours[name] for name in PARAMETERS]
    neighbours = group1[differs.sum(axis="columns") == 1]
    for other in neighbours.to_dict("records"):
        if _gives_whole_row(printed, other):
            (changed,) = [name for name in PARAMETERS if other[name] != ours[name]]
            note = f"That case has {changed} = {other[changed]:g} in place of {ours[changed]:g}."
            yield Suspicion(causes.OTHER_CASE, other[column], note)


def _cut_off(column: str, printed: PrintedRow, ours: OurRow) -> Iterator[Suspicion]:
    """Suspect that a number with decimals was rounded down."""
    digits = decimals(printed[column])
    if digits > 0:
        scale = 10**digits
        yield Suspicion(causes.CUT_OFF, math.floor(ours[column] * scale) / scale)


def _swapped_digits(column: str, printed: PrintedRow, ours: OurRow) -> Iterator[Suspicion]:
    """Suspect that the heuristic's cost was mistyped, and the error then worked out from the mistyped cost."""
    if not _is_transposed(printed["heuristic_cost"], f"{ours['heuristic_cost']:.4f}"):
        return
    mistyped = float(printed["heuristic_cost"])
    if column == "heuristic_cost":
        yield Suspicion(causes.SWAPPED_DIGITS, mistyped)
    elif column == "error":
        yield Suspicion(causes.SWAPPED_DIGITS, percent_above(mistyped, ours["optimal_cost"]))


def _gives_whole_row(printed: PrintedRow, candidate: OurRow) -> bool:
    """Whether every computed cell of a printed row agrees with the candidate's."""
    return all(agrees(printed[column], candidate[column]) for column in printed if is_result(column))


def _is_transposed(typed: str, correct: str) -> bool:
    """Whether the two texts differ by a swap of two neighbouring characters."""
    if typed == correct:
        return False
    for i in range(len(correct) - 1):
        swapped = correct[:i] + correct[i + 1] + correct[i] + correct[i + 2 :]
        if typed == swapped:
            return True
    return False
