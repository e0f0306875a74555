"""From the bytes of a CSV file or a workbook to a header and rows of cells."""

import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError, unknown
from . import delimited, encodings, limits, workbooks
from .cells import Cell, FileRow, Row, Unreadable, texts


class TableKind(NamedTuple):
    """What kind of table to look for.

    Attributes:
        fit: how well a row would do as the table's header; 0 if not at all. Of the best, the first is taken.
        refusal: the message if there is none, given the row that looks most like a header.
        numbers_per_row: that a row of data has at least.
        sheet_option: the option that picks its sheet in a workbook.
    """

    fit: Callable[[list[str]], int]
    refusal: Callable[[list[str]], str]
    numbers_per_row: int
    sheet_option: str


class Sheet(NamedTuple):
    """The header row, and the rows under it that are neither empty nor comments.

    A text file's rows are read as they are asked for, to save memory. So they can be gone through only once, and doing
    so may raise an `InputError`.
    """

    header: tuple[int | None, list[Cell]]  # that of a DataFrame has no number
    rows: Iterable[Row]
    delimiter: str  # empty for a workbook
    notes: list[str]
    name: str = ""  # in a workbook


def read_sheet(path: str, kind: TableKind, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """Read a file, or standard input for `-`. `sheet` picks one sheet of a workbook."""
    data = _read_bytes(path)
    if not workbooks.is_workbook(data):
        if sheet is not None:
            raise InputError(f"{kind.sheet_option} is for workbooks, and this is a text file")
        return _from_text(data, kind, encoding)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _from_workbook(data, kind, sheet)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip and XML libraries
        raise InputError(f"this is not a readable .xlsx, .xls or .ods workbook ({error})") from None


def _read_bytes(path: str) -> bytes:
    """The whole content, if it is within the limit."""
    try:
        with sys.stdin.buffer if path == "-" else Path(path).open("rb") as source:
            data = source.read(limits.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(data) > limits.MAX_BYTES:
        raise InputError(f"the file is above the limit of {limits.MAX_BYTES >> 20} MB; split it")
    if data.startswith(b"\x1f\x8b"):
        raise InputError("it is compressed with gzip; unpack it first")
    return data


def _from_text(data: bytes, kind: TableKind, encoding: str | None) -> Sheet:
    """The table in a text file."""
    text, notes = encodings.decode(data, encoding)
    if not text or text.isspace():
        raise InputError("the file is empty")
    limits.require_within_limits(max(text.count("\n"), text.count("\r")), 0)
    starts = delimited.possible_starts(text)
    start = max(starts, key=lambda start: kind.fit(start.cells), default=None)
    if start is None or not kind.fit(start.cells):
        raise InputError(". ".join([kind.refusal(_likeliest_header(start.cells for start in starts)), *notes]))
    return Sheet(*_header_and_data(delimited.rows_of(text, start), kind), start.delimiter, notes)


def _from_workbook(data: bytes, kind: TableKind, name: str | None) -> Sheet:
    """The table in the sheet with this name, or else in the one visible sheet that has such a table."""
    tabs = workbooks.tabs_of(data)
    if name is not None and name not in [tab.name for tab in tabs]:
        raise InputError(unknown("sheet", name, [tab.name for tab in tabs]))
    found = []
    top_rows = []
    for tab in tabs:
        if tab.hidden if name is None else tab.name != name:
            continue
        rows = tab.rows()
        top = list(islice(rows, limits.TITLE_ROWS))
        top_rows += [texts(cells) for _, cells in top]
        fits = [kind.fit(texts(cells)) for _, cells in top]
        if any(fits):
            found.append((tab, chain(top[fits.index(max(fits)) :], rows)))
    if len(found) > 1:
        names = ", ".join(repr(tab.name) for tab, _ in found)
        raise InputError(f"the sheets {names} all hold such a table; pick one with {kind.sheet_option}")
    if not found:
        raise InputError(kind.refusal(_likeliest_header(top_rows)))
    ((tab, all_rows),) = found
    header, data_rows = _header_and_data(all_rows, kind)
    listed = list(data_rows)
    return Sheet(header, listed, "", workbooks.fill_merged(tab, header, listed), tab.name)


def _likeliest_header(rows: Iterable[list[str]]) -> list[str]:
    """The first row with the most cells that are words. A title has few cells, and rows of data have numbers."""
    return max(rows, key=lambda cells: sum(cell[:1].isalpha() for cell in cells), default=[])


def _header_and_data(all_rows: Iterable[FileRow], kind: TableKind) -> tuple[FileRow, Iterator[FileRow]]:
    """The first row, and the rows of data after it, of which there must be one."""
    rows = iter(all_rows)
    header = next(rows)
    for cell in header[1]:
        if isinstance(cell, Unreadable):
            raise InputError(f"the header holds {cell.cause}")
    data = _data_rows(rows, header[1], kind)
    first = next(data, None)
    if first is None:
        raise InputError("there are no rows under the header")
    return header, chain([first], data)


def _data_rows(rows: Iterable[FileRow], header: list[Cell], kind: TableKind) -> Iterator[FileRow]:
    """Leave out empty rows, comments, and the header where files that were pasted together repeat it."""
    cells_read = len(header)
    for number, cells in rows:
        cells_read += len(cells)
        if number > limits.MAX_ROWS or cells_read > limits.MAX_CELLS:  # a call for each row would be slow
            limits.require_within_limits(number, cells_read)
        if any(cells) and cells != header and not (str(cells[0])[:1] == "#" and _is_comment(cells, kind)):
            yield number, cells


def _is_comment(cells: list[Cell], kind: TableKind) -> bool:
    """A row that starts with # is a comment, unless it has the numbers of a row of data."""
    numbers = (cell for cell in texts(cells[1:]) if re.match(r"[-+$€£]?[.,]?\d", cell))
    has_enough = next(islice(numbers, kind.numbers_per_row - 1, None), None) is not None
    return not (has_enough or isinstance(cells[0], Unreadable))
