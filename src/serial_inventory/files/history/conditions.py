"""The rows that `--history-where` keeps, and those that `--history-missing` marks."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.words import first_few
from ..names import called, seen
from ..options import flag
from .table import Table, each

_CONDITION = re.compile(r"(.+?)\s*(!?=)(.*)", re.DOTALL)
_MOST_LISTED = 12  # values in a message


class Condition(NamedTuple):
    """`COLUMN=A,B` or `COLUMN!=A,B`. `option` is the whole of it with its flag, for messages."""

    column: str
    values: list[str]
    is_negated: bool
    option: str

    def place(self, table: Table) -> int:
        """The index of its column."""
        places = called(self.column, table.header)
        if not places:
            raise InputError(f"it has no column for {self.option}; {seen(table.header)}", file=table.label)
        return places[0]

    def holds(self, table: Table) -> np.ndarray:
        """For each row."""
        wanted = set(map(_key, self.values))
        return each(table.text(self.place(table)), lambda text: _key(text) in wanted) != self.is_negated


def conditions_of(name: str, given: Sequence[str], tables: Sequence[Table]) -> list[Condition]:
    """Parse the values of the option with this name. Each value in them must occur in one of the tables."""
    conditions = []
    for text in given:
        match = _CONDITION.fullmatch(text) if isinstance(text, str) else None
        if match is None:
            raise InputError(f"{flag(name)} takes text such as COLUMN=A,B or COLUMN!=A,B, not {text!r}")
        values = next(csv.reader([" ".join(match[3].split())], skipinitialspace=True)) or [""]
        condition = Condition(match[1].strip(), values, match[2] == "!=", flag(name, text))
        present = {_key(x): x for table in tables for x in table.text(condition.place(table)).categories}
        if absent := [value for value in values if _key(value) not in present]:
            listed = first_few(list(map(repr, present.values())), _MOST_LISTED)
            reason = (
                f"no row has {absent[0]!r} under {condition.column!r}, as {condition.option} asks; rows have {listed}"
            )
            raise InputError(reason, file=tables[0].label)
        conditions.append(condition)
    return conditions


def kept_and_marked(table: Table, where: list[Condition], missing: list[Condition]) -> tuple[np.ndarray, np.ndarray]:
    """For each row, whether all of `where` hold, and whether any of `missing` does.

    A mark overrides a condition on its own column, so that `type=sale` does not lose the rows of `type=stockout`.
    """
    marks = [(condition.place(table), condition.holds(table)) for condition in missing]
    none = np.zeros(len(table.codes), bool)
    is_kept = ~none
    for condition in where:
        own_marks = [holds for place, holds in marks if place == condition.place(table)]
        is_kept &= np.any([condition.holds(table), *own_marks], axis=0)
    return is_kept, np.any([none, *(holds for _, holds in marks)], axis=0)


def equality(column: str, value: str) -> str:
    """The condition that a column has this value."""
    return f"{column}=" + ('"' + value.replace('"', '""') + '"' if re.search(r'[,"]', value) else value)


def _key(value: str) -> str:
    """Case and spacing do not matter, and 0.00 is 0."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", " ".join(value.split())).casefold()
