"""The period by which a history's times are spaced, and which of its periods each time falls in.

These functions take the result of `distinct_times`.
"""

from datetime import date

import numpy as np
import pandas as pd

from ..units import DAY, Period

MAX_PERIODS = 40 * 365
_USUAL_PERIODS = [
    *(Period("week", weeks) for weeks in (1, 2, 4)),
    *(Period("month", months) for months in (1, 2, 6)),
    Period("quarter"),
    Period("year"),
]
_FIRST_ORDINAL = date(1970, 1, 1).toordinal()  # NumPy's day 0

# Rows are totals if this share of them are evenly spaced, and at one time of day. The others came late.
MOST = 0.8
_HOURS_OFF = 1.5  # as summer time makes them
_DAYS_OFF_IN_MONTHS = 3  # as months differ in length, and start on a holiday
_FEWEST_TOTALS = 4  # fewer dates may be evenly spaced by chance
FEWEST_PERIODS = 8  # from which to tell what a whole one is like
PARTIAL_SHARE = 0.75  # of the usual units, which a part of a period stays below


def distinct_times(records: pd.DataFrame) -> pd.DataFrame:
    """A row for each `time`, in order. It counts the `rows` that have that time and are used, and their `units`.

    It also has a `stamp` that stands for the time, and says whether that `is_end` of a total's period.
    """
    return records.groupby("time", as_index=False).agg(
        {"rows": "sum", "units": "sum", "stamp": "first", "is_end": "first"}
    )


def typical_period(times: pd.DataFrame, *, are_totals: bool) -> Period:
    """The shortest usual period by which most rows are spaced, or else a day. If they `are_totals`, two will do."""
    days = np.unique(times.time // 1).astype(int)
    are_firsts = all(date.fromordinal(day).day == 1 for day in days)
    is_at_one_time = np.average(_offsets(times, 1).abs() <= _HOURS_OFF / 24, weights=times.rows) >= MOST
    if len(days) < (2 if are_totals or are_firsts else _FEWEST_TOTALS) or not is_at_one_time:
        return DAY
    for period in _USUAL_PERIODS:
        if is_spaced_by(times, period) and (period.months or not are_firsts):
            steps = np.diff(np.unique(_nearest(times, period)))
            if len(steps) and np.median(steps) == 1:
                return period
    return DAY


def is_spaced_by(times: pd.DataFrame, period: Period) -> bool:
    """Whether most of the rows are a whole number of these periods apart."""
    return bool(np.average(_is_in_step(times, period), weights=times.rows) >= MOST)


def _is_in_step(times: pd.DataFrame, period: Period) -> pd.Series:
    return _offsets(times, period.mean_days).abs() <= (_DAYS_OFF_IN_MONTHS if period.months else 0.5)


def _nearest(times: pd.DataFrame, period: Period) -> pd.Series:
    """The number of the period whose usual time is nearest to each."""
    usual = times.time - _offsets(times, period.mean_days)
    return ((usual - usual.min()) / period.mean_days).round()


def _offsets(times: pd.DataFrame, length: float) -> pd.Series:
    """How far each time is from that of the median row, in a cycle of this length that is cut opposite their mean."""

    def wrapped(offsets: pd.Series) -> pd.Series:
        return (offsets + length / 2) % length - length / 2

    mean = np.angle(times.rows @ np.exp(2j * np.pi * times.time / length)) * length / (2 * np.pi)
    offsets = wrapped(times.time - mean)
    return wrapped(offsets - np.quantile(offsets, 0.5, weights=times.rows, method="inverted_cdf"))


def numbered(times: pd.DataFrame, period: Period) -> pd.DataFrame:
    """Add the `number`, `first_day` and `last_day` of each time's period, and whether that `is_partial`.

    A day's number keeps the time as its fraction.
    """
    days = times.time // 1
    if period == DAY:
        return times.assign(number=times.time, first_day=days, last_day=days, is_partial=days.isin(_part_days(times)))
    dates = np.unique(days[times.rows > 0])
    gaps = np.diff(dates) if len(dates) > 1 else np.array([period.days])
    ends = np.unique(days[times.is_end])
    # The days in each of the totals that are dated by their end.
    length = min(np.median(np.diff(ends)), period.days) if len(ends) > 1 else period.days
    starts = times.assign(time=times.time - times.is_end * (length - 1))
    is_regular = is_spaced_by(starts, period)
    if is_regular or np.median(gaps) > PARTIAL_SHARE * period.days:
        first, last = _extent(period, days if period.months else starts.time // 1)
        # An end that is out of step, and too near its neighbour, is the total of a part.
        near_ends = dates[[0, -1]][gaps[[0, -1]] < period.days]
        is_partial = is_regular & ~_is_in_step(starts, period) & days.isin(near_ends)
        return times.assign(number=_nearest(starts, period), first_day=first, last_day=last, is_partial=is_partial)

    # Finer rows are added up: by the calendar's months, or from the first date. A usual pause at an end is no lack.
    if not period.months:
        days = starts.time // 1
    first, last = _extent(period, days if period.months else days - (days - days[times.rows > 0].min()) % period.days)
    before, after = np.maximum(np.quantile(gaps, 0.9), gaps[[0, -1]])
    is_partial = (first <= days.min() - before) | (last >= days.max() + after)
    numbers = np.round((first - first.min()) / period.mean_days)
    return times.assign(number=numbers, first_day=first, last_day=last, is_partial=is_partial)


def _extent(period: Period, days: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The first and last day of the calendar's months that hold each day, or else of the period that starts on it."""
    if not period.months:
        return days.to_numpy(), days.to_numpy() + period.days - 1
    months = (days.to_numpy(int) - _FIRST_ORDINAL).astype("datetime64[D]").astype("datetime64[M]")
    months -= months.astype(int) % period.months
    start, stop = ((months + n).astype("datetime64[D]").astype(int) + _FIRST_ORDINAL for n in (0, period.months))
    return start, stop - 1


def _part_days(times: pd.DataFrame) -> list[float]:
    """The first day if it sold little and starts well after every other, and the last if it ends well before."""
    times = times[times.rows > 0]
    hours = (24 * (times.time % 1)).groupby(times.time // 1)
    if hours.ngroups < FEWEST_PERIODS:
        return []
    starts, ends = hours.min().to_numpy(), hours.max().to_numpy()
    units = times.units.groupby(times.time // 1).sum()
    is_short = [starts[0] > starts[1:].max() + _HOURS_OFF, ends[-1] < ends[:-1].min() - _HOURS_OFF]
    is_low = units.iloc[[0, -1]] < PARTIAL_SHARE * units.median()
    return is_low.index[is_low & np.array(is_short)].tolist()
