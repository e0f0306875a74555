"""`evaluate`: the exact cost and service of any policy."""

from operator import mul

import numpy as np

from ..model.distribution import Distribution
from ..model.networks import AnyNetwork, require_network
from ..model.policy import Performance, Policy
from .serial.evaluation import mean_of, stock_in_chain
from .serial.service import served


def evaluate(system: AnyNetwork, policy: Policy) -> Performance[float]:
    """Compute the long-run cost of a policy, its parts, and the service that it gives.

    The reorder points are echelon or local, as the system's `control` says. Lot rules and targets are not checked.
    """
    system = require_network(system)
    if isinstance(system, Distribution):
        from .distribution.costs import Costs

        return Costs(system).performance(policy)
    if system.has_branches and system.control == "local":
        from .constrained.evaluation import stock_in_tree

        levels, chances, on_hand = stock_in_tree(system, policy)
    else:
        levels, chances, on_hand = stock_in_chain(system, policy)
    demand, rate, q = (
        system.demand,
        system.demand.units_per_time,
        system.quantities_in_end_items(policy.order_quantities),
    )
    backorders = mean_of(np.maximum(-levels, 0), chances)
    local = system.in_end_items.local_holding_costs
    ordering = rate * sum(k / size for k, size in zip(system.fixed_costs, q, strict=True))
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
        fill_rate=min(1.0, mean_of(served(demand, np.maximum(levels, 0)), chances) / demand.mean_size),
        no_stockout=min(1.0, mean_of(levels >= 0, chances)),
    )
