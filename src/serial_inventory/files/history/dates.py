"""Dates and times as people spell them, and never a guess between day and month."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import cache
from typing import NamedTuple

from ...model.errors import InputError
from ..cells import EPOCH, Cell, Stored, Unreadable
from .languages import is_weekday, month_number

_ZONE = r"(?:\s*(?:Z|UTC|GMT|[A-Z]{1,3}[SD]?T|Uhr)\b)?(?:\s*[+-]\d\d?(?::?\d\d)?)?(?:\s*\[?[A-Za-z]+/[\w/]+\]?)?"
_CLOCK = re.compile(
    rf"(?:[T\s,]+|\s+at\s+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,:]\d+)?)?(?:\s*([AaPp])\.?\s?[Mm]\b\.?)?{_ZONE}"
)
_SERIAL = re.compile(r"([2-6]\d{4})(?:[.,](\d+))?")  # days since a spreadsheet's epoch, for the years 1954 to 2091
_RUN_TOGETHER = re.compile(r"(\d{4})(\d\d)(\d\d)")
_LONGEST_PARTICLE = 3  # letters in such words as the `rd` of `3rd`, `de` or `年`

_SECONDS_PER_DAY = 86_400
_FIRST_YEAR_OF_LAST_CENTURY = 70  # of those with two digits
# With the wrong part taken for the year, a month's dates spread over 30 years. Right ones never spread so much wider
# than the other reading would.
_SUSPECT_SPREAD = 20
_CLEAR_MAJORITY = 10  # times as many dates in one order as in the other, which are then slips


class _Parts(NamedTuple):
    """What a date is made of: three numbers, or two and the name of a month. `numbers` are as they are written."""

    numbers: list[str]
    month: int | None

    @property
    def needs_order(self) -> bool:
        """Whether only other dates can show which number is which."""
        return self.month is None and len(self.numbers[0]) <= 2


class Dates:
    """Reads the dates of one history. `03/04/2025` is read only where other dates, or the user, say which is the day.

    Args:
        cells: all of its dates.
        order: `dmy`, `mdy` or `ymd`, if the user has said so.
    """

    def __init__(self, cells: Iterable[Cell], order: str | None = None) -> None:
        self._parts = cache(_parts_of)
        self._day = cache(self._parse_day)
        days = {self._split_clock(cell)[0] for cell in cells if isinstance(cell, str)}
        numbers = [tuple(map(int, x.numbers)) for x in map(self._parts, days) if x and x.needs_order]
        self._order, self._doubt = (order, "") if order else _order_shown_by(numbers)

    def time(self, cell: Cell) -> float:
        """The day's ordinal, plus the share of the day that has passed. Both are as written, in any time zone."""
        if isinstance(cell, Unreadable):
            raise InputError(f"the date is {cell.cause}")
        if isinstance(cell, Stored) and isinstance(time := cell.value, datetime):
            return time.toordinal() + ((time.hour * 60 + time.minute) * 60 + time.second) / _SECONDS_PER_DAY
        text = str(cell)
        try:
            if serial := _SERIAL.fullmatch(text):
                epoch = cell.epoch if isinstance(cell, Stored) else EPOCH
                return (epoch + timedelta(int(serial[1]))).toordinal() + float(f"0.{serial[2] or 0}")
            day, clock = self._split_clock(text)
            return self._day(day).toordinal() + (_share_of_day(clock) if clock else 0.0)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError(f"{text!r} is not a date; write it as in 2025-03-31") from None

    def _parse_day(self, text: str) -> date:
        """A date without its time. Raises ValueError if it is none."""
        parts = self._parts(text)
        if parts is None:
            raise ValueError(text)
        numbers = tuple(map(int, parts.numbers))
        if parts.month:
            first, last = numbers
            is_year_first = first > 31 or (self._order == "ymd" and last <= 31)
            return _in_order((first, parts.month, last), "ymd" if is_year_first else "dmy")
        order = self._order if parts.needs_order else "ymd"
        if order is None:
            raise InputError(self._doubt.format(repr(text)))
        return _in_order(numbers, order)

    def _split_clock(self, text: str) -> tuple[str, re.Match | None]:
        """The text without its time of day and its zone, and the match of those if it has them."""
        clock = _CLOCK.search(text) if ":" in text else None
        if clock is None:
            return text, None
        before = text[: clock.start()]
        return before if self._parts(before) else before + text[clock.end() :], clock


