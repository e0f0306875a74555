"""A system and its policy as the event loop takes them, counted in end items."""

import math
from collections.abc import Sequence
from graphlib import TopologicalSorter

import numpy as np

from ..model.distribution import Distribution
from ..model.networks import AnyNetwork
from ..model.policy import Policy
from ..model.system import System
from .events import Layout, State


def lay_out(system: AnyNetwork, policy: Policy) -> tuple[Layout, State]:
    """Start at rest: every position is as high as it can be, and all that can arrive has arrived."""
    if isinstance(system, Distribution):
        return _lay_out_distribution(system, policy)
    counted, receivers = system.to_end_items(policy), system.receivers
    r, q = counted.reorder_points, system.quantities_in_end_items(policy.order_quantities)
    shelves = [(item, system.lead_times[item], receiver) for item, receiver in enumerate(receivers)]
    if system.control == "echelon":
        system.nested(policy.order_quantities)
        waits = zip(system.order[1:], system.chain.lead_times[1:], system.order, strict=False)
        shelves += [(item, time, before) for item, time, before in waits if before != receivers[item]]
    owners, delays, behind = map(np.array, zip(*shelves, strict=True))
    queues = np.array([item if item in behind else -1 for item in range(system.stages)])
    network = Layout(np.array(r), np.array(q), system.control == "local", queues, owners, delays, behind)
    factor = system.demand.common_factor
    if network.is_local:  # a position moves in steps that divide its own quantity and those that it is asked for
        steps = [
            math.gcd(x, q[receiver] if receiver >= 0 else factor) for x, receiver in zip(q, receivers, strict=True)
        ]
        positions = [(point + x) // step * step for point, x, step in zip(r, q, steps, strict=True)]
        return network, at_rest(network, positions, positions)
    positions = _echelon_positions(system, r, q)
    surplus = [positions[owner] - (positions[queue] if queue >= 0 else 0) for owner, _, queue in shelves]
    return network, at_rest(network, positions, surplus)


def _lay_out_distribution(system: Distribution, policy: Policy) -> tuple[Layout, State]:
    """The retailers share one queue. The warehouse's position moves in steps that divide all the quantities."""
    (r, q), stages, warehouse = system.rules(policy), np.arange(system.stages), system.warehouse
    queues, behind = np.where(stages == warehouse, -1, warehouse), np.where(stages == warehouse, warehouse, -1)
    network = Layout(np.array(r), np.array(q), True, queues, stages, np.array(system.lead_times), behind)
    steps = [math.gcd(x, *([own.common_factor] if own else q)) for x, own in zip(q, system.demands, strict=True)]
    positions = [(point + x) // step * step for point, x, step in zip(r, q, steps, strict=True)]
    return network, at_rest(network, positions, positions)


def _echelon_positions(system: System, r: Sequence[int], q: list[int]) -> list[int]:
    """Each is in its window, and differs from the one above by whole batches of its own."""
    top, positions = system.order[-1], [0] * system.stages
    position = (r[top] + q[top]) // system.demand.common_factor * system.demand.common_factor
    for item in reversed(system.order):
        positions[item] = position = r[item] + 1 + (position - r[item] - 1) % q[item]
    return positions


def at_rest(network: Layout, positions: list[int], surplus: list[int]) -> State:
    """From what each shelf would hold if it had been sent, and had sent on, all that was ordered."""
    stock, orders, queues = list(surplus), [], network.queues.tolist()
    for queue in _upstream_first(network):
        shelves = np.flatnonzero(network.behind == queue).tolist()
        if (owed := -min(stock[shelf] for shelf in shelves)) > 0:
            stage = queues.index(queue)
            orders.append((stage, owed))
            for shelf in shelves:
                stock[shelf] += owed
            for shelf in np.flatnonzero(network.owners == stage).tolist():
                stock[shelf] -= owed
    moving = np.zeros(len(stock), np.int64)
    return State(
        np.array(positions), np.array(stock), moving, np.empty((0, 3)), np.array(orders, np.int64).reshape(-1, 2)
    )


def _upstream_first(network: Layout) -> list[int]:
    """The queues, each after those on which its shelves depend."""
    needs = {
        queue: {x for x in network.queues[network.owners[network.behind == queue]].tolist() if x >= 0}
        for queue in set(network.behind.tolist()) - {-1}
    }
    return list(TopologicalSorter(needs).static_order())
