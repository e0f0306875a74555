"""Distributions of the units that retailers order, with one row for each of many spans of time."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

_TAIL = 1e-14  # just above the noise of an FFT


def ordered(demands: np.ndarray, quantity: int, step: int, *, at_random: bool) -> np.ndarray:
    """From the probabilities of D, those of Q ⌊(D + U)/Q⌋, in `step`s.

    U is uniform on 0 … Q − 1 for a retailer that is met `at_random`, and is 0 otherwise.
    """
    rows, batches = len(demands), -(-demands.shape[1] // quantity)
    blocks = np.zeros((rows, batches * quantity))
    blocks[:, : demands.shape[1]] = demands
    blocks = blocks.reshape(rows, batches, quantity)
    counts = np.zeros((rows, batches + 1))
    counts[:, :-1] = blocks.sum(axis=2)
    if at_random:
        one_more = (blocks * (np.arange(quantity) / quantity)).sum(axis=2)
        counts[:, :-1] -= one_more
        counts[:, 1:] += one_more
    counts = trimmed(counts)
    units = np.zeros((rows, (counts.shape[1] - 1) * (quantity // step) + 1))
    units[:, :: quantity // step] = counts
    return units


def trimmed(chances: np.ndarray) -> np.ndarray:
    """Without the columns on the right that are negligible in every row."""
    return chances[:, : 1 + np.flatnonzero(chances.max(axis=0) > _TAIL).max(initial=0)]


def expectation(function: np.ndarray, chances: np.ndarray, length: int) -> np.ndarray:
    """E function(j + X) for j below `length`. The function goes on at its last value."""
    size = length + chances.shape[1] - 1
    padded, last = fft.next_fast_len(size, real=True), function[:, -1:]
    product = fft.rfft(function[:, :size] - last, padded) * fft.rfft(chances, padded).conj()
    return fft.irfft(product, padded)[:, :length] + last


class Orders:
    """The orders of some retailers together, as a binary tree of convolutions."""

    def __init__(self, each: list[np.ndarray]) -> None:
        self.halves = (Orders(each[: len(each) // 2]), Orders(each[len(each) // 2 :])) if len(each) > 1 else None
        self.chances = each[0]
        if self.halves:
            a, b = (half.chances for half in self.halves)
            size = a.shape[1] + b.shape[1] - 1
            padded = fft.next_fast_len(size, real=True)
            self.chances = trimmed(fft.irfft(fft.rfft(a, padded) * fft.rfft(b, padded), padded)[:, :size]).copy()

    def without_each(self, function: np.ndarray, extra: int) -> Iterator[np.ndarray]:
        """For each retailer, E function(j + the orders of all the others), for j up to its own orders and `extra` more.

        Each half needs only as wide a range as it can order itself, so the work grows as N log N.
        """
        if not self.halves:
            yield function
            return
        for own, other in (self.halves, self.halves[::-1]):
            yield from own.without_each(expectation(function, other.chances, own.chances.shape[1] + extra), extra)
