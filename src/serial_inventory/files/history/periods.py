"""From the dates or the labels in a history to its calendar, and to times that count periods from its start."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from .labels import Label

MAX_PERIODS = 40 * 365
_FEWEST_TOTALS = 4  # fewer dates may be evenly spaced by chance, unless each is the first of a month
_DAYS_AT_MONTH_END = 4  # in which the first or the last working day of a month can fall
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_USUAL_COUNT_IN_YEAR = {"week": 52, "month": 12, "quarter": 4}
_DAYS_BETWEEN = {"week": {7}, "month": {28, 29, 30, 31}, "quarter": {89, 90, 91, 92}, "year": {365, 366}}


class Calendar(NamedTuple):
    """The periods of a history, which follow one another without a gap.

    Attributes:
        period: their unit of time, if the file tells it.
        names: of each period, for messages.
        is_dated: whether the file gives dates, and not labels.
    """

    period: str | None
    names: Sequence[str]
    is_dated: bool = False

    @property
    def noun(self) -> str:
        """What to call one period."""
        return self.period or "period"

    def span(self, first: int = 0, last: int = -1) -> str:
        """Some periods in words, from the first to the last of them."""
        return f"{len(self.names[first:last]) + 1:,} {self.noun}s from {self.names[first]} to {self.names[last]}"


def of_dated_rows(times: np.ndarray) -> tuple[Calendar, np.ndarray]:
    """Rows at these times, from `Dates.time`, are totals if they are weeks or months apart, and else single sales."""
    days = np.unique(times.astype(int))
    first = date.fromordinal(days[0])
    last = date.fromordinal(days[-1])
    if not 2 <= days[-1] - days[0] + 1 <= MAX_PERIODS:
        raise InputError(f"the dates run from {first} to {last}; a history takes from 2 days to 40 years")
    has_one_clock_time = np.ptp(times % 1) == 0
    are_enough = len(days) >= _FEWEST_TOTALS or all(date.fromordinal(day).day == 1 for day in days)
    period, numbers = _regular_periods(days) if has_one_clock_time and are_enough else ("day", days)
    if period == "day":
        names = [str(date.fromordinal(day)) for day in range(days[0], days[-1] + 1)]
        return Calendar("day", names, is_dated=True), times - days[0]
    names = [str(date.fromordinal(day)) for day in days]
    calendar, places = _numbered(period, numbers, names)
    return calendar._replace(is_dated=True), places[np.searchsorted(days, times.astype(int))]


def _regular_periods(days: np.ndarray) -> tuple[str, np.ndarray]:
    """The period of which each of these rising days stands for one, and their numbers. Most must follow one another."""
    steps = np.diff(days)
    if not (steps % 7).any() and np.median(steps) == 7:
        return "week", days // 7
    dates = [date.fromordinal(day) for day in days]
    are_ends = all(date.fromordinal(day + _DAYS_AT_MONTH_END).day <= _DAYS_AT_MONTH_END for day in days)
    are_starts = all(x.day <= _DAYS_AT_MONTH_END for x in dates)
    if are_starts or are_ends or len({x.day for x in dates}) == 1:
        months = np.array([12 * x.year + x.month for x in dates])
        steps = np.diff(months)
        for period, length in _MONTHS_IN.items():
            if steps.all() and not (steps % length).any() and np.median(steps) == length:
                return period, months // length
    return "day", days


def of_dated_columns(times: np.ndarray) -> tuple[Calendar, np.ndarray]:
    """Columns with these dates must be evenly spaced. Only among days may some be left out, such as weekends."""
    days = times.astype(int)
    steps = {later - earlier for earlier, later in pairwise(sorted(days))}
    if 0 in steps:
        raise InputError("a period appears twice in the header")
    if 1 in steps:
        return of_dated_rows(days.astype(float))
    for period, allowed in _DAYS_BETWEEN.items():
        if steps <= allowed:
            return _numbered(period, days.argsort().argsort(), [str(date.fromordinal(day)) for day in days])
    raise InputError("the dates in the header are not evenly spaced by days, weeks, months or years")


def of_labelled_columns(labels: Sequence[Label], names: Sequence[str]) -> tuple[Calendar, np.ndarray]:
    """Only the columns given count. They are sorted only if they have years, as week 1 may follow week 52."""
    has_years = all(label.year for label in labels)
    if len(set(labels if has_years else names)) < len(names):
        raise InputError("a period appears twice in the header")
    times = of_labelled_rows(labels, names)[1] if has_years else np.arange(len(names))
    return _numbered(labels[0].unit, times.argsort().argsort(), names)


def of_labelled_rows(labels: Sequence[Label], names: Sequence[str]) -> tuple[Calendar, np.ndarray]:
    """Rows may come in any order, so their labels must say which period is which. All have the unit of the first."""
    unit = labels[0].unit
    if not labels[0].year or unit not in _USUAL_COUNT_IN_YEAR:
        return _numbered(unit, np.array([label.number for label in labels]), names)

    usual = _USUAL_COUNT_IN_YEAR[unit]
    allowed = range(usual + 2) if unit == "week" else range(1, usual + 1)  # some years have a week 0, or a week 53
    for label, name in zip(labels, names, strict=True):
        if label.number not in allowed:
            raise InputError(f"{name!r} names no {unit}; write a week as in 2025-W14, and a month as in 2025-03")
    given = {(label.year or 0, label.number) for label in labels}
    years = range(min(given)[0], max(given)[0] + 1)
    if len(years) * usual > MAX_PERIODS:
        raise InputError(
            f"the years run from {years[0]} to {years[-1]}; a history takes at most {MAX_PERIODS:,} periods"
        )
    in_order = sorted(given | {(year, number) for year in years for number in range(1, usual + 1)})
    places = {period: place for place, period in enumerate(in_order)}
    return _numbered(unit, np.array([places[label.year or 0, label.number] for label in labels]), names)


def _numbered(period: str | None, numbers: np.ndarray, names: Sequence[str]) -> tuple[Calendar, np.ndarray]:
    """The calendar from the least of the periods' numbers to the greatest. One without a name takes the last one's."""
    places = numbers - numbers.min()
    if not 2 <= places.max() + 1 <= MAX_PERIODS:
        raise InputError(f"a history takes from 2 to {MAX_PERIODS:,} periods, and this one has {places.max() + 1:,}")
    given = dict(zip(places.tolist(), names, strict=True))
    all_names = []
    latest = ""
    for place in range(places.max() + 1):
        latest = given.get(place, latest)
        all_names.append(latest if place in given else f"the {period or 'period'}s after {latest}")
    return Calendar(period, all_names), places.astype(float)
