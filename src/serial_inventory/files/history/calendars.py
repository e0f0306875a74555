"""One calendar for the records of all of a history's files."""

import math
import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ...model.notices import Notice
from ..options import Options, flag
from ..units import DAY, Period
from . import periods
from .columns import Layout
from .dates import Dates
from .records import Files, LeftOut, leave_out, spanning
from .spacing import period_of, spacing_doubts
from .stamps import Timing

_SAYS_END = re.compile(r"(week|month|period|woche)\W*end", re.IGNORECASE)


class Calendar(NamedTuple):
    """The periods of a history, which follow one another.

    Attributes:
        period: their length, if the file tells it.
        names: of each period, for messages.
        days: the ordinals of the first and the last day of each, or NaN where they are not known.
    """

    period: Period | None
    names: Sequence[str]
    days: np.ndarray

    @property
    def noun(self) -> str:
        """What to call one period."""
        return str(self.period or "period")

    def span(self, first: int = 0, last: int = -1) -> str:
        """Some periods in words, from the first to the last of them."""
        return f"{len(self.names[first:last]) + 1:,} {self.noun}s from {self.names[first]} to {self.names[last]}"

    def until(self, period: int) -> "Calendar":
        """The periods before this one."""
        return self._replace(names=self.names[:period], days=self.days[:period])

    def option_to_cut(self, index: int, *, is_start: bool) -> str:
        """Advice on how to start or end the history with this period; nothing if its days are not known."""
        day = self.days[index, int(not is_start)]
        name = "history_from" if is_start else "history_until"
        return "" if math.isnan(day) else f", give {flag(name, date.fromordinal(int(day)))}"


def put_on_calendar(
    records: pd.DataFrame, files: Files, timings: list[Timing], options: Options
) -> tuple[Calendar, list[Notice]]:
    """Make each record's `time` count in periods from the start, in place, and leave out those beyond either end."""
    start, end = _day_of("history_from", options, -math.inf), _day_of("history_until", options, math.inf)
    has_days = all(timing.has_days for timing in timings)
    if not has_days and np.isfinite([start, end]).any():
        raise InputError("its periods have no dates, to which --history-from or --history-until could apply")
    own = _timed(records, files, start, end)
    if not has_days and (any(timing.has_days for timing in timings) or own.groupby("time").file.nunique().max() > 1):
        raise InputError("their periods have no years, by which to tell those of one file from another's")
    period = period_of(own, files, timings, options.period)
    times = periods.numbered(periods.distinct_times(own), period or DAY)

    is_outside = (times.first_day < start) | (times.last_day > end)
    leave_out(records, records.time.isin(times.time[is_outside]), LeftOut.OUTSIDE)
    leave_out(records, records.time.isin(times.time[times.is_partial]), LeftOut.PARTIAL)
    are_labels = all(timing.are_labels for timing in timings)
    if period == DAY and not are_labels:
        whole = times.first_day[~times.is_partial]
        numbers = _numbers(max(whole.min(), start), min(whole.max(), end))
        calendar = Calendar(DAY, [str(date.fromordinal(day)) for day in numbers], np.column_stack([numbers] * 2))
    else:
        times = times[~is_outside & ~times.is_partial].copy()
        if all(places.layout is Layout.PERIOD_COLUMNS for places in files.places):  # only those with a column count
            times["number"] = times.number.rank(method="dense")
        numbers = _numbers(times.number.min(), times.number.max())
        stamps = records.when.cat.categories[times.stamp] if are_labels else map(date.fromordinal, map(int, times.time))
        calendar = _of_totals(times.assign(name=list(map(str, stamps))), numbers, period, has_days=has_days)
    records["time"] = records.time.map(times.set_index("time").number) - numbers[0]
    return calendar, spacing_doubts(own, files, period, options.period)


def _timed(records: pd.DataFrame, files: Files, start: float, end: float) -> pd.DataFrame:
    """The records that show the span, with the columns that `distinct_times` takes. Some must be used."""
    own = spanning(records).dropna(subset="time")
    is_within = (own.time // 1).between(start, end)
    is_used = own.left_out.isna() & is_within
    if not is_used.any():
        raise InputError(_nothing_left(own, is_within.any()))
    are_ends = np.array(
        [x.date is not None and bool(_SAYS_END.search(table.header[x.date])) for table, x in files.each()]
    )
    units = own.quantity.abs().where(is_used)
    return own.assign(rows=is_used, units=units, stamp=own.when.cat.codes, is_end=are_ends[own.file])


def _of_totals(times: pd.DataFrame, numbers: range, period: Period | None, *, has_days: bool) -> Calendar:
    """Each period has the `name` of its first time. One without a row is named after the one before."""
    firsts = times.drop_duplicates("number").set_index("number").reindex(numbers)
    names = firsts.name.fillna(f"the {period or 'period'} after " + firsts.name.ffill()).tolist()
    days = firsts[["first_day", "last_day"]].interpolate().round().to_numpy(float)
    return Calendar(period, names, days if has_days else days * math.nan)


def _day_of(name: str, options: Options, default: float) -> float:
    """The ordinal of the date in the option with this name."""
    value = getattr(options, name)
    try:
        return default if value is None else Dates([str(value)], options.history_dates).time(str(value)) // 1
    except InputError:
        raise InputError(f"{flag(name)} takes a date such as 2025-03-31, not {str(value)!r}") from None


def _nothing_left(records: pd.DataFrame, has_rows_in_span: bool) -> str:
    """The words for options that leave no row."""
    if has_rows_in_span or records.empty:
        return "no row of sales is left"
    first, last = records.when[[records.time.idxmin(), records.time.idxmax()]]
    return f"no row lies between --history-from and --history-until; the history runs from {first} to {last}"


def _numbers(first: float, last: float) -> range:
    """Those of a calendar's periods, if they are neither too few nor too many."""
    count = 0 if math.isnan(first) else int(last - first + 1)
    if not 2 <= count <= periods.MAX_PERIODS:
        advice = "; give --history-from" if count > 2 else ""
        raise InputError(f"a history takes from 2 to {periods.MAX_PERIODS:,} whole periods, not {count:,}{advice}")
    return range(int(first), int(last) + 1)
