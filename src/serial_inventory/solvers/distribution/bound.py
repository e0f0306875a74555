"""A lower bound on the cost of any local (R, nQ) policy. docs/distribution.md has the argument."""

import math
from functools import reduce

import numpy as np

from ...model.chain import Chain
from ...model.distribution import Distribution
from ..serial.convolution import convolve
from ..serial.lead_time_demand import TRUNCATION, distribution
from ..serial.service import served

_SHARES = (0.1, 0.3, 0.6)  # of the least backorder cost, that are charged to the network as a whole
_MOST_POINTS = 5e6  # that the retailers' tables may have in all; beyond that, the bound is the cost of transit


def distribution_bound(network: Distribution) -> float:
    """Transit, plus the best of a few ways to share the other costs between the retailers and the whole."""
    shops, warehouse = network.shops, network.warehouse
    h0, k0, lead_time = (x[warehouse] for x in (network.local_holding_costs, network.fixed_costs, network.lead_times))
    transit = h0 * math.fsum(shop.demand.units_per_time * shop.lead_times[0] for shop in shops)
    if sum(_width(shop, lead_time) for shop in shops) > _MOST_POINTS:
        return transit
    sites = [_Site(shop) for shop in shops]
    common = min(h0, *(shop.echelon_holding_costs[0] for shop in shops))
    least_shortage, largest_fixed = (
        min(shop.backorder_cost for shop in shops),
        max(shop.fixed_costs[0] for shop in shops),
    )
    per_shipment = min(k0, largest_fixed)
    bounds = [sum(site.least_cost(0, 0, per_shipment) for site in sites)]
    if least_shortage:
        unit = math.gcd(*(shop.demand.common_factor for shop in shops))
        tables = [distribution(shop.demand, lead_time + shop.lead_times[0], TRUNCATION, unit)[1] for shop in shops]
        rate, chances = sum(shop.demand.units_per_time for shop in shops) / unit, _sum_of(tables)
        for share in _SHARES:
            for cap in {per_shipment, min(per_shipment, k0 / 2)}:
                ordering, h, b = (k0 - cap) * rate, common * unit, share * least_shortage * unit
                on_hand, backorders = _stock(chances, math.ceil(math.sqrt(2 * ordering * (1 / h + 1 / b))))
                whole = _level(h * on_hand + b * backorders, ordering, 1.0)
                bounds.append(whole + sum(site.least_cost(common, share * least_shortage, cap) for site in sites))
    return float(transit + max(bounds))


class _Site:
    """One retailer, which may be sent any amount at any time."""

    def __init__(self, shop: Chain) -> None:
        self._shop, demand = shop, shop.demand
        chances = distribution(demand, shop.lead_times[0], TRUNCATION)[1]
        margin = math.ceil(_width(shop, 0) / 2)
        self._on_hand, self._backorders = _stock(chances, margin)
        self._target = max(shop.target_fill_rate or 0, shop.target_no_stockout or 0)
        if self._target:
            levels = np.arange(len(self._on_hand))
            service = (
                served(demand, levels) / demand.mean_size if self._target == shop.target_fill_rate else levels * 0.0 + 1
            )
            self._service = np.append(np.zeros(margin), convolve(service, chances, True)[0])[: len(levels)]

    def least_cost(self, less_holding: float, less_shortage: float, per_shipment: float) -> float:
        shop, demand = self._shop, self._shop.demand
        costs = (shop.echelon_holding_costs[0] - less_holding) * self._on_hand
        costs += (shop.backorder_cost - less_shortage) * self._backorders
        ordering = min(shop.fixed_costs[0], per_shipment) * demand.rate
        visits = 1.0 if demand.sizes else 1 / demand.mean_size
        bounds = [_level(costs, ordering, visits)]
        for reward in (bounds[0] + costs.mean()) * np.geomspace(0.05, 50, 22) if self._target else ():
            bounds.append(
                _level(
                    costs + reward * (self._target - self._service),
                    ordering,
                    visits,
                    costs[-1] - reward * (1 - self._target),
                )
            )
        return max(bounds)


def _width(shop: Chain, more_time: float) -> float:
    """Of a table that holds a retailer's demand and its quantity."""
    demand, h = shop.demand, shop.echelon_holding_costs[0]
    quantity = math.sqrt(2 * demand.units_per_time * shop.fixed_costs[0] * (1 / h + 1 / shop.shortage_price))
    return (
        4 * quantity
        + 20 * math.sqrt(demand.variance_per_time * (shop.lead_times[0] + more_time))
        + 4 * demand.mean_size
    )


def _stock(chances: np.ndarray, margin: int) -> tuple[np.ndarray, np.ndarray]:
    """E(y − D)⁺ and E(D − y)⁺, from `margin` below demand's least value to as far above its greatest."""
    chances = np.pad(chances, margin + 1)[1:]
    at_most, above = np.cumsum(chances), np.cumsum(chances[::-1])[::-1] - chances
    return np.cumsum(at_most) - at_most, np.cumsum(above[::-1])[::-1]


def _level(costs: np.ndarray, ordering: float, visits: float, beyond: float = math.inf) -> float:
    """The least mean cost of a cycle that meets one position surely, and any other with the chance `visits`.

    It is held below the costs at and `beyond` the table's ends, so that no position outside it could lower it.
    """
    rising = np.sort(costs)
    totals = ordering + (1 - visits) * rising[0] + visits * np.cumsum(rising)
    return min((totals / (1 + visits * np.arange(len(costs)))).min(), costs[0], costs[-1], beyond)


def _sum_of(tables: list[np.ndarray]) -> np.ndarray:
    while len(tables) > 1:
        tables = [reduce(lambda a, b: convolve(a, b, True)[0], tables[i : i + 2]) for i in range(0, len(tables), 2)]
    return tables[0]
