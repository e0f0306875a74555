"""A short run, of which the stock is kept and not only its averages."""

import math

import numpy as np

from ..model.networks import AnyNetwork, shops
from ..model.policy import Policy
from . import events
from .customers import CustomerStream
from .estimates import memory_of
from .layout import lay_out

_SAMPLES = 500
_MEMORIES = 2.5  # that are shown, after as long a warm-up
_MOST_CUSTOMERS = 4_000_000  # beyond this, less time is shown


def stock_over_time(system: AnyNetwork, policy: Policy, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Evenly spaced times, and each stage's stock at them in its own units. It is negative while customers wait."""
    network, state = lay_out(system, policy)
    stream = CustomerStream({j: shop.demand for j, shop in shops(system).items()}, np.random.default_rng(seed))
    count = math.ceil(2 * _MEMORIES * stream.rate * memory_of(system, network.quantities.tolist()))
    gaps, places, sizes = stream.next(min(max(count, 40), _MOST_CUSTOMERS))
    times = np.cumsum(gaps)
    samples = np.linspace(times[-1] / 2, times[-1], _SAMPLES)
    totals, stock = np.zeros((len(events.Total), len(network.owners))), []
    start, first = 0.0, 0
    for end, last in zip(samples, np.searchsorted(times, samples), strict=True):
        between = np.diff(times[first:last], prepend=start, append=end)  # a last customer wants nothing
        state = events.run(network, state, between, places[first : last + 1], np.append(sizes[first:last], 0), totals)
        stock.append(state.stock[: system.stages].copy())
        start, first = end, last
    return samples - samples[0], np.array(stock) * system.units
