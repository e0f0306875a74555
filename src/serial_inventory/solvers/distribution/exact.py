"""The exact stock and service of every retailer, under Poisson or compound Poisson demand.

Start from a retailer's level as it would be if the warehouse never ran out. Each unit that the warehouse owes lowers it
by one. So we add up, over the age of an order and the units in it, the probability that a unit is still owed. An order
is young if its age is below the warehouse's lead time L₀, and old otherwise.

The symbols and the equations (1) to (3) are those of "Exact evaluation" in docs/distribution.md. retailer.py says what
a transform, its width and its frequencies are.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import fft

from ...model.problem import DistributionProblem
from . import tuning
from .batches import OrderTree, expectation, in_batches, order_pmfs
from .evaluator import StockMeasures
from .quadrature import Nodes, Quadrature, gauss_legendre
from .retailer import Retailer
from .warehouse_position import WarehousePosition


class ExactEvaluator:
    """The `Evaluator` whose only errors are those of quadrature and of cutting negligible tails."""

    def __init__(self, problem: DistributionProblem) -> None:
        """Prepare for a network that has constant times, and in which no demand is normal."""
        self.retailers = [Retailer(chain) for chain in problem.retailers]
        self.lead_time = problem.warehouse.times[0].constant
        self.quadrature = Quadrature(self.retailers, self.lead_time)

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

    def effort(self, quantities: Sequence[int], warehouse_points: range) -> float:
        """Predict the work of `measures`, in about nanoseconds, from the number of values that it transforms."""
        position = WarehousePosition(quantities, warehouse_points)
        retailer_quantities = quantities[1:]
        young_panels = self.quadrature.young_panels(retailer_quantities, position)
        old_panel = self.quadrature.old_panel(retailer_quantities, position)
        node_count = sum(panel.node_count for panel in young_panels) + old_panel.node_count

        # At each level of the tree of orders, a retailer accounts for a table as wide as a batch and the range of R₀.
        # Its own orders in L₀ add to the width, both on the way up and on the way down.
        margin = max(retailer_quantities) / position.step + position.highest_point - position.lowest_point
        transforms_in_tree = tuning.TRANSFORMS_PER_CONVOLUTION * math.log2(len(quantities))
        transforms_per_split = tuning.SHARED_TRANSFORMS + len(warehouse_points)

        efforts = []
        for retailer, quantity in zip(self.retailers, retailer_quantities, strict=True):
            width = self._shortfall_limit(retailer, quantity, old_panel.end)
            splits = retailer.largest_order // retailer.position_step(quantity) if retailer.demand.sizes else 1
            own_orders = retailer.demand.units_per_time * self.lead_time / position.step
            values_per_node = width * splits * transforms_per_split + (margin + 2 * own_orders) * transforms_in_tree
            transform_effort = tuning.EXACT_EFFORT_PER_VALUE * node_count * values_per_node
            efforts.append(tuning.EXACT_EFFORT_PER_RETAILER + transform_effort)
        return sum(efforts)

    def measures(
        self, quantities: Sequence[int], warehouse_points: range, points: Sequence[int] | None
    ) -> StockMeasures:
        """Evaluate one policy for each reorder point of the warehouse. `Evaluator.measures` describes the arguments."""
        position = WarehousePosition(quantities, warehouse_points)
        retailer_quantities = quantities[1:]

        # The warehouse's stock needs the orders in all of L₀. A last node there, with no weight, supplies them.
        times, weights = gauss_legendre(self.quadrature.young_panels(retailer_quantities, position))
        young_nodes = Nodes((*times, self.lead_time), np.append(weights, 0))
        orders = self._order_tree(retailer_quantities, position.step, young_nodes.times)
        warehouse_stock = position.mean_stock(position.step * np.arange(orders.pmfs.shape[1]), orders.pmfs[-1])

        old_panel = self.quadrature.old_panel(retailer_quantities, position)
        old_nodes = gauss_legendre([old_panel])

        # These give one retailer's table at a time, and do no work until they are asked for one.
        young_tables = self._young_owed_tables(retailer_quantities, position, orders)
        old_tables = self._old_owed_tables(retailer_quantities, position, old_nodes)

        columns = []
        for index, (retailer, quantity) in enumerate(zip(self.retailers, retailer_quantities, strict=True)):
            width = fft.next_fast_len(self._shortfall_limit(retailer, quantity, old_panel.end), real=True)
            integrals = self._young_integral(retailer, quantity, width, position, young_nodes, next(young_tables))
            if position.largest_deficit > 0:
                integrals += self._old_integral(retailer, quantity, width, position, old_nodes, next(old_tables))
            shortfall = _shortfall_transform(retailer, quantity, width, integrals)
            point = None if points is None else points[index]
            columns.append(retailer.measures(shortfall, width, quantity, point))

        return StockMeasures.of(warehouse_stock, columns)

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

    def _young_integral(
        self,
        retailer: Retailer,
        quantity: int,
        width: int,
        position: WarehousePosition,
        nodes: Nodes,
        owed_table: np.ndarray,
    ) -> np.ndarray:
        """Compute equation (2), the integral over one retailer's young orders.

        Args:
            retailer: the one whose orders are counted.
            quantity: its Q.
            width: that of the transforms.
            position: the warehouse's.
            nodes: the times t = L₀ − age, and their weights.
            owed_table: the retailer's, from `_young_owed_tables`.

        Returns:
            The integral, with the shape (warehouse points, frequencies).
        """
        step = position.step
        # E z^D(L₀ − t + L) times the node's weight, with the shape (nodes, frequencies).
        later_demand = retailer.demand_transform(self.lead_time + retailer.lead_time - np.array(nodes.times), width)
        later_demand *= nodes.weights[:, None]

        # Unit k of a batch has Q − 1 − k units of it ahead. Lowering R₀ by a step acts like one more step ahead, so one
        # table serves every R₀. `columns` has the shape (warehouse points, k).
        shifts = position.highest_point - position.points
        columns = shifts[:, None] + np.arange(quantity)[::-1] // step
        column_count = shifts.max() + quantity // step

        group_size = 1 + tuning.VALUES_PER_GROUP // later_demand.size
        integral = np.zeros((len(shifts), later_demand.shape[1]), complex)
        for earlier_demand, rest_of_order in retailer.order_splits(quantity, nodes.times, width):
            # Average over the retailer's earlier batches, Q ⌊(D′(t) + A′)/Q⌋. The shape is (nodes, column_count).
            earlier_orders = order_pmfs(earlier_demand, quantity, step, random_start=False)
            owed = expectation(owed_table, earlier_orders, column_count)
            for first in range(0, len(shifts), group_size):
                group = slice(first, first + group_size)
                # The sum over k of z^k P(unit k is owed), with the shape (nodes t, warehouse points p, frequencies z).
                owed_units = fft.rfft(owed[:, columns[group]], width)
                integral[group] += rest_of_order * np.einsum("tpz,tz->pz", owed_units, later_demand)
        return integral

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

    def _old_integral(
        self,
        retailer: Retailer,
        quantity: int,
        width: int,
        position: WarehousePosition,
        nodes: Nodes,
        owed_table: np.ndarray,
    ) -> np.ndarray:
        """Compute equation (3), the integral over one retailer's old orders.

        The arguments and the result are those of `_young_integral`, except that the times are t = age − L₀, and the
        table is from `_old_owed_tables`.

        Write A + D′(t) = n Q + i, with a remainder i below Q. Then n Q + k of the retailer's units were ordered after
        unit k, which decides whether it is owed; and its power of z is n Q + i + k.
        """
        node_count = len(nodes.times)
        table_width = owed_table.shape[1]
        # m P(A + D′(t) = value) times the node's weight, with the shape (nodes, values). Only a unit that leaves a
        # multiple of f in its order can have set off a batch.
        demand_since = retailer.demand_pmfs(nodes.times, with_rest_of_order=True) * retailer.demand.units_per_time
        demand_since *= nodes.weights[:, None]
        demand_since[:, np.arange(demand_since.shape[1]) % retailer.position_step(quantity) != 0] = 0

        # n goes only as far as demand reaches, as a unit can still be owed, and as the transform has room.
        batches = min(
            math.ceil(demand_since.shape[1] / quantity),
            math.ceil(table_width * position.step / quantity),
            width // quantity - 1,
        )
        demand_since = in_batches(demand_since, quantity, batches)  # (nodes, n, i)

        # Raising R₀ by a step acts like one more step ordered after the unit, so one table serves every R₀.
        shifts = position.points - position.lowest_point
        columns = np.minimum(shifts[:, None] + np.arange(batches * quantity) // position.step, table_width - 1)
        owed = np.broadcast_to(owed_table, (node_count, table_width))[:, columns]
        owed = owed.reshape(node_count, len(shifts), batches, quantity)  # (nodes, warehouse points, n, k)

        later_demand = retailer.demand_transform(self.lead_time + retailer.lead_time, width)
        return fft.rfft(_convolved_within_batches(owed, demand_since), width) * later_demand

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
        return retailer.demand_limit(self.lead_time + retailer.lead_time + longest_old_time) + 2 * quantity


def _shortfall_transform(retailer: Retailer, quantity: int, width: int, integrals: np.ndarray) -> np.ndarray:
    """Compute E z^S by equation (1), from young + old. Both have the shape (warehouse points, frequencies)."""
    position_step = retailer.position_step(quantity)
    share = position_step / quantity  # f/Q, the probability of each value of U
    offset_pmf = np.zeros(quantity)  # of U, by which the position is below R + Q
    offset_pmf[::position_step] = share
    if_never_owed = fft.rfft(offset_pmf, width) * retailer.demand_transform(retailer.lead_time, width)
    z = np.exp(-2j * np.pi * np.arange(len(if_never_owed)) / width)
    return if_never_owed + (z - 1) * integrals * share


def _convolved_within_batches(owed: np.ndarray, demand: np.ndarray) -> np.ndarray:
    """Add up `owed[t, p, n, k] * demand[t, n, i]` in `result[p, n Q + i + k]`, over all t, n, k and i.

    The last axis of both arrays has the length Q. For each n, this is a convolution of k with i.
    """
    _, point_count, batches, quantity = owed.shape
    padded = fft.next_fast_len(2 * quantity, real=True)
    products = np.einsum("tpnz,tnz->pnz", fft.rfft(owed, padded), fft.rfft(demand, padded))
    convolved = fft.irfft(products, padded)  # (p, n, i + k)
    # i + k is below 2 Q, so each convolution spills over into the next batch and no further.
    result = np.zeros((point_count, batches + 1, quantity))
    result[:, :-1] = convolved[..., :quantity]
    result[:, 1:] += convolved[..., quantity : 2 * quantity]
    return result.reshape(point_count, -1)
