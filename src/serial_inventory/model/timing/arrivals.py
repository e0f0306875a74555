"""How a stage's deliveries fall beside the reviews at which its goods can go on. Only messages use this."""

import math
from typing import NamedTuple

import numpy as np

from ..time_units import TimeUnit, TimeUnits
from .durations import ROUNDING, Gamma
from .reviews import divides

# Which misses are worth a warning is a matter of judgement. With weekly reviews, 9 days is one, and so is 7 ± 2.
_NEAR = 0.3  # of a period: the most for the distance of the mean from a review, and for the deviation
_OFTEN = 0.1  # of the deliveries
_LONG_WAIT = 0.1  # of the lead time: the least period for which a miss matters


class Arrivals(NamedTuple):
    """The deliveries to one stage.

    Attributes:
        lead_time: their mean, as `sd` is the deviation.
        period: between the reviews at which they can go on; 0 if they go on at once.
    """

    lead_time: float
    sd: float
    period: float

    @property
    def are_just_in_time(self) -> bool:
        """Whether they come at the very moment of a review."""
        if self.sd or not self.period:
            return False
        return not self.lead_time or divides(self.period, self.lead_time)

    def near_miss(self, stage: str, time_units: TimeUnits) -> str | None:
        """Say so if they often come just too late for a review. `stage` is what to call their stage."""
        lead_time, sd, period = self
        if period <= _LONG_WAIT * lead_time:
            return None
        review = period * round(lead_time / period)
        if max(abs(lead_time - review), sd) > _NEAR * period or (share := self._share_after(review)) < _OFTEN:
            return None
        unit = self._unit(time_units)
        counted = unit.span(review + period)
        if sd:
            return (
                f"{share:.0%} of the deliveries to {stage} just miss a review, and so in effect take {counted} or more"
            )
        typed = unit.span(lead_time, digits=12 if unit.span(lead_time) == unit.span(review) else 6)
        return f"the deliveries to {stage} just miss a review, so its lead time counts as {counted}, not {typed}"

    def _share_after(self, time: float) -> float:
        """The share of them that take longer than this."""
        if not self.sd:
            return float(self.lead_time > time + ROUNDING * self.period)
        return float(Gamma(self.lead_time, self.sd).probabilities_between(np.array([time, math.inf]))[0])

    def _unit(self, time_units: TimeUnits) -> TimeUnit:
        """One in which the reviews fall at round times: that of the lead times, if it will do."""
        unit = time_units.of("lead_time")
        if not unit.name:
            return TimeUnit("review period", self.period)
        return unit if divides(unit.length, self.period) else time_units.of("review_period")
