"""OpenDocument's .ods workbooks.

calamine reads the values. It takes errors and uncalculated formulas for blanks, and drops percent and currency signs,
so those cells are read from the XML.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import product
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from python_calamine import CalamineWorkbook, SheetVisibleEnum, load_workbook

from .. import limits
from ..cells import EPOCH, ERROR_VALUE, Cell, FileRow, stored, unreadable
from ..numbers import int_if_whole
from ..units import sign_of_format
from .tab import Merged, Tab

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_LIBREOFFICE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


class _Block(NamedTuple):
    """A cell's element, and the rows and the columns, counted from 1, in which the file repeats it."""

    element: Element
    rows: range
    columns: range


def tabs_of(data: bytes, archive: zipfile.ZipFile) -> list[Tab]:
    """Return the sheets of a workbook, given as bytes and as the archive that they hold."""
    book = load_workbook(io.BytesIO(data))
    content = ElementTree.fromstring(archive.read("content.xml"))
    tables = {table.get(f"{_TABLE}name"): table for table in content.iter(f"{_TABLE}table")}
    epoch = _epoch(content)
    return [
        Tab(
            name=sheet.name,
            hidden=sheet.visible != SheetVisibleEnum.Visible,
            rows=partial(_rows, book, sheet.name, tables[sheet.name], epoch),
            merged=partial(_merged, tables[sheet.name]),
        )
        for sheet in book.sheets_metadata
    ]


def _epoch(content: Element) -> date:
    """The day that a workbook numbers 0."""
    setting = content.find(f"{_OFFICE}body/*/{_TABLE}calculation-settings/{_TABLE}null-date")
    stated = None if setting is None else setting.get(f"{_TABLE}date-value")
    return date.fromisoformat(stated.partition("T")[0]) if stated else EPOCH


def _rows(book: CalamineWorkbook, name: str, table: Element, epoch: date) -> Iterator[FileRow]:
    """The rows of the sheet with this name, whose XML is `table`."""
    sheet = book.get_sheet_by_name(name)
    limits.require_within_limits(sheet.total_height, sheet.total_height * sheet.total_width)
    grid = [[_cell(value, epoch) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for row, column, cell in _corrections(table, epoch):
        grid += [[] for _ in range(row - len(grid))]
        cells = grid[row - 1]
        cells += [""] * (column - len(cells))
        cells[column - 1] = cell
    return enumerate(grid, start=1)


def _cell(value: object, epoch: date, number_format: str = "") -> Cell:
    """Make our cell from a value. The file has one type of number, so one that is whole becomes an int."""
    if isinstance(value, float):
        value = int_if_whole(value)
    return stored(value, number_format, epoch)


def _corrections(table: Element, epoch: date) -> Iterator[tuple[int, int, Cell]]:
    """Yield the row, the column and the cell of each error, uncalculated formula, percentage and sum of money."""
    count = 0
    for element, rows, columns in _blocks(table):
        fault = _fault(element)
        number_format = _number_format(element)
        if not fault and not number_format:
            continue
        count += len(rows) * len(columns)
        limits.require_within_limits(rows[-1], count + columns[-1])
        for row, column in product(rows, columns):
            if fault:
                yield row, column, unreadable(fault, row, column)
            else:
                yield row, column, _cell(_number(element), epoch, number_format)


def _merged(table: Element) -> list[Merged]:
    """The merged ranges of a sheet. The first cell of each says how far it reaches."""
    ranges: list[Merged] = []
    for element, rows, columns in _blocks(table):
        height = _count(element, "number-rows-spanned")
        width = _count(element, "number-columns-spanned")
        if height == width == 1:
            continue
        limits.require_within_limits(rows[-1], len(ranges) + len(rows) * len(columns))
        for row, column in product(rows, columns):
            ranges.append(Merged(top=row, bottom=row + height - 1, left=column, right=column + width - 1))
    return ranges


def _blocks(table: Element) -> Iterator[_Block]:
    """Yield the cells of a sheet. Equal neighbours are stored once, so a block may be a million blank rows."""
    next_row = 1
    for row in table.iter(f"{_TABLE}table-row"):
        rows = range(next_row, next_row + _count(row, "number-rows-repeated"))
        next_row = rows.stop
        next_column = 1
        for element in row:
            columns = range(next_column, next_column + _count(element, "number-columns-repeated"))
            next_column = columns.stop
            yield _Block(element, rows, columns)


def _count(element: Element, attribute: str) -> int:
    """A number of rows or columns, which is 1 unless the element states it."""
    return int(element.get(f"{_TABLE}{attribute}", 1))


def _shown(cell: Element) -> str:
    """The text that one sees in a cell. The paragraphs of a comment lie deeper, and are left out."""
    return "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))


def _number(cell: Element) -> float:
    """The number that a cell holds."""
    return float(cell.get(f"{_OFFICE}value", "nan"))


def _fault(cell: Element) -> str:
    """A cell's error value, or its formula if that was never calculated. It is empty for any other cell."""
    shown = _shown(cell)
    if cell.get(f"{_LIBREOFFICE}value-type") == "error" or ERROR_VALUE.fullmatch(shown):
        return shown or "#N/A"
    formula = cell.get(f"{_TABLE}formula")
    if not formula:
        return ""
    if shown.startswith("#") and _has_blank_result(cell):
        return shown
    # LibreOffice stores a result that is empty text as a paragraph, with no type.
    gave_empty_text = not shown and cell.find(f"{_TEXT}p") is not None
    if cell.get(f"{_OFFICE}value-type") is None and not gave_empty_text:
        return shown or "=" + formula.partition("=")[2]  # without the prefix that names its dialect
    return ""


def _has_blank_result(cell: Element) -> bool:
    """Whether a formula's result is stored as empty text or as 0, which is how plain OpenDocument stores an error."""
    return cell.get(f"{_OFFICE}string-value") == "" or cell.get(f"{_OFFICE}value") == "0"


def _number_format(cell: Element) -> str:
    """A format in Excel's notation for a percentage or a sum of money. It is empty for any other cell."""
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "percentage":
        return "0.00%"
    if kind == "currency":
        sign = sign_of_format(cell.get(f"{_OFFICE}currency", _shown(cell)))
        return f'#,##0.00 "{sign}"' if sign else ""
    if kind == "float" and "%" in _shown(cell):
        return "0.00%" if _is_shown_times_100(cell) else '0.00"%"'
    return ""


def _is_shown_times_100(cell: Element) -> bool:
    """Whether a plain number with a percent sign is shown scaled, as 0.005 is in `0.5%`, or just as it is."""
    digits = re.search(r"\d*[.,]?\d+", _shown(cell))
    if digits is None:
        return False
    shown = float(digits[0].replace(",", "."))
    held = abs(_number(cell))
    return abs(shown - 100 * held) < abs(shown - held)
