"""From the time for which the warehouse's position lasts, to the delay of a lot.

Let t be how long before a lot was ordered the warehouse placed the order that covers it, and τ₀ the age of the
warehouse's newest order that has arrived. The lot is delayed by W = (τ₀ − t)⁺, and t is independent of τ₀. Arrays named
`is_owed` hold P(t ≤ each of the young times) on their last axis.
"""

from functools import cached_property
from typing import Protocol

import numpy as np

from ....model.demand.random_times import nodes_over, transform_over
from ....model.timing.durations import Duration
from .. import tuning
from .demand import over_spans


class Delays(Protocol):
    """Cuts the delays into spans, within each of which they are taken as uniform.

    Attributes:
        edges: of those spans, evenly spaced and rising.
    """

    edges: np.ndarray

    def probabilities(self, is_owed: np.ndarray) -> np.ndarray:
        """Of a delay in each span; and last, of the longest, for which the warehouse had not yet ordered."""

    def demands(self, exponent: np.ndarray) -> np.ndarray:
        """The transforms of demand in each of those delays, in rows."""

    def time_on_shelf(self, is_owed: np.ndarray) -> np.ndarray:
        """E(t − τ₀)⁺, the mean time that a lot lies at the warehouse, without what is beyond the last young time."""


class WarehouseTime:
    """One law of τ₀.

    Attributes:
        shortest: with `longest`, the range outside which it is neglected.
    """

    def __init__(self, time: Duration) -> None:
        self.time = time
        self.shortest, self.longest = time.extremes(tuning.TIME_TAIL)

    def delays(self, young_times: np.ndarray, fewest_spans: int) -> Delays:
        """For one evaluation."""
        if self.time.parts or self.longest < young_times[-1]:  # another retailer's τ₀ may be longer
            return _RandomDelays(self, young_times, fewest_spans)
        return _ConstantDelays(self.longest, young_times)

    def loss(self, times: np.ndarray) -> np.ndarray:
        """E(τ₀ − x)⁺ at each x of `times`."""
        values, losses = self._loss_table
        return np.interp(times, values, losses) + np.maximum(values[0] - times, 0)

    @cached_property
    def _loss_table(self) -> tuple[np.ndarray, np.ndarray]:
        """The nodes of a quadrature stand for its values. The loss function is straight between them."""
        values, weights = nodes_over(self.time, tuning.TIME_TAIL, tuning.TIME_PANELS)
        order = np.argsort(values)
        values = values[order]
        above = np.cumsum(weights[order][:0:-1])  # each value but the last, from the top down
        return values, np.append(np.cumsum(above * np.diff(values)[::-1])[::-1], 0.0)


class _ConstantDelays:
    """The spans are the young ones, from the last to the first."""

    def __init__(self, lead_time: float, young_times: np.ndarray) -> None:
        self.edges = lead_time - young_times[::-1]

    def probabilities(self, is_owed: np.ndarray) -> np.ndarray:
        return -np.diff(is_owed[..., ::-1], append=0)

    def demands(self, exponent: np.ndarray) -> np.ndarray:
        return over_spans(exponent, self.edges)

    def time_on_shelf(self, is_owed: np.ndarray) -> np.ndarray:
        return np.zeros(is_owed.shape[:-1])


class _RandomDelays:
    """Within each young span t is taken as uniform, and so P(W > w) is a difference of the loss function of τ₀."""

    def __init__(self, law: WarehouseTime, young_times: np.ndarray, fewest_spans: int) -> None:
        start = young_times[0]
        end = young_times[-1]
        self._law = law
        self._starts_at_zero = start == 0  # otherwise t is all but never below the start
        spans = max(len(young_times) - 1, tuning.DELAY_SPANS_FACTOR * fewest_spans)
        self.edges = np.linspace(max(law.shortest - end, 0), max(law.longest - start, 0), spans + 1)

        # Both tables have a row for each young span.
        longer = -np.diff(law.loss(np.add.outer(young_times, self.edges)), axis=0) / np.diff(young_times)[:, None]
        longer[:, -1] = 0
        self._by_span = -np.diff(longer, axis=1)
        ends_and_middles = np.linspace(start, end, 2 * len(young_times) - 1)
        early = np.maximum(ends_and_middles - law.loss(np.zeros(1)) + law.loss(ends_and_middles), 0)  # E(x − τ₀)⁺
        self._early_by_span = (early[:-1:2] + 4 * early[1::2] + early[2::2]) / 6  # Simpson's rule
        self._early_at_ends = early[[0, -1]]

    def probabilities(self, is_owed: np.ndarray) -> np.ndarray:
        by_span = np.einsum("pkt,tw->pkw", np.diff(is_owed), self._by_span)
        return np.concatenate([by_span, is_owed[..., :1] * self._starts_at_zero], axis=-1)

    def demands(self, exponent: np.ndarray) -> np.ndarray:
        transforms = over_spans(exponent, self.edges)
        transforms[-1] = transform_over(self._law.time, exponent)
        return transforms

    def time_on_shelf(self, is_owed: np.ndarray) -> np.ndarray:
        first, last = self._early_at_ends
        within = (np.diff(is_owed) * self._early_by_span).sum(axis=-1)
        return first * is_owed[..., 0] + within + last * (1 - is_owed[..., -1])
