"""The textbook rule: each stage orders its EOQ at the mean demand in its lead time, plus z deviations of that."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..files.history.sales import Sales
from ..model.network import Network
from ..model.policy import Policy

WEEKS = 26  # of sales that it looks at
SAFETY_FACTORS = (-1.5, 0, 1, 2.5, 4.5, 7, 11, 18)  # the z of its curve


class Rate(NamedTuple):
    """The mean and the variance of demand in a network's unit of time."""

    mean: float
    variance: float


def recent_rate(sales: Sales, periods: int, period_length: float) -> Rate:
    """That of so many last periods. If they had no sale, which would give no EOQ, it is that of all."""
    known = sales.demands[sales.is_counted]
    series = known[-max(periods, 2) :]
    series = series if series.any() else known
    return Rate(series.mean() / period_length, series.var(ddof=1) / period_length)


def safety_factors(network: Network) -> list[float]:
    """By stage, the normal quantile of its customers' target, or else of b / (b + h). A supplier has the highest."""
    own = {}
    for stage, customers in network.customers.items():
        b = customers.backorder_cost
        own[stage] = NormalDist().inv_cdf(customers.strictest_target or b / (b + network.local_holding_costs[stage]))
    return [own.get(stage, max(own.values())) for stage in range(network.stages)]


class Textbook:
    """The rule for one network under local control, at the rate of each stage that has customers."""

    def __init__(self, network: Network, rates: Mapping[int, Rate]) -> None:
        self._units = network.units
        self._quantities = []
        self._covered = []  # the mean and the deviation of each stage's lead-time demand, in end items
        for stage, (lead_time, deviation, period) in enumerate(zip(*network.timing, strict=True)):
            mean, variance = rates.get(stage) or map(sum, zip(*rates.values(), strict=True))
            holding = network.local_holding_costs[stage] * network.units[stage]
            ordering = network.fixed_costs[stage] + network.cost_per_order(stage)
            self._quantities.append(_allowed(network, stage, math.sqrt(2 * ordering * mean / holding)))
            time = lead_time + period
            self._covered.append((mean * time, math.sqrt(variance * time + (mean * deviation) ** 2)))

    def policy(self, factors: list[float]) -> Policy:
        """With a z for each stage."""
        by_stage = zip(self._covered, factors, self._units, strict=True)
        points = [math.ceil(mean + z * sd) * units for (mean, sd), z, units in by_stage]
        return Policy(reorder_points=points, order_quantities=self._quantities)


def _allowed(network: Network, stage: int, end_items: float) -> int:
    """The nearest quantity, in the stage's own units, that makes whole end items and keeps its lot rules."""
    units = network.units[stage]
    quantity = max(round(end_items), 1) * units
    if network.lot_rules is None:
        return quantity
    allowed = network.lot_rules.allowed_alone(stage)
    nearest = int(np.clip(round((quantity - allowed.start) / allowed.step), 0, len(allowed) - 1))
    whole = [q for q in allowed[max(nearest - units, 0) : nearest + units + 1] if q % units == 0]
    return min(whole, key=lambda q: abs(q - quantity), default=quantity)
