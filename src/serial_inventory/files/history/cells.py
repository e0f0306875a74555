"""A history's columns as arrays. A large file has far fewer distinct cells than rows, and each is parsed only once."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ..cells import Stored, Unreadable
from ..numbers import Numbers, split_sign
from ..sheets import Sheet

_ROWS_AT_A_TIME = 250  # so few stay in the processor's cache, and wake no garbage collection
_LARGEST_QUANTITY = 1e15
_NOT_AVAILABLE = re.compile(r"#?n[/.]?a[.!]?|#nv|<na>|nan|nat|null|none|missing|\?", re.IGNORECASE)
_DASHES = ("-", "–", "—")  # an accountant's zero
_NEGATIVE = re.compile(r"\((.+)\)|(.+?)\s*-")  # as accountants and SAP write one
_THREE_DECIMALS = re.compile(r"-?[\d.]+,\d{3}")
_CENTS = re.compile(r"[.,]\d\d$|\d[.,]\d{4,}$|\d,\d{3}\.\d|\d\.\d{3},\d")


class Coded(NamedTuple):
    """One column: its distinct cells, and for each row the index of its own among them."""

    distinct: list[str]
    codes: np.ndarray

    def map(self, function: Callable[[str], object], kind: type) -> np.ndarray:
        """An array of this type, with the function's value for each row's cell."""
        return np.array([function(cell) for cell in self.distinct], kind)[self.codes]

    def where(self, is_kept: np.ndarray) -> "Coded":
        """The column with only some of its rows."""
        used, codes = np.unique(self.codes[is_kept], return_inverse=True)
        return Coded([self.distinct[code] for code in used], codes)

    def cell(self, index: int) -> str:
        """The cell of one row."""
        return self.distinct[self.codes[index]]


class Columns(NamedTuple):
    """The columns that are read, by their place in the header. `rows` has the number of each row."""

    header: list[str]
    rows: np.ndarray
    columns: dict[int, Coded]

    def column(self, place: int | None) -> Coded:
        """One that the file lacks is all blank."""
        return Coded([""], np.zeros(len(self.rows), int)) if place is None else self.columns[place]

    def where(self, is_kept: np.ndarray) -> "Columns":
        """The table with only some of its rows."""
        return Columns(self.header, self.rows[is_kept], {i: x.where(is_kept) for i, x in self.columns.items()})


def pairs_of(first: Coded, second: Coded) -> tuple[list[tuple[str, str]], np.ndarray]:
    """The distinct pairs of cells in two columns, and for each row the index of its own."""
    count = len(second.distinct)
    distinct, codes = np.unique(first.codes.astype(np.int64) * count + second.codes, return_inverse=True)
    return [(str(first.distinct[x // count]), str(second.distinct[x % count])) for x in distinct.tolist()], codes


def read_columns(sheet: Sheet, places: Collection[int]) -> Columns:
    """Read the columns at these places. The other cells are not kept."""
    width = len(sheet.header[1])
    numbers = []
    codes_by_cell: dict[int, dict[str, int]] = {place: {} for place in places}
    codes: dict[int, list[np.ndarray]] = {place: [] for place in places}
    rows = iter(sheet.rows)
    while some := list(islice(rows, _ROWS_AT_A_TIME)):
        numbers += [number for number, _ in some]
        table = [cells if len(cells) == width else _fitted(number, cells, sheet) for number, cells in some]
        for place, known in codes_by_cell.items():
            codes[place].append(np.array([known.setdefault(cells[place], len(known)) for cells in table], np.int32))
    columns = {place: Coded(list(codes_by_cell[place]), np.concatenate(codes[place])) for place in places}
    return Columns(sheet.header[1], np.array(numbers, dtype=object), columns)


def _fitted(number: int, cells: list[str], sheet: Sheet) -> list[str]:
    """A row with at least as many cells as the header. In a text file, more would mean that they have been shifted."""
    width = len(sheet.header[1])
    if sheet.delimiter and any(cells[width:]):
        raise InputError(f"it has more cells than the header; is there a {sheet.delimiter!r} in one?", row=number)
    return cells + [""] * (width - len(cells))


def is_missing(cell: str) -> bool:
    """Whether a cell is blank, or says that its value is not available."""
    return not cell or bool(_NOT_AVAILABLE.fullmatch(cell))


class Quantities(NamedTuple):
    """The quantity in each row of a column, which is NaN if it is missing; and by row, why any cannot be read."""

    values: np.ndarray
    faults: dict[int, str]


def read_quantities(columns: Sequence[Coded], delimiter: str, blank: float) -> list[Quantities]:
    """Parse some columns, which share one decimal mark. An empty cell stands for `blank`."""
    samples = {_without_minus(cell)[0] for column in columns for cell in column.distinct if not is_missing(cell)}
    if delimiter == ";" and all(map(_THREE_DECIMALS.fullmatch, samples)):  # as SAP writes every quantity
        samples.add("0,5")  # which shows the decimal comma
    numbers = Numbers(samples, delimiter)
    parsed = []
    for column in columns:
        values = np.zeros(len(column.distinct))
        reasons = {}
        for code, cell in enumerate(column.distinct):
            try:
                values[code] = _quantity(cell, numbers) if cell else blank
            except InputError as error:
                reasons[code] = error.reason
        faulty = np.flatnonzero(np.isin(column.codes, list(reasons)))
        parsed.append(Quantities(values[column.codes], {row: reasons[column.codes[row]] for row in faulty.tolist()}))
    return parsed


def _quantity(cell: str, numbers: Numbers) -> float:
    """The value of a cell that is not empty."""
    if is_missing(cell):
        return math.nan
    if isinstance(cell, Unreadable):
        raise InputError(f"the quantity is {cell.cause}")
    if cell in _DASHES:
        return 0.0
    text, sign = _without_minus(cell)
    quantity = sign * numbers.number(text, "the quantity")
    if not abs(quantity) < _LARGEST_QUANTITY:
        raise InputError(f"the quantity {cell} is too large")
    return quantity


def _without_minus(cell: str) -> tuple[str, int]:
    """A number's text without the brackets or the trailing minus that make it negative, and −1 if it had them."""
    match = _NEGATIVE.fullmatch(cell)
    return (match[1] or match[2], -1) if match else (cell, 1)


def has_currency(cell: str) -> bool:
    """Whether a cell is a number with a currency sign, in its text or in its format."""
    text, sign = split_sign(_without_minus(cell)[0])
    return sign not in ("", "%") and text[-1:].isdigit()


def has_cents(cell: str) -> bool:
    """Whether a cell shows more decimals than a count of units would have."""
    if isinstance(cell, Stored) and cell.is_number:
        return ".00" in cell.number_format or round(cell.amount, 1) != cell.amount
    return bool(_CENTS.search(_without_minus(cell)[0]))
