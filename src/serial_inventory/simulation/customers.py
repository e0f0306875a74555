"""Random customers, of one stage or of many."""

import math

import numpy as np

from ..model.demand import Demand

# Several stages' customers are drawn ahead, up to a horizon in time. These numbers trade customers drawn before they
# are needed against further rounds of drawing. Any similar values would do, but they decide the order of the random
# draws: changing one changes the result of every seed.
_HORIZON_MARGIN = 1.05  # the first horizon, over the mean time that the wanted customers take to come
_HORIZON_GROWTH = 1.5  # the factor by which a horizon grows if it holds too few customers
_DRAW_MARGIN = 1.1  # the customers drawn for a stage, over the mean number that reaches the horizon
_EXTRA_DRAWS = 8  # drawn on top of that, since a share is little margin where the mean number is small


class CustomerStream:
    """The customers of all the stages that have demand, merged in the order in which they come.

    Args:
        demands: the demand of each such stage, by the stage's index.
        random: the source of all random numbers.

    Attributes:
        rate: the mean number of customers per unit of time, at all stages together.
    """

    def __init__(self, demands: dict[int, Demand], random: np.random.Generator) -> None:
        self.rate = sum(demand.rate for demand in demands.values())
        self._demands = demands
        self._random = random
        # For each stage, the times of the customers that are drawn but not yet handed out. Time 0 is that of the last
        # customer who was handed out.
        self._coming = {stage: np.empty(0) for stage in demands}

    def next(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Hand out the next `count` customers.

        Returns:
            Three arrays with an entry for each customer: the time since the previous one, the stage that the customer
            comes to, and the number of units asked for.
        """
        if len(self._demands) > 1:
            return self._next_merged(count)
        [(stage, demand)] = self._demands.items()
        gaps = demand.draw_gaps(self._random, count)
        places = np.full(count, stage)
        sizes = demand.draw_sizes(self._random, count)
        return gaps, places, sizes

    def _next_merged(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Hand out the next `count` customers of several stages, in the form that `next` returns."""
        self._draw_ahead(count)
        times, places = self._earliest(count)
        taken = np.bincount(places, minlength=max(self._demands) + 1)  # how many of them come to each stage

        # The sizes are drawn stage by stage, and then dealt to that stage's customers.
        sizes_by_stage = [
            self._demands[stage].draw_sizes(self._random, taken[stage]) for stage in sorted(self._demands)
        ]
        customers_by_stage = np.argsort(places, kind="stable")
        sizes = np.empty(count, np.int64)
        sizes[customers_by_stage] = np.concatenate(sizes_by_stage)

        for stage in self._demands:
            still_to_come = self._coming[stage][taken[stage] :]
            self._coming[stage] = still_to_come - times[-1]
        gaps = np.diff(times, prepend=0)
        return gaps, places, sizes

    def _draw_ahead(self, count: int) -> None:
        """Draw customers until the next `count` are certain: all stages are drawn past a horizon that holds as many."""
        horizon = _HORIZON_MARGIN * count / self.rate
        while True:
            before_horizon = 0
            for stage in self._demands:
                self._draw_past(stage, horizon)
                before_horizon += int(np.searchsorted(self._coming[stage], horizon))
            if before_horizon >= count:
                return
            horizon *= _HORIZON_GROWTH

    def _draw_past(self, stage: int, horizon: float) -> None:
        """Draw a stage's customers until one comes after the time `horizon`."""
        demand = self._demands[stage]
        times = self._coming[stage]
        latest = times[-1] if len(times) else 0.0
        while latest <= horizon:
            count = math.ceil(_DRAW_MARGIN * demand.rate * (horizon - latest)) + _EXTRA_DRAWS
            gaps = demand.draw_gaps(self._random, count)
            times = np.append(times, latest + np.cumsum(gaps))
            latest = times[-1]
        self._coming[stage] = times

    def _earliest(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the times and the stages of the first `count` customers among those drawn, in order of time."""
        times = np.concatenate(list(self._coming.values()))
        drawn_per_stage = [len(stage_times) for stage_times in self._coming.values()]
        places = np.repeat(list(self._coming), drawn_per_stage)
        earliest = np.argsort(times, kind="stable")[:count]
        return times[earliest], places[earliest]
