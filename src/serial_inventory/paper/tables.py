"""Tables 1–4 with our values, footnoted where the paper prints others, and their twins for Group 3."""

import re
from pathlib import Path

import pandas as pd

from ..files.records import write_csv
from ..files.tables import Math, Noted, Table, write_table
from . import results
from .contents import PRINTED_TABLES, TABLES
from .digits import agrees, decimals

_HEADINGS = {"row": "No.", "demand_rate": Math(r"\lambda"), "backorder_cost": Math("b"), "error": "Error (%)"}


def is_result(column: str) -> bool:
    """Whether a column of a printed table is computed, and not a parameter."""
    return column.startswith(("optimal", "heuristic", "error"))


def rows_of(name: str, published: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The printed table, and our case for each of its rows."""
    table = TABLES[name]
    theirs, cases = results.printed(published, table.printed), results.three_stage_cases(table.study)
    parameters = theirs[[column for column in theirs.columns[1:] if not is_result(column)]].astype(float)
    ours = pd.concat(results.having(cases, **table.unsaid, **row).head(1) for row in parameters.to_dict("records"))
    return theirs, ours.reset_index(drop=True).assign(row=range(1, len(ours) + 1))


def formatted(name: str, theirs: pd.DataFrame, ours: pd.DataFrame, *, inline: bool = False) -> Table:
    """Our values to the printed digits. Printed values that differ go in footnotes, or `inline` beside ours."""

    def cell(column: str, text: str, value: float) -> str | Noted:
        shown = f"{abs(value) if column == 'error' else value:.{decimals(text)}f}"
        if name not in PRINTED_TABLES or agrees(text, value):
            return shown
        return f"{shown} [{text}]" if inline else Noted(shown, f"Printed as {text}.")

    columns = list(theirs.columns)
    rows = [[cell(c, theirs.at[i, c], ours.at[i, c]) for c in columns] for i in theirs.index]
    parameters = sum(not is_result(column) for column in columns)
    groups = [("", parameters), ("Optimal", 7), ("Heuristic I", 8)] if "error" in columns else []
    caption = TABLES[name].caption + (" In brackets: the printed value, where it differs." if inline else "")
    return Table([_heading(column, bool(groups)) for column in columns], rows, caption, groups=groups)


def _heading(column: str, grouped: bool) -> str:
    if match := re.fullmatch(r"(\w+_)?(\w)(\d)", column):
        return Math(f"{match[2]}_{match[3]}" + {"optimal_": "^*", "heuristic_": "^s", None: ""}[match[1]])
    return _HEADINGS.get(column) or ("Cost" if grouped else column.replace("_", " ").capitalize())


def write_paper_table(path: Path, published: Path) -> None:
    """Write one table as CSV, Markdown and LaTeX."""
    name = path.stem
    theirs, ours = rows_of(name, published)
    write_csv(path, ours[theirs.columns].to_dict("records"))
    write_table(path.with_suffix(""), formatted(name, theirs, ours))
