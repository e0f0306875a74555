"""From the bytes of a CSV or TSV file, however it was saved, to rows of text."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import islice

from ..model.errors import InputError
from .cells import ERROR_VALUE, Row, unreadable
from .limits import TITLE_ROWS
from .text import unguard

# Code pages that chardet tells apart reliably, given enough text for this confidence.
_DETECTED = {
    "cp1251",
    "koi8-r",
    "koi8-u",
    "cp866",
    "cp932",
    "shift_jis",
    "euc_jp",
    "gb18030",
    "big5",
    "cp949",
    "euc_kr",
}
_CONFIDENCE = 0.15
_HEADER_LINES = 30  # a header whose cells are wrapped may take up so many


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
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
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        notes = [f"not UTF-8, so read as {encoding}; if names look wrong, give --encoding"]
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a")), notes


def _code_page(data: bytes) -> str:
    import chardet

    # Judge by the cells that are not plain ASCII, each once.
    cells = dict.fromkeys(cell for cell in re.split(rb"[,;\t\r\n]", data[: 2**20]) if not cell.isascii())
    sample = b" ".join(cells)
    guess = chardet.detect(sample)
    is_mostly_latin = len(re.findall(rb"[A-Za-z]", sample)) > 2 * len(re.findall(rb"[\x80-\xff]", sample))
    if guess["confidence"] >= _CONFIDENCE and not is_mostly_latin and guess["encoding"]:
        return guess["encoding"] if codecs.lookup(guess["encoding"]).name in _DETECTED else "Windows-1252"
    return "Windows-1252"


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
