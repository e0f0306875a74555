"""When sampled units can leave for a stage, and how long they take."""

import numpy as np

from serial_inventory import Network

from . import layout

_ROUNDING = 1e-6  # of a period; a unit that is there no later than this is in time for a review


class Timing:
    """The reviews and lead times of one replication, whose clock starts at a random place in the calendar.

    Each sampled unit draws its own lead times. Since shipments do not overtake, a unit's times depend on no other
    unit's lead times, so the means are those of any process with that law.
    """

    def __init__(self, network: Network, random: np.random.Generator) -> None:
        self._network = network
        self._random = random
        self._periods = layout.periods_of(network)
        self._start = max(self._periods) * random.random() if network.review_periods else 0.0

    def next_review(self, stage: int, times: np.ndarray) -> np.ndarray:
        """Return the first of a stage's reviews from each of these times on."""
        period = self._periods[stage]
        if not period:
            return times
        return period * np.ceil((times + self._start) / period - _ROUNDING) - self._start

    def chance_of_new_order(self, stage: int, gaps: np.ndarray) -> np.ndarray:
        """Return the probability that a batch starts an order, if it is needed so long after the batch before."""
        period = self._periods[stage]
        return np.minimum(gaps / period, 1) if period else gaps > 0

    def lateness(self, stage: int, count: int) -> np.ndarray | float:
        """Draw by how much so many of a stage's lead times exceed their mean."""
        sd = self._network.lead_time_sds[stage] if self._network.lead_time_sds else 0
        if not sd:
            return 0.0
        mean = self._network.lead_times[stage]
        return self._random.gamma((mean / sd) ** 2, sd * sd / mean, count) - mean
