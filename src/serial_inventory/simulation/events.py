"""The event loop: customers, orders in whole batches, and shipments, which may be partial.

Stages, shelves and queues are counted from 0. Amounts are in end items, and times are in the network's unit of time.
"""

import heapq
import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..jit import inner, kernel
from .lateness import next_lead_time

# A moment that is after a review by less than this share of the period, or of the clock's time, counts as that review.
_PERIOD_ROUNDING = 2e-9
_CLOCK_ROUNDING = 1e-15


class Total(IntEnum):
    """What a run adds up. `totals[Total.ON_HAND, i]` is the total of shelf i, which is stage i's own."""

    ON_HAND = 0  # the stock on the shelf, integrated over time
    IN_TRANSIT = 1  # what is on its way to the shelf, integrated over time
    BACKORDERS = 2  # what customers are waiting for, integrated over time
    NO_STOCKOUT = 3  # the time during which no customer waits
    DEMANDED = 4  # what customers asked for
    SERVED = 5  # the part of that which they got at once
    SHIPPED = 6  # what was shipped to the stage
    ORDERS = 7  # the orders that it placed; all that it needs before one review is one order


class Amount(IntEnum):
    """How much a stage orders when its position is at or below r. ERP systems have the last two rules."""

    BATCHES = 0  # the fewest batches of q that lift it above r
    UP_TO = 1  # enough to lift it to r + q
    AT_LEAST = 2  # q, or enough to lift it to r if that is more


class Layout(NamedTuple):
    """A network and its policy, as stages, shelves and queues. None of it changes during a run.

    What is shipped to a stage lands on its shelves. Shelf i is stage i's own. Any further shelves hold no goods: in an
    assembly under echelon control, they hold an item back until the matching components will arrive in time.

    A stage's orders join a queue, which is served first come, first served, as far as all the shelves behind that queue
    allow. There are at most as many queues as stages.

    An order joins the queue as soon as a position calls for it. If the stage has a review period, the goods are only
    set aside, and leave at its next review. For a chain that is the same as ordering at that review.

    Attributes:
        reorder_points: each stage's reorder point r.
        quantities: each stage's order quantity q.
        amount: the value of an `Amount`.
        is_local: whether a stage's position falls when it is asked for goods. Otherwise it falls with every customer.
        queues: for each stage, the queue that its orders join; −1 if they go to an outside supplier.
        periods: the time between each stage's reviews; 0 if they are continuous.
        owners: for each shelf, the stage whose shipments land on it.
        delays: for each shelf, the mean time that a shipment takes to reach it.
        deviations: of those times, as `recovery_times` are those of `lateness.py`.
        behind: for each shelf, the queue that it serves; −1 if it serves customers.
    """

    reorder_points: np.ndarray
    quantities: np.ndarray
    amount: int
    is_local: bool
    queues: np.ndarray
    periods: np.ndarray
    owners: np.ndarray
    delays: np.ndarray
    deviations: np.ndarray
    recovery_times: np.ndarray
    behind: np.ndarray


class State(NamedTuple):
    """All that changes during a run. It is held in arrays, so that one call of `run` can hand it to the next.

    Attributes:
        clock: the time since the first call began, when all stages had a review.
        positions: each stage's inventory position.
        stock: what is free on each shelf; negative when customers wait.
        set_aside: what lies on each shelf besides, until a review.
        leaving: what will be sent to each stage at its next review.
        last_orders: for each stage with a period, the clock's time at the last review for which it has an order.
        moving: what is on its way to each shelf.
        last_shipments: for each shelf with a random delay, the clock's time at the last shipment, and its delay.
        arrivals: a row (time from now, shelf, amount) for each shipment on its way, in the order of a heap. The next
            review of a stage with goods `leaving` is among them, with −1 − stage as its shelf.
        orders: a row (stage, amount still owed) for each waiting order, with the oldest of each queue first.
    """

    clock: float
    positions: np.ndarray
    stock: np.ndarray
    set_aside: np.ndarray
    leaving: np.ndarray
    last_orders: np.ndarray
    moving: np.ndarray
    last_shipments: np.ndarray
    arrivals: np.ndarray
    orders: np.ndarray


