"""Dates as people spell them, and never a guess between day and month."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import cache

from ..model.errors import InputError
from .cells import EPOCH, Stored

_TIME = r"(?:[T\s,]+\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})\s*[-/.年년]\s*(\d\d?)\s*[-/.月월]\s*(\d\d?)[日일.]?{_TIME}|(\d{{4}})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(rf"(?:[^\W\d]+\.?,?\s+)?(\d\d?)[-/.]\s?(\d\d?)[-/.]\s?(\d\d|\d{{4}}){_TIME}")
_SERIAL = re.compile(r"([2-6]\d{4})(\.\d+)?")  # days since the spreadsheets' epoch, for the years 1954 to 2091


class Dates:
    """Reads the dates of one file. `03/04/2025` is read only where other dates show which part is the day."""

    def __init__(self, samples: Iterable[str]) -> None:
        samples = set(samples)
        self._epoch = next((cell.epoch for cell in samples if isinstance(cell, Stored)), EPOCH)
        pairs = [(int(match[1]), int(match[2])) for match in map(_YEAR_LAST.fullmatch, samples) if match]
        day_first, month_first = (any(pair[i] > 12 for pair in pairs) for i in (0, 1))
        self._day_first = day_first if day_first != month_first else None
        self._is_mixed = day_first and month_first
        self.date = cache(self._date)

    def _date(self, text: str) -> date:
        try:
            if match := _YEAR_FIRST.fullmatch(text):
                year, month, day = (int(part) for part in match.groups() if part)
                return date(year, month, day)
            if match := _SERIAL.fullmatch(text):
                return self._epoch + timedelta(int(match[1]))
            if match := _YEAR_LAST.fullmatch(text):
                return self._with_year_last(text, *map(int, match.groups()))
            return _with_month_name(text)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError(f"{text!r} is not a date; write it as in 2025-03-31") from None

    def _with_year_last(self, text: str, first: int, second: int, year: int) -> date:
        if self._day_first is None and first != second:
            why = "the file has dates in both orders" if self._is_mixed else "no date in the file has a day above 12"
            raise InputError(f"cannot tell day from month in {text!r}, as {why}; write dates as in 2025-03-31")
        day, month = (first, second) if self._day_first else (second, first)
        return date(year if year > 99 else year + (2000 if year < 70 else 1900), month, day)


def _with_month_name(text: str) -> date:
    """Such as `3 Apr 2025` or `April 3, 2025`. Parsing with two defaults shows whether a part is missing."""
    from dateutil.parser import parse

    one, other = (parse(text, default=datetime(year, n, n), ignoretz=True) for year, n in ((2000, 1), (2004, 3)))
    if one.date() != other.date() or not re.search(r"[A-Za-z]{3}", text):
        raise ValueError(text)
    return one.date()
