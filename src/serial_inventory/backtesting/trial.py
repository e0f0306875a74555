"""The backtest of one chain: its plan at each date, and every rule played on its sales."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..catalogue.tasks import Solve, Watch
from ..catalogue.totals import units_of
from ..files.entries import Draft, Entry, Estimates
from ..model.demand.history import PastDemand
from ..model.doubts import notices_of
from ..model.errors import InputError, Location
from ..model.network import Network, changed
from ..model.notices import Notice
from ..model.policy import Policy
from ..simulation.replay import Spells
from ..solvers.api import evaluation
from .outcomes import PLAN, TEXTBOOK, TODAY, Outcome, Plan, Tested, total
from .textbook import SAFETY_FACTORS, Rate, Textbook, safety_factors

_RUNS = 5  # over which random lead times are averaged; a whole file has many chains


class Knowledge(NamedTuple):
    """What one chain's earlier sales said at one date.

    Attributes:
        date: its index among the backtest's.
        recent: for each source, the rate that the textbook rule takes; None if it had not sold.
    """

    date: int
    estimates: Estimates
    recent: Sequence[Rate | None]


class Trial(NamedTuple):
    """One chain, from the first date at which it can be planned.

    Attributes:
        past: all its sales, by the index of their source.
        warm_up: the time before its first plan that is played, and not counted.
    """

    draft: Draft
    knowledge: list[Knowledge]
    past: PastDemand
    warm_up: float

    def location(self, stage: int | None = None) -> Location:
        """See `Draft`."""
        return self.draft.location(stage)


class Date(NamedTuple):
    """One at which plans are made: its name, its time in the networks' unit, and how they are found."""

    name: str
    time: float
    solve: Solve


@dataclass(frozen=True)
class Backtest:
    """The task for each chain. `period_length` is that of the history, in the networks' unit."""

    dates: Sequence[Date]
    period_length: float

    def run(self, trial: Trial, watch: Watch | None) -> Tested:
        """Do it for one chain."""
        times = [self.dates[known.date].time for known in trial.knowledge]
        spells = [stop - start for start, stop in zip(times, [*times[1:], trial.past.duration], strict=True)]
        whole = trial.past.duration - self.dates[0].time
        entries, plans, promises, by_date = [], [], [], []
        for known, spell in zip(trial.knowledge, spells, strict=True):
            entry, plan, promise, remarks = self._planned(trial.draft, known, spell, spell / whole)
            entries.append(entry)
            plans.append(plan)
            promises.append(promise)
            by_date.append([*entry.notices, *remarks])

        first = entries[0]
        network = first.network
        past = trial.past._replace(orders=dict(zip(network.customers, trial.past.orders.values(), strict=True)))
        starts = [max(times[0] - trial.warm_up, 0), *times]
        spent = zlib.crc32(first.name.encode(errors="replace")) / 2**32  # as if at random, but alike under every rule

        def outcome(replay: Spells, policies: Sequence[Policy]) -> Outcome:
            measures, units, orders = replay.play([policies[0], *policies], uncounted=1, spent=spent)
            share = sum(spells) / whole
            served = round(units * measures.fill_rate, 6)
            return Outcome(units, served, share * sum(measures.on_hand), orders / whole, share * measures.cost)

        replay = Spells(network, past, starts, _RUNS)
        local = replay
        if network.stages > 1 and network.control != "local":
            local = Spells(changed(network, control="local"), past, starts, _RUNS)
        rules = [_textbook(entry.network, known.recent) for entry, known in zip(entries, trial.knowledge, strict=True)]
        factors = [safety_factors(network), *([z] * network.stages for z in SAFETY_FACTORS)]
        textbook, *curve = (outcome(local, [rule.policy(own) for rule in rules]) for own in factors)
        delivered = {PLAN: outcome(replay, [plan.policy for plan in plans]), TEXTBOOK: textbook}
        if first.policy:
            delivered[TODAY] = outcome(replay, [first.policy] * len(plans))
        by_date[-1] += notices_of(entries[-1].network, first.labels, first.time_units)
        return Tested(first.location(), plans, total(promises), delivered, curve, _latest(by_date))

    def _planned(
        self, draft: Draft, known: Knowledge, spell: float, share: float
    ) -> tuple[Entry, Plan, Outcome, list[Notice]]:
        """The chain and its plan at one date, and its promise for a spell that is this share of the test."""
        date = self.dates[known.date]
        try:
            entry = draft.with_demand(known.estimates).entry()
            policy = date.solve.policy(entry)
            measures, remarks = evaluation(entry.network, policy)
        except InputError as error:
            raise error.reworded(f"in the plan of {date.name}, {error.reason}") from None
        length = self.period_length
        demands = {
            stage: (x.demand.units_per_time * length, math.sqrt(x.demand.variance_per_time * length))
            for stage, x in entry.network.customers.items()
        }
        units = units_of(entry.network) * spell
        promise = Outcome(units, units * measures.fill_rate, share * sum(measures.on_hand), 0.0, share * measures.cost)
        return entry, Plan(date.name, policy, demands, measures.fill_rate), promise, remarks


def _latest(by_date: Sequence[Sequence[Notice]]) -> list[Notice]:
    """Of each kind of notice, those of the last date that has any. Earlier ones would say the same in other numbers."""
    last = {notice.kind: date for date, own in enumerate(by_date) for notice in own}
    return [notice for date, own in enumerate(by_date) for notice in own if last[notice.kind] == date]


def _textbook(network: Network, recent: Sequence[Rate | None]) -> Textbook:
    """A stage that has not sold yet keeps its typed demand."""
    by_stage = zip(network.customers.items(), recent, strict=True)
    return Textbook(
        network, {j: own or Rate(x.demand.units_per_time, x.demand.variance_per_time) for (j, x), own in by_stage}
    )