@kernel
def run(
    layout: Layout,
    state: State,
    gaps: np.ndarray,
    places: np.ndarray,
    sizes: np.ndarray,
    totals: np.ndarray,
    random: np.random.Generator | None,
) -> State:
    """Play out a series of customers, with all the orders and shipments up to the last of them.

    Times count from 0 in each call. The steps are nested functions, which share the arrays and which numba
    inlines. Speed depends on where they are cut, so measure it after moving a loop into or out of one.

    Args:
        layout: the network and its policy.
        state: the state at the start. All its arrays but the last two are changed in place.
        gaps: the time from the previous customer to each customer.
        places: the stage that each customer comes to.
        sizes: how much each customer asks for.
        totals: an array with a row for each `Total` and a column for each shelf, to which this run's totals are added.
        random: the source of the random delays; None if there are none, which spares compiling the code for them.

    Returns:
        The state just after the last customer.
    """
    reorder_points = layout.reorder_points
    quantities = layout.quantities
    is_local = layout.is_local
    queues = layout.queues
    periods = layout.periods
    owners = layout.owners
    behind = layout.behind
    clock = state.clock
    positions = state.positions
    stock = state.stock
    set_aside = state.set_aside
    leaving = state.leaving
    last_orders = state.last_orders
    moving = state.moving
    last_shipments = state.last_shipments
    stages = len(quantities)
    shelves = len(owners)

    shelves_of_stage = _indices_by_key(owners, stages)
    shelves_behind_queue = _indices_by_key(behind, stages)
    arrivals = _arrivals_from_rows(state.arrivals)  # a heap of (time, shelf, amount)
    waiting = _orders_from_rows(state.orders, queues)  # for each queue, a list of (stage, amount still owed)
    tallied_until = np.zeros(shelves)  # for each shelf, the time up to which its totals are complete
    due = np.empty(stages, np.int64)  # a stack of the stages that must order; the steps pass on its height, `due_count`

    def tally(shelf: int, now: float) -> None:
        """Bring a shelf's totals over time up to `now`. This must precede any change to its stock or moving amount."""
        _add_span(totals, shelf, now - tallied_until[shelf], stock[shelf], set_aside[shelf], moving[shelf])
        tallied_until[shelf] = now

    def ship(stage: int, amount: int, now: float) -> None:
        """Send an amount on its way to each of a stage's shelves."""
        totals[Total.SHIPPED, stage] += amount
        for shelf in shelves_of_stage[stage]:
            tally(shelf, now)
            moving[shelf] += amount
            delay = _delay(layout, last_shipments, shelf, clock + now, random)
            heapq.heappush(arrivals, (now + delay, shelf, amount))

    def release(stage: int, amount: int, now: float) -> None:
        """Ship an amount that has been taken from the free stock, or set it aside until the stage's next review."""
        if periods[stage] == 0:
            ship(stage, amount, now)
        else:
            if leaving[stage] == 0:
                heapq.heappush(arrivals, (now + _time_to_review(clock + now, periods[stage]), -1 - stage, 0))
            leaving[stage] += amount
            if queues[stage] >= 0:
                for shelf in shelves_behind_queue[queues[stage]]:
                    set_aside[shelf] += amount

    def review(stage: int, now: float) -> None:
        """Ship all that has been set aside for a stage."""
        amount = leaving[stage]
        leaving[stage] = 0
        if queues[stage] >= 0:
            for shelf in shelves_behind_queue[queues[stage]]:
                tally(shelf, now)
                set_aside[shelf] -= amount
        ship(stage, amount, now)

    def serve_queue(queue: int, now: float) -> None:
        """Ship a queue's orders, oldest first, until none is left or a shelf behind it is empty."""
        orders = waiting[queue]
        while orders:
            stage, owed = orders[0]
            suppliers = shelves_behind_queue[queue]
            amount = owed
            for shelf in suppliers:
                amount = min(amount, stock[shelf])
            if amount == 0:
                break
            for shelf in suppliers:
                tally(shelf, now)
                stock[shelf] -= amount
            release(stage, amount, now)
            if amount == owed:
                orders.pop(0)
            else:
                orders[0] = (stage, owed - amount)

    def land_shipment(time: float, shelf: int, amount: int) -> None:
        """Put a shipment on its shelf, and serve the orders that were waiting for it."""
        tally(shelf, time)
        stock[shelf] += amount
        moving[shelf] -= amount
        if behind[shelf] >= 0:
            serve_queue(behind[shelf], time)

    def serve_customer(stage: int, size: int, now: float) -> None:
        """Give a customer what the stage has on hand, up to `size`, and backorder the rest."""
        tally(stage, now)
        on_hand = max(stock[stage], 0)
        totals[Total.DEMANDED, stage] += size
        totals[Total.SERVED, stage] += min(size, on_hand)
        stock[stage] -= size

    def lower_position(stage: int, amount: int, due_count: int) -> int:
        """Lower a stage's position, push the stage on `due` if it must now order, and return the new `due_count`."""
        positions[stage] -= amount
        if positions[stage] <= reorder_points[stage]:
            due[due_count] = stage
            due_count += 1
        return due_count

    def place_order(stage: int, now: float, due_count: int) -> int:
        """Order for a stage whose position is at or below its reorder point.

        Under local control that may make its suppliers due in turn, so this returns the new `due_count`.
        """
        amount = _amount(layout.amount, reorder_points[stage] - positions[stage], quantities[stage])
        positions[stage] += amount
        totals[Total.ORDERS, stage] += _is_new_order(last_orders, stage, clock + now, periods[stage])
        queue = queues[stage]
        if queue < 0:  # an outside supplier always has stock
            release(stage, amount, now)
        else:
            waiting[queue].append((stage, amount))
            serve_queue(queue, now)
            if is_local:  # there are no further shelves then, so each shelf has its stage's number
                for supplier in shelves_behind_queue[queue]:
                    due_count = lower_position(supplier, amount, due_count)
        return due_count

    now = 0.0
    for customer in range(len(gaps)):
        now += gaps[customer]
        while arrivals and arrivals[0][0] <= now:
            time, shelf, amount = heapq.heappop(arrivals)
            if shelf >= 0:
                land_shipment(time, shelf, amount)
            else:
                review(-1 - shelf, time)

        place = places[customer]
        size = sizes[customer]
        serve_customer(place, size, now)

        due_count = 0
        if is_local:
            due_count = lower_position(place, size, due_count)
        else:
            for stage in range(stages):
                due_count = lower_position(stage, size, due_count)
        while due_count > 0:
            due_count -= 1
            due_count = place_order(due[due_count], now, due_count)

    for shelf in range(shelves):
        tally(shelf, now)
    return State(
        clock=clock + now,
        positions=positions,
        stock=stock,
        set_aside=set_aside,
        leaving=leaving,
        last_orders=last_orders,
        moving=moving,
        last_shipments=last_shipments,
        arrivals=_arrivals_as_rows(arrivals, now),
        orders=_orders_as_rows(waiting),
    )


