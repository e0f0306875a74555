"""One file of a history as a matrix of codes. It has far fewer distinct cells than rows, and each is parsed once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain, count, islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import InputError, RowNumber
from .. import dataframes
from ..cells import Cell, texts
from ..sheets import Sheet

_ROWS_AT_A_TIME = 250  # so few stay in the processor's cache, and wake no garbage collection


class Table(NamedTuple):
    """A header, and the rows under it.

    Attributes:
        label: what messages call the file.
        cells: the distinct ones.
        codes: for each row and column, the index of its cell.
        number: gives the number by which messages name a row, from its index.
    """

    label: str
    sheet: Sheet
    cells: np.ndarray
    codes: np.ndarray
    number: Callable[[int], RowNumber]

    @property
    def header(self) -> list[str]:
        """As text."""
        return texts(self.sheet.header[1])

    def column(self, place: int | Sequence[int] | None) -> pd.Categorical:
        """The cells at one place, or those at several, row by row. A column that the file lacks is all blank."""
        if place is None:
            return categorical(np.zeros(len(self.codes), int), [""])
        codes, used = pd.factorize(self.codes[:, place].ravel())
        return categorical(codes, self.cells[used])

    def text(self, place: int | None) -> pd.Categorical:
        """One column as text."""
        column = self.column(place)
        return categorical(column.codes, texts(list(column.categories)))

    def error(self, reason: str, is_faulty: np.ndarray) -> InputError:
        """The error for the first of some rows."""
        return InputError(reason, file=self.label, row=self.number(int(is_faulty.argmax())))


def categorical(codes: np.ndarray, values: Sequence[Any] | np.ndarray) -> pd.Categorical:
    """The values at these indices. Some values may be equal."""
    merged, distinct = pd.factorize(np.array(values, dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(distinct, dtype=object))


def each(column: pd.Categorical, test: Callable[[Any], object]) -> np.ndarray:
    """Whether a test holds, for each of a column's cells."""
    return np.array(list(map(test, column.categories)), bool)[column.codes]


def table_of_sheet(label: str, sheet: Sheet) -> Table:
    """Go through a file's rows."""
    width = len(sheet.header[1])
    code_of: dict[Cell, int] = defaultdict(count().__next__)
    codes = array("i")
    numbers = []
    rows = iter(sheet.rows)
    while some := list(islice(rows, _ROWS_AT_A_TIME)):
        numbers += [number for number, _ in some]
        fitted = [cells if len(cells) == width else _fitted(number, cells, sheet) for number, cells in some]
        codes.fromlist(list(map(code_of.__getitem__, chain.from_iterable(fitted))))
    matrix = np.frombuffer(codes, np.intc).reshape(-1, width)
    return Table(label, sheet, np.array(list(code_of), dtype=object), matrix, np.array(numbers).item)


def _fitted(number: RowNumber, cells: list[Cell], sheet: Sheet) -> list[Cell]:
    """A row with as many cells as the header. In a text file, more would mean that they have been shifted."""
    width = len(sheet.header[1])
    if sheet.delimiter and any(cells[width:]):
        raise InputError(f"it has more cells than the header; is there a {sheet.delimiter!r} in one?", row=number)
    return (cells + [""] * width)[:width]


def table_of_frame(label: str, frame: pd.DataFrame | pd.Series) -> Table:
    """Take a DataFrame's columns as they are. Every kind of missing value is a blank."""
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    header, columns = dataframes.columns_of(frame)
    cells: list[Cell] = []
    codes = []
    for values in columns:
        try:
            own, distinct = values.factorize()
        except TypeError:  # as for lists, which no history needs
            own, distinct = values.map(str).factorize()
        codes.append(len(cells) + 1 + own)  # the code of a missing value is −1
        cells += ["", *map(dataframes.cell_of, distinct.tolist())]
    merged, distinct = pd.factorize(np.array(cells, dtype=object))
    sheet = Sheet(header=(None, header), rows=[], delimiter="", notes=[])
    return Table(label, sheet, distinct, merged[np.column_stack(codes)], dataframes.row_namer(frame.index))
