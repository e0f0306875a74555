"""The stock of an assembly under local control, whose quantities need not nest in order of lead time."""

import math

import numpy as np

from ...model.errors import InputError
from ...model.policy import Policy
from ...model.system import System
from ..serial.evaluation import Stock
from .levels import levels
from .network import Network


def stock_in_tree(system: System, policy: Policy) -> Stock:
    """An item's stock is its echelon level, less all that has gone on: the level and the transit of its receiver."""
    points, quantities = map(system.from_chain_order, system.rules(policy))
    unit, end = math.gcd(system.demand.common_factor, *quantities), system.receivers.index(-1)
    if math.gcd(system.demand.common_factor, math.lcm(*quantities)) != unit:
        raise InputError(
            f"every order size is a multiple of {system.demand.common_factor}, so the quantities must be too"
        )
    network, q, means = Network(system, unit=unit), [x // unit for x in quantities], np.empty(system.stages)
    network.require_evaluable(q)
    first, chances = levels(network.steps, network.demands, np.array(q), np.array(points) // unit, means)
    end_levels, rate = -unit * (first + np.arange(len(chances))), system.demand.units_per_time
    on_hand = [
        max(0.0, unit * float(means[item] - means[receiver]) - rate * system.lead_times[receiver])
        for item, receiver in enumerate(system.receivers)
    ]
    on_hand[end] = float((np.maximum(end_levels, 0) * chances).sum())
    return Stock(end_levels, chances, on_hand)
