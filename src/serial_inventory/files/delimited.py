"""From the text of a CSV or TSV file to rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from ..model.errors import InputError
from .cells import ERROR_VALUE, Cell, FileRow, unreadable
from .limits import TITLE_ROWS
from .text import unguard

_DELIMITERS = ",;\t|"
_HEADER_LINES = 30  # a header whose cells are wrapped may take up so many
_LONGEST_HEADER = 100_000  # characters in a line
_PIECE = 2**18  # characters
_SPECIAL = re.compile(r"'|#[A-Z¡]|Err:")  # a row without any of these has no guarded cell, and no error value


class Start(NamedTuple):
    """One way in which the table might start: after so many lines, with this delimiter, and so with these cells."""

    delimiter: str
    skipped: int
    cells: list[str]


def possible_starts(text: str) -> list[Start]:
    """Each of the first rows, as each delimiter would cut it."""
    top = [line[:_LONGEST_HEADER] for line in islice(_lines(text), TITLE_ROWS + _HEADER_LINES)]
    starts = []
    for delimiter in _DELIMITERS:
        for skipped in range(min(len(top), TITLE_ROWS)):
            reader = csv.reader(top[skipped : skipped + _HEADER_LINES], delimiter=delimiter, skipinitialspace=True)
            try:
                starts.append(Start(delimiter, skipped, [cell.strip() for cell in next(reader)]))
            except csv.Error:
                continue
    return starts


def rows_of(text: str, start: Start) -> Iterator[FileRow]:
    """The rows from the start on."""
    delimiter, skipped, _ = start
    reader = csv.reader(islice(_lines(text), skipped, None), delimiter=delimiter, skipinitialspace=True)
    has_special_cells = any(mark in text for mark in ("'", "#", "Err:"))
    number = skipped + 1
    try:
        for typed in reader:
            last_line = reader.line_num + skipped
            if last_line > number and any(_holds_a_row(cell, delimiter, len(typed)) for cell in typed):
                raise csv.Error("a quotation mark is not closed")  # and so has swallowed the rows after it
            if has_special_cells and _SPECIAL.search(" ".join(typed)):
                yield number, [_special_cell(cell.strip(), number, i) for i, cell in enumerate(typed, start=1)]
            else:
                yield number, list(map(str.strip, typed))
            number = last_line + 1
    except csv.Error as error:
        raise InputError(str(error), row=number) from None


def _lines(text: str) -> Iterator[str]:
    """Each line with its end."""
    return chain.from_iterable(io.StringIO(piece, newline="") for piece in _pieces(text))


def _pieces(text: str) -> Iterator[str]:
    """The text in runs of whole lines, since `io.StringIO` takes four bytes of memory for each character."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _PIECE) + 1 or len(text)
        yield text[start:stop]
        start = stop


def _special_cell(text: str, row: int, column: int) -> Cell:
    """The cell without the apostrophe that guards a formula, and marked if it is an error value."""
    cell = unguard(text)
    return unreadable(cell, row, column) if ERROR_VALUE.fullmatch(cell) else cell


def _holds_a_row(cell: str, delimiter: str, cells: int) -> bool:
    """Whether a line within a cell looks like a row of a table that has so many cells in each."""
    least = min(4, max(1, cells - 1))
    return any(line.count(delimiter) >= least and re.search(r"\d", line) for line in cell.splitlines()[1:])
