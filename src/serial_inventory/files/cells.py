"""A cell is text, a stored value, or something that cannot be read. Only a blank, which is empty text, is false."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from string import ascii_uppercase
from typing import Any

from ..model.errors import RowNumber
from .units import shows_unscaled_percent, sign_of_format

EPOCH = date(1899, 12, 30)  # the day that most workbooks number 0

ERROR_VALUE = re.compile(
    r"#(N/A!?|NV|(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|FIELD|BLOCKED|ERROR|WERT|BEZUG|ZAHL|VALEUR|¡VALOR|¡REF)!|NAME\?)|Err:\d{3}"
)

# Opening and saving is not enough: LibreOffice would keep the zeros that stand in for results.
_RECALCULATE = "open the workbook, recalculate it all (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it"


@dataclass(frozen=True, slots=True)
class Stored:
    """A cell that a workbook or a DataFrame holds as something other than text.

    Attributes:
        value: a number, a bool, a date, a time, or any other object of a DataFrame.
        number_format: how its workbook shows it, in Excel's notation; empty if that is not known.
        epoch: the day that its workbook numbers 0, for a date that is stored as a plain number.
    """

    value: Any
    number_format: str = ""
    epoch: date = EPOCH
    kind: type = field(init=False)  # of the value, so that the cells of True and 1 are not equal

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", type(self.value))

    def __str__(self) -> str:
        """A number that is whole has no decimals, so that it can name a stage or a chain."""
        whole, _, decimals = str(self.value).partition(".")
        return whole if self.is_number and not decimals.strip("0") else _tidy(self.value)

    @property
    def is_number(self) -> bool:
        """Whether the value is an int, a float or a Decimal. Python counts a bool as an int, and we do not."""
        return isinstance(self.value, (int, float, Decimal)) and not isinstance(self.value, bool)

    @property
    def sign(self) -> str:
        """The percent or currency sign with which the workbook shows a number; empty if there is none."""
        return sign_of_format(self.number_format) if self.is_number else ""

    @property
    def amount(self) -> float:
        """What a number stands for: 0.005 for a cell that shows 0.5%, whether it holds 0.005 or 0.5."""
        try:
            number = float(self.value)
        except OverflowError:  # an int of hundreds of digits
            number = math.inf if self.value > 0 else -math.inf
        return number / 100 if shows_unscaled_percent(self.number_format) else number


@dataclass(frozen=True, slots=True)
class Unreadable:
    """An error value, or a formula that was never calculated. It is never data."""

    text: str
    cause: str

    def __str__(self) -> str:
        return self.text


Cell = str | Stored | Unreadable
Row = tuple[RowNumber, list[Cell]]
FileRow = tuple[int, list[Cell]]


def stored(value: object, number_format: str = "", epoch: date = EPOCH) -> Cell:
    """Make the cell for a value of a workbook or a DataFrame: blank for None, plain for text, and else `Stored`."""
    if value is None:
        return ""
    return _tidy(value) if isinstance(value, str) else Stored(value, number_format, epoch)


def texts(cells: list[Cell]) -> list[str]:
    """Each cell as text."""
    return list(map(str, cells))


def _tidy(value: object) -> str:
    """A value as text, with no space around it and with one spelling for each accented letter."""
    return unicodedata.normalize("NFC", str(value).strip())


def unreadable(text: str, row: int, column: int) -> Unreadable:
    """Make the cell for an error value or an uncalculated formula, at a row and a column that count from 1.

    A formula starts with `=`, and is only that sign if its text is not known.
    """
    place = f"in cell {address(row, column)}"
    if text.startswith("="):
        formula = "a formula" if text == "=" else f"the formula {text}"
        return Unreadable(text, f"{formula} {place}, with no saved result; {_RECALCULATE}")
    return Unreadable(text, f"the error value {text} {place}")


def address(row: int, column: int) -> str:
    """A cell's name, such as `G3`, from a row and a column that count from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, len(ascii_uppercase))
        letters = ascii_uppercase[letter] + letters
    return f"{letters}{row}"
