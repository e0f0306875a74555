"""Random customers, of one stage or of many."""

import math

import numpy as np

from ..model.demand import Demand, Normal


class Customers:
    """The merged stream of those who come to the stages that have demand."""

    def __init__(self, demands: dict[int, Demand], random: np.random.Generator) -> None:
        self._demands, self._random = demands, random
        self.rate = sum(demand.rate for demand in demands.values())
        self._coming = {stage: np.empty(0) for stage in demands}  # times already drawn, from the last customer's

    def next(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The gaps between the next `count` customers, the stages that they come to, and how much they want."""
        if len(self._demands) == 1:
            [(stage, demand)] = self._demands.items()
            return self._gaps(demand, count), np.full(count, stage), self._sizes(demand, count)
        horizon = 1.05 * count / self.rate
        while sum(self._draw_until(stage, horizon) for stage in self._demands) < count:
            horizon *= 1.5
        times = np.concatenate(list(self._coming.values()))
        first = np.argsort(times, kind="stable")[:count]
        places = np.repeat(list(self._coming), list(map(len, self._coming.values())))[first]
        served, sizes = np.bincount(places, minlength=max(self._demands) + 1), np.empty(count, np.int64)
        by_stage = [self._sizes(demand, served[stage]) for stage, demand in sorted(self._demands.items())]
        sizes[np.argsort(places, kind="stable")] = np.concatenate(by_stage)
        self._coming = {stage: own[served[stage] :] - times[first[-1]] for stage, own in self._coming.items()}
        return np.diff(times[first], prepend=0), places, sizes

    def _draw_until(self, stage: int, horizon: float) -> int:
        """Draw a stage's customers until one comes after the horizon, and count those before it."""
        demand, times = self._demands[stage], self._coming[stage]
        while (last := times[-1] if len(times) else 0.0) <= horizon:
            more = math.ceil(1.1 * demand.rate * (horizon - last)) + 8
            times = self._coming[stage] = np.append(times, last + np.cumsum(self._gaps(demand, more)))
        return int(np.searchsorted(times, horizon))

    def _gaps(self, demand: Demand, count: int) -> np.ndarray:
        """Normal demand can be negative, which no customer can be. So a customer comes whenever its running total
        first reaches the next whole number, and those times are inverse Gaussian."""
        if not isinstance(demand, Normal):
            return self._random.exponential(1 / demand.rate, count)
        if demand.sd:
            return self._random.wald(1 / demand.mean, demand.sd**-2, count)
        return np.full(count, 1 / demand.mean)

    def _sizes(self, demand: Demand, count: int) -> np.ndarray:
        if demand.sizes is not None:
            return self._random.choice([size for size, _ in demand.sizes], count, p=[p for _, p in demand.sizes])
        if demand.mean_size == 1:
            return np.ones(count, np.int64)
        return self._random.geometric(1 / demand.mean_size, count)
