"""When the components of an assembly must be ordered, given their lead times and review periods.

Times here are exact fractions, so that what coincides on a calendar coincides here too. With reviews, they count in the
shortest period.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..tree import NO_RECEIVER, downstream_first, path_to_end
from .durations import ROUNDING

_TIE = 1e-12  # far above the error of adding up floats, and far below any real difference between times


class Phase(NamedTuple):
    """A stretch of the calendar, as seen from the reviews of an item. No component's order goes out within it.

    A component's *age* is the time since the last of its orders that can be in what the item is sent now.

    Attributes:
        share: of the whole calendar.
        width: its length.
        ages: at its start, for the item and all that goes into it.
        growing: the components whose ages grow with time. The others order as often as the item does.
    """

    share: float
    width: Fraction
    ages: dict[int, Fraction]
    growing: frozenset[int]


class TreeCalendar:
    """The times of one tree.

    Args:
        lead_times: each item's own.
        periods: each item's, which is a multiple of its receiver's.

    Attributes:
        unit: the length of the unit in which the others count.
        periods: whole numbers.
        legs: each component's lead time, rounded up to a multiple of its receiver's period.
        totals: the sums of those from each item to the end item, whose own lead time is included.
    """

    def __init__(self, lead_times: Sequence[float], periods: Sequence[float], receivers: Sequence[int]) -> None:
        total_lead_times = _total_lead_times(lead_times, receivers)
        self.receivers = receivers
        self.unit = min(filter(None, periods), default=1.0)
        self.periods = [round(period / self.unit) for period in periods]
        self.legs = list(total_lead_times)
        self.totals = list(total_lead_times)
        for item in downstream_first(receivers):
            receiver = receivers[item]
            leg = total_lead_times[item] - (0 if receiver == NO_RECEIVER else total_lead_times[receiver])
            if any(periods):
                leg = (leg / Fraction(self.unit)).limit_denominator(round(1 / ROUNDING))  # such as 3/7, for weeks
            if receiver == NO_RECEIVER:
                self.legs[item] = self.totals[item] = leg
            else:
                self.legs[item] = _rounded_up(leg, self.periods[receiver])
                self.totals[item] = self.totals[receiver] + self.legs[item]

    def mean_age(self, item: int) -> Fraction:
        """The mean time since the last of an item's orders that can have reached the customers."""
        return self.totals[item] + Fraction(self.periods[item], 2)

    def chain_lead_times(self, order: Sequence[int], holding_costs: Sequence[float]) -> list[float]:
        """The lead times of the equivalent chain that has the items in this order. Without reviews, M_i − M_{i−1}.

        Each is a multiple of the period before it, so an item may have to be ordered earlier than the tree needs. If
        the first item with some period allows a little more time, later ones can often share its day. Each such item
        in turn gets the allowance that adds the least time, weighted by these holding costs.
        """

        def weighted_time(allowances: dict[int, Fraction]) -> float:
            totals = self._chain_totals(order, allowances)
            return sum(holding_costs[item] * totals[item] for item in order)

        allowances: dict[int, Fraction] = {}
        period = self.periods[order[0]]
        for place, first in enumerate(order):
            if self.periods[first] > period:
                period = self.periods[first]
                totals = self._chain_totals(order, allowances)
                needed = (totals[self.receivers[item]] + self.legs[item] for item in order[place:])
                just_in_time = {(total - totals[first]) % period for total in needed} | {Fraction(0)}
                allowances = min((allowances | {first: extra} for extra in sorted(just_in_time)), key=weighted_time)

        totals = self._chain_totals(order, allowances)
        in_order = [Fraction(0), *(totals[item] for item in order)]
        return [float(total - before) * self.unit for before, total in pairwise(in_order)]

    def _chain_totals(self, order: Sequence[int], allowances: dict[int, Fraction]) -> dict[int, Fraction]:
        """Each item's total lead time in that chain: the least that follows the item before it and suits the tree."""
        totals = {order[0]: self.totals[order[0]]}
        period = self.periods[order[0]]  # the longest so far
        for before, item in pairwise(order):
            needed = max(totals[self.receivers[item]] + self.legs[item] - totals[before], Fraction(0))
            totals[item] = totals[before] + _rounded_up(_rounded_up(needed, period) + allowances.get(item, 0), period)
            period = max(period, self.periods[item])
        return totals

    def phases(self, root: int) -> Iterator[Phase]:
        """Cut the calendar wherever a component of `root` orders, or the ages of two of them cross."""
        members = [item for item in downstream_first(self.receivers) if root in path_to_end(self.receivers, item)]
        growing = frozenset(item for item in members if self.periods[item] > self.periods[root])
        cycle = max(self.periods[item] for item in members)
        if not growing:
            yield Phase(1.0, Fraction(cycle), self._ages(members, Fraction(0)), growing)
            return

        cuts: set[Fraction] = set()
        for item in growing:
            period = self.periods[item]
            if self.receivers[item] not in growing:  # further up, ages can only drop when this one does
                first = (self.totals[item] - self.totals[root]) % period
                cuts |= {first + k * period for k in range(cycle // period)}
        for start, stop in pairwise([*sorted(cuts), min(cuts) + cycle]):
            ages = self._ages(members, start)
            crossings = {start + ages[fixed] - ages[item] for item in growing for fixed in set(members) - growing}
            inside = sorted(moment for moment in crossings if start < moment < stop)
            for begin, end in pairwise([start, *inside, stop]):
                yield Phase(float((end - begin) / cycle), end - begin, self._ages(members, begin), growing)

    def _ages(self, members: Sequence[int], moment: Fraction) -> dict[int, Fraction]:
        """At a review of the first of `members`, in which each item comes after its receiver."""
        ages = {members[0]: Fraction(0)}
        for item in members[1:]:
            age = ages[self.receivers[item]] + self.legs[item]
            ages[item] = age + (moment - age) % self.periods[item] if self.periods[item] else age
        return ages


def _total_lead_times(lead_times: Sequence[float], receivers: Sequence[int]) -> list[Fraction]:
    """M_i: an item's lead time, plus those downstream.

    Totals that differ only by rounding are made equal, so that 7 and 14 days still tie with 21 once all are years.
    """
    totals = [Fraction(repr(time)) for time in lead_times]
    for item in downstream_first(receivers)[1:]:
        totals[item] += totals[receivers[item]]
    ties: dict[Fraction, Fraction] = {}
    least_of_tie = Fraction(0)
    for total in sorted(totals):
        if not math.isclose(total, least_of_tie, rel_tol=_TIE):
            least_of_tie = total
        ties[total] = least_of_tie
    return [ties[total] for total in totals]


def _rounded_up(time: Fraction, period: int) -> Fraction:
    """To a multiple of the period, if there is one."""
    return time + -time % period if period else time
