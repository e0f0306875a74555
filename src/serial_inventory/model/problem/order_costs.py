"""A cost that is paid once for an order, however many batches it holds.

See "A cost per order" in docs/mathematics/algorithms.md.

Let X be what a stage is asked for between two occasions to order. Its position is uniform, so it orders on the share
E min(X, q) / q of them, and needs E X / q batches for each. So it places E min(X, q) / E X *orders per batch*.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..demand import Demand
from ..demand.pmf import Pmf
from ..demand.tuning import TRUNCATION
from ..timing.durations import Duration


class OrdersPerBatch:
    """E min(X, q) / E X as a function of q. It is concave, and rises from 0 to 1. A negative X counts as 0.

    Attributes:
        top: the q from which it is 1.
    """

    def __init__(self, asked: Pmf) -> None:
        least, probabilities = asked
        exceeds = np.cumsum(probabilities[:0:-1])[::-1] / probabilities.sum()  # P(X > x), from its least value on
        self._first = max(least, 0)  # up to here, E min(X, q) is q
        self._means = self._first + np.append(0.0, np.cumsum(exceeds[self._first - least :]))
        self.top = self._first + len(self._means) - 1

    def __call__(self, q: int) -> float:
        if q >= self.top:
            return 1.0
        return float((q if q < self._first else self._means[q - self._first]) / self._means[-1])

    def table(self) -> np.ndarray:
        """Its values at q = 1, 2, …, up to the first that is 1."""
        if self.top <= 1:
            return np.ones(1)
        return np.append(np.arange(self._first), self._means)[1:] / self._means[-1]


@dataclass(frozen=True)
class OrderCost:
    """That of a stage whose position falls with these customers' demand.

    Attributes:
        cost: of one order.
        period: between its reviews; 0 if it can order after every customer.
    """

    cost: float
    demand: Demand
    period: float

    @cached_property
    def orders_per_batch(self) -> OrdersPerBatch:
        """By the stage's quantity."""
        return OrdersPerBatch(_asked_of(self.demand, self.period))


def _asked_of(demand: Demand, period: float) -> Pmf:
    """The demand of a review period; or without one, a customer's order."""
    return demand.pmf(Duration(period), TRUNCATION) if period else Pmf(0, demand.size_pmf())


@dataclass(frozen=True)
class WarehouseOrderCost:
    """That of a warehouse, whose position falls by whole batches of the retailers that have these demands."""

    cost: float
    demands: Sequence[Demand]
    period: float

    @cached_property
    def _asked(self) -> list[Pmf]:
        return [_asked_of(demand, self.period) for demand in self.demands]

    def orders_per_batch(self, quantities: Sequence[int]) -> float:
        """For the warehouse's quantity, and then the retailers'."""
        from ..demand.tables import sum_of_all  # which loads numba

        step = math.gcd(*quantities)
        own, *of_retailers = quantities
        by_retailer = list(zip(self._asked, of_retailers, strict=True))
        if own >= sum(pmf.least + len(pmf.probabilities) + q for pmf, q in by_retailer):  # X is never more
            return 1.0
        orders = [_in_batches(pmf, q, step) for pmf, q in by_retailer]
        if not self.period:  # each occasion is one retailer's order
            shares = [OrdersPerBatch(pmf)(own // step) for pmf in orders]
            return float(np.average(shares, weights=[demand.units_per_time for demand in self.demands]))
        return OrdersPerBatch(sum_of_all(orders))(own // step)


def _in_batches(asked: Pmf, quantity: int, step: int) -> Pmf:
    """What a retailer orders, in steps. A demand for 2.3 batches sets off two, and a third with the chance 0.3."""
    batches, rest = np.divmod(np.maximum(asked.least + np.arange(len(asked.probabilities)), 0), quantity)
    fewest = int(batches[0])
    with_one_more = asked.probabilities * rest / quantity
    by_batches = np.append(np.bincount(batches - fewest, asked.probabilities - with_one_more), 0.0)
    by_batches[1:] += np.bincount(batches - fewest, with_one_more)
    spacing = quantity // step
    probabilities = np.zeros((len(by_batches) - 1) * spacing + 1)
    probabilities[::spacing] = by_batches
    return Pmf(fewest * spacing, probabilities)
