"""The distributions of stock in a chain under any nested policy: equations (2)–(3)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.policy import Policy
from ...model.system import System
from .convolution import convolve
from .lead_time_demand import distribution, negligible


class Stock(NamedTuple):
    """The long-run state of a system, in end items."""

    levels: np.ndarray  # that the end item's stock can have; below 0, customers wait
    chances: np.ndarray  # of each
    on_hand: Sequence[float]  # each stage's mean


def stock_in_chain(system: System, policy: Policy) -> Stock:
    """Work down the chain. If all order sizes share a factor, stock is taken to start at a multiple of it."""
    r, q = system.rules(policy)
    chain, demand = system.chain, system.demand
    tail, fft = negligible(chain), chain.allows_fft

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
            waiting[j] = mean_of(held, chances)
            first = int((levels - held).min())
            first, chances = _trim(first, np.bincount(levels - held - first, chances), tail)
    waiting[0] = mean_of(np.maximum(levels, 0), chances)
    return Stock(levels, chances, _stock_by_item(system, waiting))


def _stock_by_item(system: System, waiting: list[float]) -> tuple[float, ...]:
    """A component's stock is what waits in the chain between it and the item that it feeds."""
    order, receivers = system.order, system.receivers
    stock = [
        math.fsum(waiting[order.index(receivers[item]) + 1 : j + 1]) if j else waiting[0]
        for j, item in enumerate(order)
    ]
    return tuple(system.from_chain_order(stock))


def _trim(first: int, chances: np.ndarray, tail: float) -> tuple[int, np.ndarray]:
    """Drop the negligible left tail, which would otherwise grow with every stage."""
    low = int(np.searchsorted(np.cumsum(chances), tail))
    return first + low, chances[low:]


def mean_of(values: np.ndarray, chances: np.ndarray) -> float:
    return float((values * chances).sum())  # not a BLAS dot, whose rounding depends on its threads