def _parts_of(text: str) -> _Parts | None:
    """Take a date apart, if it may be one. Its other words must be weekdays or particles. A range gives its start."""
    match = _RUN_TOGETHER.fullmatch(text)
    numbers = list(match.groups()) if match else re.findall(r"\d+", text)
    words = re.findall(r"[^\W\d_]+", text)
    if any(len(x) > 4 for x in numbers):
        return None
    if any(len(word) > _LONGEST_PARTICLE and not (month_number(word) or is_weekday(word)) for word in words):
        return None
    if len(numbers) in (3, 6):
        return _Parts(numbers[:3], None) if len(numbers[2]) > 1 or len(numbers[0]) > 2 else None
    months = list(filter(None, map(month_number, words)))  # `mar` is also Tuesday, which would come first
    return _Parts(numbers, months[-1]) if months and len(numbers) == 2 else None


def _share_of_day(clock: re.Match) -> float:
    """The time that `_CLOCK` has matched, from 0 up to 1."""
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4]:
        hour = hour % 12 + (12 if clock[4] in "Pp" else 0)
    return min((hour * 60 + minute) * 60 + second, _SECONDS_PER_DAY - 1) / _SECONDS_PER_DAY


def _order_shown_by(dates: list[tuple[int, ...]]) -> tuple[str | None, str]:
    """The order of the three numbers in these dates; or None, and a message with a gap for an example."""
    day_first = sum(first > 12 for first, _, _ in dates)
    month_first = sum(second > 12 for _, second, _ in dates)
    is_day_first = day_first * _CLEAR_MAJORITY > month_first
    is_month_first = month_first * _CLEAR_MAJORITY > day_first
    if is_day_first and is_month_first:
        if _spread(dates, "ymd") is not None:
            return None, "is the year first in {}? If so, give --history-dates ymd"
        return (
            None,
            "cannot tell day from month in {}, as the file has dates in both orders; write them as in 2025-03-31",
        )
    if not (is_day_first or is_month_first) and any(first != second for first, second, _ in dates):
        why = "no date in the file has a day above 12"
        return None, f"cannot tell day from month in {{}}, as {why}; give --history-dates dmy or --history-dates mdy"

    order = "mdy" if is_month_first else "dmy"
    spread = _spread(dates, order)
    other_spread = _spread(dates, "ymd")
    if other_spread is not None and (spread is None or spread > _SUSPECT_SPREAD * other_spread):
        why = f"with the year first, the dates span only {other_spread + 1} days"
        return None, f"cannot tell the year in {{}}: {why}; give --history-dates ymd or --history-dates {order}"
    return order, ""


def _spread(dates: list[tuple[int, ...]], order: str) -> int | None:
    """The days from the first of the dates to the last, if all are valid in this order."""
    try:
        days = [_in_order(numbers, order) for numbers in dates]
        return (max(days) - min(days)).days
    except ValueError:
        return None


def _in_order(numbers: tuple[int, ...], order: str) -> date:
    """The date that three numbers stand for, where `order` has their initials."""
    parts = dict(zip(order, numbers, strict=True))
    return date(full_year(parts["y"]), parts["m"], parts["d"])


def full_year(year: int) -> int:
    """A year that may have only two digits, with its century."""
    if year >= 100:
        return year
    return year + (2000 if year < _FIRST_YEAR_OF_LAST_CENTURY else 1900)
