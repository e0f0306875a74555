"""An approximation for normal demand, and for volumes too large for the exact method.

The retailers' orders in the warehouse's lead time are taken as normal. What it then owes, divided by total demand, is a
delay that is added to every retailer's lead time, over which demand is taken as gamma distributed.

Positions are taken as continuous, so that an average over them is a difference of two loss functions. The loss function
of order n is E[((X − x)⁺)ⁿ] / n!, and minus its derivative is that of order n − 1. Order 0 is P(X > x).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, ndtr

from ...model.demand import Demand
from ...model.problem import DistributionProblem
from . import tuning
from .evaluator import StockMeasures


class _WarehouseLevel(NamedTuple):
    """The warehouse's level, as a uniform position less normal orders.

    Attributes:
        lowest_mean: its mean at the lowest position, in units, with the shape (warehouse points, 1).
        quantity: Q₀, the width of the range of positions.
        deviation: the standard deviation of the orders in its lead time, in units.
    """

    lowest_mean: np.ndarray
    quantity: int
    deviation: float

    def mean_stock(self) -> np.ndarray:
        """Return the mean units on hand, which are the mean level and what is owed, for each warehouse point."""
        mean_owed = self._owed_beyond(0.0, order=2)
        return np.maximum(self.lowest_mean + self.quantity / 2 + mean_owed, 0)[:, 0]

    def owed_classes(self) -> tuple[np.ndarray, np.ndarray]:
        """Sort the units owed, B, into classes. The first is B = 0.

        Returns:
            The mean of B in each class, and the probability of the class. Both have the shape (warehouse points,
            classes).
        """
        usual_range = np.maximum(-self.lowest_mean + tuning.DELAY_RANGE_DEVIATIONS * self.deviation, self.deviation)
        relative_edges = np.linspace(0, 1, tuning.DELAY_CLASSES + 1)
        relative_edges[-1] = tuning.LAST_DELAY_EDGE
        edges = usual_range * relative_edges

        probability_above = self._owed_beyond(edges, order=1)  # P(B > edge)
        amount_above = self._owed_beyond(edges, order=2) + edges * probability_above  # E[B; B > edge]
        probabilities = -np.diff(probability_above)
        means = -np.diff(amount_above) / np.maximum(probabilities, tuning.TINY_PROBABILITY)
        means = np.clip(means, edges[:, :-1], edges[:, 1:])  # in a very unlikely class, the ratio is only noise

        nothing_owed = 1 - probabilities.sum(axis=1)
        return np.pad(means, ((0, 0), (1, 0))), np.column_stack([nothing_owed, probabilities])

    def _owed_beyond(self, amounts: np.ndarray | float, order: int) -> np.ndarray:
        """Return P(B > amount) for order 1, or E(B − amount)⁺ for order 2, with a row for each warehouse point."""
        at_lowest = _normal_loss(self.lowest_mean + amounts, self.deviation, order)
        at_highest = _normal_loss(self.lowest_mean + self.quantity + amounts, self.deviation, order)
        return (at_lowest - at_highest) / self.quantity


class _RetailerLevels(NamedTuple):
    """The retailers' levels, each as a uniform position less the gamma demand D in its lead time and a random delay.

    The methods take reorder points R with the shape (warehouse points, retailers), and return arrays of that shape.

    Attributes:
        quantities: each retailer's Q, with the shape (retailers,).
        units_ahead: the mean units before a given one in a customer's order, with the shape (retailers,).
        delay_probabilities: of each delay, with the shape (warehouse points, delays, 1).
        means: of D, given the delay, with the shape (warehouse points, delays, retailers).
        variances: of D, likewise.
    """

    quantities: np.ndarray
    units_ahead: np.ndarray
    delay_probabilities: np.ndarray
    means: np.ndarray
    variances: np.ndarray

    def fill_rates(self, points: np.ndarray) -> np.ndarray:
        """Return the probability that D and the units ahead, rounded to a whole number, are below the position."""
        return 1 - self._excess(points - 0.5, order=1, ahead=self.units_ahead)

    def no_stockouts(self, points: np.ndarray) -> np.ndarray:
        """Return the probability that D, rounded to a whole number, is at most the position."""
        return 1 - self._excess(points + 0.5, order=1)

    def backorders(self, points: np.ndarray) -> np.ndarray:
        """Return the mean units by which D exceeds the position."""
        return self._excess(points, order=2)

    def mean_levels(self, points: np.ndarray) -> np.ndarray:
        """Return the mean position less the mean of D."""
        return points + (self.quantities + 1) / 2 - (self.delay_probabilities * self.means).sum(axis=1)

    def _excess(self, points: np.ndarray, order: int, ahead: np.ndarray | float = 0.0) -> np.ndarray:
        """Return the probability (order 1) or the mean units (order 2) by which demand exceeds the position.

        The positions R + 1, …, R + Q become the interval from R + ½ to R + Q + ½. Demand is D and a geometric number of
        units with the mean `ahead`, whose variance is ahead × (ahead + 1).
        """
        means = self.means + ahead
        variances = self.variances + ahead * (ahead + 1)
        at_lowest = _gamma_loss(points[:, None] + 0.5, means, variances, order)
        at_highest = _gamma_loss((points + self.quantities)[:, None] + 0.5, means, variances, order)
        return (self.delay_probabilities * (at_lowest - at_highest)).sum(axis=1) / self.quantities


class ApproximateEvaluator:
    """The `Evaluator` that needs only the mean and variance of demand, and whose work does not grow with volume."""

    def __init__(self, problem: DistributionProblem) -> None:
        """Gather the retailers' data in arrays with the shape (retailers,)."""
        retailers = problem.retailers
        self._warehouse_lead_time = problem.warehouse.lead_time
        self._lead_times = np.array([retailer.lead_time_demands[0].time for retailer in retailers])
        self._target_fill_rates = np.array([retailer.customers.target_fill_rate or 0 for retailer in retailers])
        target_no_stockouts = np.array([retailer.customers.target_no_stockout or 0 for retailer in retailers])
        holding_costs = np.array([retailer.holding_costs[0] for retailer in retailers])
        backorder_costs = np.array([retailer.customers.backorder_cost for retailer in retailers])
        demands = [retailer.demand for retailer in retailers]

        self._means = np.array([demand.units_per_time for demand in demands])
        self._variances = np.array([demand.variance_per_time for demand in demands])
        self._units_ahead = np.array([_mean_units_ahead(demand) for demand in demands])
        # As for a newsvendor, raising R saves cost until the share of time without a stockout is b/(b + h).
        self._least_no_stockouts = np.maximum(target_no_stockouts, backorder_costs / (backorder_costs + holding_costs))

    def effort(self, quantities: Sequence[int], warehouse_points: range) -> float:
        """Predict the work of `measures`, in about nanoseconds."""
        stage_effort = tuning.APPROXIMATE_EFFORT_PER_STAGE * len(quantities) * len(warehouse_points)
        return tuning.APPROXIMATE_EFFORT_PER_CALL + stage_effort

    def measures(
        self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None
    ) -> StockMeasures:
        """Evaluate one policy for each reorder point of the warehouse. `Evaluator.measures` describes the arguments."""
        warehouse = self._warehouse_level(quantities, warehouse_points)
        owed, probabilities = warehouse.owed_classes()
        delays = owed / self._means.sum()
        times = self._lead_times + delays[..., None]  # (warehouse points, delays, retailers)
        levels = _RetailerLevels(
            quantities=np.array(quantities[1:], float),
            units_ahead=self._units_ahead,
            delay_probabilities=probabilities[..., None],
            means=self._means * times,
            variances=self._variances * times,
        )

        if points is None:
            reorder_points = self._best_points(levels)
        else:
            reorder_points = np.broadcast_to(np.array(points, float), (len(warehouse_points), len(points)))
        backorders = levels.backorders(reorder_points)
        return StockMeasures(
            warehouse_stock=warehouse.mean_stock(),
            reorder_points=reorder_points.astype(int),
            on_hand=np.maximum(levels.mean_levels(reorder_points) + backorders, 0),
            backorders=backorders,
            fill_rates=np.clip(levels.fill_rates(reorder_points), 0, 1),
            no_stockouts=np.clip(levels.no_stockouts(reorder_points), 0, 1),
        )

    def _warehouse_level(self, quantities: Sequence[int], warehouse_points: range) -> _WarehouseLevel:
        """Fit a normal variable to the retailers' orders in the warehouse's lead time."""
        step = math.gcd(*quantities)
        batch = np.array(quantities[1:], float)
        means = self._means * self._warehouse_lead_time
        variances = self._variances * self._warehouse_lead_time

        # Rounding a demand with the remainder i to batches adds the variance i (Q − i). If demand is spread over
        # several batches, all remainders are equally likely, and that averages (Q² − 1)/6. The weight between the two
        # cases is the size of the first Fourier coefficient of a normal demand's remainder: 1 if the remainder is
        # fixed, and 0 if it is uniform.
        remainders = means % batch
        weights = np.exp(-2 * np.pi**2 * self._variances * self._warehouse_lead_time / batch**2)
        batch_variances = weights * remainders * (batch - remainders) + (1 - weights) * (batch * batch - 1) / 6
        # The position lies on the same lattice as the orders, so the part that is only rounding to g does not count.
        variance = (variances + batch_variances).sum() - (step**2 - 1) / 6

        # Each position of the lattice stands for the interval of half a step on either side.
        lowest_positions = step * (np.array(warehouse_points)[:, None] + 0.5)
        return _WarehouseLevel(
            lowest_mean=lowest_positions - means.sum(),
            quantity=quantities[0],
            deviation=math.sqrt(max(variance, 0)) + tuning.TINY_AMOUNT,
        )

    def _best_points(self, levels: _RetailerLevels) -> np.ndarray:
        """Bisect for the lowest R that gives enough service, with the shape (warehouse points, retailers)."""
        high_demand = (levels.means + tuning.HIGHEST_POINT_DEVIATIONS * np.sqrt(levels.variances)).max(axis=1)
        enough = np.ceil(
            high_demand + tuning.HIGHEST_POINT_UNITS_AHEAD * self._units_ahead + tuning.HIGHEST_POINT_SPARE_UNITS
        )
        too_low = np.broadcast_to(-levels.quantities - 1, enough.shape)  # every position is then negative
        while (enough > too_low + 1).any():
            middle = np.where(enough > too_low + 1, np.floor((too_low + enough) / 2), enough)
            will_do = levels.fill_rates(middle) >= self._target_fill_rates
            will_do &= levels.no_stockouts(middle) >= self._least_no_stockouts
            too_low = np.where(will_do, too_low, middle)
            enough = np.where(will_do, middle, enough)
        return enough


