"""Playing policies on the sales as they happened."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.demand.history import PastDemand
from ..model.network import Network
from ..model.policy import Performance, Policy
from ..model.problem.end_items import policy_in_end_items
from . import events
from .estimates import source_of_lateness
from .events import Amount, Total
from .layout import lay_out
from .measures import measures_of

REPLAYS = 100  # over which random lead times are averaged, since the history does not say what they were


class Played(NamedTuple):
    """The measures of a replay, the units that customers asked for, and the orders that all the stages placed."""

    performance: Performance[float]
    units: float
    orders: float


class Spells:
    """A network's past customers, cut into spells. Each spell has its policy, and takes over the last one's state.

    Args:
        starts: the time at which each spell begins. The first is a review.
        runs: over which any random lead times are averaged.
    """

    def __init__(self, network: Network, past: PastDemand, starts: Sequence[float] = (0,), runs: int = REPLAYS) -> None:
        self._network = network
        self._runs = runs if network.lead_time_sds else 1
        self._durations = np.diff([*starts, past.duration])
        times, sizes = map(np.concatenate, zip(*past.orders.values(), strict=True))
        places = np.repeat(list(past.orders), [len(own.times) for own in past.orders.values()])
        in_order = np.argsort(times, kind="stable")
        edges = [*np.searchsorted(times[in_order], starts), len(times)]

        # Customers who want nothing open a spell, so that every stage heeds its new policy. A run also ends at one.
        stages = np.arange(network.stages)
        nothing = np.zeros(network.stages, np.int64)
        self._spells = []
        for (first, stop), start, duration in zip(pairwise(edges), starts, self._durations, strict=True):
            own = in_order[first:stop]
            moments = np.concatenate([nothing, times[own] - start, [duration]])
            gaps = np.maximum(moments - np.append(0, moments[:-1]), 0)
            self._spells.append(
                (gaps, np.concatenate([stages, places[own], [0]]), np.concatenate([nothing, sizes[own], [0]]))
            )

    def play(
        self, policies: Sequence[Policy], *, uncounted: int = 0, spent: float = 0.0, amount: Amount = Amount.BATCHES
    ) -> Played:
        """Play a policy in each spell. The first starts with nothing on order.

        Args:
            uncounted: so many spells at the start only warm it up.
            spent: the share of each stage's batch that is gone at the start.
        """
        network = self._network
        in_end_items = [policy_in_end_items(network, policy) for policy in policies]
        points = np.array([policy.reorder_points for policy in in_end_items])
        quantities = np.array([policy.order_quantities for policy in in_end_items])
        lateness = source_of_lateness(network, seed=0)
        totals = None
        for _ in range(self._runs):
            layout, state = lay_out(network, policies[0], spent)
            if totals is None:
                totals = np.zeros((len(policies), len(Total), len(layout.owners)))
            for r, q, customers, own in zip(points, quantities, self._spells, totals, strict=True):
                layout = layout._replace(reorder_points=r, quantities=q, amount=amount.value)
                state = events.run(layout, state, *customers, own, lateness)
        assert totals is not None
        counted = totals[uncounted:, :, : network.stages] / self._runs
        batches = np.array([policy.order_quantities for policy in policies[uncounted:]])
        performance = measures_of(network, batches, counted, self._durations[uncounted:], _ratio)
        return Played(performance, float(counted[:, Total.DEMANDED].sum()), float(counted[:, Total.ORDERS].sum()))


def replay_policy(network: Network, policy: Policy, past: PastDemand) -> Performance[float]:
    """The cost and service that the policy would have had. It starts full, at a review, with nothing on order."""
    return Spells(network, past).play([policy]).performance


def _ratio(sums: np.ndarray, per: np.ndarray) -> float:
    """The ratio of two totals. Only a fill rate can be one of nothing, and then no customer was let down."""
    return float(sums.sum() / per.sum()) if per.any() else 1.0
