"""The demand that a stage must cover, which is all that the solvers of chains know of its lead time."""

import math
from typing import NamedTuple

from .demand import Demand


class LeadTimeDemand(NamedTuple):
    """The random variable D: the units that customers ask for in a span of time. `solvers.pmfs` tabulates it."""

    demand: Demand
    time: float

    @property
    def mean(self) -> float:
        """E[D]."""
        return self.demand.units_per_time * self.time

    @property
    def variance(self) -> float:
        """Var[D]."""
        return self.demand.variance_per_time * self.time

    @property
    def deviation(self) -> float:
        """The standard deviation of D."""
        return math.sqrt(self.variance)

    @property
    def orders(self) -> float:
        """The mean number of customers."""
        return self.demand.rate * self.time

    def followed_by(self, other: "LeadTimeDemand") -> "LeadTimeDemand":
        """The same customers' demand over both spans of time."""
        return LeadTimeDemand(self.demand, self.time + other.time)
