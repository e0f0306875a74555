"""What the retailers order from the warehouse in a time t: all of them, and all but one. Amounts are in units."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import mul

import numpy as np
from scipy import fft

from ....jit import kernel
from .. import tuning
from .demand import DemandLaw, at_times
from .tails import Lattice, Tails, losses, survivals


class OrderVolume:
    """About how much the retailers order in a given time. It decides which times and amounts are tabulated."""

    def __init__(self, laws: Sequence[DemandLaw], quantities: Sequence[int]) -> None:
        self._means = np.array([law.mean * law.lot for law in laws])
        self._quantities = np.array(quantities, float)
        self._variance = sum(law.variance * law.lot**2 for law in laws)
        self._lump = max(law.lump * law.lot for law in laws)
        self.mean = float(self._means.sum())

    def spread(self, time: float, deviations: float) -> float:
        """How far from their mean the orders can be, in so many deviations, with one retailer's whole batch to spare.

        Rounding to batches adds a variance of at most Q²/4, or Q × the mean demand; and it never adds more than Q.
        """
        q = self._quantities
        of_demand = self._variance * time
        of_batches = np.minimum(q * q / 4, q * self._means * time).sum()
        as_noise = deviations * math.sqrt(of_demand + of_batches) + 2 * q.max()
        at_most = deviations * math.sqrt(of_demand) + q.sum()
        return min(as_noise, at_most) + self._lump

    def time_to_exceed(self, units: float) -> float:
        """A time in which the orders all but surely exceed so many units."""
        before, needed = -math.inf, 0.0
        while needed > before + 1:  # the spread grows as √time, so this soon settles
            before, needed = needed, max(units, 0) + self.spread(needed / self.mean, tuning.TIME_DEVIATIONS)
        return needed / self.mean

    def times(self, start: float, end: float, fewest_spans: int) -> np.ndarray:
        """Evenly spaced times, near enough to follow the orders as they pass a given amount."""
        if end <= start:
            return np.array([end])
        deviation = math.sqrt(self._variance * (start + end) / 2 + 1)
        wanted = tuning.SPANS_PER_DEVIATION * self.mean * (end - start) / deviation
        most = max(tuning.MOST_SPANS_IN_ALL / len(self._means), tuning.MOST_SPANS_OF_MANY)
        spans = math.ceil(max(min(wanted, most, tuning.MOST_SPANS), fewest_spans))
        return np.linspace(start, end, spans + 1)


class Orders:
    """The retailers' orders in each of some times, on one lattice of the warehouse.

    Args:
        quantities: the retailers'.
        grain: g, which divides them all.
        up_to_own_order: whether the time ends with an order of the retailer that is singled out. If so, its own earlier
            orders are counted along with the others'.
    """

    def __init__(
        self,
        laws: Sequence[DemandLaw],
        quantities: Sequence[int],
        grain: int,
        times: np.ndarray,
        fineness: tuning.Fineness,
        *,
        up_to_own_order: bool,
    ) -> None:
        volume = OrderVolume(laws, quantities)
        spread = volume.spread(times[-1], tuning.LATTICE_DEVIATIONS)
        self._lattice = Lattice.covering(2 * spread, fineness.warehouse_points, grain)
        self._least = volume.mean * times - spread
        self._times = times
        self._demand_points = fineness.demand_points
        self._up_to_own_order = up_to_own_order
        self._retailers = list(zip(laws, quantities, strict=True))

        # The transforms of all retailers would fill the memory, so only those of groups are kept.
        self._groups = [
            self._retailers[start : start + tuning.GROUP_SIZE] for start in range(0, len(laws), tuning.GROUP_SIZE)
        ]
        self._first_group = [self._transforms(*retailer) for retailer in self._groups[0]]
        self._of_groups = [reduce(mul, (at_random for at_random, _ in self._first_group))]
        for group in self._groups[1:]:
            self._of_groups.append(reduce(mul, (self._transforms(*retailer)[0] for retailer in group)))

    def of_all(self) -> tuple[np.ndarray, np.ndarray]:
        """The values that all the orders in the last of the times can take, and their probabilities."""
        transform = np.prod([of_group[-1] for of_group in self._of_groups], axis=0)
        tails = self._lattice.tails(transform[None], self._least[-1])
        return tails.first[0] + tails.step * np.arange(self._lattice.points), -np.diff(tails.survival[0])

    def for_each_retailer(self) -> Iterator[Tails]:
        """For each retailer in turn, the others' orders, with a row for each time. See `up_to_own_order`."""
        for group, other_groups in zip(self._groups, _products_of_others(self._of_groups), strict=True):
            is_kept = group is self._groups[0]
            transforms = self._first_group if is_kept else [self._transforms(*retailer) for retailer in group]
            in_group = _products_of_others([at_random for at_random, _ in transforms])
            for (law, _), (_, own), others in zip(group, transforms, in_group, strict=True):
                if self._up_to_own_order:
                    yield self._lattice.tails(other_groups * others * own, self._least)
                else:
                    least = self._least - law.mean * law.lot * self._times
                    yield self._lattice.tails(other_groups * others, least)

    def _transforms(self, law: DemandLaw, quantity: int) -> tuple[np.ndarray, np.ndarray]:
        """One retailer's orders from a random moment, Q ⌊(D + U)/Q⌋; and before one of its own, Q ⌊(D + A′)/Q⌋."""
        times = self._times
        least = law.least(times)
        lattice = law.lattice(law.most(times[-1]) - least[-1], self._demand_points)
        frequencies = lattice.frequencies
        exponent = law.exponent(frequencies)
        transforms = at_times(exponent, times)

        # Orders are multiples of Q. If the lattice is coarser than that, its own points stand for them.
        batch = quantity // law.lot
        spacing = max(batch, lattice.step)
        count = lattice.points * lattice.step // spacing + 5
        lowest = least - tuning.LATTICE_MARGIN * lattice.step
        edges = spacing * (np.floor(lowest / spacing)[:, None] - 2 + np.arange(count + 1))

        weights = np.diff(losses(lattice.tails(transforms, least), edges), 2) / spacing
        amounts = edges[:, 1:-1]
        drift = law.mean * times - (weights * amounts).sum(axis=1)  # what the lattice has taken off the mean
        at_random = self._on_lattice(law.lot * (amounts + drift[:, None]), weights)
        if not self._up_to_own_order:
            return at_random, at_random

        transforms *= law.ahead_in_order(frequencies, exponent)
        if times[0] == 0 and law.demand.mean_size == 1:  # a normal path has had no time to overshoot
            transforms[0] = 1
        weights = -np.diff(survivals(lattice.tails(transforms, least), edges - 1))
        amounts = np.maximum(edges[:, :-1] + (spacing - batch) / 2, 0)  # ripples below 0 belong to no order at all
        return at_random, self._on_lattice(law.lot * amounts, weights)

    def _on_lattice(self, amounts: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The transforms of variables that take these amounts with these probabilities."""
        return fft.rfft(_scattered(amounts / self._lattice.step, weights, self._lattice.points))


def _products_of_others(factors: list[np.ndarray]) -> Iterator[np.ndarray]:
    """For each factor, the product of all the others. Dividing would fail where a transform is 0."""
    after = [np.ones_like(factors[0])]
    for factor in factors[:0:-1]:
        after.append(after[-1] * factor)
    before = after[0]
    for factor in factors:
        yield before * after.pop()
        before = before * factor


@kernel
def _scattered(places: np.ndarray, weights: np.ndarray, points: int) -> np.ndarray:
    """Share each weight among the three nearest of `points` places on a circle, row by row.

    The shares are those of quadratic interpolation. One may be negative, but they keep the mean and the variance, so
    no error in either builds up over a thousand retailers.
    """
    result = np.zeros((len(places), points))
    for row in range(len(places)):
        for i in range(places.shape[1]):
            nearest = math.floor(places[row, i] + 0.5)
            offset = places[row, i] - nearest
            centre = nearest % points
            below = centre - 1 if centre > 0 else points - 1
            above = centre + 1 if centre + 1 < points else 0
            result[row, below] += weights[row, i] * offset * (offset - 1) / 2
            result[row, centre] += weights[row, i] * (1 - offset * offset)
            result[row, above] += weights[row, i] * offset * (offset + 1) / 2
    return result
