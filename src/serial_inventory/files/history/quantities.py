"""The quantities of a history, as accountants and ERP systems write them."""

import math
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ..cells import Cell, Stored, Unreadable
from ..names import seen
from ..numbers import Numbers, split_sign
from ..options import flag
from .columns import Layout, Places
from .table import Table, categorical, each

_LARGEST = 1e15
_NOT_AVAILABLE = re.compile(r"#?n[/.]?a[.!]?|#nv|<na>|nan|nat|null|none|missing|\?", re.IGNORECASE)
_DASHES = ("-", "–", "—")  # an accountant's zero
_NEGATIVE = re.compile(r"\((.+)\)|(.+?)\s*-")  # as accountants and SAP write one
_THREE_DECIMALS = re.compile(r"-?[\d.]+,\d{3}")
_CENTS = re.compile(r"[.,]\d\d$|\d[.,]\d{4,}$|\d,\d{3}\.\d|\d\.\d{3},\d")


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank, or says that its value is not available."""
    return not cell or bool(_NOT_AVAILABLE.fullmatch(str(cell)))


def numbers_of(table: Table, places: Places, is_used: np.ndarray, decimal: str | None) -> Numbers:
    """The reader of the quantities in these rows. Columns that are not read may show the decimal mark too."""

    def unsigned(cells: Iterable[Cell]) -> list[Cell]:
        return [_without_minus(cell)[0] for cell in cells if not is_missing(cell)]

    own = unsigned(table.cells[np.unique(table.codes[is_used][:, places.quantities])])
    others = (unsigned(table.column(place).categories) for place in places.unread(table.header))
    usual = "." if table.sheet.delimiter == "," else None
    if table.sheet.delimiter == ";" and all(_THREE_DECIMALS.fullmatch(str(cell)) for cell in own):
        usual = ","  # as SAP writes every quantity
    numbers = Numbers(own, others, given=decimal, usual=usual)
    if numbers.doubt and not numbers.mark:
        raise InputError(numbers.doubt)
    return numbers


def read_quantities(column: pd.Categorical, numbers: Numbers) -> tuple[np.ndarray, pd.Categorical]:
    """The value of each cell, which is NaN if it has none; and why it cannot be read, or else empty text."""
    values = np.full(len(column.categories), math.nan)
    faults = [""] * len(values)
    for code, cell in enumerate(column.categories):
        try:
            values[code] = _quantity(cell, numbers)
        except InputError as error:
            faults[code] = error.reason
    return values[column.codes], categorical(column.codes, faults)


def _quantity(cell: Cell, numbers: Numbers) -> float:
    if is_missing(cell):
        return math.nan
    if isinstance(cell, Unreadable):
        raise InputError(f"the quantity is {cell.cause}")
    if cell in _DASHES:
        return 0.0
    unsigned, sign = _without_minus(cell)
    quantity = sign * numbers.number(unsigned, "the quantity")
    if not abs(quantity) < _LARGEST:
        raise InputError(f"the quantity {cell} is too large")
    return quantity


def _without_minus(cell: Cell) -> tuple[Cell, int]:
    """A number without the brackets or the trailing minus that make it negative, and −1 if it had them."""
    match = _NEGATIVE.fullmatch(cell) if isinstance(cell, str) else None
    return (match[1] or match[2], -1) if match else (cell, 1)


def require_units(table: Table, places: Places, is_used: np.ndarray) -> None:
    """Refuse quantities that look like money. Without a header to doubt, only a currency sign shows that."""
    is_one_column = places.layout is Layout.ROWS
    for place in places.quantities:
        column = table.column(place)
        is_money = is_used & each(column, lambda cell: _has_currency(cell) or (is_one_column and _has_cents(cell)))
        if not is_money.any():
            continue
        cell = column[is_money.argmax()]
        shown = f"{cell.sign if isinstance(cell, Stored) else ''}{cell}"
        name = table.header[place]
        reason = f"{name!r} looks like money, as in {shown!r}, and a history must count units"
        if is_one_column:
            advice = f"Name the column of units, even if it is this one: {flag('history_columns', {'quantity': name})}"
            reason += f"; {seen(table.header)}. {advice}"
        raise table.error(reason, is_money)


def _has_currency(cell: Cell) -> bool:
    """Whether a cell is a number with a currency sign, in its text or in its format."""
    number, sign = split_sign(_without_minus(cell)[0])
    return sign not in ("", "%") and str(number)[-1:].isdigit()


def _has_cents(cell: Cell) -> bool:
    """Whether a cell shows more decimals than a count of units would have."""
    if isinstance(cell, Stored) and cell.is_number:
        return ".00" in cell.number_format or round(cell.amount, 1) != cell.amount
    return bool(_CENTS.search(str(_without_minus(cell)[0])))
