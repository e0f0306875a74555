"""A short run, of which the stock is kept and not only its averages."""

import math

import numpy as np

from ..model.network import Network
from ..model.policy import Policy
from . import events
from .estimates import customer_stream, source_of_lateness
from .layout import lay_out, memory_of

_SAMPLES = 500  # about one for each pixel of a picture
_MEMORIES = 2.5  # that are shown, after as long a warm-up
_FEWEST_CUSTOMERS = 40  # so that even the rarest demand shows some steps
_MOST_CUSTOMERS = 4_000_000  # about a second's work; beyond this, less time is shown


def stock_over_time(network: Network, policy: Policy, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Evenly spaced times from 0, and for each a row with every stage's stock in its own units.

    Stock is negative while customers wait.
    """
    layout, state = lay_out(network, policy)
    stream = customer_stream(network, seed)
    lateness = source_of_lateness(network, seed)
    wanted = math.ceil(2 * _MEMORIES * stream.rate * memory_of(network, layout.quantities))
    gaps, places, sizes = stream.next(min(max(wanted, _FEWEST_CUSTOMERS), _MOST_CUSTOMERS))
    arrivals = np.cumsum(gaps)
    times = np.linspace(arrivals[-1] / 2, arrivals[-1], _SAMPLES)

    totals = np.zeros((len(events.Total), len(layout.owners)))
    stock = []
    now = 0.0
    first = 0  # the next customer
    for time, stop in zip(times, np.searchsorted(arrivals, times), strict=True):
        # A run ends at a customer, so one who wants nothing comes at the time of the sample.
        between = np.diff(arrivals[first:stop], prepend=now, append=time)
        asked_for = np.append(sizes[first:stop], 0)
        state = events.run(layout, state, between, places[first : stop + 1], asked_for, totals, lateness)
        stock.append((state.stock + state.set_aside)[: network.stages])
        now = time
        first = stop
    return times - times[0], np.array(stock) * network.units
