"""One random history of a retailer's demand, drawn only at the units that matter."""

import math

import numpy as np

from serial_inventory import Normal

from .layout import Demand, listed_sizes


class DemandPath:
    """The times T(n) at which the units n = 1, …, `length` are demanded.

    Except with listed order sizes, T has independent increments, so the units between two others need not be drawn.
    Take any samples first, and then call `times`, once.

    Attributes:
        draws: how many random times have been drawn.
    """

    def __init__(self, demand: Demand, length: int, random: np.random.Generator) -> None:
        self.draws = 0
        self._demand = demand
        self._sizes = listed_sizes(demand)
        self._length = length
        self._random = random
        # With geometric sizes, each unit is a new customer's first with the same probability. `sample_last_units`
        # settles some of them in advance, and leaves a lower probability for the others.
        self._known_first_units = np.empty(0, np.int64)
        self._probability_of_first = 1 / demand.mean_size
        self._last_units = self._draw_listed_customers() if self._sizes else np.empty(0, np.int64)

    def sample_units(self, spacing: float) -> np.ndarray:
        """Choose each unit with the probability 1 / `spacing`, and return the chosen ones in order."""
        return self._choose(self._length, 1 / spacing)

    def sample_last_units(self, spacing: float) -> np.ndarray:
        """Choose customers at random, about `spacing` units apart, and return the last unit of each in order."""
        share = min(1.0, self._demand.mean_size / spacing)
        if self._sizes:
            return self._last_units[self._choose(len(self._last_units), share) - 1]
        if self._demand.mean_size == 1:
            return self._choose(self._length, share)
        chosen = share * self._probability_of_first
        self._known_first_units = self._choose(self._length, chosen)
        self._probability_of_first = (self._probability_of_first - chosen) / (1 - chosen)
        return self._known_first_units - 1

    def times(self, *groups: np.ndarray) -> list[np.ndarray]:
        """Draw the path, and return T(n) for each array of units n, which are from 1 to `length`."""
        if self._sizes:
            arrivals = np.cumsum(self._random.exponential(1 / self._demand.rate, len(self._last_units)))
            self.draws += len(arrivals) + sum(map(len, groups))
            return [arrivals[np.searchsorted(self._last_units, group)] for group in groups]

        wanted = np.concatenate([*groups, self._known_first_units])
        order = np.argsort(wanted, kind="stable")  # which is quick, as each group is in order already
        counts = np.diff(wanted[order], prepend=0)
        is_new = counts > 0
        spans = np.zeros(len(wanted))
        spans[is_new] = self._draw_spans(wanted[order][is_new], counts[is_new])
        times = np.empty(len(wanted))
        times[order] = np.cumsum(spans)
        self.draws += len(wanted)
        return np.split(times, np.cumsum([len(group) for group in groups]))[:-1]

    def _draw_spans(self, units: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """Draw T(n) − T(n − count) for rising units n, each of which is `count` past the one before."""
        demand = self._demand
        if isinstance(demand, Normal):
            # As in `simulate`, a unit is demanded when the normal running total first reaches its number.
            return self._random.wald(counts / demand.mean, (counts / demand.sd) ** 2)
        customers = counts
        if demand.mean_size > 1:
            known = np.zeros(len(units), np.int64)
            known[np.searchsorted(units, self._known_first_units)] = 1
            customers = known + self._random.binomial(counts - known, self._probability_of_first)
        return self._random.gamma(customers, 1 / demand.rate)

    def _draw_listed_customers(self) -> np.ndarray:
        """Draw order sizes until they cover the path, and return each customer's last unit."""
        sizes, probabilities = zip(*self._sizes, strict=True)
        count = math.ceil(self._length / self._demand.mean_size)
        drawn = self._random.choice(sizes, count, p=probabilities)
        while drawn.sum() < self._length:
            more = math.ceil((self._length - drawn.sum()) / sizes[0])
            drawn = np.append(drawn, self._random.choice(sizes, more, p=probabilities))
        return np.cumsum(drawn)

    def _choose(self, count: int, probability: float) -> np.ndarray:
        """Choose each of the numbers 1, …, `count` independently with this probability, and return them in order."""
        chosen = np.zeros(1, np.int64)
        while chosen[-1] < count:
            gaps = self._random.geometric(min(1.0, probability), math.ceil((count - chosen[-1]) * probability))
            chosen = np.append(chosen, chosen[-1] + np.cumsum(gaps))
        return chosen[(chosen > 0) & (chosen <= count)]
