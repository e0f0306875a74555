"""The DataFrame into which a history of any layout is read. Each *record* is one quantity in a file.

| Column | Content |
|---|---|
| `file`, `row` | the indices of its `Table`, and of its row there |
| `item`, `location` | text, which is empty if the history has no such column |
| `when` | the cell with its date, or with its period's label |
| `time` | an ordinal with a fraction; once there is a calendar, in periods from its start |
| `quantity` | in units; NaN if it is not known |
| `is_filled` | whether its cell holds anything |
| `fault` | why its cell cannot be read, if it cannot |
| `is_marked` | whether `--history-missing` marks it |
| `left_out` | why it does not count; NaN if it does |
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import Location
from ...model.words import first_few
from .columns import Layout, Places
from .table import Table

KEY = ["item", "location"]
_MOST_LISTED = 3  # files in a message


class LeftOut(StrEnum):
    """Why a record does not count, in words that can follow a number of rows."""

    TOTAL = "of totals"
    NO_ITEM = "with no item"
    FILTERED = "by --history-where"
    NO_DATE = "with no date that can be read"
    OUTSIDE = "outside --history-from and --history-until"
    PARTIAL = "in a first or last period that is only partly covered"
    MARKED = "by --history-missing"
    EMPTY = "in the empty periods at the end"
    RECEIPT = "of receipts"


class Files(NamedTuple):
    """Where the records come from.

    Attributes:
        settled: for each table, the places of the columns that the user's conditions name.
        file: with `row`, those columns of the records.
    """

    tables: list[Table]
    places: list[Places]
    settled: list[set[int]]
    file: np.ndarray
    row: np.ndarray

    @property
    def label(self) -> str:
        """What messages call them all."""
        return first_few([table.label for table in self.tables], _MOST_LISTED)

    def place(self, index: int) -> Location:
        """That of the record at an index."""
        table = self.tables[self.file[index]]
        return Location(table.label, table.number(int(self.row[index])))

    def with_layout(self, *layouts: Layout) -> list[int]:
        """The indices of the files that have one of these."""
        return [index for index, places in enumerate(self.places) if places.layout in layouts]

    def each(self) -> Iterator[tuple[Table, Places]]:
        """Each file's table and columns."""
        return zip(self.tables, self.places, strict=True)


def leave_out(records: pd.DataFrame, chosen: np.ndarray | pd.Series, why: LeftOut) -> None:
    """Mark some records, in place. Those that are left out already keep their reason."""
    records["left_out"] = records.left_out.mask(chosen & records.left_out.isna(), why)


def used(records: pd.DataFrame, *also: LeftOut) -> pd.DataFrame:
    """The records that count, and any that are left out only for these reasons."""
    is_chosen = records.left_out.isna() | records.left_out.isin(also)
    return records if is_chosen.all() else records[is_chosen]


def spanning(records: pd.DataFrame) -> pd.DataFrame:
    """Those that show which days a history covers."""
    return used(records, LeftOut.FILTERED, LeftOut.RECEIPT)
