"""Numbers as people type them, with a decimal point or a decimal comma, and never a guess between them."""

import re
from collections.abc import Iterable

from ..model.errors import InputError
from .cells import Stored
from .units import CURRENCY

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_SIZE = re.compile(r"([^\s:;]+?)\s*:\s*([+-]?(?:\d+(?:[.,]\d+(?![\d.]*\s*:))?|[.,]\d+)(?:[eE][+-]?\d+)?)[\s;,]*")

_SIGNED = re.compile(rf"([+-]?)\s*({CURRENCY})\s*(.+)|(.+?)\s*(%|{CURRENCY})")

_LARGEST_EXACT = 1e15  # a spreadsheet keeps 15 digits


def int_if_whole(number: float) -> float:
    """The same number, as an int if it is whole and all its digits are known."""
    return int(number) if number.is_integer() and abs(number) < _LARGEST_EXACT else number


def split_sign(cell: str) -> tuple[str, str]:
    """A number's text, and the percent or currency sign before or after it."""
    if isinstance(cell, Stored):
        return cell, cell.sign
    if (cell[-1:].isdigit() and cell[0].isdigit()) or not (match := _SIGNED.fullmatch(cell)):
        return cell, ""
    return (match[1] + match[3], match[2]) if match[2] else (match[4], match[5])


def _decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that these cells use for decimals beyond doubt: a point, a comma, both or neither."""
    texts = {split_sign(cell)[0] for cell in cells if not isinstance(cell, Stored)}
    marks = set()
    for text in texts:
        if _PLAIN.fullmatch(text) and not _AMBIGUOUS.fullmatch(text):
            marks |= {".", ","} & set(text)
    return marks


class Numbers:
    """Reads the numbers of one file. `1,000` or `1.000` is a decimal only where the file shows that mark."""

    def __init__(self, samples: Iterable[str], delimiter: str) -> None:
        self._decimal_mark: str | None = None
        shown = _decimal_marks(samples)
        if len(shown) == 1:
            self._decimal_mark = shown.pop()
        elif not shown and delimiter == ",":
            self._decimal_mark = "."

    def number(self, text: str, column: str, is_money: bool = False) -> float:
        """The value of one cell. Money may mark its thousands with whichever is not the file's decimal mark."""
        if isinstance(text, Stored):
            if not text.is_number:
                raise InputError(f"{column} must be a number, not {text!r}")
            return text.amount
        if text.isdecimal():
            return float(text)
        text = text.replace("−", "-")
        if (match := _AMBIGUOUS.fullmatch(text)) and match[1] != self._decimal_mark:
            if is_money and self._decimal_mark:
                return float(text.replace(match[1], ""))
            raise InputError(
                f"{column} {text!r} is ambiguous: {match[1]!r} may mark thousands or decimals; "
                f"write {text.replace(match[1], '')}, or {text}0 for the decimal"
            )
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", "."))
        if match := _GROUPED.fullmatch(text):
            return float(text.replace(match[1], "").replace(",", "."))
        raise InputError(f"{column} must be a number, not {text!r}")

    def sizes(self, text: str) -> tuple[tuple[float, float], ...]:
        """Pairs such as `1:0.7 5:0.3`, in order of size."""
        pairs, position = [], 0
        while match := _SIZE.match(text, position):
            pairs.append((self.number(match[1], "the order size"), float(match[2].replace(",", "."))))
            position = match.end()
        if position < len(text):
            raise InputError(f"order_sizes must be size:probability pairs such as '1:0.7 5:0.3', not {text!r}")
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"order_sizes gives a size twice: {text!r}")
        return tuple(sorted(pairs))
