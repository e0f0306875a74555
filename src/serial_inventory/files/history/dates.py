"""Dates and times as people spell them, and never a guess between day and month."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import cache

from ...model.errors import InputError
from ..cells import EPOCH, Stored, Unreadable

_ZONE = r"(?:\s*(?:Z|UTC|GMT|[A-Z]{1,3}[SD]?T|Uhr)\b)?(?:\s*[+-]\d\d?(?::?\d\d)?)?(?:\s*\[?[A-Za-z]+/[\w/]+\]?)?"
_CLOCK = re.compile(
    rf"(?:[T\s,]+|\s+at\s+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,:]\d+)?)?(?:\s*([AaPp])\.?\s?[Mm]\b\.?)?{_ZONE}"
)
_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年년]\s*(\d\d?)\s*[-/.月월]\s*(\d\d?)[日일.]?|(\d{4})(\d\d)(\d\d)")
_THREE_NUMBERS = re.compile(r"(?:[^\W\d]+\.?,?\s+)?(\d\d?)[-/.]\s?(\d\d?)[-/.]\s?(\d\d|\d{4})")  # after any weekday
_SERIAL = re.compile(r"([2-6]\d{4})(?:[.,](\d+))?")  # days since a spreadsheet's epoch, for the years 1954 to 2091
_RANGE = re.compile(r"(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d")  # as pandas writes a week

_SECONDS_PER_DAY = 86_400
_FIRST_YEAR_OF_LAST_CENTURY = 70  # of those with two digits
# With the wrong part taken for the year, a month's dates spread over 30 years. Right ones never spread so much wider
# than the other reading would.
_SUSPECT_SPREAD = 20


class Dates:
    """Reads the dates of one file. `03/04/2025` is read only where other dates, or the user, say which part is the day.

    Args:
        cells: all of the file's dates.
        order: `dmy`, `mdy` or `ymd`, if the user has said so.
    """

    def __init__(self, cells: Iterable[str], order: str | None = None) -> None:
        distinct = set(cells)
        self._epoch = next((cell.epoch for cell in distinct if isinstance(cell, Stored)), EPOCH)
        matches = map(_THREE_NUMBERS.fullmatch, {_split_clock(cell)[0] for cell in distinct})
        numbers = [tuple(map(int, match.groups())) for match in matches if match]
        self._order, self._doubt = (order, "") if order else _order_shown_by(numbers)
        self._day = cache(self._parse_day)

    def time(self, cell: str) -> float:
        """The day's ordinal, plus the share of the day that has passed. Both are as written, in any time zone."""
        if isinstance(cell, Unreadable):
            raise InputError(f"the date is {cell.cause}")
        try:
            if serial := _SERIAL.fullmatch(cell):
                return (self._epoch + timedelta(int(serial[1]))).toordinal() + float(f"0.{serial[2] or 0}")
            day, clock = _split_clock(cell)
            return self._day(day).toordinal() + (_share_of_day(clock) if clock else 0.0)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError(f"{cell!r} is not a date; write it as in 2025-03-31") from None

    def can_read(self, cell: str) -> bool:
        """Whether a cell is a date."""
        try:
            self.time(cell)
        except InputError:
            return False
        return True

    def _parse_day(self, text: str) -> date:
        """A date without its time. Raises ValueError if it is none."""
        if match := _RANGE.fullmatch(text):
            text = match[1]
        if match := _YEAR_FIRST.fullmatch(text):
            year, month, day = (int(part) for part in match.groups() if part)
            return date(year, month, day)
        match = _THREE_NUMBERS.fullmatch(text)
        if not match:
            return _with_month_name(text)
        numbers = tuple(map(int, match.groups()))
        if self._order:
            return _in_order(numbers, self._order)
        raise InputError(self._doubt.format(repr(text)))


def _split_clock(cell: str) -> tuple[str, re.Match | None]:
    """The cell without its time of day and its zone, and the match of those if it has them."""
    clock = _CLOCK.search(cell) if ":" in cell else None
    if clock is None:
        return cell, None
    before = cell[: clock.start()]
    if _YEAR_FIRST.fullmatch(before) or _THREE_NUMBERS.fullmatch(before):
        return before, clock  # whatever follows the time
    return (before + cell[clock.end() :]).strip(), clock


def _share_of_day(clock: re.Match) -> float:
    """The time that `_CLOCK` has matched, from 0 up to 1."""
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4]:
        hour = hour % 12 + (12 if clock[4] in "Pp" else 0)
    return min((hour * 60 + minute) * 60 + second, _SECONDS_PER_DAY - 1) / _SECONDS_PER_DAY


def _order_shown_by(dates: list[tuple[int, ...]]) -> tuple[str | None, str]:
    """The order of the three numbers in these dates; or None, and a message with a gap for an example."""
    is_day_first = any(first > 12 for first, _, _ in dates)
    is_month_first = any(second > 12 for _, second, _ in dates)
    if is_day_first and is_month_first:
        if _spread(dates, "ymd") is not None:
            return None, "is the year first in {}? If so, give --history-dates ymd"
        return (
            None,
            "cannot tell day from month in {}, as the file has dates in both orders; write them as in 2025-03-31",
        )
    if not (is_day_first or is_month_first) and any(first != second for first, second, _ in dates):
        why = "no date in the file has a day above 12"
        return None, f"cannot tell day from month in {{}}, as {why}; give --history-dates dmy or mdy"

    order = "mdy" if is_month_first else "dmy"
    spread = _spread(dates, order)
    other_spread = _spread(dates, "ymd")
    if other_spread is not None and (spread is None or spread > _SUSPECT_SPREAD * other_spread):
        why = f"with the year first, the dates span only {other_spread + 1} days"
        return None, f"cannot tell the year in {{}}: {why}; give --history-dates ymd or {order}"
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


def _with_month_name(text: str) -> date:
    """Such as `3 Apr 2025` or `April 3, 2025`. Parsing with two defaults shows whether a part is missing."""
    from dateutil.parser import parse

    one = parse(text, default=datetime(2000, 1, 1), ignoretz=True)
    other = parse(text, default=datetime(2004, 3, 3), ignoretz=True)
    if one.date() != other.date() or not re.search(r"[A-Za-z]{3}", text):
        raise ValueError(text)
    return one.date()
