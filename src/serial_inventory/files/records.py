"""A table as data, in CSV or xlsx, with text that no spreadsheet will run."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from .atomic import replacing, write_text
from .cells import Cell, Stored
from .text import guard, printable

_FIRST_YEAR = 1900  # of the dates that Excel can show
# Readers take `_x0041_` for the letter A, unless its first underscore is itself escaped.
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def read_csv(path: str | Path) -> list[dict[str, str]]:
    """The rows of one of our own CSV files, as text."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def csv_text(header: Iterable[Cell], rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Rows at full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    for part in ([header], rows):
        writer.writerows(map(_csv_cell, row) for row in part)
    return out.getvalue()


def write_csv(path: str | Path, records: Sequence[dict], first_columns: Sequence[str] = ()) -> None:
    """Write one row per record, with every key as a column, after any `first_columns`."""
    header = list(dict.fromkeys([*first_columns, *(key for record in records for key in record)]))
    write_text(path, csv_text(header, (map(record.get, header) for record in records)))


def write_columns(path: str | Path, columns: Mapping[str, Any]) -> None:
    """Write arrays or series of one length side by side."""
    write_text(path, csv_text(columns, zip(*(values.tolist() for values in columns.values()), strict=True)))


def write_xlsx(path: str | Path, header: Iterable[Cell], rows: Iterable[Iterable[object]]) -> None:
    """Write one sheet. Cells that came from a workbook keep their types and formats, and text never runs."""
    from openpyxl import Workbook

    with replacing(path) as scratch, scratch.open("wb") as out:
        book = Workbook(write_only=True)
        sheet = book.create_sheet("policies")
        for part in ([header], rows):
            for row in part:
                sheet.append([_xlsx_cell(sheet, value) for value in row])
        book.save(out)


def _xlsx_cell(sheet: Any, value: object) -> object:
    """What openpyxl is to write for one value."""
    if not isinstance(value, Cell):
        return value
    if not value:
        return None

    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, Stored) and _fits_xlsx(value):
        cell = WriteOnlyCell(sheet, value.value)
        if value.number_format:  # or else openpyxl picks one by the value's type
            cell.number_format = value.number_format
        return cell
    cell = WriteOnlyCell(sheet, _LOOKS_ESCAPED.sub("_x005F_", printable(str(value))))
    cell.data_type = "s"  # or else text that starts with = would be a formula
    return cell


def _fits_xlsx(cell: Stored) -> bool:
    """Whether xlsx has a type for the cell's value. It has no infinity, no time zones and no early dates."""
    value = cell.value
    if cell.is_number:
        return math.isfinite(cell.amount)
    if getattr(value, "tzinfo", None):
        return False
    if isinstance(value, date):
        return value.year >= _FIRST_YEAR
    return isinstance(value, (bool, time, timedelta))


def _csv_cell(value: object) -> object:
    if isinstance(value, Cell):
        return guard(str(value).replace("\r\n", "\n").replace("\r", "\n"))
    return None if value != value else value  # NaN is an empty cell
