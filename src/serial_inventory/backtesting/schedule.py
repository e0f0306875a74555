"""The dates of a backtest, and what was known of every chain at each."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from itertools import compress

import numpy as np

from ..catalogue.price import with_price
from ..catalogue.tasks import Solve
from ..files.chain_file import ChainFile, each
from ..files.entries import Draft, Entry, Estimates
from ..files.history.calendars import Calendar
from ..files.history.dates import Dates
from ..files.history.sales import Sales
from ..files.history.timeline import past_demand
from ..files.units import DAY, DAYS
from ..forecasting.forecaster import Forecaster
from ..forecasting.options import Outlook
from ..model.demand.history import Moments
from ..model.errors import InputError
from ..model.notices import Concern, Notice
from ..model.words import counted, first_few
from . import textbook
from .trial import Backtest, Date, Knowledge, Trial

_LEAST_PAST = 12  # periods before the first plan by default, if that is more than the textbook rule's weeks
_WARM_UP = 4  # weeks, or the lead time if that is longer
_NAMED = 3  # chains in a note

Known = list[Knowledge] | InputError  # of one chain, at each date at which it can be planned; or its first error


class Schedule:
    """Prepares the backtest of a file, and adds to its notes and doubts.

    Args:
        first_plan: a date, or the name of a period. By default it is after half a year, or else half of the history.

    Attributes:
        span: the periods that count, in words.
    """

    def __init__(self, chains: ChainFile, outlook: Outlook, first_plan: str | date | None) -> None:
        self._chains = chains
        self._forecaster = Forecaster(chains, outlook)
        self._drafts = self._forecaster.drafts
        assert chains.history
        self._calendar = calendar = chains.history.calendar
        assert calendar.period
        self._week = DAYS["week"] / calendar.period.days
        step = max(round(outlook.horizon.days / calendar.period.days), 1)
        self._periods = range(_first_period(calendar, first_plan, self._week), len(calendar.names), step)
        self.span = calendar.span(self._periods[0])

        interval = counted(step, calendar.noun).removeprefix("1 ")
        every = f", and then every {interval}" if len(self._periods) > 1 else ""
        basis = "a forecast" if outlook.is_wanted else "the mean and deviation of the earlier sales"
        chains.notes.append(f"plans are made at the start of {calendar.names[self._periods[0]]}{every}, from {basis}")
        if calendar.period != DAY:
            text = "the history has only totals, which are spread evenly over their days; that flatters every rule"
            chains.doubts.append(Notice(Concern.SIMULATED, text))
        if chains.is_own_output:
            text = f"{chains.label} is a plan. If it was made from these sales, today's policy has seen the future"
            chains.doubts.append(Notice(Concern.COMPARISON, text))

    def work(
        self, solve: Solve, goal: float | None, jobs: int, tell: Callable[[str], None]
    ) -> tuple[Iterator[Trial | InputError], int, Backtest]:
        """Estimate the demand at each date, and find any price for a catalogue's `goal`. `tell` shows progress.

        Returns:
            The chains that can be planned at some date, or their errors; their number; and the task for each.
        """
        known: list[Known] = [[] for _ in self._drafts]
        dates = []
        for number, period in enumerate(self._periods):
            tell(stage := f"plan {number + 1} of {len(self._periods)}")
            sales = self._forecaster.sales(period)
            estimates, _ = self._forecaster.estimates(period, sales)
            known = list(each(partial(self._with_date, number), self._drafts, known, sales, estimates))
            if goal:
                solve = with_price(solve, self._entries(known), goal, jobs, partial(_tell_within, tell, stage))
            dates.append(Date(self._calendar.names[period], period * self._chains.period_length, solve))
        if not any(known):
            raise InputError("no chain has a sale before the last plan", file=self._chains.label)
        self._chains.notes += self._notes_on_late_chains(known)
        trials = each(self._trial, compress(self._drafts, known), filter(None, known))
        return trials, sum(map(bool, known)), Backtest(dates, self._chains.period_length)

    def _with_date(
        self, number: int, draft: Draft, earlier: list[Knowledge], sales: list[Sales | None], estimates: Estimates
    ) -> list[Knowledge]:
        """Add what is known of one chain at the date with this index, if that is enough for a plan."""
        # A demand in our own output may have come from the later sales, and so cannot stand in for earlier ones.
        is_unsold = [
            bool(source.keys) and not estimate and (draft.demand_columns.are_ours or not draft.typed_demand(source))
            for source, estimate in zip(draft.sources, estimates, strict=True)
        ]
        if any(is_unsold) and not any(estimates):
            return earlier
        rate = 1 / self._periods[number]  # a shop that has not opened yet is planned as if it had sold one unit
        estimates = [
            Moments(rate, rate**0.5, []) if unsold else x for x, unsold in zip(estimates, is_unsold, strict=True)
        ]
        # What was said of the sales at each date would be too much, and `solve` says it of them all.
        estimates = [x and x._replace(notices=[n for n in x.notices if n.kind is Concern.FORECAST]) for x in estimates]
        weeks = round(textbook.WEEKS * self._week)
        recent = [own and textbook.recent_rate(own, weeks, self._chains.period_length) for own in sales]
        return [*earlier, Knowledge(number, estimates, recent)]

    def _entries(self, known: list[Known]) -> list[Entry]:
        """The chains as they were last known. One that cannot be built has its error in its own trial."""

        def latest(draft: Draft, own: list[Knowledge]) -> Entry | None:
            return draft.with_demand(own[-1].estimates).entry() if own else None

        return [entry for entry in each(latest, self._drafts, known) if isinstance(entry, Entry)]

    def _notes_on_late_chains(self, known: list[Known]) -> Iterator[str]:
        if late := [own for own in known if isinstance(own, list) and own and own[0].date]:
            text = f"{counted(len(late), 'chain')} had not sold by the first plan. Each counts from its own first plan"
            yield f"{text}, and the sales before that are left out"
        if never := [
            repr(x.name) for x, own in zip(self._drafts, known, strict=True) if isinstance(x, Draft) and not own
        ]:
            names = first_few(never, _NAMED)
            yield f"left out, with no sale before the last plan: {counted(len(never), 'chain')}, {names}"

    def _trial(self, draft: Draft, known: list[Knowledge]) -> Trial:
        sales = self._chains.sales(draft)
        in_real_time = [own and own._replace(is_counted=np.ones_like(own.is_counted)) for own in sales]
        length = self._chains.period_length
        past = past_demand(dict(enumerate(in_real_time)), self._calendar, length)
        freaks = [
            notice.after(source.prefix)
            for source, own in zip(draft.sources, sales, strict=True)
            for notice in (own.moments.notices if own else [])
            if notice.kind is Concern.FREAK
        ]
        draft = draft.with_notices(freaks)  # a mistyped row spoils the test, whether it is planned from or played
        return Trial(draft, known, past, length * max(_WARM_UP * self._week, *self._forecaster.leads[draft.name]))


def _tell_within(tell: Callable[[str], None], stage: str, text: str) -> None:
    tell(f"{stage}: {text}")


def _first_period(calendar: Calendar, first_plan: str | date | None, week: float) -> int:
    """The first that starts on or after a user's date."""
    count = len(calendar.names)
    if first_plan is None:
        first = min(max(round(textbook.WEEKS * week), _LEAST_PAST), count // 2)
    elif str(first_plan) in calendar.names:
        first = calendar.names.index(str(first_plan))
    else:
        try:
            day = Dates([str(first_plan)]).time(str(first_plan)) // 1
        except InputError:
            day = np.nan
        if np.isnan(day) or np.isnan(calendar.days).any():
            example = calendar.names[count // 2]
            raise InputError(
                f"--first-plan takes a date or a period of the history, such as {example}, not {first_plan!r}"
            )
        first = int(np.searchsorted(calendar.days[:, 0], day))
    if not 2 <= first < count:
        raise InputError(
            f"the first plan needs two {calendar.noun}s before it and one after; there are {calendar.span()}"
        )
    return first
