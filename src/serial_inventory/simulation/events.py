"""The event loop: customers, stock on hand, shipments on their way, and orders in whole batches."""

from typing import NamedTuple

import numpy as np

from ..jit import kernel

BACKORDERS, NO_STOCKOUT, DEMANDED, SERVED, ELAPSED, MEASURES = range(6)
ON_HAND, IN_TRANSIT, BATCHES, ITEM_MEASURES = range(4)


class Network(NamedTuple):
    """Items in nesting order, the end item first, and the links along which their orders travel.

    An order of `sources[l]` lands on link l after `delays[l]`, and `targets[l]` can order only what has
    landed. Link i is item i's own shelf. Any further links carry no goods: in an assembly they hold an
    item back until the matching components will arrive in time.
    """

    reorder_points: np.ndarray
    quantities: np.ndarray
    sources: np.ndarray
    targets: np.ndarray  # −1 for the customer
    delays: np.ndarray


class State(NamedTuple):
    """Everything that changes, updated in place."""

    positions: np.ndarray  # echelon inventory position per item
    landed: np.ndarray  # per link; on link 0 it is negative when customers wait
    moving: np.ndarray  # per link
    due: np.ndarray  # per link, a ring buffer of arrival times
    amounts: np.ndarray  # and of the amounts that arrive then
    heads: np.ndarray
    counts: np.ndarray


@kernel
def run(
    network: Network,
    state: State,
    gaps: np.ndarray,
    sizes: np.ndarray,
    totals: np.ndarray,
    by_item: np.ndarray,
) -> None:
    """Serve customers who come `gaps` apart and ask for `sizes`, adding up what happens.

    The clock starts at 0 in each call. A ring buffer needs room for every order placed in one lead time.
    """
    r, q, sources, targets, delays = network
    positions, landed, moving, due, amounts, heads, counts = state
    items, links, room = len(q), len(sources), due.shape[1]
    now = arrival = 0.0
    for customer in range(len(gaps)):
        arrival += gaps[customer]
        link = 0
        while link >= 0:  # every delivery before this customer, then the customer
            link, time = -1, arrival
            for i in range(links):
                if counts[i] > 0 and due[i, heads[i]] <= time:
                    link, time = i, due[i, heads[i]]
            span, now = time - now, time
            for i in range(items):
                by_item[ON_HAND, i] += span * max(landed[i], 0)
                by_item[IN_TRANSIT, i] += span * moving[i]
            totals[BACKORDERS] += span * max(-landed[0], 0)
            totals[NO_STOCKOUT] += span * (landed[0] >= 0)

            if link >= 0:
                landed[link] += amounts[link, heads[link]]
                moving[link] -= amounts[link, heads[link]]
                heads[link] = (heads[link] + 1) % room
                counts[link] -= 1
            else:
                totals[DEMANDED] += sizes[customer]
                totals[SERVED] += min(sizes[customer], max(landed[0], 0))
                landed[0] -= sizes[customer]
                for i in range(items):
                    positions[i] -= sizes[customer]

            for item in range(items):
                if positions[item] > r[item]:
                    continue
                batches = (r[item] - positions[item]) // q[item] + 1
                for i in range(links):
                    if targets[i] == item and landed[i] < batches * q[item]:
                        batches = landed[i] // q[item]
                if batches == 0:
                    continue
                amount = batches * q[item]
                positions[item] += amount
                by_item[BATCHES, item] += batches
                for i in range(links):
                    if targets[i] == item:
                        landed[i] -= amount
                    if sources[i] == item:
                        if counts[i] == room:
                            raise OverflowError("too many shipments on their way")
                        slot = (heads[i] + counts[i]) % room
                        due[i, slot], amounts[i, slot] = now + delays[i], amount
                        counts[i] += 1
                        moving[i] += amount
    totals[ELAPSED] += now
    for i in range(links):
        for waiting in range(counts[i]):
            due[i, (heads[i] + waiting) % room] -= now
