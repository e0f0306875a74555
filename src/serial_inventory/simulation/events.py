"""The event loop: customers, orders in whole batches, and shipments, which may be partial."""

import heapq
from typing import NamedTuple

import numpy as np

from ..jit import inner, kernel

# What is added up for each shelf, and for each stage.
ON_HAND, IN_TRANSIT, BACKORDERS, NO_STOCKOUT, DEMANDED, SERVED, SHIPPED, MEASURES = range(8)


class Network(NamedTuple):
    """Stages, and the shelves on which what is shipped to them lands.

    Shelf i is stage i's own. Any further shelves hold no goods: in an assembly under echelon control, they hold an item
    back until the matching components will arrive in time. A stage's orders join a queue, which is served first come,
    first served, as far as all the shelves behind that queue allow.
    """

    reorder_points: np.ndarray
    quantities: np.ndarray
    is_local: bool  # then a position falls when the stage is asked for goods, and otherwise with every customer
    queues: np.ndarray  # per stage: the queue that its orders join; −1 if they go outside
    owners: np.ndarray  # per shelf: the stage whose shipments land on it
    delays: np.ndarray  # per shelf
    behind: np.ndarray  # per shelf: the queue that it serves; −1 for customers


class State(NamedTuple):
    """All that changes. Events and orders are rows, so that they can outlast a call."""

    positions: np.ndarray  # per stage
    stock: np.ndarray  # per shelf; negative when customers wait
    moving: np.ndarray  # per shelf
    arrivals: np.ndarray  # time, shelf, amount
    orders: np.ndarray  # stage, amount still owed; oldest first


class _Tally(NamedTuple):
    totals: np.ndarray  # measure × shelf
    updated: np.ndarray  # per shelf: the time up to which its totals are complete


@kernel
def run(
    network: Network, state: State, gaps: np.ndarray, places: np.ndarray, sizes: np.ndarray, totals: np.ndarray
) -> State:
    """Serve customers who come `gaps` apart to the stages `places` and ask for `sizes`, adding to `totals`.

    The clock starts at 0 in each call.
    """
    stages, tally = len(network.quantities), _Tally(totals, np.zeros(len(network.owners)))
    landing, supplying = _lists(network.owners, stages), _lists(network.behind, stages)
    arrivals = [(row[0], int(row[1]), int(row[2])) for row in state.arrivals]
    waiting = [[(0, 0) for _ in range(0)] for _ in range(stages)]
    for stage, amount in state.orders:
        waiting[network.queues[stage]].append((stage, amount))
    asked = [0 for _ in range(0)]  # stages whose positions have fallen

    def ship(stage: int, amount: int, now: float) -> None:
        totals[SHIPPED, stage] += amount
        for shelf in landing[stage]:
            _bring_up_to(tally, state, shelf, now)
            state.moving[shelf] += amount
            heapq.heappush(arrivals, (now + network.delays[shelf], shelf, amount))

    def serve(queue: int, now: float) -> None:
        while waiting[queue]:
            stage, owed = waiting[queue][0]
            amount = owed
            for shelf in supplying[queue]:
                amount = min(amount, state.stock[shelf])
            if amount == 0:
                break
            for shelf in supplying[queue]:
                _bring_up_to(tally, state, shelf, now)
                state.stock[shelf] -= amount
            ship(stage, amount, now)
            waiting[queue][0] = (stage, owed - amount)
            if amount == owed:
                waiting[queue].pop(0)

    now = 0.0
    for customer in range(len(gaps)):
        now += gaps[customer]
        while arrivals and arrivals[0][0] <= now:
            time, shelf, amount = heapq.heappop(arrivals)
            _bring_up_to(tally, state, shelf, time)
            state.stock[shelf] += amount
            state.moving[shelf] -= amount
            if network.behind[shelf] >= 0:
                serve(network.behind[shelf], time)

        place, size = places[customer], sizes[customer]
        _bring_up_to(tally, state, place, now)
        totals[DEMANDED, place] += size
        totals[SERVED, place] += min(size, max(state.stock[place], 0))
        state.stock[place] -= size
        for stage in range(place, place + 1) if network.is_local else range(stages):
            state.positions[stage] -= size
            if state.positions[stage] <= network.reorder_points[stage]:
                asked.append(stage)
        while asked:
            stage = asked.pop()
            q, queue = network.quantities[stage], network.queues[stage]
            amount = ((network.reorder_points[stage] - state.positions[stage]) // q + 1) * q
            state.positions[stage] += amount
            if queue < 0:
                ship(stage, amount, now)
                continue
            waiting[queue].append((stage, amount))
            serve(queue, now)
            for supplier in supplying[queue]:
                if network.is_local:
                    state.positions[supplier] -= amount
                    if state.positions[supplier] <= network.reorder_points[supplier]:
                        asked.append(supplier)

    for shelf in range(len(network.owners)):
        _bring_up_to(tally, state, shelf, now)
    pending, orders = np.empty((len(arrivals), 3)), [order for queue in waiting for order in queue]
    for i, (time, shelf, amount) in enumerate(arrivals):
        pending[i, 0], pending[i, 1], pending[i, 2] = time - now, shelf, amount
    owed = np.empty((len(orders), 2), np.int64)
    for i, (stage, amount) in enumerate(orders):
        owed[i, 0], owed[i, 1] = stage, amount
    return State(state.positions, state.stock, state.moving, pending, owed)


@inner
def _lists(keys: np.ndarray, count: int) -> list[list[int]]:
    """For each key from 0, the places at which it stands."""
    places = [[0 for _ in range(0)] for _ in range(count)]
    for place in range(len(keys)):
        if keys[place] >= 0:
            places[keys[place]].append(place)
    return places


@inner
def _bring_up_to(tally: _Tally, state: State, shelf: int, now: float) -> None:
    """Add the time since a shelf last changed."""
    span, stock = now - tally.updated[shelf], state.stock[shelf]
    tally.updated[shelf] = now
    tally.totals[ON_HAND, shelf] += span * max(stock, 0)
    tally.totals[IN_TRANSIT, shelf] += span * state.moving[shelf]
    tally.totals[BACKORDERS, shelf] += span * max(-stock, 0)
    tally.totals[NO_STOCKOUT, shelf] += span * (stock >= 0)
