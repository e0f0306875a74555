"""The exact stock and service of every retailer, under Poisson or compound Poisson demand.

Start from a retailer's level as it would be if the warehouse never ran out. Each unit that the warehouse owes lowers it
by one. So we add up, over the age of an order and the units in it, the probability that a unit is still owed. An order
is young if its age is below the warehouse's lead time L₀, and old otherwise.

The symbols and the equations (1) to (3) are those of "Exact evaluation" in docs/mathematics/distribution.md.
retailer.py says what a transform, its width and its frequencies are. With reviews or random lead times, L and L₀ become
the random times τ and τ₀ of docs/mathematics/timing.md, and the equations are averaged over them.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import fft

from ....model.problem.kinds import DistributionProblem
from ....model.timing.durations import Duration
from ...effort import TERMS_PER_CELL
from .. import tuning
from ..evaluator import StockMeasures, transforms_for
from ..warehouse_position import WarehousePosition
from .batches import OrderTree, order_pmfs
from .integrals import old_integral, shortfall_transform, young_integral
from .quadrature import Nodes, Quadrature, gauss_legendre
from .retailer import Retailer
from .time_mixture import pair_weights


class ExactEvaluator:
    """The `Evaluator` whose only errors are those of quadrature and of cutting negligible tails."""

    def __init__(self, problem: DistributionProblem) -> None:
        """Prepare for a network in which all customers arrive as Poisson processes."""
        self.retailers = [Retailer(chain) for chain in problem.retailers]
        self._warehouse_times = problem.warehouse.times
        self._is_mixture = not problem.warehouse.has_constant_time
        # The age up to which an order can be young: L₀; or, in a mixture, the longest τ₀ that matters.
        self._young_end = max(time.extremes(tuning.EXACT_TIME_TAIL)[1] for time in set(self._warehouse_times))
        self.quadrature = Quadrature(self.retailers, self._young_end, is_mixture=self._is_mixture)

    @property
    def needs_too_many_nodes(self) -> bool:
        """Whether the warehouse's time is random, and holds too many customers."""
        return self.quadrature.mixture_nodes > tuning.MOST_MIXTURE_NODES

    @cached_property
    def _pair_weights(self) -> dict[Duration, np.ndarray]:
        """For each law of τ₀. The last young node has none."""
        count = self.quadrature.mixture_nodes
        return {time: np.pad(pair_weights(time, self._young_end, count), (0, 1)) for time in set(self._warehouse_times)}

    def is_exact_for(self, quantities: Sequence[int]) -> bool:
        """Tell whether the positions of all stages are independent under these quantities, as the method assumes.

        If a retailer's order sizes share a factor, it is back at the same position only after ordering a multiple of
        both that factor and its Q. Those cycles and Q₀ must have no more in common than the quantities have.
        """
        cycles = [
            math.lcm(quantity, retailer.demand.common_factor)
            for retailer, quantity in zip(self.retailers, quantities[1:], strict=True)
        ]
        return math.gcd(quantities[0], *cycles) == math.gcd(*quantities)

    def cells(self, quantities: Sequence[int], warehouse_points: range) -> float:
        """The size of `measures`, as this package's `__init__.py` states it."""
        position = WarehousePosition(quantities, warehouse_points)
        retailer_quantities = quantities[1:]
        young_panels = self.quadrature.young_panels(retailer_quantities, position)
        old_panel = self.quadrature.old_panel(retailer_quantities, position)
        node_count = sum(panel.node_count for panel in young_panels) + old_panel.node_count

        # At each level of the tree of orders, a retailer accounts for a table as wide as a batch and the range of R₀.
        # Its own orders in L₀ add to the width, both on the way up and on the way down.
        margin = max(retailer_quantities) / position.step + position.highest_point - position.lowest_point
        transforms_in_tree = 3 * math.log2(len(quantities))  # a convolution takes two, and an inverse

        total = 0.0
        for retailer, quantity in zip(self.retailers, retailer_quantities, strict=True):
            width = self._shortfall_limit(retailer, quantity, old_panel.end)
            own_orders = retailer.demand.units_per_time * self._young_end / position.step
            own_cells = width * retailer.split_count(quantity) * transforms_for(warehouse_points)
            total += node_count * (own_cells + (margin + 2 * own_orders) * transforms_in_tree)
            total += width * self.quadrature.mixture_nodes**2 / TERMS_PER_CELL
        return total

    def measures(
        self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None
    ) -> StockMeasures:
        """Evaluate one policy for each reorder point of the warehouse. `Evaluator.measures` describes the arguments."""
        position = WarehousePosition(quantities, warehouse_points)
        retailer_quantities = quantities[1:]

        # The warehouse's stock needs the orders in all of L₀. A last node there, with no weight, supplies them.
        times, weights = gauss_legendre(self.quadrature.young_panels(retailer_quantities, position))
        young_nodes = Nodes((*times, self._young_end), np.append(weights, 0))
        orders = self._order_tree(retailer_quantities, position.step, young_nodes.times)

        old_panel = self.quadrature.old_panel(retailer_quantities, position)
        old_nodes = gauss_legendre([old_panel])

        # These give one retailer's table at a time, and do no work until they are asked for one.
        young_tables = self._young_owed_tables(retailer_quantities, position, orders)
        old_tables = self._old_owed_tables(retailer_quantities, position, old_nodes)

        columns = []
        owed = []  # E B for each retailer, from (1) at z = 1
        for index, (retailer, quantity) in enumerate(zip(self.retailers, retailer_quantities, strict=True)):
            time = self._warehouse_times[index]
            width = fft.next_fast_len(self._shortfall_limit(retailer, quantity, old_panel.end), real=True)
            later_demand = self._later_demand(retailer, time, width, young_nodes)
            integrals = young_integral(
                retailer, quantity, width, position, young_nodes, next(young_tables), later_demand
            )
            if position.largest_deficit > 0:
                until_arrival = time.followed_by(Duration(retailer.time.constant))
                old = old_integral(retailer, quantity, width, position, old_nodes, next(old_tables))
                integrals += old * retailer.transform_over(until_arrival, width)
            shortfall = shortfall_transform(retailer, quantity, width, integrals)
            point = None if points is None else points[index]
            columns.append(retailer.measures(shortfall, width, quantity, point))
            owed.append(integrals[:, 0].real * retailer.position_step(quantity) / quantity)

        return StockMeasures.of(self._warehouse_stock(position, orders, owed), columns)

    def _warehouse_stock(self, position: WarehousePosition, orders: OrderTree, owed: list[np.ndarray]) -> np.ndarray:
        """Return the mean units on hand. `orders` is the tree at the young nodes, and `owed` has each retailer's E B.

        A mixture has no one L₀ for all. Its stock is the position, less what is on order, plus what is owed.
        """
        if not self._is_mixture:  # this way has no differences of large numbers
            return position.mean_stock(position.step * np.arange(orders.pmfs.shape[1]), orders.pmfs[-1])
        stock = position.means
        for retailer, time, its_owed in zip(self.retailers, self._warehouse_times, owed, strict=True):
            stock += its_owed - retailer.demand.units_per_time * time.mean
        return np.maximum(stock, 0)

    def _later_demand(self, retailer: Retailer, time: Duration, width: int, nodes: Nodes) -> np.ndarray:
        """Return E z^D(L₀ − t + L) times the weight of each young node t, with the shape (nodes, frequencies).

        In a mixture, it is averaged over the values of the warehouse's `time` τ₀ that are above t.
        """
        times = np.array(nodes.times)
        last_leg = retailer.time.constant
        if not self._is_mixture:
            return retailer.demand_transform(self._young_end + last_leg - times, width) * nodes.weights[:, None]
        by_delay = retailer.demand_transform(times + last_leg, width)
        return np.einsum("tw,wz->tz", self._pair_weights[time], by_delay.view(float)).view(complex)

    def _young_owed_tables(
        self, quantities: Sequence[int], position: WarehousePosition, orders: OrderTree
    ) -> Iterator[np.ndarray]:
        """Yield, for each retailer, the probability that a unit of a young order is owed.

        Entry [t, j] is P(y ≤ X(t) + j) under the highest R₀, all in steps. It applies to a unit before which the
        retailer itself ordered j whole steps in the time t. `quantities` are the retailers', and `orders` is their tree
        at the nodes t.
        """
        margin = self._table_margin(quantities, position)
        steps_before = np.arange(orders.pmfs.shape[1] + margin)
        owed = position.probability_at_most(steps_before, position.highest_point)
        yield from orders.expectations_over_others(owed[None, :], margin)

    def _old_owed_tables(
        self, quantities: Sequence[int], position: WarehousePosition, nodes: Nodes
    ) -> Iterator[np.ndarray]:
        """Yield, for each retailer, the probability that a unit of an old order is owed.

        Entry [t, j] is P(X(t) + j < −y) under the lowest R₀, all in steps. It applies to a unit after which the
        retailer itself ordered j whole steps in the time t. `quantities` are the retailers'.
        """
        orders = self._order_tree(quantities, position.step, nodes.times)
        margin = self._table_margin(quantities, position)
        deficit_steps = position.largest_deficit // position.step  # from here on, the probability is 0
        steps_after = np.arange(min(deficit_steps + 1, orders.pmfs.shape[1] + margin))
        owed = position.probability_at_most(-steps_after - 1, position.lowest_point)
        yield from orders.expectations_over_others(owed[None, :], margin)

    def _order_tree(self, quantities: Sequence[int], step: int, times: tuple[float, ...]) -> OrderTree:
        """Return the pmfs of what the retailers, with these quantities, order in each of these spans of time."""
        retailer_pmfs = [
            order_pmfs(retailer.demand_pmfs(times), quantity, step, random_start=True)
            for retailer, quantity in zip(self.retailers, quantities, strict=True)
        ]
        return OrderTree(retailer_pmfs, largest_rebuilt=len(retailer_pmfs) // tuning.KEPT_GROUPS)

    def _table_margin(self, quantities: Sequence[int], position: WarehousePosition) -> int:
        """Return how many steps beyond a retailer's own orders the integrals may read its table of owed units.

        That is the range of R₀, the unit's own batch and the rest of a customer's order. Each of the last two may have
        to be rounded up by a step.
        """
        most_units = max(
            quantity + retailer.largest_order for retailer, quantity in zip(self.retailers, quantities, strict=True)
        )
        return position.highest_point - position.lowest_point + most_units // position.step + 2

    def _shortfall_limit(self, retailer: Retailer, quantity: int, longest_old_time: float) -> int:
        """Return a width that holds the shortfall: the demand since the oldest order still owed, and two batches."""
        return retailer.demand_limit(self._young_end + retailer.longest_time + longest_old_time) + 2 * quantity
