"""The pmfs of the units that retailers order from the warehouse.

Every array has one row for each of several spans of time. Column j of a pmf is the probability of the value j.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import fft

from .. import tuning


def order_pmfs(demand_pmfs: np.ndarray, quantity: int, step: int, *, random_start: bool) -> np.ndarray:
    """Turn the pmfs of a retailer's demand D into those of its orders, Q ⌊(D + U)/Q⌋.

    Args:
        demand_pmfs: of D, in units, with the shape (times, values).
        quantity: the retailer's Q.
        step: g, a divisor of Q.
        random_start: whether the span starts at a random moment, so that U is uniform on 0, …, Q − 1. Otherwise it is
            counted from one of the retailer's orders, and U is 0.

    Returns:
        The pmfs of the orders, counted in steps, with the shape (times, values).
    """
    by_batch = in_batches(demand_pmfs, quantity, math.ceil(demand_pmfs.shape[1] / quantity))
    rows, batches, _ = by_batch.shape
    batch_pmfs = np.zeros((rows, batches + 1))
    batch_pmfs[:, :-1] = by_batch.sum(axis=2)
    if random_start:
        # A remainder of i units sets off one more batch with probability i/Q.
        one_more = (by_batch * (np.arange(quantity) / quantity)).sum(axis=2)
        batch_pmfs[:, :-1] -= one_more
        batch_pmfs[:, 1:] += one_more
    batch_pmfs = trimmed(batch_pmfs)

    steps_per_batch = quantity // step
    most_batches = batch_pmfs.shape[1] - 1
    pmfs = np.zeros((rows, most_batches * steps_per_batch + 1))
    pmfs[:, ::steps_per_batch] = batch_pmfs
    return pmfs


def in_batches(table: np.ndarray, quantity: int, batches: int) -> np.ndarray:
    """Fold a table so that `result[t, n, i]` is `table[t, n Q + i]`, cut or filled with zeros to that many batches."""
    kept = table[:, : batches * quantity]
    folded = np.zeros((len(table), batches * quantity))
    folded[:, : kept.shape[1]] = kept
    return folded.reshape(len(table), batches, quantity)


def trimmed(pmfs: np.ndarray) -> np.ndarray:
    """Drop the columns on the right that are negligible in every row."""
    needed = np.flatnonzero(pmfs.max(axis=0) > tuning.NEGLIGIBLE_PROBABILITY)
    return pmfs[:, : needed.max(initial=0) + 1]


def expectation(function: np.ndarray, pmfs: np.ndarray, length: int) -> np.ndarray:
    """Tabulate E f(j + X) for j = 0, …, `length` − 1.

    Args:
        function: f(0), f(1), …, in one row for each time or in one row for all. Beyond the table, f keeps its last
            value.
        pmfs: of X, with the shape (times, values).
        length: the number of columns of the result, which has a row for each time.
    """
    size = length + pmfs.shape[1] - 1
    padded = fft.next_fast_len(size, real=True)
    # The FFT pads with zeros, so it is given f less its last value. The conjugate makes a correlation of the product.
    last = function[:, -1:]
    product = fft.rfft(function[:, :size] - last, padded) * fft.rfft(pmfs, padded).conj()
    return fft.irfft(product, padded)[:, :length] + last


class OrderTree:
    """The orders of a group of retailers together, as a binary tree of convolutions.

    Attributes:
        pmfs: of the whole group's orders, in steps, with the shape (times, values).
    """

    def __init__(self, retailer_pmfs: list[np.ndarray], largest_rebuilt: int = 0) -> None:
        """Build the tree from each retailer's `order_pmfs`.

        To save memory, a group of at most `largest_rebuilt` retailers forgets its halves until they are needed.
        """
        self._retailer_pmfs = retailer_pmfs
        self._kept_halves: tuple[OrderTree, OrderTree] | None = None
        if len(retailer_pmfs) == 1:
            self.pmfs = retailer_pmfs[0]
        else:
            first, second = _halves(retailer_pmfs, largest_rebuilt)
            self.pmfs = _pmfs_of_sum(first.pmfs, second.pmfs)
            if len(retailer_pmfs) > largest_rebuilt:
                self._kept_halves = (first, second)

    def expectations_over_others(self, function: np.ndarray, margin: int) -> Iterator[np.ndarray]:
        """Yield E f(j + X) for each retailer in turn, where X is the orders of all the other retailers.

        On the way down the tree, each half averages f over the orders of the other half. It needs the result only for
        as many j as it can order itself, so the work for N retailers grows as N log N.

        Args:
            function: the table of f, as for `expectation`.
            margin: how far j must go beyond the most that the retailer itself orders, in steps.

        Yields:
            Tables with the shape (times, values of j). A network's only retailer gets `function` itself.
        """
        if len(self._retailer_pmfs) == 1:
            yield function
            return
        first, second = self._kept_halves or _halves(self._retailer_pmfs, largest_rebuilt=0)
        for own, other in ((first, second), (second, first)):
            length = own.pmfs.shape[1] + margin
            yield from own.expectations_over_others(expectation(function, other.pmfs, length), margin)


def _halves(retailer_pmfs: list[np.ndarray], largest_rebuilt: int) -> tuple[OrderTree, OrderTree]:
    """Build the trees of the first and the second half of a group."""
    middle = len(retailer_pmfs) // 2
    return OrderTree(retailer_pmfs[:middle], largest_rebuilt), OrderTree(retailer_pmfs[middle:], largest_rebuilt)


def _pmfs_of_sum(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Convolve two tables of pmfs, row by row."""
    size = first.shape[1] + second.shape[1] - 1
    padded = fft.next_fast_len(size, real=True)
    pmfs = fft.irfft(fft.rfft(first, padded) * fft.rfft(second, padded), padded)
    return trimmed(pmfs[:, :size]).copy()  # a view would keep the untrimmed array in memory
