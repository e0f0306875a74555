"""The stock levels of an assembly under local control, whose quantities need not nest in order of lead time.

Pmfs here are of a *deficit*, which is minus a level, so that demand adds to it.

An item's echelon level is the least of r_i + 1 + (φ mod q_i) − D_i over itself and all items i that go into it. D_i is
the demand since item i had to order, and the phase φ is uniform on the common cycle of the quantities.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from .. import effort
from ..pmfs.convolution import convolve
from ..pmfs.table import PmfTable, add_demand, mean_from


class Subtrees(NamedTuple):
    """For each item, the list of all that go into it by falling total lead time, which ends with the item itself.

    The lists stand end to end, and the end item's are the last. With reviews an item may have several, each of which
    holds for a share of the time.

    Attributes:
        ends: list k has the places from ends[k − 1] up to ends[k].
        shares: that of each list.
        items: the item at each place.
        pmfs: for each place, the index of the demand between that item's total lead time and the next one's.
    """

    ends: np.ndarray
    shares: np.ndarray
    items: np.ndarray
    pmfs: np.ndarray


@kernel
def tree_deficit(
    demands: PmfTable, subtrees: Subtrees, q: np.ndarray, r: np.ndarray, mean_levels: np.ndarray
) -> tuple[int, np.ndarray]:
    """The pmf of minus the end item's level: its least value, and the probabilities from there on.

    Args:
        q: the quantities.
        r: the echelon reorder points.
        mean_levels: is filled with each item's mean echelon level.
    """
    end_item = subtrees.items[-1]
    mean_levels[:] = 0.0
    first = 0
    mixed = np.zeros(0)
    start = 0
    for k in range(len(subtrees.ends)):
        stop = subtrees.ends[k]
        least, probabilities = _subtree_deficit(demands, subtrees.items[start:stop], subtrees.pmfs[start:stop], q, r)
        root = subtrees.items[stop - 1]
        mean_levels[root] += subtrees.shares[k] * ((q[root] - 1) / 2 - mean_from(least, probabilities))
        if root == end_item:
            first, mixed = _mixed_in(first, mixed, subtrees.shares[k], least, probabilities)
        start = stop
    width = q[end_item]
    with_shared_part, _ = convolve(mixed, np.full(width, 1 / width), demands.allow_fft)
    return first - width + 1, with_shared_part


@inner
def _mixed_in(first: int, mixed: np.ndarray, share: float, least: int, pmf: np.ndarray) -> tuple[int, np.ndarray]:
    """Add a share of a pmf that starts at `least` to weights that start at `first`, of which there may be none yet."""
    if len(mixed) == 0:
        first = least
    new_first = min(first, least)
    total = np.zeros(max(first + len(mixed), least + len(pmf)) - new_first)
    for i in range(len(mixed)):
        total[first - new_first + i] = mixed[i]
    for i in range(len(pmf)):
        total[least - new_first + i] += share * pmf[i]
    return new_first, total


@inner
def _subtree_deficit(
    demands: PmfTable, items: np.ndarray, pmfs: np.ndarray, q: np.ndarray, r: np.ndarray
) -> tuple[int, np.ndarray]:
    """The deficit of the last of `items`, but for a part that all of them share.

    With g the last item's quantity, write φ = g ψ + the shared part, which is uniform on 0, …, g − 1. Then item i's
    own deficit is −r_i − 1 − g (ψ mod n_i), with n_i = q_i / g. The items are taken in turn: each raises the deficit
    to at least its own, and the demand up to the next is added. Row x of the table is the pmf given that ψ is x modulo
    the number of rows, which is all that the items so far have in common with those to come.
    """
    g = q[items[-1]]
    cycle_to_come = np.ones(len(items) + 1, np.int64)
    for k in range(len(items) - 1, -1, -1):
        cycle_to_come[k] = _lcm(cycle_to_come[k + 1], q[items[k]] // g)

    cycle_so_far = 1
    first = -r[items[0]] - q[items[0]]
    table = np.ones((1, 1))
    for k in range(len(items)):
        n = q[items[k]] // g
        cycle_so_far = _lcm(cycle_so_far, n)
        rows = math.gcd(cycle_so_far, cycle_to_come[k + 1])
        raised_first, raised = _raised_to_own(first, table, rows, -r[items[k]] - 1, g, n)
        effort.spend(demands.meter, _lcm(len(table), rows) * raised.shape[1])
        for x in range(rows):
            first, row = add_demand(demands, pmfs[k], raised_first, raised[x])
            if x == 0:
                table = np.empty((rows, len(row)))
            for i in range(len(row)):
                table[x, i] = row[i]
    return first, table[0]


@inner
def _raised_to_own(first: int, table: np.ndarray, rows: int, highest: int, g: int, n: int) -> tuple[int, np.ndarray]:
    """The larger of the deficit in `table` and highest − g (ψ mod n): its first value, and a table of `rows` rows.

    Given its old row and its new one, ψ mod n is uniform on evenly spaced values, and independent of the old deficit.
    So the larger is x if the old one is x and the item's own is no more, or if its own is x and the old one is less.
    """
    old_rows, width = table.shape
    phases = _lcm(old_rows, rows)
    share = rows / phases  # the probability of each phase, given its new row
    spacing = math.gcd(phases, n)
    count = n // spacing  # of the values that the item's own deficit can take in one phase
    new_first = max(first, highest - g * (n - 1))
    new_last = max(first + width - 1, highest)
    raised = np.zeros((rows, new_last - new_first + 1))
    for phase in range(phases):
        before = table[phase % old_rows]
        after = raised[phase % rows]
        i = 0  # the old deficits before this place have been dealt with
        old_is_less = 0.0
        for passed in range(count):
            own = highest - g * (phase % spacing + spacing * (count - 1 - passed))  # from the least up
            weight = share * passed / count
            while i < min(width, own - first):
                old_is_less += before[i]
                if passed:
                    after[first + i - new_first] += weight * before[i]
                i += 1
            if own >= new_first:
                after[own - new_first] += share * old_is_less / count
        for rest in range(i, width):
            after[first + rest - new_first] += share * before[rest]
    return new_first, raised


@inner
def _lcm(a: int, b: int) -> int:
    """numba has no `math.lcm`."""
    return a // math.gcd(a, b) * b
