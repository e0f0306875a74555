"""Equations (1) to (3) of the exact evaluation, for one retailer. evaluator.py supplies the tables of owed units."""

import math

import numpy as np
from scipy import fft

from ....model.timing.durations import Duration
from .. import tuning
from ..warehouse_position import WarehousePosition
from .batches import expectation, in_batches, order_pmfs
from .quadrature import Nodes
from .retailer import Retailer


def young_integral(
    retailer: Retailer,
    quantity: int,
    width: int,
    position: WarehousePosition,
    nodes: Nodes,
    owed_table: np.ndarray,
    later_demand: np.ndarray,
) -> np.ndarray:
    """Compute equation (2), the integral over one retailer's young orders.

    Args:
        retailer: the one whose orders are counted.
        quantity: its Q.
        width: that of the transforms.
        position: the warehouse's.
        nodes: the times t = L₀ − age.
        owed_table: the retailer's, from `ExactEvaluator._young_owed_tables`.
        later_demand: from `ExactEvaluator._later_demand`.

    Returns:
        The integral, with the shape (warehouse points, frequencies).
    """
    step = position.step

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


def old_integral(
    retailer: Retailer,
    quantity: int,
    width: int,
    position: WarehousePosition,
    nodes: Nodes,
    owed_table: np.ndarray,
) -> np.ndarray:
    """Compute equation (3), the integral over one retailer's old orders, without its factor E z^D(L₀ + L).

    The arguments and the result are those of `young_integral`, except that the times are t = age − L₀, and the
    table is from `ExactEvaluator._old_owed_tables`.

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

    return fft.rfft(_convolved_within_batches(owed, demand_since), width)


def shortfall_transform(retailer: Retailer, quantity: int, width: int, integrals: np.ndarray) -> np.ndarray:
    """Compute E z^S by equation (1), from young + old. Both have the shape (warehouse points, frequencies)."""
    position_step = retailer.position_step(quantity)
    share = position_step / quantity  # f/Q, the probability of each value of U
    offset_pmf = np.zeros(quantity)  # of U, by which the position is below R + Q
    offset_pmf[::position_step] = share
    if_never_owed = fft.rfft(offset_pmf, width) * retailer.demand_transform(retailer.time.constant, width)
    z = np.exp(-2j * np.pi * np.arange(len(if_never_owed)) / width)
    transform = if_never_owed + (z - 1) * integrals * share
    if retailer.time.parts:  # every term has the demand in τ as a factor, but so far only in its constant part
        transform *= retailer.transform_over(Duration(0.0, retailer.time.parts), width)
    return transform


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
