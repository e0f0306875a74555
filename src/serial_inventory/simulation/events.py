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


@kernel
def run(
    network: Network, state: State, gaps: np.ndarray, places: np.ndarray, sizes: np.ndarray, totals: np.ndarray
) -> State:
    """Serve customers who come `gaps` apart to the stages `places` and ask for `sizes`, adding to `totals`.

    The clock starts at 0 in each call.
    """
    reorder_points, quantities, is_local, queues, owners, delays, behind = network
    positions, stock, moving = state.positions, state.stock, state.moving
    stages, updated = len(quantities), np.zeros(len(owners))  # per shelf: the time up to which its totals are complete
    landing, supplying = _lists(owners, stages), _lists(behind, stages)
    arrivals = [(row[0], int(row[1]), int(row[2])) for row in state.arrivals]
    waiting = [[(0, 0) for _ in range(0)] for _ in range(stages)]
    for stage, amount in state.orders:
        waiting[queues[stage]].append((stage, amount))
    asked, count = np.empty(stages, np.int64), 0  # a stack of the stages that are about to order

    def bring_up_to(shelf: int, now: float) -> None:
        span, level = now - updated[shelf], stock[shelf]
        updated[shelf] = now
        totals[ON_HAND, shelf] += span * max(level, 0)
        totals[IN_TRANSIT, shelf] += span * moving[shelf]
        totals[BACKORDERS, shelf] += span * max(-level, 0)
        totals[NO_STOCKOUT, shelf] += span * (level >= 0)

    def ship(stage: int, amount: int, now: float) -> None:
        totals[SHIPPED, stage] += amount
        for shelf in landing[stage]:
            bring_up_to(shelf, now)
            moving[shelf] += amount
            heapq.heappush(arrivals, (now + delays[shelf], shelf, amount))

    def serve(queue: int, now: float) -> None:
        while waiting[queue]:
            stage, owed = waiting[queue][0]
            amount = owed
            for shelf in supplying[queue]:
                amount = min(amount, stock[shelf])
            if amount == 0:
                break
            for shelf in supplying[queue]:
                bring_up_to(shelf, now)
                stock[shelf] -= amount
            ship(stage, amount, now)
            waiting[queue][0] = (stage, owed - amount)
            if amount == owed:
                waiting[queue].pop(0)

    now = 0.0
    for customer in range(len(gaps)):
        now += gaps[customer]
        while arrivals and arrivals[0][0] <= now:
            time, shelf, amount = heapq.heappop(arrivals)
            bring_up_to(shelf, time)
            stock[shelf] += amount
            moving[shelf] -= amount
            if behind[shelf] >= 0:
                serve(behind[shelf], time)

        place, size = places[customer], sizes[customer]
        bring_up_to(place, now)
        totals[DEMANDED, place] += size
        totals[SERVED, place] += min(size, max(stock[place], 0))
        stock[place] -= size
        for stage in range(place, place + 1) if is_local else range(stages):
            positions[stage] -= size
            if positions[stage] <= reorder_points[stage]:
                asked[count], count = stage, count + 1
        while count:
            count -= 1
            stage = asked[count]
            q, queue = quantities[stage], queues[stage]
            amount = ((reorder_points[stage] - positions[stage]) // q + 1) * q
            positions[stage] += amount
            if queue < 0:
                ship(stage, amount, now)
                continue
            waiting[queue].append((stage, amount))
            serve(queue, now)
            for supplier in supplying[queue]:
                if is_local:
                    positions[supplier] -= amount
                    if positions[supplier] <= reorder_points[supplier]:
                        asked[count], count = supplier, count + 1

    for shelf in range(len(owners)):
        bring_up_to(shelf, now)
    pending, orders = np.empty((len(arrivals), 3)), [order for queue in waiting for order in queue]
    for i, (time, shelf, amount) in enumerate(arrivals):
        pending[i, 0], pending[i, 1], pending[i, 2] = time - now, shelf, amount
    owed = np.empty((len(orders), 2), np.int64)
    for i, (stage, amount) in enumerate(orders):
        owed[i, 0], owed[i, 1] = stage, amount
    return State(positions, stock, moving, pending, owed)


@inner
def _lists(keys: np.ndarray, count: int) -> list[list[int]]:
    """For each key from 0, the places at which it stands."""
    places = [[0 for _ in range(0)] for _ in range(count)]
    for place in range(len(keys)):
        if keys[place] >= 0:
            places[keys[place]].append(place)
    return places
