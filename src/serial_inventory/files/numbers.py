"""Numbers as people type them, with a decimal point or a decimal comma, and never a silent guess between them."""

import re
from collections.abc import Iterable

from ..model.errors import InputError
from .cells import Cell, Stored
from .options import flag
from .units import CURRENCY

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_SIZE = re.compile(r"([^\s:;]+?)\s*:\s*([+-]?(?:\d+(?:[.,]\d+(?![\d.]*\s*:))?|[.,]\d+)(?:[eE][+-]?\d+)?)[\s;,]*")

_SIGNED = re.compile(rf"([+-]?)\s*({CURRENCY})\s*(.+)|(.+?)\s*(%|{CURRENCY})")

_LIKE_MONEY = re.compile(r"[.,]\d\d$|[.,]\d{3}[.,]")  # unlike a version, a size or `01.2024`
_OTHER_MARK = {".": ",", ",": "."}
_LARGEST_EXACT = 1e15  # a spreadsheet keeps 15 digits


def int_if_whole(number: float) -> float:
    """The same number, as an int if it is whole and all its digits are known."""
    return int(number) if number.is_integer() and abs(number) < _LARGEST_EXACT else number


def split_sign(cell: Cell) -> tuple[Cell, str]:
    """A number, and the percent or currency sign before or after it."""
    if not isinstance(cell, str):
        return cell, cell.sign if isinstance(cell, Stored) else ""
    if (cell[-1:].isdigit() and cell[0].isdigit()) or not (match := _SIGNED.fullmatch(cell)):
        return cell, ""
    return (match[1] + match[3], match[2]) if match[2] else (match[4], match[5])


def _unsigned(cells: Iterable[Cell]) -> set[str]:
    """The cells that are text, without any signs for percent or currencies."""
    return {str(split_sign(cell)[0]).replace("−", "-") for cell in cells if cell and isinstance(cell, str)}


def _mark_shown(text: str) -> str:
    """The decimal mark that a number shows beyond doubt, if any. `1.234.567` shows that it is the comma."""
    if _AMBIGUOUS.fullmatch(text):
        return ""
    if match := _GROUPED.fullmatch(text):
        return (match[3] or _OTHER_MARK.get(match[1], ""))[:1]
    return "".join({".", ","} & set(text)) if _PLAIN.fullmatch(text) else ""


class Numbers:
    """Reads the numbers of one file, in which `1.499` means the same wherever it stands.

    Args:
        cells: those that are to be read.
        others: the file's other columns. Their sums of money are asked if `cells` show no decimal mark.
        given: the user's `--decimal`.
        usual: the mark to assume, with a doubt, if nothing shows it.

    Attributes:
        mark: the decimal mark; None if it is not known.
        doubt: if `cells` need the mark and nothing settles it, the words for that.
    """

    def __init__(
        self,
        cells: Iterable[Cell],
        others: Iterable[Iterable[Cell]] = (),
        *,
        given: str | None = None,
        usual: str | None = None,
    ) -> None:
        self._given = self.mark = given
        self.doubt = ""
        own = _unsigned(cells)
        example = min(filter(_AMBIGUOUS.fullmatch, own), default=None)
        if given or example is None:
            return
        shown = set(map(_mark_shown, own)) - {""}
        if not shown:
            columns = map(_unsigned, others)
            numeric = (x for x in columns if all(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text) for text in x))
            shown = {_mark_shown(text) for column in numeric for text in filter(_LIKE_MONEY.search, column)} - {""}
        if len(shown) == 1:
            self.mark = shown.pop()
            return
        self.mark = None if shown else usual
        self.doubt = _ambiguity(example, self.mark)

    def number(self, cell: Cell, column: str) -> float:
        """The value of one cell."""
        if isinstance(cell, Stored) and cell.is_number:
            return cell.amount
        text = str(cell).replace("−", "-")
        if text.isdecimal():
            return float(text)
        if match := _AMBIGUOUS.fullmatch(text):
            if self.mark is None:
                raise InputError(f"{column} {_ambiguity(text, None)}")
            return float(text.replace(match[1], "." if match[1] == self.mark else ""))
        if self._given and _mark_shown(text) not in ("", self._given):
            raise InputError(f"{column} {text!r} does not agree with {flag('decimal', self._given)}")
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


def _ambiguity(text: str, assumed: str | None) -> str:
    """The words for a number such as `1.499`, with the option for each reading."""
    mark = text[-4]
    thousands = f"{flag('decimal', _OTHER_MARK[mark])} if it is {text.replace(mark, '')}"
    decimal = f"{flag('decimal', mark)} if it has decimals"
    taken = "" if assumed is None else f", and is taken to have {'decimals' if assumed == mark else 'thousands'}"
    return f"{text!r} is ambiguous{taken}; give {thousands}, or {decimal}"
