"""One retailer's demand, its shortfall of stock, and its best reorder point."""

import math
from functools import lru_cache

import numpy as np
from scipy import fft

from ...model.chain import Chain
from .batches import trimmed

_TAIL_EXPONENT = 34  # e^−34 of probability lies beyond the range that is tabulated


class Retailer:
    """Works with transforms, in which demand over any time is one exponential."""

    def __init__(self, shop: Chain) -> None:
        self.shop, self.demand, self.lead_time = shop, shop.demand, shop.lead_times[0]
        sizes, mean = self.demand.sizes, self.demand.mean_size
        self.largest_order = sizes[-1][0] if sizes else 1 + math.ceil(_TAIL_EXPONENT * (mean - 1))
        self.demands = lru_cache(4)(self._demands)
        self.transforms = lru_cache(4)(self._transforms)

    def reach(self, time: float) -> int:
        """More than the demand in this time and one more order can be, by Bernstein's inequality."""
        demand = self.demand
        spread = math.sqrt(2 * _TAIL_EXPONENT * demand.variance_per_time * time)
        tail = _TAIL_EXPONENT * (self.largest_order / 2 if demand.sizes else demand.mean_size)
        return int(demand.units_per_time * time + spread + tail) + self.largest_order

    def _transforms(self, width: int) -> tuple[np.ndarray, np.ndarray]:
        """The exponent of demand per unit of time, and the transform of an order's units after a given one."""
        chances, mean = np.zeros(self.largest_order + 1), self.demand.mean_size
        if self.demand.sizes:
            for size, chance in self.demand.sizes:
                chances[size] = chance
        else:
            chances[1:] = (1 - 1 / mean) ** np.arange(self.largest_order) / mean
        beyond = np.cumsum(chances[::-1])[-2::-1]
        return self.demand.rate * (fft.rfft(chances, width) - 1), fft.rfft(beyond / mean, width)

    def _demands(self, times: tuple[float, ...], with_rest_of_order: bool = False) -> np.ndarray:
        """The probabilities of demand in each of these times."""
        width = fft.next_fast_len(self.reach(max(times)), real=True)
        exponent, rest = self.transforms(width)
        return trimmed(fft.irfft(np.exp(np.outer(times, exponent)) * (rest if with_rest_of_order else 1), width))

    def measures(self, shortfall: np.ndarray, width: int, quantity: int, point: int | None) -> list[np.ndarray]:
        """The reorder point, stock, backorders, fill rate and share of time without a stockout, for each row.

        `shortfall` is the transform of the reorder point less the level, plus `quantity`.
        """
        shop, step = self.shop, math.gcd(self.demand.common_factor, quantity)
        at_most = np.cumsum(fft.irfft(shortfall, width), axis=1)
        served = np.cumsum(fft.irfft(shortfall * self.transforms(width)[1], width), axis=1)
        # Each of these is indexed by the reorder point plus the quantity.
        fill_rates, on_hand = (np.pad(x[:, :-1], ((0, 0), (1, 0))) for x in (served, np.cumsum(at_most, axis=1)))
        backorders = np.cumsum((at_most[:, -1:] - at_most)[:, ::-1], axis=1)[:, ::-1]
        if point is None:
            costs = shop.echelon_holding_costs[0] * on_hand + shop.backorder_cost * backorders
            costs[
                (fill_rates < _with_margin(shop.target_fill_rate)) | (at_most < _with_margin(shop.target_no_stockout))
            ] = np.inf
            wanted = costs[:, ::step].argmin(axis=1) * step
        else:
            wanted = np.full(len(at_most), point // step * step + quantity)
        rows, at = np.arange(len(at_most)), np.clip(wanted, 0, width - 1)
        return [
            wanted - quantity,
            np.maximum(on_hand[rows, at], 0) + np.maximum(wanted - at, 0),
            np.maximum(backorders[rows, at], 0) + np.maximum(at - wanted, 0),
            np.clip(fill_rates[rows, at], 0, 1),
            np.clip(at_most[rows, at], 0, 1) * (wanted >= 0),
        ]


def _with_margin(target: float | None) -> float:
    """Far above rounding, so that no other evaluation finds the target missed."""
    return target + 1e-10 if target else -1.0
