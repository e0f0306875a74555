"""The exact stock and service of every retailer, under Poisson or compound Poisson demand.

Start from a retailer's level as it would be if the warehouse never ran out. Each unit that the warehouse owes lowers it
by one. So we add up, over the age of an order and the units in it, the chance that a unit is still owed.
docs/distribution.md derives the two integrals.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from scipy import fft

from ...model.distribution import Distribution
from .batches import Orders, expectation, ordered
from .evaluator import StockMeasures
from .retailer import Retailer

_SURE = 6.5  # deviations
_MOST_VALUES = 2**20  # in one batch of transforms
Panel = tuple[float, float, int]  # a span of time, and its number of quadrature nodes


class ExactEvaluator:
    """An `Evaluator`."""

    def __init__(self, network: Distribution) -> None:
        self.retailers, self.lead_time = (
            [Retailer(shop) for shop in network.shops],
            network.lead_times[network.warehouse],
        )
        self._mean = sum(shop.demand.units_per_time for shop in network.shops)
        self._variance = sum(shop.demand.variance_per_time for shop in network.shops)
        self._longest_tail = max(each.reach(0) for each in self.retailers)

    def is_exact_for(self, quantities: Sequence[int]) -> bool:
        """Whether all positions are independent. They need not be if a quantity does not suit its order sizes."""
        cycles = (
            math.lcm(q, each.demand.common_factor) for each, q in zip(self.retailers, quantities[1:], strict=True)
        )
        return math.gcd(quantities[0], *cycles) == math.gcd(*quantities)

    def effort(self, quantities: Sequence[int], warehouse_points: range) -> float:
        step, count = math.gcd(*quantities), len(warehouse_points)
        owed = max(0, -step * (warehouse_points[0] + 1))
        horizon = self._horizon(quantities, owed)
        panels = self._young_panels(quantities, warehouse_points)
        nodes = sum(count for _, _, count in panels) + self._node_count(quantities, horizon)
        span = (max(quantities[1:]) / step + warehouse_points[-1] - warehouse_points[0]) * math.log2(len(quantities))
        widths = [
            (each.reach(self.lead_time + each.lead_time + horizon) + 2 * q)
            * (each.largest_order // math.gcd(each.demand.common_factor, q) if each.demand.sizes else 1)
            for each, q in zip(self.retailers, quantities[1:], strict=True)
        ]
        return sum(5e5 + 15 * nodes * (width * (2 + count) + 3 * span) for width in widths)

    def measures(
        self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None
    ) -> StockMeasures:
        step, own = math.gcd(*quantities), list(zip(self.retailers, quantities[1:], strict=True))
        positions, shifts = quantities[0] // step, np.array(warehouse_points) - warehouse_points[0]
        owed = max(0, -step * (warehouse_points[0] + 1))  # the most that the warehouse can owe beyond all on order
        extra = shifts[-1] + max(q + each.largest_order for each, q in own) // step + 2

        # An order younger than the warehouse's lead time. A last time, with no weight, is the lead time itself.
        times, weights = _nodes(self._young_panels(quantities, warehouse_points))
        times, weights = (*times, self.lead_time), np.append(weights, 0)
        orders = Orders([ordered(each.demands(times), q, step, at_random=True) for each, q in own])
        reached = np.arange(orders.chances.shape[1] + extra) - warehouse_points[-1]
        young = orders.without_each(np.clip(reached / positions, 0, 1)[None], extra)
        stock = step * _mean_stock(orders.chances[-1], np.array(warehouse_points), positions)

        # An older one, which can be owed only if the warehouse's position was negative.
        horizon = self._horizon(quantities, owed)
        ages, age_weights = _nodes([(0, horizon, self._node_count(quantities, horizon))])
        if owed:
            orders = Orders([ordered(each.demands(ages), q, step, at_random=True) for each, q in own])
            unreached = -warehouse_points[0] - 1 - np.arange(min(owed // step + 1, orders.chances.shape[1] + extra))
            old = orders.without_each(np.clip(unreached / positions, 0, 1)[None], extra)

        columns = []
        for i, (each, q) in enumerate(own):
            width = fft.next_fast_len(each.reach(self.lead_time + each.lead_time + horizon) + 2 * q, real=True)
            units = self._young_units(each, q, step, width, times, weights, next(young), shifts[-1] - shifts)
            if owed:
                units += self._old_units(each, q, step, width, ages, age_weights, next(old), shifts)
            factor = math.gcd(each.demand.common_factor, q)
            ample = fft.rfft((np.arange(q) % factor == 0) * (factor / q), width)
            one_lower = np.exp(-2j * np.pi * np.arange(len(ample)) / width) - 1
            shortfall = ample * np.exp(each.lead_time * each.transforms(width)[0]) + one_lower * units * (factor / q)
            columns.append(each.measures(shortfall, width, q, points[i] if points else None))
        return StockMeasures(stock, *(np.column_stack(measure) for measure in zip(*columns, strict=True)))

    def _young_units(
        self,
        each: Retailer,
        q: int,
        step: int,
        width: int,
        times: tuple,
        weights: np.ndarray,
        is_owed: np.ndarray,
        shifts: np.ndarray,
    ) -> np.ndarray:
        """The transform of the number of owed units by their shortfall, times q.

        `is_owed[t, j]` is the chance that the warehouse cannot serve more than j steps of this retailer's units in the
        time t, less the shift.
        """
        later = np.exp(np.outer(self.lead_time + each.lead_time - np.array(times), each.transforms(width)[0]))
        later *= weights[:, None]
        count = 1 + _MOST_VALUES // later.size  # shifts at a time
        unit_at = shifts[:, None] + np.arange(q)[::-1] // step  # the batch's last unit comes first
        total = np.zeros((len(shifts), later.shape[1]), complex)
        for before, after in _splits(each, q, times, width):
            chances = expectation(is_owed, ordered(before, q, step, at_random=False), shifts.max() + q // step)
            for first in range(0, len(shifts), count):
                owed = fft.rfft(chances[:, unit_at[first : first + count]], width)
                total[first : first + count] += after * np.einsum("tsw,tw->sw", owed, later)
        return total

    def _old_units(
        self,
        each: Retailer,
        q: int,
        step: int,
        width: int,
        ages: tuple,
        weights: np.ndarray,
        is_owed: np.ndarray,
        shifts: np.ndarray,
    ) -> np.ndarray:
        """The same for older orders. `is_owed[t, j]` is the chance that a unit is owed if j steps follow it."""
        factor = math.gcd(each.demand.common_factor, q)
        since = each.demands(ages, True) * each.demand.units_per_time * weights[:, None]
        since[:, np.arange(since.shape[1]) % factor != 0] = 0
        batches = min(-(-since.shape[1] // q), -(-is_owed.shape[1] * step // q), width // q - 1)
        since = np.pad(since, ((0, 0), (0, q)))[:, : batches * q].reshape(len(ages), batches, q)
        unit_at = np.minimum(shifts[:, None] + np.arange(batches * q) // step, is_owed.shape[1] - 1)
        chances = np.broadcast_to(is_owed, (len(ages), is_owed.shape[1]))[:, unit_at].reshape(len(ages), -1, batches, q)
        padded = fft.next_fast_len(2 * q, real=True)
        blocks = fft.irfft(np.einsum("tsbw,tbw->sbw", fft.rfft(chances, padded), fft.rfft(since, padded)), padded)
        units = np.zeros((len(shifts), batches + 1, q))
        units[:, :-1] = blocks[..., :q]
        units[:, 1:] += blocks[..., q : 2 * q]
        passed = np.exp((self.lead_time + each.lead_time) * each.transforms(width)[0])
        return fft.rfft(units.reshape(len(shifts), -1), width) * passed

    def _young_panels(self, quantities: Sequence[int], warehouse_points: range) -> list[Panel]:
        """With many retailers, the warehouse runs out within a short span of time, and only that needs many nodes."""
        whole, step, own = self._node_count(quantities, self.lead_time), math.gcd(*quantities), quantities[1:]
        spread = _SURE * math.sqrt(self._variance * self.lead_time + sum(q * q for q in own) / 4) + self._longest_tail
        start = min(max((step * warehouse_points[0] - max(own) - spread) / self._mean, 0), self.lead_time)
        most = max(step * warehouse_points[-1] + quantities[0], 0) + max(own) + self._longest_tail
        end = min(max(self._horizon(quantities, math.ceil(most)), start), self.lead_time)
        panels = [
            (start, end, self._node_count(quantities, end - start, start) + 8),
            (end, self.lead_time, self._node_count(quantities, self.lead_time - end, math.inf)),
        ]
        return panels if sum(count for _, _, count in panels) < whole else [(0, self.lead_time, whole)]

    def _horizon(self, quantities: Sequence[int], owed: int) -> float:
        """A time in which the retailers surely order this much. Batches blur their demand, or at worst delay it."""

        def time_for(units: float, blur: float) -> float:
            half = units / self._mean + _SURE**2 * self._variance / self._mean**2 / 2
            return half + math.sqrt(half**2 - (units**2 - _SURE**2 * blur) / self._mean**2)

        own = quantities[1:]
        return (
            min(time_for(owed + max(own), sum(q * q for q in own) / 4), time_for(owed + sum(own), 0)) if owed else 0.0
        )

    def _node_count(self, quantities: Sequence[int], time: float, start: float = 0) -> int:
        """Enough for Gauss–Legendre quadrature to follow the orders of all the retailers, and the demand of any one."""
        if not time:
            return 1
        blur = sum(
            min(q * q / 6, q * each.demand.units_per_time * time) * (q > 1) / 2
            for each, q in zip(self.retailers, quantities[1:], strict=True)
        )
        together = self._mean * time / math.sqrt(self._variance * max(time, start) + blur)
        alone = math.sqrt(time * max(each.demand.rate for each in self.retailers))
        return 4 * math.ceil((6 + 2.5 * max(together, 1.5 * alone)) / 4)


def _splits(each: Retailer, q: int, times: tuple, width: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """One unit of a customer's order sets off a batch. Yield the demand before it, and the rate by the units after it.

    With geometric sizes these are independent. With listed sizes, each number of units before it is a case.
    """
    if not each.demand.sizes:
        yield each.demands(times, True), each.demand.units_per_time * each.transforms(width)[1]
        return
    factor = math.gcd(each.demand.common_factor, q)
    for before in range(factor - 1, each.largest_order, factor):
        after = np.zeros(each.largest_order)
        for size, chance in each.demand.sizes:
            if size > before:
                after[size - before - 1] = each.demand.rate * chance
        yield np.pad(each.demands(times), ((0, 0), (before, 0))), fft.rfft(after, width)


def _mean_stock(chances: np.ndarray, points: np.ndarray, positions: int) -> np.ndarray:
    """E(y − X)⁺ for y uniform on the `positions` above each point."""
    x = np.arange(len(chances))

    def summed(top: np.ndarray) -> np.ndarray:
        left = np.maximum(top[:, None] - x, 0).astype(float)
        return left * (left + 1) / 2

    return np.maximum(((summed(points + positions) - summed(points)) * chances).sum(axis=1) / positions, 0)


@cache
def _legendre(count: int) -> tuple[np.ndarray, np.ndarray]:
    return np.polynomial.legendre.leggauss(count)


def _nodes(panels: list[Panel]) -> tuple[tuple[float, ...], np.ndarray]:
    """Gauss–Legendre times and weights."""
    times = [start + (end - start) * (_legendre(count)[0] + 1) / 2 for start, end, count in panels]
    weights = [(end - start) * _legendre(count)[1] / 2 for start, end, count in panels]
    return tuple(np.concatenate(times).tolist()), np.concatenate(weights)
