"""A network and its policy as the event loop takes them, counted in end items.

A stage's own shelf has the stage's index. So has the queue that its orders join, unless an earlier stage with the same
supplier has opened that queue.

A run starts at rest: all that can arrive has arrived. Nested stages are in step, and otherwise
positions are as high as they can be, unless a share of each batch is said to be spent.
"""

import math
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.convergent import ConvergentNetwork
from ..model.network import Network
from ..model.policy import Policy
from ..model.problem.end_items import policy_in_end_items, require_nested
from ..model.tree import path_to_end
from .events import Amount, Layout, State
from .lateness import recovery_time

_NO_QUEUE = -1  # a stage's orders go outside, or a shelf serves customers


class _Shelf(NamedTuple):
    """See `Layout`."""

    owner: int
    delay: float
    behind: int
    deviation: float = 0.0


def lay_out(network: Network, policy: Policy, spent: float = 0.0) -> tuple[Layout, State]:
    """Check a user's policy, and return what stays the same in a run, and the state at its start."""
    counted = policy_in_end_items(network, policy)
    r = counted.reorder_points
    q = counted.order_quantities
    queues, shelves = _queues_and_shelves(network)
    if isinstance(network, ConvergentNetwork) and network.control == "echelon":
        require_nested(network, q)
        for shelf in _matching_shelves(network) if network.nests_by_lead_time else ():
            shelves.append(shelf)
            queues[shelf.behind] = shelf.behind  # even a purchased item must wait for its turn
        positions = _echelon_positions(network, r, q, spent)
        # An echelon position includes that of the stage below. A queue here has the number of that stage.
        surplus = [positions[x.owner] - (0 if x.behind == _NO_QUEUE else positions[x.behind]) for x in shelves]
    else:
        positions = _local_positions(network, r, q, spent)
        if isinstance(network, ConvergentNetwork) and all(q[x.supplier] % q[x.receiver] == 0 for x in network.edges):
            positions = _with_branches_in_step(network, positions, q)
        surplus = positions
    layout = Layout(
        reorder_points=np.array(r),
        quantities=np.array(q),
        amount=Amount.BATCHES.value,
        is_local=network.control == "local",
        queues=np.array(queues),
        periods=np.array(network.timing.periods),
        owners=np.array([shelf.owner for shelf in shelves]),
        delays=np.array([shelf.delay for shelf in shelves]),
        deviations=np.array([shelf.deviation for shelf in shelves]),
        recovery_times=np.array([recovery_time(shelf.delay, shelf.deviation) for shelf in shelves]),
        behind=np.array([shelf.behind for shelf in shelves]),
    )
    return layout, _at_rest(layout, positions, surplus)


def memory_of(network: Network, quantities: np.ndarray) -> float:
    """The time in which a network forgets its state: its longest total lead time, plus its longest order cycle.

    The quantities are in end items. Two stages in a line are as they were only after a common multiple of theirs. The
    longest review period is added, and the longest time in which a random lead time forgets its own state.
    """
    lead_times, deviations, periods = network.timing
    waits = max(periods) + max(map(recovery_time, lead_times, deviations))
    q = quantities.tolist()
    rates = {j: customers.demand.units_per_time for j, customers in network.customers.items()}
    if isinstance(network, ConvergentNetwork):
        common_cycle = max(math.lcm(a, b) for a in set(q) for b in set(q))
        return sum(network.chain_lead_times) + waits + common_cycle / sum(rates.values())
    warehouse = network.warehouse
    assert warehouse is not None
    warehouse_cycle = math.lcm(*q) if len(rates) == 1 else q[warehouse]
    longest_cycle = max(warehouse_cycle / sum(rates.values()), *(q[j] / rate for j, rate in rates.items()))
    return lead_times[warehouse] + max(lead_times[j] for j in rates) + waits + longest_cycle


def _queues_and_shelves(network: Network) -> tuple[list[int], list[_Shelf]]:
    """The queue that each stage's orders join, and each stage's own shelf.

    Stages with one supplier in common share a queue, which has the number of the first of them.
    """
    queues = [_NO_QUEUE] * network.stages
    behind = [_NO_QUEUE] * network.stages
    for supplier, receiver in network.edges:
        if behind[supplier] == _NO_QUEUE:
            behind[supplier] = receiver
        queues[receiver] = behind[supplier]
    lead_times, deviations, _ = network.timing
    return queues, list(map(_Shelf, range(network.stages), lead_times, behind, deviations))


