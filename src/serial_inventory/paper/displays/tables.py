"""Tables 1–4 with our values, footnoted where the paper prints others, and their twins for Group 3."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...files.records import write_csv
from ...files.tables import Noted, Table, write_table
from .. import results
from ..contents import PRINTED_TABLES, TABLES
from ..digits import agrees
from ..inputs import Inputs
from .table_layout import Layout

_LABELS = {"heuristic": "Heuristic I"}
_ERROR = {"error": "heuristic_error"}  # the one column that a layout names otherwise than the printed tables


class TableRows(NamedTuple):
    """A printed table and our results for it, row for row."""

    printed: pd.DataFrame  # as text
    ours: pd.DataFrame  # the case with each row's parameters; it has every printed column, and more


def rows_of(name: str, inputs: Inputs) -> TableRows:
    """Read the printed values of one of `TABLES`, and find our case for each of its rows."""
    table = TABLES[name]
    printed = results.printed(inputs, table.printed)
    return TableRows(printed, Layout(table, printed, _LABELS).rows(results.three_stage_cases(inputs, table.study)))


def formatted(name: str, rows: TableRows, *, inline: bool = False) -> Table:
    """Our values to the printed digits. Printed values that differ go in footnotes, or `inline` beside ours."""
    printed, ours = (frame.rename(columns=_ERROR) for frame in rows)

    def compared(place: int, column: str, shown: str) -> str | Noted:
        theirs = printed[column][place]
        if name not in PRINTED_TABLES or agrees(theirs, ours[column][place]):
            return shown
        return f"{shown} [{theirs}]" if inline else Noted(shown, f"Printed as {theirs}.")

    (table,) = Layout(TABLES[name], rows.printed, _LABELS).tables(ours, compared)
    if inline:
        return replace(table, caption=(*table.caption, " In brackets: the printed value, where it differs."))
    return table


def write_paper_table(name: str, inputs: Inputs, csv: Path, typeset: list[Path]) -> None:
    """Write one of `TABLES` as CSV, and as Markdown and LaTeX."""
    rows = rows_of(name, inputs)
    write_csv(csv, rows.ours[rows.printed.columns].to_dict("records"))
    write_table(typeset, formatted(name, rows))
