"""Tables 1–4 with our values, footnoted where the paper prints others, and their twins for Group 3."""

import re
from pathlib import Path

import pandas as pd

from ..files.tables import Math, Noted, Table, write_csv, write_table
from . import results
from .digits import agrees, decimals

_GROUP1 = {"backorder_cost": 50, "demand_rate": 5}
# The study, the printed table whose rows it follows, what those rows leave unsaid, and the caption.
TABLES: dict[str, tuple[str, str, dict, str]] = {
    "table1": (
        "group2",
        "table1",
        {"name": "table1"},
        "Optimal and heuristic policies; k2 = 10, all h = L = 1.",
    ),
    "table2": (
        "group2",
        "table2",
        {"name": "table2"},
        "Optimal and heuristic policies; b = 30, all h = L = 1.",
    ),
    "table3": (
        "group1",
        "table3",
        _GROUP1 | {"L1": 2, "L2": 2, "L3": 2},
        "Cost when one echelon holding cost is cut; b = 50, demand rate 5, all L = 2.",
    ),
    "table4": (
        "group1",
        "table4",
        _GROUP1 | {"h1": 1, "h2": 1, "h3": 1},
        "Cost when one lead time is cut; b = 50, demand rate 5, all h = 1.",
    ),
    "group3_table1": (
        "group3",
        "table1",
        {"name": "table1"},
        "Table 1 with geometric order sizes of mean 5.",
    ),
    "group3_table2": (
        "group3",
        "table2",
        {"name": "table2"},
        "Table 2 with geometric order sizes of mean 5.",
    ),
}
_HEADINGS = {"row": "No.", "demand_rate": Math(r"\lambda"), "backorder_cost": Math("b"), "error": "Error (%)"}


def is_result(column: str) -> bool:
    """Whether a column of a printed table is computed, and not a parameter."""
    return column.startswith(("optimal", "heuristic", "error"))


def rows_of(name: str, published: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The printed table, and our case for each of its rows."""
    study, layout, unsaid, _ = TABLES[name]
    theirs, cases = results.printed(published, layout), results.three_stage_cases(study)
    parameters = theirs[[column for column in theirs.columns[1:] if not is_result(column)]].astype(float)
    ours = pd.concat(results.having(cases, **unsaid, **row).head(1) for row in parameters.to_dict("records"))
    return theirs, ours.reset_index(drop=True).assign(row=range(1, len(ours) + 1))


def formatted(name: str, theirs: pd.DataFrame, ours: pd.DataFrame, *, inline: bool = False) -> Table:
    """Our values to the printed digits. Printed values that differ go in footnotes, or `inline` beside ours."""

    def cell(column: str, text: str, value: float) -> str | Noted:
        shown = f"{abs(value) if column == 'error' else value:.{decimals(text)}f}"
        if name.startswith("group3") or agrees(text, value):
            return shown
        return f"{shown} [{text}]" if inline else Noted(shown, f"Printed as {text}.")

    columns = list(theirs.columns)
    rows = [[cell(c, theirs.at[i, c], ours.at[i, c]) for c in columns] for i in theirs.index]
    parameters = sum(not is_result(column) for column in columns)
    groups = [("", parameters), ("Optimal", 7), ("Heuristic I", 8)] if "error" in columns else []
    caption = TABLES[name][3] + (" In brackets: the printed value, where it differs." if inline else "")
    return Table([_heading(column, bool(groups)) for column in columns], rows, caption, groups=groups)


def _heading(column: str, grouped: bool) -> str:
    if match := re.fullmatch(r"(\w+_)?(\w)(\d)", column):
        return Math(f"{match[2]}_{match[3]}" + {"optimal_": "^*", "heuristic_": "^s", None: ""}[match[1]])
    return _HEADINGS.get(column) or ("Cost" if grouped else column.replace("_", " ").capitalize())


def write(printed: str, path: str) -> None:
    """Write one table as CSV, Markdown and LaTeX."""
    name = Path(path).stem
    theirs, ours = rows_of(name, str(Path(printed).parent))
    write_csv(path, ours[theirs.columns].to_dict("records"))
    write_table(Path(path).with_suffix(""), formatted(name, theirs, ours))