def _mean_units_ahead(demand: Demand) -> float:
    """Return the mean units before a randomly chosen unit in its customer's order, (E size² / E size − 1)/2."""
    if demand.mean_size == 1:  # as with normal demand, whose variance says nothing about order sizes
        return 0.0
    return (demand.variance_per_time / demand.units_per_time - 1) / 2


def _normal_loss(x: np.ndarray, deviation: float, order: int) -> np.ndarray:
    """Return the loss function of order 1 or 2 at x, for a normal variable with mean 0 and this standard deviation."""
    tail = ndtr(-x / deviation)  # P(X > x)
    tail_mean = deviation * np.exp(-((x / deviation) ** 2) / 2) / math.sqrt(2 * math.pi)  # E[X; X > x]
    if order == 1:
        return tail_mean - x * tail
    return ((x * x + deviation * deviation) * tail - x * tail_mean) / 2


def _gamma_loss(x: np.ndarray, mean: np.ndarray, variance: np.ndarray, order: int) -> np.ndarray:
    """Return the loss function of order 1 or 2 at x, for a gamma variable with this mean and variance."""
    mean = np.maximum(mean, tuning.TINY_AMOUNT)
    scale = np.maximum(variance / mean, tuning.TINY_RELATIVE_VARIANCE * mean)
    shape = mean / scale
    # E[Xⁿ; X > x] is E Xⁿ times the tail of a gamma variable whose shape is greater by n.
    tails = [gammaincc(shape + n, np.maximum(x, 0) / scale) for n in range(order + 1)]
    if order == 1:
        return mean * tails[1] - x * tails[0]
    return (mean * (mean + scale) * tails[2] - 2 * x * mean * tails[1] + x * x * tails[0]) / 2
