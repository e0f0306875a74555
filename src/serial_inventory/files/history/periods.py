"""Numbering the periods of a history, from its dates or its labels.

Both functions take the *stamps*: a DataFrame with a row for each distinct date or label. It counts the `rows` that
bear it and are used, and their `units`. They return the period, and the stamps with these columns added:

| Column | Content |
|---|---|
| `number` | of its period. Days have the time of day as a fraction. |
| `first_day`, `last_day` | the ordinals of that period's, or NaN if they are not known |
| `is_partial` | whether the history covers only a part of that period |
"""

from datetime import date

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ..options import flag
from ..units import DAY, Period

MAX_PERIODS = 40 * 365
_USUAL_PERIODS = [
    *(Period("week", weeks) for weeks in (1, 2, 4)),
    *(Period("month", months) for months in (1, 2, 6)),
    Period("quarter"),
    Period("year"),
]
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_DAYS_PER_MONTH = 365.25 / 12
_USUAL_COUNT_IN_YEAR = {"week": 52, "month": 12, "quarter": 4}
_FIRST_ORDINAL = date(1970, 1, 1).toordinal()  # NumPy's day 0

# Rows are totals if this share of them are evenly spaced, and at one time of day. The others came late.
_MOST = 0.8
_HOURS_OFF = 1.5  # as summer time makes them
_DAYS_OFF_IN_MONTHS = 3  # as months differ in length, and start on a holiday
_FEWEST_TOTALS = 4  # fewer dates may be evenly spaced by chance
_FEWEST_DAYS = 8  # from which to learn the hours of business