@inner
def _amount(rule: int, undershoot: int, quantity: int) -> int:
    """What to order, by the `Amount` with this value, at a position so far below the reorder point."""
    if rule == Amount.UP_TO:
        return undershoot + quantity
    if rule == Amount.AT_LEAST:
        return max(undershoot, quantity)
    return (undershoot // quantity + 1) * quantity


@inner
def _add_span(totals: np.ndarray, shelf: int, span: float, level: int, set_aside: int, moving: int) -> None:
    """Add a span of time, in which a shelf had these amounts, to its totals."""
    totals[Total.ON_HAND, shelf] += span * (max(level, 0) + set_aside)
    totals[Total.IN_TRANSIT, shelf] += span * moving
    totals[Total.BACKORDERS, shelf] += span * max(-level, 0)
    if level >= 0:
        totals[Total.NO_STOCKOUT, shelf] += span


@inner
def _time_to_review(clock: float, period: float) -> float:
    """From this time on the clock until the next multiple of the period, which may be at once."""
    reviews = clock / period
    return max(math.ceil(reviews * (1 - _CLOCK_ROUNDING) - _PERIOD_ROUNDING) * period - clock, 0.0)


@inner
def _is_new_order(last_orders: np.ndarray, stage: int, clock: float, period: float) -> bool:
    """Whether batches that a stage needs at this time on the clock join no earlier ones. Their review is noted."""
    if period == 0:
        return True
    review = clock + _time_to_review(clock, period)
    is_new = review > last_orders[stage] + period / 2
    last_orders[stage] = review
    return is_new


@inner
def _delay(
    layout: Layout, last_shipments: np.ndarray, shelf: int, clock: float, random: np.random.Generator | None
) -> float:
    """The time that a shipment takes to a shelf, if it leaves at this time on the clock."""
    mean = layout.delays[shelf]
    if random is None:
        return mean
    if layout.deviations[shelf] == 0:
        return mean
    elapsed = max(clock - last_shipments[shelf, 0], 0.0)
    last = last_shipments[shelf, 1]
    delay = next_lead_time(random, last, elapsed, mean, layout.deviations[shelf], layout.recovery_times[shelf])
    last_shipments[shelf, 0] = clock
    last_shipments[shelf, 1] = delay
    return delay


@inner
def _indices_by_key(keys: np.ndarray, count: int) -> list[list[int]]:
    """Return, for each key from 0 to `count` − 1, the indices at which it stands in `keys`. A key of −1 is left out."""
    indices = [[0 for _ in range(0)] for _ in range(count)]  # empty lists, written so that numba can tell their type
    for index in range(len(keys)):
        if keys[index] >= 0:
            indices[keys[index]].append(index)
    return indices


@inner
def _arrivals_from_rows(rows: np.ndarray) -> list[tuple[float, int, int]]:
    """Turn `State.arrivals` into a heap of (time, shelf, amount)."""
    return [(row[0], int(row[1]), int(row[2])) for row in rows]


@inner
def _arrivals_as_rows(arrivals: list[tuple[float, int, int]], now: float) -> np.ndarray:
    """Turn the heap of (time, shelf, amount) into `State.arrivals`, with times counted from `now`."""
    rows = np.empty((len(arrivals), 3))
    for row, (time, shelf, amount) in enumerate(arrivals):
        rows[row, 0] = time - now
        rows[row, 1] = shelf
        rows[row, 2] = amount
    return rows


@inner
def _orders_from_rows(rows: np.ndarray, queues: np.ndarray) -> list[list[tuple[int, int]]]:
    """Turn `State.orders` into a list of (stage, amount still owed) for each queue. `queues` is `Layout.queues`."""
    waiting = [[(0, 0) for _ in range(0)] for _ in range(len(queues))]  # empty lists, as in `_indices_by_key`
    for stage, owed in rows:
        waiting[queues[stage]].append((stage, owed))
    return waiting


@inner
def _orders_as_rows(waiting: list[list[tuple[int, int]]]) -> np.ndarray:
    """Turn the queues' lists of (stage, amount still owed) into `State.orders`."""
    orders = [order for queue in waiting for order in queue]
    rows = np.empty((len(orders), 2), np.int64)
    for row, (stage, owed) in enumerate(orders):
        rows[row, 0] = stage
        rows[row, 1] = owed
    return rows
