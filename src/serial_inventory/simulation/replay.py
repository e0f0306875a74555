"""Playing a policy on the sales as they happened."""

import copy

import numpy as np

from ..model.demand.history import PastDemand
from ..model.network import Network
from ..model.policy import Performance, Policy
from . import events
from .estimates import source_of_lateness
from .layout import lay_out
from .measures import measures_of

REPLAYS = 100  # over which random lead times are averaged, since the history does not say what they were


def replay_policy(network: Network, policy: Policy, past: PastDemand) -> Performance[float]:
    """The cost and service that the policy would have had. It starts full, at a review, with nothing on order."""
    layout, state = lay_out(network, policy)
    orders = past.orders.values()
    # A run ends at a customer, so one who wants nothing comes at the end of the history.
    times = np.concatenate([*(own.times for own in orders), [past.duration]])
    sizes = np.concatenate([*(own.sizes for own in orders), [0]])
    places = np.repeat([*past.orders, min(past.orders)], [*(len(own.times) for own in orders), 1])
    in_order = np.argsort(times, kind="stable")
    customers = np.diff(times[in_order], prepend=0), places[in_order], sizes[in_order]

    lateness = source_of_lateness(network, seed=0)
    runs = REPLAYS if lateness else 1
    totals = np.zeros((len(events.Total), len(layout.owners)))
    for _ in range(runs):
        events.run(layout, copy.deepcopy(state), *customers, totals, lateness)
    one_batch = totals[None, :, : network.stages]
    return measures_of(network, policy.order_quantities, one_batch, np.array([runs * past.duration]), _ratio)


def _ratio(sums: np.ndarray, per: np.ndarray) -> float:
    """The ratio of two totals. Only a fill rate can be one of nothing, and then no customer was let down."""
    return float(sums.sum() / per.sum()) if per.any() else 1.0