def _matching_shelves(network: ConvergentNetwork) -> list[_Shelf]:
    """The shelves that keep an item from ordering more than the next in order of total lead time can match.

    One is not needed where an item's own shelf does the same. With reviews, the chain may allow it more time than that.
    """
    shelves = []
    for (before, item), delay in zip(pairwise(network.chain_order), network.chain_lead_times[1:], strict=True):
        is_early = network.review_periods and not math.isclose(delay, network.timing.lead_times[item])
        if before != network.receivers[item] or is_early:
            shelves.append(_Shelf(item, delay, behind=before))
    return shelves


def _local_positions(network: Network, r: Sequence[int], q: Sequence[int], spent: float) -> list[int]:
    """Some that can be reached. A position moves in steps that divide its quantity, and all it is asked for."""
    steps = list(q)
    for stage, customers in network.customers.items():
        steps[stage] = math.gcd(steps[stage], customers.demand.common_factor)
    for supplier, receiver in network.edges:
        steps[supplier] = math.gcd(steps[supplier], q[receiver])
    return [((r[j] + q[j]) // step - int(spent * q[j] / step)) * step for j, step in enumerate(steps)]


def _with_branches_in_step(network: ConvergentNetwork, highest: Sequence[int], q: Sequence[int]) -> list[int]:
    """Lower nested local positions within their windows, until the batches of all items begin at the same units.

    Otherwise some components would for ever wait for those of another branch. An item's echelon position is the sum of
    the local ones from it to the end item. All must leave the same remainders by their quantities as one number does,
    for which we take that of the last item. In a chain they already do.
    """
    reference = sum(highest[item] for item in path_to_end(network.receivers, network.chain_order[-1]))
    positions = list(highest)
    for item in network.chain_order:
        echelon_position = sum(positions[later] for later in path_to_end(network.receivers, item))
        positions[item] -= (echelon_position - reference) % q[item]
    return positions


def _echelon_positions(network: ConvergentNetwork, r: Sequence[int], q: Sequence[int], spent: float) -> list[int]:
    """Each is in its window, and differs from that of the last item by whole batches of its own."""
    top = network.chain_order[-1]
    factor = network.demand.common_factor
    reference = ((r[top] + q[top]) // factor - int(spent * q[top] / factor)) * factor
    return [r[item] + 1 + (reference - r[item] - 1) % q[item] for item in range(network.stages)]


def _at_rest(layout: Layout, positions: list[int], surplus: list[int]) -> State:
    """The state, from what each shelf would hold if it had been sent, and had sent on, all that was ordered.

    Where that is negative, the first stage of the shelf's queue is still waiting for as much.
    """
    stock = np.array(surplus)
    orders = []
    for queue in _upstream_first(layout):
        owed = -stock[layout.behind == queue].min()
        if owed > 0:
            orders.append((queue, owed))
            stock[layout.behind == queue] += owed
            stock[layout.owners == queue] -= owed
    return State(
        clock=0.0,
        positions=np.array(positions),
        stock=stock,
        set_aside=np.zeros(len(stock), np.int64),
        leaving=np.zeros(len(positions), np.int64),
        last_orders=np.full(len(positions), -np.inf),
        moving=np.zeros(len(stock), np.int64),
        last_shipments=np.tile([-np.inf, 0.0], (len(stock), 1)),
        arrivals=np.empty((0, 3)),
        orders=np.array(orders, np.int64).reshape(-1, 2),
    )


def _upstream_first(layout: Layout) -> list[int]:
    """The queues, each after those that fill its shelves."""
    filled_by = {}
    for queue in set(layout.behind.tolist()) - {_NO_QUEUE}:
        suppliers = layout.owners[layout.behind == queue]
        filled_by[queue] = set(layout.queues[suppliers].tolist()) - {_NO_QUEUE}
    return list(TopologicalSorter(filled_by).static_order())
