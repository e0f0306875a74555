"""The rows and columns of Tables 1–4, for any methods.

Tables 1 and 2 set one method's policies beside the optimal ones, so each method gets a table of its own. Tables 3 and 4
have a column of costs for each.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from ...files.tables import Math, Noted, Table
from .. import results
from ..contents import PaperTable

Annotate = Callable[[int, str, str], str | Noted]  # from a row's place, a column and the cell's text, to the cell

_HEADINGS = {"row": "No.", "demand_rate": Math(r"\lambda"), "backorder_cost": Math("b")}
_STAGE_SYMBOL = re.compile(r"(\w)(\d)$")  # at the end of a column's name, such as k1 or optimal_q3


def is_result(column: str) -> bool:
    """Whether a column of a printed table is computed, and not a parameter."""
    return column.startswith(("optimal", "heuristic", "error"))


@dataclass(frozen=True)
class Layout:
    """A printed table, of which only the parameters are used, and the methods to show in it."""

    table: PaperTable
    printed: pd.DataFrame  # as text
    labels: dict[str, str]  # by the prefix of each method's columns

    def rows(self, cases: pd.DataFrame) -> pd.DataFrame:
        """The case for each printed row, with its number in `row`. `cases` come from `results.by_stage`."""
        parameters = self.printed[self._parameters].drop(columns="row").astype(float)
        rows = results.first_having_each(cases, [self.table.unsaid | row for row in parameters.to_dict("records")])
        return rows.assign(row=range(1, len(rows) + 1))

    @property
    def columns(self) -> list[str]:
        """All that it shows, each once."""
        shown = [column for method in self._methods for column in self._columns_of(method)]
        return list(dict.fromkeys([*self._parameters, *self._optimal_columns, *shown]))

    def tables(self, rows: pd.DataFrame, annotate: Annotate = lambda place, column, text: text) -> list[Table]:
        """The rows to the digits that the paper prints."""

        def cells(formats: list[tuple[str, str]]) -> list[list[str | Noted]]:
            formats = [*((column, "g") for column in self._parameters), *formats]
            return [
                [annotate(place, column, _shown(row[column], spec)) for column, spec in formats]
                for place, row in enumerate(rows.to_dict("records"))
            ]

        header = [_HEADINGS.get(column) or _symbol(column) for column in self._parameters]
        if not self._has_policies:
            costs = [(f"{method}_cost", ".2f") for method in ("optimal", *self._methods)]
            header += ["Optimal", *(self.labels[method] for method in self._methods)]
            return [Table(header, cells(costs), self._caption(""))]

        policy = results.policy_columns("")
        header += [*(_symbol(column, "^*") for column in policy), "Cost"]
        header += [*(_symbol(column, "^s") for column in policy), "Cost", "Error (%)"]
        specs = [*["d"] * len(policy), ".4f"]
        tables = []
        for method in self._methods:
            optimal = list(zip(self._optimal_columns, specs, strict=True))
            its_own = list(zip(self._columns_of(method), [*specs, "z.2f"], strict=True))
            groups = [("", len(self._parameters)), ("Optimal", len(optimal)), (self.labels[method], len(its_own))]
            tables.append(Table(header, cells(optimal + its_own), self._caption(self.labels[method]), groups=groups))
        return tables

    @property
    def _parameters(self) -> list[str]:
        """The row's number, and the parameters that differ from row to row."""
        return [column for column in self.printed.columns if not is_result(column)]

    @property
    def _has_policies(self) -> bool:
        return "error" in self.printed.columns

    @property
    def _methods(self) -> list[str]:
        """The optimum has its own columns, so it is not shown again unless there is nothing else to show."""
        return [method for method in self.labels if method != "optimal"] or list(self.labels)

    @property
    def _optimal_columns(self) -> list[str]:
        return [column for column in self.printed.columns if column.startswith("optimal")]

    def _columns_of(self, method: str) -> list[str]:
        if self._has_policies:
            return [*results.policy_columns(method), f"{method}_cost", f"{method}_error"]
        return [f"{method}_cost"]

    def _caption(self, label: str) -> tuple[str, ...]:
        """The label goes in last, so that a dollar sign in it starts no formula."""
        parts = self.table.caption.split("$")
        return tuple(Math(part) if i % 2 else part.format(method=label) for i, part in enumerate(parts))


def _symbol(column: str, superscript: str = "") -> Math:
    """The paper's notation for a column that holds one stage's value."""
    ((letter, stage),) = _STAGE_SYMBOL.findall(column)
    return Math(f"{letter}_{stage}{superscript}")


def _shown(value: float, spec: str) -> str:
    """A cell. Table 2 has the cost 33.59875, which must not round by a last bit that differs between processors."""
    return format(round(value, 10), spec)
