"""From the text of a CSV or TSV file to rows of cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from ..model.errors import InputError
from .cells import ERROR_VALUE, Row, unreadable
from .limits import TITLE_ROWS
from .text import unguard

_HEADER_LINES = 30  # a header whose cells are wrapped may take up so many


def find_header(text: str, is_header: Callable[[list[str]], bool]) -> tuple[str, int] | None:
    """The delimiter, and the number of lines above the header."""
    top = [line[:100_000] for line in islice(io.StringIO(text, newline=""), TITLE_ROWS + _HEADER_LINES)]
    for delimiter in ",;\t|":
        for skipped in range(min(len(top), TITLE_ROWS)):
            reader = csv.reader(top[skipped : skipped + _HEADER_LINES], delimiter=delimiter, skipinitialspace=True)
            try:
                cells = next(reader)
            except csv.Error:
                continue
            if is_header([cell.strip() for cell in cells]):
                return delimiter, skipped
    return None


def rows_of(text: str, delimiter: str, skipped: int) -> Iterator[Row]:
    """The rows after the lines that are skipped."""
    lines = islice(io.StringIO(text, newline=""), skipped, None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, may_hold_errors = skipped + 1, "#" in text or "Err:" in text
    try:
        for cells in reader:
            # A quote that is never closed swallows the rows after it.
            if reader.line_num + skipped > number and any(_holds_a_row(cell, delimiter, len(cells)) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            cells = [unguard(cell.strip()) for cell in cells]
            if may_hold_errors:
                cells = [unreadable(x, number, i) if ERROR_VALUE.fullmatch(x) else x for i, x in enumerate(cells, 1)]
            yield number, cells
            number = reader.line_num + skipped + 1
    except csv.Error as error:
        raise InputError(str(error), row=number) from None


def _holds_a_row(cell: str, delimiter: str, cells: int) -> bool:
    least = min(4, max(1, cells - 1))
    return any(line.count(delimiter) >= least and re.search(r"\d", line) for line in cell.splitlines()[1:])
