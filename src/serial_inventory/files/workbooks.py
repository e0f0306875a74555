"""The sheets of an .xlsx, .xls or .ods workbook, as rows of text.

No library here says by itself that a formula was never calculated, and one takes error values for blanks.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple
from xml.etree import ElementTree

from ..model.errors import InputError
from . import limits
from .cells import ERROR_VALUE, Row, stored, unreadable

_XLS, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_OPEN_DOCUMENT = {name: f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table")}


class Tab(NamedTuple):
    """One sheet."""

    name: str
    hidden: bool
    rows: Callable[[], Iterator[Row]]


def is_workbook(data: bytes) -> bool:
    """The content decides, not the file's name."""
    return data.startswith((_XLS, _ZIP))


def tabs_of(data: bytes) -> list[Tab]:
    """Open a workbook."""
    if data.startswith(_XLS):
        return _xls_tabs(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"unpacked, it is above the limit of {limits.MAX_UNPACKED_BYTES >> 20} MB; split it")
    return _ods_tabs(data, archive) if "content.xml" in archive.namelist() else _xlsx_tabs(data, archive)


def _xlsx_tabs(data: bytes, archive: zipfile.ZipFile) -> list[Tab]:
    from openpyxl import load_workbook

    settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    if any(namespace in settings for namespace in _STRICT_NAMESPACES):
        data = _without_strict_namespaces(archive)
    # A program that cannot calculate stores 0 for each formula, and asks for it to be calculated on opening.
    has_placeholders = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", settings))

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()
        results = None
        for number, row in enumerate(sheet.iter_rows(), start=1):
            if results is None and any(cell.data_type == "f" for cell in row):
                twin = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[sheet.title]
                twin.reset_dimensions()
                results = twin.iter_rows(min_row=number)
            pairs = zip(row, next(results) if results else row, strict=True)
            yield number, [_xlsx_cell(*pair, has_placeholders) for pair in pairs]

    sheets = load_workbook(io.BytesIO(data), read_only=True).worksheets
    return [Tab(sheet.title, sheet.sheet_state != "visible", partial(rows, sheet)) for sheet in sheets]


def _xlsx_cell(typed: Any, result: Any, has_placeholders: bool) -> str:
    # A saved result that is the empty string has a type but no value.
    is_missing = result.value is None and result.data_type == "n"
    if typed.data_type == "f" and (is_missing or (has_placeholders and result.value == 0)):
        return unreadable(str(getattr(typed.value, "text", typed.value)), typed.row, typed.column)
    if result.data_type == "e" or (isinstance(result.value, str) and ERROR_VALUE.fullmatch(result.value)):
        return unreadable(str(result.value), typed.row, typed.column)
    return stored(result.value, result.number_format or "")


def _without_strict_namespaces(archive: zipfile.ZipFile) -> bytes:
    """Strict OOXML holds the same cells under other names, which openpyxl does not know."""
    with zipfile.ZipFile(renamed := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _STRICT_NAMESPACES.items():
                part = part.replace(strict, usual)
            copy.writestr(name, part)
    return renamed.getvalue()


def _xls_tabs(data: bytes) -> list[Tab]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any, row: int, column: int) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return unreadable(xlrd.error_text_from_code.get(cell.value, "#N/A"), row, column)
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:  # what a formula without a result is stored as
            blank = unreadable("=", row, column)
            blank.cause = blank.cause.replace("the formula =", "a formula") + " as .xlsx"
            return blank
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return stored(value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")

    def rows(sheet: Any) -> Iterator[Row]:
        for number, row in enumerate(sheet.get_rows(), start=1):
            yield number, [text(cell, number, column) for column, cell in enumerate(row, start=1)]

    return [Tab(sheet.name, sheet.visibility != 0, partial(rows, sheet)) for sheet in book.sheets()]


def _ods_tabs(data: bytes, archive: zipfile.ZipFile) -> list[Tab]:
    from python_calamine import SheetVisibleEnum, load_workbook

    book, table = load_workbook(io.BytesIO(data)), _OPEN_DOCUMENT["table"]
    tables = {
        x.get(f"{table}name"): x for x in ElementTree.fromstring(archive.read("content.xml")).iter(f"{table}table")
    }

    def rows(name: str) -> Iterator[Row]:
        sheet = book.get_sheet_by_name(name)
        limits.require_within_limits(sheet.total_height, sheet.total_height * sheet.total_width)
        cells = [list(map(stored, row)) for row in sheet.to_python(skip_empty_area=False)]
        for row, column, cell in _ods_special_cells(tables[name]):
            cells += [[] for _ in range(row - len(cells))]
            cells[row - 1] += [""] * (column - len(cells[row - 1]))
            cells[row - 1][column - 1] = cell
        return enumerate(cells, start=1)

    return [Tab(x.name, x.visible != SheetVisibleEnum.Visible, partial(rows, x.name)) for x in book.sheets_metadata]


def _ods_special_cells(sheet: ElementTree.Element) -> Iterator[tuple[int, int, str]]:
    """The row, the column and the cell of each error, uncalculated formula, percentage and sum of money."""
    office, table = _OPEN_DOCUMENT["office"], _OPEN_DOCUMENT["table"]
    rows, found = range(1, 1), 0
    for row in sheet.iter(f"{table}table-row"):
        rows, columns = range(rows.stop, rows.stop + int(row.get(f"{table}number-rows-repeated", 1))), range(1, 1)
        for cell in row:
            columns = range(columns.stop, columns.stop + int(cell.get(f"{table}number-columns-repeated", 1)))
            kind, shown, formula = (
                cell.get(f"{office}value-type"),
                "".join(cell.itertext()),
                cell.get(f"{table}formula"),
            )
            if ERROR_VALUE.fullmatch(shown) or (formula and not kind):
                make = partial(unreadable, shown or "=" + str(formula).partition("=")[2])
            elif kind in ("percentage", "currency"):
                number = stored(float(cell.get(f"{office}value", "nan")), cell.get(f"{office}currency", shown))
                make = partial(lambda same, *_: same, number)
            else:
                continue
            found += len(rows) * len(columns)
            limits.require_within_limits(rows[-1], found + columns[-1])
            yield from ((i, j, make(i, j)) for i in rows for j in columns)
