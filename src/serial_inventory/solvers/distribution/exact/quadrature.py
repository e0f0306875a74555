"""The choice of Gauss–Legendre nodes for the two integrals of the exact evaluation."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....model.demand.random_times import standard_nodes
from .. import tuning
from ..warehouse_position import WarehousePosition
from .retailer import Retailer


class Panel(NamedTuple):
    """A span of time, and the number of nodes in it."""

    start: float
    end: float
    node_count: int


class Nodes(NamedTuple):
    """The integral of a function is the sum of its values at the `times`, each multiplied by its weight."""

    times: tuple[float, ...]  # a tuple, since it is the key of cached tables
    weights: np.ndarray


def gauss_legendre(panels: Sequence[Panel]) -> Nodes:
    """Return the nodes of all these panels, in order."""
    times = []
    weights = []
    for start, end, node_count in panels:
        standard_times, standard_weights = standard_nodes(node_count)
        times.append(start + (end - start) * (standard_times + 1) / 2)
        weights.append((end - start) * standard_weights / 2)
    return Nodes(tuple(np.concatenate(times).tolist()), np.concatenate(weights))


class Quadrature:
    """Chooses the spans of time that the integrals must cover, and how many nodes each needs.

    In every method, `quantities` are the retailers' order quantities, without the warehouse's.

    Attributes:
        mixture_nodes: of the integral over young orders, if the warehouse's time is random; otherwise 0.
    """

    def __init__(self, retailers: Sequence[Retailer], lead_time: float, *, is_mixture: bool) -> None:
        """Prepare for these retailers, and a warehouse with the lead time L₀; in a mixture, that is the longest."""
        self._lead_time = lead_time
        self._means = [retailer.demand.units_per_time for retailer in retailers]
        self._total_mean = sum(self._means)
        self._total_variance = sum(retailer.demand.variance_per_time for retailer in retailers)
        self._highest_customer_rate = max(retailer.demand.rate for retailer in retailers)
        # What a few large customers can add to demand, however short the time.
        self._longest_tail = max(retailer.demand_limit(0) for retailer in retailers)
        for_any_quantities = self._node_count([1] * len(retailers), lead_time)  # larger ones need fewer
        self.mixture_nodes = math.ceil(tuning.NODES_FOR_INTERPOLATION * for_any_quantities) if is_mixture else 0

    def young_panels(self, quantities: Sequence[int], position: WarehousePosition) -> list[Panel]:
        """Return the panels of the integral over young orders, whose time t runs from 0 to L₀.

        With many retailers, the warehouse runs out within a short span of t, and only that span needs many nodes.
        Before it no unit is owed, so the integrand is 0. After it every unit is owed, so the integrand is smooth.
        A mixture has one panel for all policies, so that its weights are worked out only once.
        """
        lead_time = self._lead_time
        if self.mixture_nodes:
            return [Panel(0, lead_time, self.mixture_nodes)]
        start, end = self._span_of_running_out(quantities, position)
        nodes_during = self._node_count(quantities, end - start, start) + tuning.EXTRA_NODES_FOR_RUNNING_OUT
        nodes_after = self._node_count(quantities, lead_time - end, start=math.inf)
        nodes_for_whole = self._node_count(quantities, lead_time)
        if nodes_during + nodes_after < nodes_for_whole:
            return [Panel(start, end, nodes_during), Panel(end, lead_time, nodes_after)]
        return [Panel(0, lead_time, nodes_for_whole)]

    def old_panel(self, quantities: Sequence[int], position: WarehousePosition) -> Panel:
        """Return the panel of the integral over old orders. It ends once later orders surely exceed any deficit."""
        end = self._time_to_order(quantities, position.largest_deficit)
        return Panel(0, end, self._node_count(quantities, end))

    def _span_of_running_out(self, quantities: Sequence[int], position: WarehousePosition) -> tuple[float, float]:
        """Return two times in [0, L₀]. The position surely covers the orders up to the first, and not to the second."""
        largest_batch = max(quantities)
        variance = self._total_variance * self._lead_time + _largest_batch_variance(quantities)
        spread = tuning.SURE_DEVIATIONS * math.sqrt(variance) + self._longest_tail
        surely_covered = position.step * position.lowest_point - largest_batch - spread
        start = min(max(surely_covered / self._total_mean, 0), self._lead_time)

        highest_position = max(position.step * position.highest_point + position.quantity, 0)
        never_covered = highest_position + largest_batch + self._longest_tail
        end = min(max(self._time_to_order(quantities, never_covered), start), self._lead_time)
        return start, end

    def _time_to_order(self, quantities: Sequence[int], units: int) -> float:
        """Return a time in which the retailers all but surely order this many units.

        Their orders differ from their demand by the rounding to batches. Either of two allowances for it will do.
        """
        if units == 0:
            return 0.0
        rounding_as_noise = self._time_to_demand(units + max(quantities), _largest_batch_variance(quantities))
        each_a_batch_behind = self._time_to_demand(units + sum(quantities), 0)
        return min(rounding_as_noise, each_a_batch_behind)

    def _time_to_demand(self, units: int, added_variance: float) -> float:
        """Solve mean × t − SURE_DEVIATIONS × √(variance × t + added_variance) = units for the time t.

        Squared, that is a quadratic equation, and the time is the larger of its two roots.
        """
        mean = self._total_mean
        mean_of_roots = units / mean + tuning.SURE_DEVIATIONS**2 * self._total_variance / mean**2 / 2
        product_of_roots = (units**2 - tuning.SURE_DEVIATIONS**2 * added_variance) / mean**2
        return mean_of_roots + math.sqrt(mean_of_roots**2 - product_of_roots)

    def _node_count(self, quantities: Sequence[int], length: float, start: float = 0) -> int:
        """Return enough nodes to follow both the orders of all the retailers and the demand of any one.

        Either changes the integrand noticeably when its mean grows by one standard deviation.

        Args:
            quantities: the retailers' order quantities.
            length: that of the panel, in units of time.
            start: when the panel starts. The later that is, the more widely the orders are spread already. With
                infinity, they need not be followed at all.
        """
        if length == 0:
            return 1
        # Rounding to batches adds a variance of about Q²/6, or about Q × the mean demand while that is far below Q.
        batch_variance = sum(
            min(quantity * quantity / 6, quantity * mean * length)
            for mean, quantity in zip(self._means, quantities, strict=True)
            if quantity > 1
        )
        variance = self._total_variance * max(length, start) + tuning.TRUSTED_BATCH_VARIANCE * batch_variance
        deviations_of_all = self._total_mean * length / math.sqrt(variance)
        deviations_of_one = math.sqrt(length * self._highest_customer_rate)  # a Poisson count's mean over its deviation
        deviations = max(deviations_of_all, tuning.SINGLE_RETAILER_WEIGHT * deviations_of_one)
        wanted = tuning.BASE_NODES + tuning.NODES_PER_DEVIATION * deviations
        return tuning.NODE_COUNT_MULTIPLE * math.ceil(wanted / tuning.NODE_COUNT_MULTIPLE)


def _largest_batch_variance(quantities: Sequence[int]) -> float:
    """Bound the variance that rounding to batches adds. A choice between two values Q apart has at most Q²/4."""
    return sum(quantity * quantity for quantity in quantities) / 4
