"""The demand that a stage must cover, which is all that the solvers of chains know of its lead time and its reviews."""

import math
from typing import NamedTuple

from ..timing.durations import Duration
from .law import Demand
from .pmf import Pmf


class LeadTimeDemand(NamedTuple):
    """The random variable D: the units that customers ask for in a span of time."""

    demand: Demand
    time: Duration

    @property
    def mean(self) -> float:
        """E[D]."""
        return self.demand.units_per_time * self.time.mean

    @property
    def variance(self) -> float:
        """Var[D]: that of the demand in the mean time, and what the time's own variance adds."""
        return self.demand.variance_per_time * self.time.mean + self.demand.units_per_time**2 * self.time.variance

    @property
    def deviation(self) -> float:
        """The standard deviation of D."""
        return math.sqrt(self.variance)

    @property
    def orders(self) -> float:
        """The mean number of customers."""
        return self.demand.rate * self.time.mean

    @property
    def is_mixture(self) -> bool:
        """Whether the time is random."""
        return bool(self.time.parts)

    def pmf(self, tail: float) -> Pmf:
        """See `Demand.pmf`."""
        return self.demand.pmf(self.time, tail)

    def followed_by(self, other: "LeadTimeDemand") -> "LeadTimeDemand":
        """The same customers' demand over both spans of time."""
        return LeadTimeDemand(self.demand, self.time.followed_by(other.time))
