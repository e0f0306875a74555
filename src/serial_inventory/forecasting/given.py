"""The user's own forecast, which is read as a history is, and spread evenly over its days."""

import math
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..files.chain_table import ChainTable
from ..files.entries import Draft, Source
from ..files.history.calendars import Calendar
from ..files.history.matching import Matcher, names_in
from ..files.history.reading import read_history
from ..files.history.sales import totals_of
from ..files.options import Options
from ..files.units import DAY
from ..model.errors import InputError, Location
from ..model.notices import Concern, Notice
from .options import of_forecast

_USUAL_PAUSE = 7  # fewer days without a row, as over a weekend or before the forecast starts, are no lack
_OF_SEASONS = (Concern.PARTIAL, Concern.GAP)  # doubts about a history, which are what a forecast is for


class Coming(NamedTuple):
    """The demand that a forecast has for one stage.

    Attributes:
        level: its mean in a period of the history, over the horizon and the lead time.
        variance: in such a period, by which its own ups and downs add to that of the demand in a lead time.
    """

    level: float
    variance: float
    notices: list[Notice]


class GivenForecast:
    """A forecast for the chains of a table, beside the calendar of their history.

    Attributes:
        notes: the account of what was read.
        doubts: about the file as a whole.
    """

    def __init__(self, options: Options, table: ChainTable, past: Calendar) -> None:
        try:
            self._file = read_history(options, names_in(table), is_forecast=True)
        except InputError as error:
            raise _as_of_forecast(error) from None
        self._matcher = Matcher(table, self._file)
        self._groups = {group.name: group for group in table.groups}
        self.label = of_forecast(self._file.label)
        self.notes = list(map(of_forecast, self._file.notes))
        self.doubts = [Notice(x.kind, of_forecast(x.text)) for x in self._file.doubts if x.kind not in _OF_SEASONS]
        if self._matcher.matches_none:
            raise InputError(
                "it has none of the chains; if its items are in another column, give --forecast-columns item=HEADER",
                file=self.label,
            )
        calendar = self._file.calendar
        if calendar.period is None:
            raise InputError("its periods have no length; give --forecast-period week or the like", file=self.label)
        assert past.period
        self._period = past.period.days
        times = np.concatenate([own.times for by_place in self._file.items.values() for own in by_place.values()])
        self._of_any_item = np.where(np.bincount(times.astype(int), minlength=len(calendar.names)), 0.0, np.nan)
        self._has_dates = not (np.isnan(past.days).any() or np.isnan(calendar.days).any())
        # The first day of each period, and the day after the last. Without dates, they count from the history's end.
        if self._has_dates:
            self._starts = np.append(past.days[:, 0], past.days[-1, 1] + 1)
            self._days = calendar.days.astype(int)
        else:
            self._starts = (np.arange(len(past.names) + 1) - len(past.names)) * self._period
            edges = np.round(np.arange(len(calendar.names) + 1) * calendar.period.days).astype(int)
            self._days = np.column_stack([edges[:-1], edges[1:] - 1])
            self.notes.append(f"{self.label}: for want of dates, {calendar.names[0]} is taken to follow the history")

    def sources(self, draft: Draft) -> tuple[list[Source], list[Notice]]:
        """Where it has the demand of each of a draft's sources, and any warnings."""
        try:
            sources, notices = self._matcher.match(self._groups[draft.name])
        except InputError as error:
            raise _as_of_forecast(error) from None
        by_row = {source.rows[0]: source for source in sources}
        return [by_row[source.rows[0]] for source in draft.sources], [
            Notice(x.kind, of_forecast(x.text)) for x in notices
        ]

    def require_horizon(self, now: int, horizon: float) -> None:
        """Refuse the file if it lacks any day of the horizon from the period `now`. Times are in periods."""
        first, days = self._window(now, horizon)
        if lack := self._lack(first, self._by_day(self._of_any_item, first, days)):
            reason = f"read by the {self._file.calendar.noun}, it lacks {lack}, which the horizon needs"
            raise InputError(f"{reason}; --forecast-period gives another period", file=self.label)

    def coming(self, source: Source, now: int, horizon: float, lead: float) -> Coming:
        """One stage's demand from the period `now`. It must cover the horizon, and should the lead time after it."""
        first, in_horizon = self._window(now, horizon)
        in_lead = math.ceil(round(lead * self._period, 6))
        daily = self._by_day(totals_of(self._file, source.keys), first, in_horizon + in_lead)
        if lack := self._lack(first, daily[:in_horizon]):
            reason = f"{source.prefix}its forecast in {self.label} must cover the horizon, but lacks {lack}"
            raise InputError(f"{reason}; a 0 says that nothing will sell")
        if (daily < 0).any():
            raise InputError(f"{source.prefix}its forecast in {self.label} is negative")
        notices = []
        if lack := self._lack(first, daily):
            text = f"its forecast lacks {lack}, in the lead time after the horizon, so only the earlier days count"
            notices.append(Notice(Concern.FORECAST, text))
            daily = daily[: np.isnan(daily).argmax()]
        width = min(max(in_lead, 1), len(daily))
        in_lead_times = np.convolve(daily, np.ones(width), "valid")
        return Coming(daily.mean() * self._period, in_lead_times.var() / width * self._period, notices)

    def _window(self, now: int, horizon: float) -> tuple[int, int]:
        """The first day of the horizon, and the number of its days."""
        first = round(self._starts[now])
        if 0 < self._days[0, 0] - first < _USUAL_PAUSE:
            first = self._days[0, 0]
        return first, max(int(horizon * self._period + 1e-6), 1)

    def _by_day(self, totals: np.ndarray, first: int, count: int) -> np.ndarray:
        """Those of its periods, on so many days from the first; NaN on a day that none has."""
        if self._file.calendar.period == DAY:
            known = np.flatnonzero(~np.isnan(totals))
            totals = totals.copy()
            for before, after in pairwise(known):
                totals[before + 1 : after] = 0 if after - before <= _USUAL_PAUSE else np.nan
        days = first + np.arange(count)
        periods = np.maximum(np.searchsorted(self._days[:, 0], days, side="right") - 1, 0)
        starts, ends = self._days[periods].T
        return np.where((starts <= days) & (days <= ends), totals[periods] / (ends - starts + 1), np.nan)

    def _lack(self, first: int, daily: np.ndarray) -> str:
        """The days without a value, in words; or nothing."""
        days = first + np.flatnonzero(np.isnan(daily))
        runs = np.split(days, np.flatnonzero(np.diff(days) > 1) + 1) if len(days) else []
        return " and ".join(" to ".join(dict.fromkeys(map(self._name, run[[0, -1]].tolist()))) for run in runs)

    def _name(self, day: int) -> str:
        if self._has_dates:
            return str(date.fromordinal(day))
        return f"day {day + 1} after the history" if day >= 0 else f"day {-day} before the history's end"


def _as_of_forecast(error: InputError) -> InputError:
    """An error in a history, as one in a forecast. It keeps its row."""
    return error.reworded(of_forecast(error.reason)).at(Location(error.file and of_forecast(error.file)))
