"""The exact cost and service of any policy, from the distributions of stock in equations (2)–(3)."""

import math
from operator import mul

import numpy as np

from ...model.demand import Demand
from ...model.policy import Performance, Policy
from ...model.system import System, require_system
from .convolution import convolve
from .lead_time_demand import distribution, negligible


def evaluate(system: System, policy: Policy) -> Performance[float]:
    """Compute the long-run cost, its parts and the service measures of an echelon (r, nq) policy.

    If all order sizes share a factor, stock is taken to start at a multiple of it.
    """
    r, q = require_system(system).rules(policy)
    chain, demand = system.chain, system.demand
    rate, tail, fft = demand.units_per_time, negligible(chain), chain.allows_fft

    # IP_N is uniform on the positions in (r_N, r_N + q_N] that demand and orders can reach.
    first = r[-1] + 1
    reachable = np.arange(first, first + q[-1]) % math.gcd(demand.common_factor, q[-1]) == 0
    chances = reachable / reachable.sum()
    waiting = [0.0] * chain.stages  # E[IN_j − IP_{j−1}]: on hand at stage j of the chain
    for j in reversed(range(chain.stages)):
        least, lead_time_demand = distribution(demand, chain.lead_times[j], tail)
        chances, _ = convolve(chances, lead_time_demand[::-1].copy(), fft)  # IN_j = IP_j − D_j
        first -= least + len(lead_time_demand) - 1
        levels = np.arange(first, first + len(chances))
        if j > 0:  # IP_{j−1} = O_{j−1}[IN_j]
            held = np.maximum(levels - r[j - 1] - 1, 0) // q[j - 1] * q[j - 1]
            waiting[j] = _mean(held, chances)
            first = int((levels - held).min())
            first, chances = _trim(first, np.bincount(levels - held - first, chances), tail)
    waiting[0] = _mean(np.maximum(levels, 0), chances)
    backorders = _mean(np.maximum(-levels, 0), chances)

    on_hand = _stock_by_item(system, waiting)
    local = system.in_end_items.local_holding_costs
    ordering = rate * sum(k / size for k, size in zip(chain.fixed_costs, q, strict=True))
    holding = sum(h * stock for h, stock in zip(local, on_hand, strict=True))
    transit = rate * sum(local[i] * system.lead_times[to] for i, to in enumerate(system.receivers) if to >= 0)
    shortage = system.backorder_cost * backorders
    return Performance(
        cost=ordering + holding + transit + shortage,
        ordering_cost=ordering,
        holding_cost=holding,
        transit_cost=transit,
        backorder_cost=shortage,
        on_hand=tuple(map(mul, on_hand, system.units)),
        backorders=backorders,
        fill_rate=min(1.0, _mean(_served(demand, np.maximum(levels, 0)), chances) / demand.mean_size),
        no_stockout=min(1.0, _mean(levels >= 0, chances)),
    )


def _stock_by_item(system: System, waiting: list[float]) -> tuple[float, ...]:
    """A component's stock is what waits in the chain between it and the item that it feeds."""
    order, receivers = system.order, system.receivers
    stock = [
        math.fsum(waiting[order.index(receivers[item]) + 1 : j + 1]) if j else waiting[0]
        for j, item in enumerate(order)
    ]
    return tuple(system.from_chain_order(stock))


def _served(demand: Demand, stock: np.ndarray) -> np.ndarray:
    """E[min(order size, stock)]."""
    if demand.sizes is None:
        return demand.mean_size * (1 - (1 - 1 / demand.mean_size) ** stock)
    knots = np.array([0, *(size for size, _ in demand.sizes)])
    return np.interp(stock, knots, sum(chance * np.minimum(size, knots) for size, chance in demand.sizes))


def _trim(first: int, chances: np.ndarray, tail: float) -> tuple[int, np.ndarray]:
    """Drop the negligible left tail, which would otherwise grow with every stage."""
    low = int(np.searchsorted(np.cumsum(chances), tail))
    return first + low, chances[low:]


def _mean(values: np.ndarray, chances: np.ndarray) -> float:
    return float((values * chances).sum())  # not a BLAS dot, whose rounding depends on its threads
