"""From the bytes of a CSV, TSV or xlsx file, however it was saved, to a header and rows of text."""

import codecs
import csv
import io
import re
import sys
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ..model.checks import InputError
from .text import unguard

MAX_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_ROWS = 2**20  # as many as a spreadsheet has
MAX_CELLS = 20_000_000
TITLE_ROWS = 100  # the header must come within these
NO_HEADER = "no header found: expected a row with column names such as stage, lead_time and fixed_cost"

Row = tuple[int, list[str]]  # the number that an editor shows, and the cells


class Sheet(NamedTuple):
    """The header row, and the rows under it that are not empty."""

    header: Row
    rows: list[Row]
    delimiter: str  # empty for a workbook
    notes: list[str]


class Stored(str):
    """A number that a workbook stores as a number, so that its decimal point is beyond doubt."""


def read_sheet(path: str, is_header: Callable[[list[str]], bool], encoding: str | None = None) -> Sheet:
    """Read a file, or standard input for `-`. The content, not the name, decides the format."""
    try:
        with sys.stdin.buffer if path == "-" else Path(path).open("rb") as source:
            data = source.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is above the limit of {MAX_BYTES >> 20} MB; split it")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls or a protected workbook; save it as plain .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, is_header)
    text, notes = _decode(data, encoding)
    if not text.strip():
        raise InputError("the file is empty")
    _require_within_limits(max(text.count("\n"), text.count("\r")), 0)
    for delimiter in ",;\t|":
        lines = enumerate(islice(io.StringIO(text, newline=""), TITLE_ROWS))
        for skipped, line in lines:
            if len(line) < 100_000 and is_header(next(csv.reader([line], delimiter=delimiter), [])):
                header, *rows = _tidy(_delimited(text, delimiter, skipped))
                return Sheet(header, rows, delimiter, notes)
    raise InputError(NO_HEADER)


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    if encoding is None:
        if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encoding = "utf-32"
        elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        elif data[:200].count(0) > len(data[:200]) // 4:
            encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    notes = []
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"it is not valid {encoding}: {error}") from None
        text = data.decode("cp1252", errors="replace")
        notes = ["not UTF-8, so read as Windows-1252; if names look wrong, give --encoding"]
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a")), notes


def _delimited(text: str, delimiter: str, skipped: int) -> Iterator[Row]:
    lines = islice(io.StringIO(text, newline=""), skipped, None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = skipped + 1
    try:
        for cells in reader:
            # A quote that is never closed swallows the rows after it.
            if reader.line_num + skipped > number and any(_holds_a_row(cell, delimiter) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            yield number, [unguard(cell.strip()) for cell in cells]
            number = reader.line_num + skipped + 1
    except csv.Error as error:
        raise InputError(f"row {number}: {error}") from None


def _holds_a_row(cell: str, delimiter: str) -> bool:
    return any(line.count(delimiter) >= 4 and re.search(r"\d", line) for line in cell.splitlines()[1:])


def _tidy(rows: Iterable[Row]) -> Iterator[Row]:
    """Drop empty rows and comments, and hold the rest to the limits."""
    cells_read = 0
    for number, cells in rows:
        cells_read += len(cells)
        _require_within_limits(number, cells_read)
        if any(cells[1:]) or (cells and cells[0] and cells[0][0] != "#"):
            yield number, cells


def _require_within_limits(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"the file is above the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; split it")


def _workbook(data: bytes, is_header: Callable[[list[str]], bool]) -> Sheet:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacked, it is above the limit of {MAX_UNPACKED_BYTES >> 20} MB; split it")
            book = load_workbook(io.BytesIO(data), read_only=True)
            found = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                top = enumerate(sheet.iter_rows(max_row=TITLE_ROWS, values_only=True), start=1)
                if first := next((n for n, row in top if is_header([_text(x) for x in row])), None):
                    found[sheet.title] = first
            if len(found) != 1:
                several = f"the sheets {', '.join(found)} all hold chains; keep one, or save it as CSV"
                raise InputError(several if found else NO_HEADER)
            header, *rows = _tidy(_cells(data, book, *found.popitem()))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip and XML libraries
        raise InputError(f"this is not a readable .xlsx workbook ({error})") from None
    return Sheet(header, rows, "", [])


def _cells(data: bytes, book: Any, title: str, first: int) -> Iterator[Row]:
    """A sheet's rows. A formula gives its saved result; one that has none stays text, never a blank."""
    from openpyxl import load_workbook

    results = None
    for number, row in enumerate(book[title].iter_rows(min_row=first), start=first):
        if results is None and any(cell.data_type == "f" for cell in row):
            sheet = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[title]
            sheet.reset_dimensions()
            results = sheet.iter_rows(min_row=number)
        saved = next(results) if results else row
        # A saved result that is the empty string has a type but no value.
        pairs = zip(row, saved, strict=True)
        yield (
            number,
            [_text(a.value if b.value is None and b.data_type == "n" else b.value) for a, b in pairs],
        )


def _text(value: object) -> str:
    if type(value) in (int, float):
        return Stored(repr(value).removesuffix(".0"))
    return "" if value is None else str(value).strip()
