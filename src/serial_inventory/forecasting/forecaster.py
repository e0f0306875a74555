"""The demand for which each chain of a file is planned, at the history's end or at an earlier date."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..files.chain_file import ChainFile, each
from ..files.entries import Draft, Entry, Estimates, Source
from ..files.history.sales import Sales
from ..files.units import DAYS
from ..model.demand.history import Moments
from ..model.errors import InputError
from ..model.network import Network
from ..model.notices import Concern, Notice
from . import model
from .given import Coming, GivenForecast
from .options import Outlook

AllSales = Sequence[list[Sales | None] | InputError]  # for each chain, those of each of its sources
_NEW = "it has no sales yet, so its lumpiness is the median of the other items'"


class _Series(NamedTuple):
    """The model's forecast of one source."""

    level: float
    lumpiness: float
    variance: float


class Forecaster:
    """Estimates the demand of all of a file's chains together. Without a forecast, it is that of their past sales.

    It adds its account, and any doubts about the user's forecast, to those of the chain file.

    Attributes:
        drafts: each chain, or its error.
        leads: by a chain's name, the periods that the stock of each of its sources must cover.
    """

    def __init__(self, chains: ChainFile, outlook: Outlook) -> None:
        assert chains.history
        period = chains.history.calendar.period
        if period is None:
            reason = "a horizon needs the length of its periods; give --history-period week or the like"
            raise InputError(reason, file=chains.history.label)
        self._chains = chains
        self._is_wanted = outlook.is_wanted
        self._calendar = chains.history.calendar
        self._week = DAYS["week"] / period.days
        self._horizon = outlook.horizon.days / period.days
        self._given = GivenForecast(outlook.file, chains.table, self._calendar) if outlook.file.history else None
        if self._given:
            chains.notes += self._given.notes
            chains.doubts += self._given.doubts
        self.leads: dict[str, list[float]] = {}
        self._given_sources: dict[str, list[Source]] = {}
        self.drafts = list(each(self._admitted, chains.drafts()))

    def _admitted(self, draft: Draft) -> Draft:
        """Note what a chain's forecast needs at every date."""
        times = _covered_times(draft.build_for_any_demand())
        self.leads[draft.name] = [time / self._chains.period_length for time in times]
        if self._given is None:
            return draft
        self._given_sources[draft.name], notices = self._given.sources(draft)
        return draft.with_notices(notices)

    def entries(self) -> Iterator[Entry | InputError]:
        """The chains, with the demand that follows the history. The file's notes say how that was found."""
        now = len(self._calendar.names)
        estimates, settings = self.estimates(now, self.sales(now))
        self._chains.notes.append(self._account(settings))
        return each(self._chains.entry, self.drafts, estimates)

    def sales(self, now: int) -> AllSales:
        """As they were known when this period began."""
        return list(each(partial(self._chains.sales, until=now), self.drafts))

    def estimates(self, now: int, sales: AllSales) -> tuple[list[Estimates | InputError], model.Settings]:
        """Each chain's demand from this period on, and what the model has learnt from the `sales` before it."""
        if not self._is_wanted:
            return list(each(lambda _, own: [x and x.moments for x in own], self.drafts, sales)), model.Settings()
        if self._given:
            self._given.require_horizon(now, self._horizon)
        series, settings = self._modelled(sales)
        usual = float(np.median([own.lumpiness for own in series.values()] or 1))

        def of_chain(draft: Draft, by_source: list[Sales | None]) -> Estimates:
            found: list[Moments | None] = []
            for k, own in enumerate(by_source):
                modelled = series.get((draft.name, k))
                given = self._given_sources[draft.name][k] if self._given else None
                if self._given and given and given.keys:
                    lead = self.leads[draft.name][k]
                    coming = self._given.coming(given, now, self._horizon, lead)
                    found.append(
                        _as_given(coming, own, modelled.lumpiness if modelled else usual, self._horizon + lead)
                    )
                else:
                    found.append(self._as_modelled(modelled, own, given) if modelled and own else None)
            return found

        return list(each(of_chain, self.drafts, sales)), settings

    def _modelled(self, sales: AllSales) -> tuple[dict[tuple[str, int], _Series], model.Settings]:
        """The forecast of each source that has sold, by its chain's name and its index."""
        sold: dict[tuple[str, int], Sales] = {}
        for draft, by_source in zip(self.drafts, sales, strict=True):
            if isinstance(draft, Draft) and isinstance(by_source, list):
                sold |= {(draft.name, k): own for k, own in enumerate(by_source) if own}
        if not sold:
            return {}, model.Settings()
        demands = np.array([own.demands for own in sold.values()])
        is_known = np.array([own.is_counted for own in sold.values()])
        leads = np.array([self.leads[name][k] for name, k in sold])
        *columns, settings = model.forecast(demands, is_known, leads, round(self._horizon), self._week)
        return dict(zip(sold, map(_Series, *(column.tolist() for column in columns)), strict=True)), settings

    def _as_modelled(self, series: _Series, sales: Sales, given: Source | None) -> Moments:
        """The demand of a source that the user's forecast, if there is one, lacks."""
        notices = _still_true(sales)
        if given:
            notices.append(Notice(Concern.FORECAST, f"{given.lack}, so its own sales give the forecast"))
        level, spread = series.level, series.variance / series.level
        if any(notice.kind is Concern.STOPPED for notice in sales.moments.notices):
            selling = np.flatnonzero(sales.demands)
            level = min(level, sales.demands[selling].mean() / sales.is_counted[selling[-1] :].sum())
            spread = min(spread, series.lumpiness, sales.demands[selling].mean())
            last = self._calendar.names[selling[-1]]
            text = f"it seems to have stopped selling after {last}, so it is planned for very little"
            notices.append(Notice(Concern.STOPPED, text))
        return _moments(level, level * spread, notices)

    def _account(self, settings: model.Settings) -> str:
        days = self._horizon / self._week * DAYS["week"]
        text = f"the plans are for the {days:.0f} days after the history, and a lead time more"
        if self._given:
            return f"{text}, at the levels in {self._given.label}; no error of those levels is allowed for"
        if not settings.trials:
            return f"{text}; the history is too short to show how far the forecast errs, so it is the plain mean"
        most = ", which is the most that is allowed" if settings.widening == model.MOST_WIDENING else ""
        return (
            f"{text}. By the errors of {settings.trials:,} trial forecasts, levels go {settings.following:.0%} of the "
            f"way from the whole mean to the recent one, and variances are widened {settings.widening:.1f} times{most}"
        )


