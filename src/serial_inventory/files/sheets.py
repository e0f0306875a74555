"""From a CSV file or a workbook to a header and rows of text."""

import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError, unknown
from . import delimited, encodings, limits, workbooks
from .cells import Row, Unreadable


class Layout(NamedTuple):
    """What kind of table to look for."""

    is_header: Callable[[list[str]], bool]
    example: str  # of its column names, for a message
    numbers_per_row: int  # that a row of data has at least


class Sheet(NamedTuple):
    """The header row, and the rows under it that are neither empty nor comments."""

    header: Row
    rows: list[Row]
    delimiter: str  # empty for a workbook
    notes: list[str]


def read_sheet(path: str, layout: Layout, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """Read a file, or standard input for `-`. `sheet` picks one sheet of a workbook."""
    try:
        with sys.stdin.buffer if path == "-" else Path(path).open("rb") as source:
            data = source.read(limits.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(data) > limits.MAX_BYTES:
        raise InputError(f"the file is above the limit of {limits.MAX_BYTES >> 20} MB; split it")
    if workbooks.is_workbook(data):
        try:
            with warnings.catch_warnings(action="ignore"):
                return _from_workbook(data, layout, sheet)
        except InputError:
            raise
        except Exception as error:  # a damaged workbook can fail anywhere in the zip and XML libraries
            raise InputError(f"this is not a readable .xlsx, .xls or .ods workbook ({error})") from None
    if sheet is not None:
        raise InputError("--sheet is for workbooks, and this is a text file")
    text, notes = encodings.decode(data, encoding)
    if not text.strip():
        raise InputError("the file is empty")
    limits.require_within_limits(max(text.count("\n"), text.count("\r")), 0)
    found = delimited.find_header(text, layout.is_header)
    if not found:
        raise _no_header(layout)
    return _sheet(delimited.rows_of(text, *found), layout, found[0], notes)


def _from_workbook(data: bytes, layout: Layout, name: str | None) -> Sheet:
    tabs = workbooks.tabs_of(data)
    if name is not None and name not in [tab.name for tab in tabs]:
        raise InputError(unknown("sheet", name, [tab.name for tab in tabs]))
    found = []
    for tab in (tab for tab in tabs if (not tab.hidden if name is None else tab.name == name)):
        rows = tab.rows()
        if header := next((row for row in islice(rows, limits.TITLE_ROWS) if layout.is_header(row[1])), None):
            found.append((tab, header, rows))
    if len(found) > 1:
        raise InputError(
            f"the sheets {', '.join(tab.name for tab, _, _ in found)} all hold such a table; pick one with --sheet"
        )
    if not found:
        raise _no_header(layout)
    tab, header, rows = found[0]
    table = _sheet((row for part in ([header], rows) for row in part), layout, "", [])
    table.notes.extend(workbooks.fill_merged(tab, table.header, table.rows))
    return table


def _sheet(all_rows: Iterable[Row], layout: Layout, delimiter: str, notes: list[str]) -> Sheet:
    header, *rows = _within_limits(all_rows)
    for cell in header[1]:
        if isinstance(cell, Unreadable):
            raise InputError(f"the header holds {cell.cause}")
    # Files that were pasted together repeat the header.
    rows = [row for row in rows if row[1] != header[1] and not _is_comment(row[1], layout)]
    if not rows:
        raise InputError("there are no rows under the header")
    return Sheet(header, rows, delimiter, notes)


def _within_limits(rows: Iterable[Row]) -> Iterator[Row]:
    cells_read = 0
    for number, cells in rows:
        cells_read += len(cells)
        limits.require_within_limits(number, cells_read)
        if any(cells):
            yield number, cells


def _is_comment(cells: list[str], layout: Layout) -> bool:
    """A row that starts with # is a comment, unless it has the numbers of a row of data."""
    if not cells[0].startswith("#") or isinstance(cells[0], Unreadable):
        return False
    return sum(bool(re.match(r"[-+$€£]?[.,]?\d", cell)) for cell in cells[1:]) < layout.numbers_per_row


def _no_header(layout: Layout) -> InputError:
    return InputError(f"no header found: expected a row with column names such as {layout.example}")
