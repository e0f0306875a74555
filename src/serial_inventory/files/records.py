"""A table as data, in CSV or xlsx, with text that no spreadsheet will run."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .atomic import replacing, write_text
from .text import guard, printable


def read_csv(path: str | Path) -> list[dict[str, str]]:
    """The rows of one of our own CSV files, as text."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def csv_text(header: Iterable[str], rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Rows at full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    for part in ([header], rows):
        writer.writerows(map(_csv_cell, row) for row in part)
    return out.getvalue()


def write_csv(path: str | Path, records: Sequence[dict]) -> None:
    """Write one row per record, with every key as a column."""
    header = list(dict.fromkeys(key for record in records for key in record))
    write_text(path, csv_text(header, (map(record.get, header) for record in records)))


def write_columns(path: str | Path, columns: Mapping[str, Any]) -> None:
    """Write arrays or series of one length side by side."""
    write_text(path, csv_text(columns, zip(*(values.tolist() for values in columns.values()), strict=True)))


def write_xlsx(path: str | Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Write one sheet, in which strings are typed as strings and so never run."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def text_cell(text: str) -> WriteOnlyCell:
        cell = WriteOnlyCell(sheet, printable(text))
        cell.data_type = "s"
        return cell

    with replacing(path) as scratch, scratch.open("wb") as out:
        book = Workbook(write_only=True)
        sheet = book.create_sheet("policies")
        for part in ([header], rows):
            for row in part:
                sheet.append([text_cell(x) if isinstance(x, str) and x else None if x == "" else x for x in row])
        book.save(out)


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        return guard(value.replace("\r\n", "\n").replace("\r", "\n"))
    return None if value != value else value  # NaN is an empty cell
