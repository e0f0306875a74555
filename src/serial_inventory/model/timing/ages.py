"""How old the orders in an assembly are, when its components' lead times are random.

An item's *age*, at a review of the end item, is the time since the last of its orders that can be in what the end item
is sent. Shipments keep their order, so at any moment things are as they would be under constant lead times that were
drawn from their laws.
"""

from collections.abc import Sequence

import numpy as np

from ..tree import downstream_first
from .durations import ROUNDING, Gamma
from .times import Timing


def draw_ages(timing: Timing, receivers: Sequence[int], random: np.random.Generator, count: int) -> np.ndarray:
    """A row for each item, and a column for each of so many random reviews. The end item's own age is 0."""
    end_item, *components = downstream_first(receivers)
    sent = np.empty((len(receivers), count))  # the time of that order, on the calendar
    sent[end_item] = _last_review(random.uniform(0, max(timing.periods), count), timing.periods[end_item])
    for item in components:
        law = Gamma(timing.lead_times[item], timing.deviations[item])
        lead_time = random.gamma(law.shape, law.scale, count) if law.sd else law.mean
        sent[item] = _last_review(sent[receivers[item]] - lead_time, timing.periods[item])
    return np.maximum(sent[end_item] - sent, 0)  # rounding may leave a hair less


def _last_review(times: np.ndarray, period: float) -> np.ndarray:
    """The last one up to each of these times."""
    return period * np.floor(times / period + ROUNDING) if period else times
