"""An approximation for normal demand, and for volumes too large for the exact method.

The retailers' orders in the warehouse's lead time are taken as normal. What it then owes, divided by total demand, is a
delay that is added to every retailer's lead time, over which demand is taken as gamma distributed.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaincc, ndtr

from ...model.distribution import Distribution
from .evaluator import StockMeasures

_DELAYS = 6  # classes of delay, beside none


class ApproximateEvaluator:
    """An `Evaluator`."""

    def __init__(self, network: Distribution) -> None:
        shops, self._lead_time = network.shops, network.lead_times[network.warehouse]
        self._means = np.array([shop.demand.units_per_time for shop in shops])
        self._variances = np.array([shop.demand.variance_per_time for shop in shops])
        self._lead_times = np.array([shop.lead_times[0] for shop in shops])
        # The units of an order that are served before a given one: their mean, and with it a geometric's variance.
        self._ahead = np.array(
            [(s.demand.variance_per_time / s.demand.units_per_time - 1) / 2 * (s.demand.mean_size > 1) for s in shops]
        )
        self._fill_targets = np.array([shop.target_fill_rate or 0 for shop in shops])
        newsvendor = [shop.backorder_cost / (shop.backorder_cost + shop.echelon_holding_costs[0]) for shop in shops]
        self._time_targets, self._newsvendor = (
            np.array([shop.target_no_stockout or 0 for shop in shops]),
            np.array(newsvendor),
        )

    def effort(self, quantities: Sequence[int], warehouse_points: range) -> float:
        return 3e6 + 1e5 * len(quantities) * len(warehouse_points)

    def measures(
        self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None
    ) -> StockMeasures:
        q = np.array(quantities[1:], float)
        stock, delays, shares = self._warehouse(quantities, warehouse_points)
        times = self._lead_times + delays[..., None]  # point × delay × retailer
        mean, variance = self._means * times, self._variances * times

        def short(r: np.ndarray, order: int, ahead: np.ndarray | float = 0.0) -> np.ndarray:
            """The chance (order 1) or the mean amount (order 2) by which demand exceeds a position in (r, r + q]."""
            moments = mean + ahead, variance + ahead * (ahead + 1)
            low, high = (_loss(x[:, None] + 0.5, *moments, order) for x in (r, r + q))
            return (shares[..., None] * (low - high)).sum(axis=1) / q

        def service(r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return 1 - short(r - 0.5, 1, self._ahead), 1 - short(r + 0.5, 1)

        low = np.broadcast_to(-q - 1, (len(stock), len(q)))
        r = np.ceil((mean + 12 * np.sqrt(variance)).max(axis=1) + 30 * self._ahead + 2)
        if points is not None:
            r = low = np.broadcast_to(np.array(points, float), low.shape)
        while (r > low + 1).any():
            middle = np.where(r > low + 1, np.floor((low + r) / 2), r)
            fill_rates, no_stockouts = service(middle)
            will_do = (fill_rates >= self._fill_targets) & (
                no_stockouts >= np.maximum(self._time_targets, self._newsvendor)
            )
            low, r = np.where(will_do, low, middle), np.where(will_do, middle, r)
        backorders = short(r, 2)
        on_hand = r + (q + 1) / 2 - (shares[..., None] * mean).sum(axis=1) + backorders
        return StockMeasures(
            stock, r.astype(int), np.maximum(on_hand, 0), backorders, *(np.clip(x, 0, 1) for x in service(r))
        )

    def _warehouse(self, quantities: Sequence[int], points: range) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each reorder point: its mean stock, and some delays with their probabilities."""
        step, q, each = math.gcd(*quantities), np.array(quantities[1:], float), self._means * self._lead_time
        # Batches add variance: Q²/6 once demand is spread over several, and less while it stays within one.
        rest = each % q
        spread = np.exp(-2 * np.pi**2 * self._variances * self._lead_time / q**2)
        blur = spread * rest * (q - rest) + (1 - spread) * (q * q - 1) / 6
        sd = math.sqrt(max((self._variances * self._lead_time + blur).sum() - (step**2 - 1) / 6, 0)) + 1e-9
        lowest = step * (np.array(points)[:, None] + 0.5) - each.sum()  # of the mean level

        def owed_above(x: np.ndarray, order: int) -> np.ndarray:
            return (
                _normal_loss(lowest + x, sd, order) - _normal_loss(lowest + quantities[0] + x, sd, order)
            ) / quantities[0]

        edges = np.maximum(-lowest + 4 * sd, sd) * np.append(np.linspace(0, 1, _DELAYS + 1)[:-1], 3)
        chances, amounts = owed_above(edges, 1), owed_above(edges, 2)
        shares = -np.diff(chances)
        owed = -np.diff(amounts + edges * chances) / np.maximum(shares, 1e-300)
        delays = np.pad(np.clip(owed, edges[:, :-1], edges[:, 1:]) / self._means.sum(), ((0, 0), (1, 0)))
        stock = lowest[:, 0] + quantities[0] / 2 + amounts[:, 0]
        return np.maximum(stock, 0), delays, np.column_stack([1 - shares.sum(axis=1), shares])


def _normal_loss(x: np.ndarray, sd: float, order: int) -> np.ndarray:
    """E[(X − x)⁺ ^ order] / order! for X normal with mean 0."""
    tail, density = ndtr(-x / sd), sd * np.exp(-((x / sd) ** 2) / 2) / math.sqrt(2 * math.pi)
    return density - x * tail if order == 1 else ((x * x + sd * sd) * tail - x * density) / 2


def _loss(x: np.ndarray, mean: np.ndarray, variance: np.ndarray, order: int) -> np.ndarray:
    """The same for a gamma distribution."""
    mean = np.maximum(mean, 1e-9)
    scale = np.maximum(variance / mean, 1e-7 * mean)
    tails = [gammaincc(mean / scale + n, np.maximum(x, 0) / scale) for n in range(order + 1)]
    if order == 1:
        return mean * tails[1] - x * tails[0]
    return (mean * (mean + scale) * tails[2] - 2 * x * mean * tails[1] + x * x * tails[0]) / 2
