"""When a network's stages may order, and how long their goods take to come. See docs/mathematics/timing.md."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..errors import InputError
from ..limits import MAX_LEAD_TIME_SD, MAX_PERIOD_RATIO, MIN_LEAD_TIME_SD
from ..time_units import QuotingError, TimeUnits
from ..tree import NO_RECEIVER, downstream_first
from .arrivals import Arrivals
from .durations import ROUNDING, Duration, Gamma, RoundedGamma, Uniform, rounded_up
from .reviews import divides


class Timing(NamedTuple):
    """Three times for each stage, by its index.

    Attributes:
        lead_times: the mean time from a supplier's shipment until the goods are on the stage's shelf.
        deviations: of those times, which then have a gamma law; 0 if they are constant.
        periods: the stage orders, and is sent goods, only at multiples of its period; or at any time, if that is 0.
    """

    lead_times: Sequence[float]
    deviations: Sequence[float]
    periods: Sequence[float]

    def along(self, receivers: Sequence[int]) -> "Timing":
        """In a tree, each stage takes its receiver's period, if that is longer than its own."""
        if not any(self.periods):
            return self
        periods = list(self.periods)
        for item in downstream_first(receivers)[1:]:
            periods[item] = max(periods[item], periods[receivers[item]])
        return self._replace(periods=periods)

    def around(self, warehouse: int) -> "Timing":
        """A warehouse takes its retailers' shortest period, if that is longer than its own and divides theirs."""
        periods = list(self.periods)
        of_retailers = periods[:warehouse] + periods[warehouse + 1 :]
        shortest = min(of_retailers)
        if shortest and all(divides(shortest, period) for period in of_retailers):
            periods[warehouse] = max(periods[warehouse], shortest)
        return self._replace(periods=periods)

    def covered(self, stage: int, receiver: int = NO_RECEIVER) -> Duration:
        """τ, whose demand a stage must cover: the time since the newest of its orders that has arrived.

        That is as seen at a review of `receiver`, or else by customers, who come at any time.
        """
        lead_time, sd, period = self.lead_times[stage], self.deviations[stage], self.periods[stage]
        # Between the moments at which an order and such a review can both fall. One period divides the other, or is 0.
        step = 0.0 if receiver == NO_RECEIVER else min(period, self.periods[receiver])
        if sd:
            gamma = Gamma(lead_time, sd)
            time = Duration(0.0, (RoundedGamma(gamma, step) if step else gamma,))
        else:
            time = Duration(rounded_up(lead_time, step) if step else lead_time)
        if period > step * (1 + ROUNDING):
            time = time.followed_by(Duration(0.0, (Uniform(period, step),)))
        return time

    def waiting_time(self, supplier: int, receiver: int, covered: float) -> float:
        """The mean time that goods lie at a supplier only because its receiver has no review. `covered` is E[τ]."""
        period, period_below = self.periods[supplier], self.periods[receiver]
        if not period and not period_below:
            return 0.0
        return max(covered - self.lead_times[supplier] - (period - period_below) / 2, 0.0)

    def arrivals(self, supplier: int, receiver: int) -> Arrivals:
        """The deliveries to a supplier, beside the reviews at which they can go on to its receiver."""
        period = min(self.periods[supplier], self.periods[receiver])
        return Arrivals(self.lead_times[supplier], self.deviations[supplier], period)

    def require_tabulable(self) -> None:
        """Refuse deviations for which the law of a lead time cannot be tabulated."""
        shortest = min(filter(None, self.periods), default=math.inf)
        for stage, (mean, sd) in enumerate(zip(self.lead_times, self.deviations, strict=True), start=1):
            if sd and not MIN_LEAD_TIME_SD * mean <= sd <= MAX_LEAD_TIME_SD * mean:
                raise QuotingError(partial(_deviation_out_of_range, mean, sd), stage)
            if sd > MAX_PERIOD_RATIO * shortest:
                reason = f"the lead time's deviation is over {MAX_PERIOD_RATIO:,} times the shortest review period"
                raise InputError(f"{reason}; leave that blank, for continuous review", stage)


def _deviation_out_of_range(mean: float, sd: float, time_units: TimeUnits) -> str:
    """Word the error of a deviation that is too small or too large for its lead time."""
    lead_time = time_units.quote("lead_time", mean, digits=12)
    deviation = time_units.quote("lead_time_sd", sd, digits=12)
    limits = f"from {MIN_LEAD_TIME_SD:g} to {MAX_LEAD_TIME_SD} times the lead time of {lead_time}"
    return f"the lead time's deviation must be 0, or {limits}, not {deviation}"