def of_dates(
    stamps: pd.DataFrame, given: Period | None, *, are_totals: bool, are_ends: bool
) -> tuple[Period, pd.DataFrame]:
    """Number stamps that have a `time`, from `Dates`.

    Args:
        given: the user's period. Without one, it comes from the typical spacing of the dates.
        are_totals: whether even two dates can show it, as they head columns.
        are_ends: whether a total of days or weeks bears the date of the last.
    """
    typical = stamps[stamps.rows > 0]
    period = given or _typical_period(typical, are_totals)
    days = stamps.time // 1
    if period == DAY:
        partial = [] if given or are_totals else _partial_days(typical)
        return period, stamps.assign(number=stamps.time, first_day=days, last_day=days, is_partial=days.isin(partial))

    dates = np.unique(typical.time // 1)
    gaps = np.diff(dates)
    if _share_on_grid(typical, period) >= _MOST:
        phase = _typical_phase(typical, _length(period))
        numbers = np.round((stamps.time - phase) / _length(period))
        # An end that is out of step, and too near its neighbour, is the total of a part.
        is_odd = (stamps.time - phase - numbers * _length(period)).abs() > _days_off(period)
        is_near = gaps < period.days - _days_off(period)
        is_partial = is_odd & days.isin([*dates[:1][is_near[:1]], *dates[-1:][is_near[-1:]]])
    elif not len(gaps) or np.median(gaps) > period.days / 2:  # totals, of periods that differ in length
        numbers = np.round(np.interp(days, dates, np.cumsum([0, *np.round(gaps / period.days)])))
        is_partial = False
    else:  # rows that are to be added up, into months or from the first day
        first, last = _extent(days, period, dates[0] + (days - dates[0]) // period.days * period.days)
        is_partial = (first < days.min()) | (last > days.max())
        numbers = np.round((first - first.min()) / _length(period))
        return period, stamps.assign(number=numbers, first_day=first, last_day=last, is_partial=is_partial)
    first, last = _extent(days, period, days - are_ends * (period.days - 1))
    return period, stamps.assign(number=numbers, first_day=first, last_day=last, is_partial=is_partial)


def _typical_period(stamps: pd.DataFrame, are_totals: bool) -> Period:
    """The shortest of the usual periods by which most of the rows are spaced; or else a day."""
    days = np.unique(stamps.time // 1).astype(int)
    are_firsts = all(date.fromordinal(day).day == 1 for day in days)
    is_at_one_time = _share_near(stamps, length=1, distance=_HOURS_OFF / 24) >= _MOST
    if len(days) < (2 if are_totals or are_firsts else _FEWEST_TOTALS) or not is_at_one_time:
        return DAY
    for period in _USUAL_PERIODS:
        if _share_on_grid(stamps, period) >= _MOST and not (are_firsts and period.unit == "week"):
            numbers = np.unique(np.round((stamps.time - _typical_phase(stamps, _length(period))) / _length(period)))
            if len(numbers) > 1 and np.median(np.diff(numbers)) == 1:
                return period
    return DAY


def _length(period: Period) -> float:
    """In days, on average."""
    return period.multiple * _MONTHS_IN[period.unit] * _DAYS_PER_MONTH if period.unit in _MONTHS_IN else period.days


def _days_off(period: Period) -> float:
    """How far a date may be from the even spacing of such periods."""
    return _DAYS_OFF_IN_MONTHS if period.unit in _MONTHS_IN else 0.5


def _share_on_grid(stamps: pd.DataFrame, period: Period) -> float:
    return _share_near(stamps, _length(period), _days_off(period))


def _share_near(stamps: pd.DataFrame, length: float, distance: float) -> float:
    """The share of the rows that are within this distance of the typical time in a cycle of this length."""
    offsets = (stamps.time - _typical_phase(stamps, length) + length / 2) % length - length / 2
    return float(np.average(offsets.abs() <= distance, weights=stamps.rows))


def _typical_phase(stamps: pd.DataFrame, length: float) -> float:
    """The median time of the rows within a cycle of this length, which is cut opposite their mean."""
    mean = np.angle(stamps.rows @ np.exp(2j * np.pi * stamps.time / length)) * length / (2 * np.pi)
    offsets = (stamps.time - mean + length / 2) % length - length / 2
    return float(mean + np.quantile(offsets, 0.5, weights=stamps.rows, method="inverted_cdf"))


def _extent(days: pd.Series, period: Period, starts: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The first and last day of each date's period: of its calendar months, or else of that from its start."""
    if period.unit not in _MONTHS_IN:
        return starts.to_numpy(), starts.to_numpy() + period.days - 1
    count = period.multiple * _MONTHS_IN[period.unit]
    months = (days.to_numpy(int) - _FIRST_ORDINAL).astype("datetime64[D]").astype("datetime64[M]").astype(int)
    return _days_of_months(months // count * count, count)


def _days_of_months(firsts: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The first and last day of so many months, from each of some that are numbered as NumPy does."""
    start, stop = ((firsts + n).astype("datetime64[M]").astype("datetime64[D]").astype(int) for n in (0, count))
    return start + _FIRST_ORDINAL, stop + _FIRST_ORDINAL - 1


def _partial_days(stamps: pd.DataFrame) -> list[float]:
    """The first day if its rows start well after those of every other day, and the last if they end well before."""
    hours = (24 * (stamps.time % 1)).groupby(stamps.time // 1).agg(["min", "max"])
    if len(hours) < _FEWEST_DAYS:
        return []
    starts, ends = hours["min"].to_numpy(), hours["max"].to_numpy()
    is_partial = [starts[0] > starts[1:].max() + _HOURS_OFF, ends[-1] < ends[:-1].min() - _HOURS_OFF]
    return hours.index[[0, -1]][is_partial].tolist()


def of_labels(stamps: pd.DataFrame, given: Period | None, *, are_in_order: bool) -> tuple[Period | None, pd.DataFrame]:
    """Number stamps whose `label`s are all of one kind. Without years, they may be known to be in order."""
    labels = pd.DataFrame(list(stamps.label), index=stamps.index)
    unit = labels.unit.iloc[0]
    if given and unit not in (None, given.unit):
        raise InputError(f"{stamps.cell.iloc[0]!s} is a {unit}, which {flag('history_period')} contradicts")
    period = given or (Period(unit) if unit else None)
    stamps = stamps.assign(first_day=np.nan, last_day=np.nan, is_partial=False)
    if not labels.year.iloc[0]:
        return period, stamps.assign(number=np.arange(len(stamps)) if are_in_order else labels.number)

    usual = _USUAL_COUNT_IN_YEAR.get(unit) if period and period.multiple == 1 else None
    years = range(labels.year.min(), labels.year.max() + 1)
    if len(years) * (usual or labels.number.max()) > MAX_PERIODS:
        raise InputError(
            f"the years run from {years[0]} to {years[-1]}, but at most {MAX_PERIODS:,} periods can be read"
        )
    own = pd.MultiIndex.from_frame(labels[["year", "number"]])
    every = own.unique().union(pd.MultiIndex.from_product([years, range(1, (usual or labels.number.max()) + 1)]))
    stamps["number"] = every.sort_values().get_indexer(own)
    if usual and unit == "week":
        mondays = [date.fromisocalendar(year, 1, 1).toordinal() + 7 * (week - 1) for year, week in own]
        stamps = stamps.assign(first_day=mondays, last_day=np.add(mondays, 6))
        stamps["number"] = _joined_at_new_year(stamps, labels)
    elif usual:
        months = 12 * (labels.year - 1970) + (labels.number - 1) * _MONTHS_IN[unit]
        stamps["first_day"], stamps["last_day"] = _days_of_months(months.to_numpy(), _MONTHS_IN[unit])
    return period, stamps


def _joined_at_new_year(stamps: pd.DataFrame, weeks: pd.DataFrame) -> pd.Series:
    """The numbers of weeks that are not ISO's, of which New Year may cut one in two. Its parts add up to about one."""
    has_iso_week_53 = weeks.year.map(lambda year: date(year, 12, 28).isocalendar().week == 53)
    if weeks.number.between(1, 52 + has_iso_week_53).all():
        return stamps.number
    units = stamps.units.groupby(stamps.number).sum()
    firsts = stamps.number[weeks.number <= 1].groupby(weeks.year).min()
    cuts = [n for n in firsts if n - 1 in units.index and units[n - 1] + units[n] < 1.5 * units.median()]
    return stamps.number - np.searchsorted(cuts, stamps.number, side="right")
