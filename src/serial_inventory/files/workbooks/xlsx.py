"""Excel's .xlsx workbooks, through openpyxl, which does not say by itself that a formula was never calculated."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any
from xml.etree import ElementTree

from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from ..cells import ERROR_VALUE, Cell, FileRow, stored, unreadable
from .tab import Merged, Tab

_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
# A program that cannot calculate stores 0 for each formula, and asks for all to be calculated on opening.
_CALCULATE_ON_OPENING = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_MERGED_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^<>]*?\bref=["']([A-Z]+\d+:[A-Z]+\d+)["']""")
# Text holds a character that XML cannot, such as a carriage return, as `_x000D_`.
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def tabs_of(data: bytes, archive: zipfile.ZipFile) -> list[Tab]:
    """Return the sheets of a workbook, given as bytes and as the archive that they hold."""
    settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    if any(namespace in settings for namespace in _STRICT_NAMESPACES):
        data = _without_strict_namespaces(archive)
    book = _Book(data, has_placeholders=bool(_CALCULATE_ON_OPENING.search(settings)))
    return book.tabs()


class _Reader(ExcelReader):
    """openpyxl's reader, but with all escapes left in the text.

    openpyxl undoes only that of the underscore, after which a typed `_x0041_` cannot be told from an escaped `A`.
    """

    def read_strings(self) -> None:
        """Read the table of the texts that cells refer to."""
        part = self.package.find(SHARED_STRINGS)
        if part is None:
            return
        with self.archive.open(part.PartName.removeprefix("/")) as source:
            for _, element in ElementTree.iterparse(source):
                if element.tag == f"{{{SHEET_MAIN_NS}}}si":
                    self.shared_strings.append(Text.from_tree(element).content)
                    element.clear()


class _Book:
    """An open workbook. openpyxl gives either the formulas or their saved results, so it may be opened twice."""

    def __init__(self, data: bytes, *, has_placeholders: bool) -> None:
        self._data = data
        self._has_placeholders = has_placeholders
        self._as_typed = _Reader(io.BytesIO(data), read_only=True)
        self._as_typed.read()
        self._epoch = self._as_typed.wb.epoch.date()

    @cached_property
    def _as_calculated(self) -> ExcelReader:
        """The workbook with each formula's saved result in its place."""
        reader = _Reader(io.BytesIO(self._data), read_only=True, data_only=True)
        reader.read()
        return reader

    def tabs(self) -> list[Tab]:
        """Return the sheets that have cells, which leaves out those that are only a chart."""
        return [
            Tab(
                name=sheet.title,
                hidden=sheet.sheet_state != "visible",
                rows=partial(self._rows, sheet.title),
                merged=partial(self._merged, sheet.title),
            )
            for sheet in self._as_typed.wb.worksheets
        ]

    def _rows(self, name: str) -> Iterator[FileRow]:
        """Yield the rows of a sheet. The saved results are read beside them from the first formula on."""
        calculated_rows = None
        for number, typed in enumerate(_rows_from(self._as_typed, name, 1), start=1):
            if calculated_rows is None and any(cell.data_type == "f" for cell in typed):
                calculated_rows = _rows_from(self._as_calculated, name, number)
            results = typed if calculated_rows is None else next(calculated_rows)
            yield number, [self._cell(cell, result) for cell, result in zip(typed, results, strict=True)]

    def _merged(self, name: str) -> list[Merged]:
        """The merged ranges of a sheet. openpyxl gives them only if it holds all cells in memory, so search the XML."""
        paths = {sheet.name: link.target for sheet, link in self._as_typed.parser.find_sheets()}
        ranges = []
        for reference in _MERGED_RANGE.findall(self._as_typed.archive.read(paths[name])):
            left, top, right, bottom = range_boundaries(reference.decode())
            ranges.append(Merged(top=top, bottom=bottom, left=left, right=right))
        return ranges

    def _cell(self, typed: Any, result: Any) -> Cell:
        """Make our cell from openpyxl's two: the one that was typed, and its saved result."""
        if typed.data_type == "f" and self._is_uncalculated(result):
            formula = getattr(typed.value, "text", typed.value)  # an array formula is an object
            return unreadable(str(formula), typed.row, typed.column)
        value = result.value
        if result.data_type == "e" or (isinstance(value, str) and ERROR_VALUE.fullmatch(value)):
            return unreadable(str(value), typed.row, typed.column)
        if isinstance(value, str):
            value = _unescaped(value)
        return stored(value, result.number_format or "", self._epoch)

    def _is_uncalculated(self, result: Any) -> bool:
        """Whether a formula's saved result is missing, or is only a placeholder."""
        if result.value is None:
            return result.data_type == "n"  # a result that is empty text has no value either, but has a type
        return self._has_placeholders and result.value == 0


def _unescaped(text: str) -> str:
    """Text with each escape replaced by its character."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    # The escapes are units of UTF-16, so two of them may make one character.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _rows_from(reader: ExcelReader, name: str, first_row: int) -> Iterator[tuple]:
    """openpyxl's cells of one sheet, row by row."""
    sheet = reader.wb[name]
    sheet.reset_dimensions()  # some programs state a wrong size, at which openpyxl would stop
    return sheet.iter_rows(min_row=first_row)


def _without_strict_namespaces(archive: zipfile.ZipFile) -> bytes:
    """Return a copy in the usual dialect. Strict OOXML has the same cells under names that openpyxl does not know."""
    renamed = io.BytesIO()
    with zipfile.ZipFile(renamed, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _STRICT_NAMESPACES.items():
                part = part.replace(strict, usual)
            copy.writestr(name, part)
    return renamed.getvalue()
