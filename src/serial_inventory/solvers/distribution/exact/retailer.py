"""One retailer in the exact evaluation: its demand, and the stock and service that follow from its shortfall.

The transform of a random number X is E z^X, at the points z = exp(−2πi n/width) for n = 0, …, width/2. That is the real
FFT of its pmf, and it determines the pmf if X stays below `width`. Those points are the "frequencies" in array shapes.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from ....model.demand.random_times import transform_over
from ....model.demand.tuning import TRUNCATION
from ....model.problem.kinds import ChainProblem
from ....model.timing.durations import Duration
from .. import tuning
from ..evaluator import RetailerMeasures
from .batches import trimmed


class _OrderTransforms(NamedTuple):
    """What the sizes of customers' orders come to in transforms, each with the shape (frequencies,).

    Attributes:
        exponent: λ (E z^size − 1). The demand in a time t has the transform exp(t × exponent).
        rest_of_order: E z^A, where A counts the units that follow a randomly chosen unit in its customer's order. The
            number of units that precede it has the same pmf.
    """

    exponent: np.ndarray
    rest_of_order: np.ndarray


class Retailer:
    """A retailer whose customers arrive as a Poisson process.

    Attributes:
        demand: that of its customers.
        time: τ, whose demand it must cover if the warehouse never runs out. Without timing, it is the lead time L.
        longest_time: a value that τ all but never exceeds.
        largest_order: the most units that one customer takes. Sizes without a limit are cut where negligible.
    """

    def __init__(self, chain: ChainProblem) -> None:
        """Take the retailer's data from a chain of one stage."""
        self.demand = chain.demand
        self.time = chain.lead_time_demands[0].time
        _, self.longest_time = self.time.extremes(tuning.EXACT_TIME_TAIL)
        self._holding_cost = chain.holding_costs[0]
        self._backorder_cost = chain.customers.backorder_cost
        self._target_fill_rate = chain.customers.target_fill_rate
        self._target_no_stockout = chain.customers.target_no_stockout

        self.largest_order = self.demand.largest_order()
        # Each retailer has caches of its own, so that a thousand retailers do not evict each other's tables.
        self.demand_pmfs = lru_cache(tuning.CACHED_TABLES)(self._demand_pmfs)
        self._order_transforms = lru_cache(tuning.CACHED_TABLES)(self._compute_order_transforms)

    def position_step(self, quantity: int) -> int:
        """Return f, the greatest common divisor of Q and all order sizes. The position moves in multiples of it."""
        return math.gcd(self.demand.common_factor, quantity)

    def demand_limit(self, time: float) -> int:
        """Return a number of units that the demand in this time, and one more order, all but surely stay below."""
        _, most = self.demand.extremes(time, time, TRUNCATION)
        return int(most) + self.largest_order

    def demand_transform(self, time: float | np.ndarray, width: int) -> np.ndarray:
        """Return E z^D(t), with the shape (frequencies,) for one time t, and (times, frequencies) for several."""
        return np.exp(np.multiply.outer(time, self._order_transforms(width).exponent))

    def transform_over(self, time: Duration, width: int) -> np.ndarray:
        """Return the same for one time that may be random."""
        return transform_over(time, self._order_transforms(width).exponent)

    def split_count(self, quantity: int) -> int:
        """Return how many cases `order_splits` yields."""
        return 1 if self.demand.has_memoryless_sizes else self.largest_order // self.position_step(quantity)

    def order_splits(
        self, quantity: int, times: tuple[float, ...], width: int
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Split a customer's order at the unit that sets off a batch, into A′ units before it and A units after it.

        This yields cases within which A′ and A are independent. With memoryless sizes they always are, so there is one
        case. With others, each value of A′ is a case.

        Args:
            quantity: the retailer's Q.
            times: the spans t over which earlier demand D′(t) is counted.
            width: that of the transform.

        Yields:
            The pmfs of D′(t) + A′, with the shape (times, values); and E z^A times the rate at which units of this
            case are demanded, with the shape (frequencies,).
        """
        demand = self.demand
        if demand.has_memoryless_sizes:
            rest_of_order = self._order_transforms(width).rest_of_order
            yield self.demand_pmfs(times, with_rest_of_order=True), demand.units_per_time * rest_of_order
            return
        size_pmf = demand.size_pmf()
        position_step = self.position_step(quantity)
        for before in range(position_step - 1, self.largest_order, position_step):  # only these can set off a batch
            rates_by_units_after = demand.rate * size_pmf[before + 1 :]
            yield np.pad(self.demand_pmfs(times), ((0, 0), (before, 0))), fft.rfft(rates_by_units_after, width)

    def measures(self, shortfall: np.ndarray, width: int, quantity: int, point: int | None) -> RetailerMeasures:
        """Find the stock and service from the shortfall S. The retailer's level is R + Q − S.

        Args:
            shortfall: E z^S, with the shape (warehouse points, frequencies).
            width: that of the transform.
            quantity: the retailer's Q.
            point: its reorder point R, or None for the cheapest one that meets its targets.
        """
        # S does not depend on R, so each table covers all reorder points. Its column x is for the top position R + Q.
        no_stockouts = np.cumsum(fft.irfft(shortfall, width), axis=1)  # P(S ≤ x)
        on_hand = _sums_below(no_stockouts)  # E(x − S)⁺
        backorders = _sums_from(no_stockouts[:, -1:] - no_stockouts)  # E(S − x)⁺
        # A unit is served at once if stock is left after the A′ units before it in its order: P(S + A′ < x).
        fill_rates = _sums_below(fft.irfft(shortfall * self._order_transforms(width).rest_of_order, width))

        position_step = self.position_step(quantity)
        if point is None:
            costs = self._holding_cost * on_hand + self._backorder_cost * backorders
            if self._target_fill_rate:
                costs[fill_rates < self._target_fill_rate + tuning.TARGET_MARGIN] = np.inf
            if self._target_no_stockout:
                costs[no_stockouts < self._target_no_stockout + tuning.TARGET_MARGIN] = np.inf
            tops = costs[:, ::position_step].argmin(axis=1) * position_step
        else:
            tops = np.full(len(shortfall), point // position_step * position_step + quantity)

        # A given point may lie outside the tables. Each unit above them is on hand, and each below is a backorder.
        rows = np.arange(len(shortfall))
        columns = np.clip(tops, 0, width - 1)
        return RetailerMeasures(
            reorder_points=tops - quantity,
            on_hand=np.maximum(on_hand[rows, columns], 0) + np.maximum(tops - columns, 0),
            backorders=np.maximum(backorders[rows, columns], 0) + np.maximum(columns - tops, 0),
            fill_rates=np.clip(fill_rates[rows, columns], 0, 1),
            no_stockouts=np.where(tops >= 0, np.clip(no_stockouts[rows, columns], 0, 1), 0.0),
        )

    def _demand_pmfs(self, times: tuple[float, ...], *, with_rest_of_order: bool = False) -> np.ndarray:
        """Return the pmfs of the demand D(t), or of D(t) + A, with the shape (times, values).

        Callers use the cached `demand_pmfs`, and must not change the result.
        """
        width = fft.next_fast_len(self.demand_limit(max(times)), real=True)
        transforms = self.demand_transform(np.array(times), width)
        if with_rest_of_order:
            transforms *= self._order_transforms(width).rest_of_order
        return trimmed(fft.irfft(transforms, width))

    def _compute_order_transforms(self, width: int) -> _OrderTransforms:
        """Transform the order sizes at this width."""
        # An order has one unit with j others after it if its size exceeds j, so P(A = j) = P(size > j) / mean size.
        rest_pmf = _sums_from(self.demand.size_pmf())[1:] / self.demand.mean_size
        return _OrderTransforms(
            exponent=self.demand.exponent(2 * np.pi * fft.rfftfreq(width)),
            rest_of_order=fft.rfft(rest_pmf, width),
        )


def _sums_below(table: np.ndarray) -> np.ndarray:
    """Return, in each column x, the sum of the columns before x."""
    sums = np.zeros(table.shape)
    np.cumsum(table[..., :-1], axis=-1, out=sums[..., 1:])
    return sums


def _sums_from(table: np.ndarray) -> np.ndarray:
    """Return, in each column x, the sum of the columns from x on."""
    return np.cumsum(table[..., ::-1], axis=-1)[..., ::-1]
