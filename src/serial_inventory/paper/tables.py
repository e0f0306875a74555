"""Tables 1–4 with our values, footnoted where the paper prints others, and their twins for Group 3."""

import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..files.records import write_csv
from ..files.tables import Math, Noted, Table, write_table
from . import results
from .contents import PRINTED_TABLES, TABLES
from .digits import agrees, decimals
from .inputs import Inputs

_HEADINGS = {"row": "No.", "demand_rate": Math(r"\lambda"), "backorder_cost": Math("b"), "error": "Error (%)"}
_STAGE_COLUMN = re.compile(r"(?P<policy>\w+_)?(?P<symbol>\w)(?P<stage>\d)")  # such as k1 or optimal_q3
_SUPERSCRIPTS = {"optimal_": "^*", "heuristic_": "^s", None: ""}  # the paper's mark for each policy


class TableRows(NamedTuple):
    """A printed table and our results for it, row for row."""

    printed: pd.DataFrame  # as text
    ours: pd.DataFrame  # the case with each row's parameters; it has every printed column, and more


def is_result(column: str) -> bool:
    """Whether a column of a printed table is computed, and not a parameter."""
    return column.startswith(("optimal", "heuristic", "error"))


def rows_of(name: str, inputs: Inputs) -> TableRows:
    """Read the printed values of one of `TABLES`, and find our case for each of its rows."""
    table = TABLES[name]
    printed = results.printed(inputs, table.printed)
    parameters = [column for column in printed.columns if column != "row" and not is_result(column)]
    wanted = [table.unsaid | row for row in printed[parameters].astype(float).to_dict("records")]
    ours = results.first_having_each(results.three_stage_cases(inputs, table.study), wanted)
    ours["row"] = range(1, len(ours) + 1)
    return TableRows(printed, ours)


def formatted(name: str, rows: TableRows, *, inline: bool = False) -> Table:
    """Our values to the printed digits. Printed values that differ go in footnotes, or `inline` beside ours."""

    def cell(column: str, printed: str, value: float) -> str | Noted:
        magnitude = abs(value) if column == "error" else value  # rounding must not show an error of 0 as −0.00
        shown = f"{magnitude:.{decimals(printed)}f}"
        if name not in PRINTED_TABLES or agrees(printed, value):
            return shown
        if inline:
            return f"{shown} [{printed}]"
        return Noted(shown, f"Printed as {printed}.")

    columns = list(rows.printed.columns)
    cells = []
    for printed, ours in zip(rows.printed.to_dict("records"), rows.ours[columns].to_dict("records"), strict=True):
        cells.append([cell(column, printed[column], ours[column]) for column in columns])

    groups = _column_groups(columns)
    headings = [_heading(column, grouped=bool(groups)) for column in columns]
    caption = TABLES[name].caption
    if inline:
        caption += " In brackets: the printed value, where it differs."
    return Table(headings, cells, caption, groups=groups)


def _column_groups(columns: list[str]) -> list[tuple[str, int]]:
    """The headings over runs of columns, with their widths. Tables 3 and 4, which print costs alone, have none."""
    if "error" not in columns:
        return []
    parameters = [column for column in columns if not is_result(column)]
    optimal = [column for column in columns if column.startswith("optimal")]
    heuristic = [column for column in columns if column.startswith(("heuristic", "error"))]
    return [("", len(parameters)), ("Optimal", len(optimal)), ("Heuristic I", len(heuristic))]


def _heading(column: str, *, grouped: bool) -> str:
    """A column's heading in the paper's notation. If it is `grouped`, the heading above says whose cost it is."""
    match = _STAGE_COLUMN.fullmatch(column)
    if match:
        return Math(f"{match['symbol']}_{match['stage']}{_SUPERSCRIPTS[match['policy']]}")
    if column in _HEADINGS:
        return _HEADINGS[column]
    if grouped:
        return "Cost"
    return column.replace("_", " ").capitalize()


def write_paper_table(name: str, inputs: Inputs, csv: Path, typeset: list[Path]) -> None:
    """Write one of `TABLES` as CSV, and as Markdown and LaTeX."""
    rows = rows_of(name, inputs)
    write_csv(csv, rows.ours[rows.printed.columns].to_dict("records"))
    write_table(typeset, formatted(name, rows))