def _as_given(coming: Coming, sales: Sales | None, lumpiness: float, periods: float) -> Moments:
    """The user's level over so many periods, with the scatter of past sales."""
    level, variance, notices = coming
    notices += _still_true(sales) if sales else [Notice(Concern.NEW, _NEW)]
    if level == 0:
        text = "its forecast is zero, so it is planned for one unit in the horizon and the lead time"
        return _moments(1 / periods, 1 / periods, [*notices, Notice(Concern.STOPPED, text)])
    return _moments(level, level * lumpiness + variance, notices)


def _still_true(sales: Sales) -> list[Notice]:
    """The warnings about them, but for those that a forecast has heeded."""
    heeded = (Concern.TREND, Concern.AUTOCORRELATION, Concern.STOPPED)
    return [notice for notice in sales.moments.notices if notice.kind not in heeded]


def _moments(level: float, variance: float, notices: list[Notice]) -> Moments:
    """Slow demand varies at least as Poisson demand does, as in `moments_of`."""
    return Moments(float(level), math.sqrt(max(variance, level) if level < 1 else variance), notices)


def _covered_times(network: Network) -> list[float]:
    """For each stage with customers, the longest total lead time to it, and the longest review period."""
    lead_times, _, periods = network.timing
    suppliers: list[list[int]] = [[] for _ in lead_times]
    for supplier, receiver in network.edges:
        suppliers[receiver].append(supplier)

    def total(stage: int) -> float:
        return lead_times[stage] + max(map(total, suppliers[stage]), default=0.0)

    return [total(stage) + max(periods) for stage in network.customers]
