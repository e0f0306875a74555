"""The .xls workbooks of Excel 97 to 2003, through xlrd."""

import io
from collections.abc import Iterator
from datetime import datetime
from functools import partial

import xlrd
from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from xlrd.book import Book
from xlrd.sheet import Cell as XlrdCell
from xlrd.sheet import Sheet

from ..cells import Cell, FileRow, Unreadable, stored, unreadable
from ..numbers import int_if_whole
from .tab import Merged, Tab


def tabs_of(data: bytes) -> list[Tab]:
    """Return the sheets of a workbook."""
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    return [
        Tab(
            name=sheet.name,
            hidden=sheet.visibility != 0,
            rows=partial(_rows, book, sheet),
            merged=partial(_merged, sheet),
        )
        for sheet in book.sheets()
    ]


def _rows(book: Book, sheet: Sheet) -> Iterator[FileRow]:
    """Yield the rows of a sheet."""
    for number, row in enumerate(sheet.get_rows(), start=1):
        yield number, [_cell(book, cell, number, column) for column, cell in enumerate(row, start=1)]


def _merged(sheet: Sheet) -> list[Merged]:
    """The merged ranges of a sheet. xlrd gives each as two slices, which count from 0."""
    return [
        Merged(top=row_start + 1, bottom=row_stop, left=column_start + 1, right=column_stop)
        for row_start, row_stop, column_start, column_stop in sheet.merged_cells
    ]


def _cell(book: Book, cell: XlrdCell, row: int, column: int) -> Cell:
    """Make our cell from xlrd's, at a row and a column that count from 1."""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return unreadable(xlrd.error_text_from_code.get(cell.value, "#N/A"), row, column)
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
        # A formula without a result is stored just as one that gives empty text. Only .xlsx tells them apart.
        return Unreadable("=", unreadable("=", row, column).cause + " as .xlsx")
    number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
    return stored(_value(book, cell, number_format), number_format, _epoch(book).date())


def _value(book: Book, cell: XlrdCell, number_format: str) -> object:
    """What a cell holds, in the types that an .xlsx workbook would give."""
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return from_excel(cell.value, _epoch(book), timedelta=is_timedelta_format(number_format))
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return int_if_whole(cell.value)
    return cell.value


def _epoch(book: Book) -> datetime:
    """The day that a workbook numbers 0."""
    return MAC_EPOCH if book.datemode else WINDOWS_EPOCH
