"""`lot_sizes`: check the arrays that a user gives, and shape the results like them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...model.checks import LARGEST, SMALLEST
from ...model.distribution import SUPPORTED
from ...model.errors import InputError, unknown
from ...model.names import DETERMINISTIC_METHODS
from ...model.tree import receivers_from
from .batch import Batch
from .warehouse import Warehouse


@dataclass(frozen=True)
class LotSizes:
    """Quantities per stage and costs per case, as arrays with the shape of the batch."""

    order_quantities: np.ndarray
    cost: np.ndarray
    lower_bound: np.ndarray  # the optimum when quantities need only not decrease upstream
    relaxed_quantities: np.ndarray  # the quantities that reach it
    _intervals: np.ndarray | None = field(default=None, repr=False)  # between their orders, if demand rates differ

    @property
    def clusters(self) -> np.ndarray:
        """The optimal partition: each stage's cluster, numbered from 1 with the most frequent orders first."""
        intervals = self.relaxed_quantities if self._intervals is None else self._intervals
        order = np.argsort(intervals, axis=-1)
        steps = np.diff(np.take_along_axis(intervals, order, -1), prepend=0) > 0
        return np.take_along_axis(np.cumsum(steps, axis=-1), np.argsort(order, axis=-1), -1)


def lot_sizes(
    *,
    demand_rate: ArrayLike,
    echelon_holding_costs: ArrayLike,
    fixed_costs: ArrayLike,
    method: str = "optimal",
    feeds: Sequence[int | None] | None = None,
    supplied_by: Sequence[int | None] | None = None,
) -> LotSizes:
    """Solve problem (DP): minimise Σ k_j λ / q_j + h_j q_j / 2 over integer-ratio quantities.

    The costs' last axis runs over stages, and all other axes broadcast with `demand_rate`.

    Args:
        method: `optimal` (chains only); `heuristic`, the paper's; `power-of-two`, with a base quantity of 1;
            `best-base`, Roundy's 98% policy; or `relaxed`, which ignores the integer ratios.
        feeds: for an assembly, the number of the item that each one goes into, and None for the end item.
        supplied_by: for one warehouse and its retailers, the warehouse's number, and None for the warehouse itself.
            `demand_rate` then has one value per stage, with 0 for the warehouse, and the bound is Roundy's (1985).

    Examples:
        >>> lot_sizes(demand_rate=50, echelon_holding_costs=[1, 1], fixed_costs=[1, 9]).order_quantities
        array([10., 30.])
    """
    if method not in DETERMINISTIC_METHODS:
        raise InputError(unknown("method", method, DETERMINISTIC_METHODS))
    rate = _numbers(demand_rate, "demand_rate")
    h, k = _numbers(echelon_holding_costs, "echelon_holding_costs"), _numbers(fixed_costs, "fixed_costs")
    if supplied_by is not None:
        if feeds is not None:
            raise InputError(f"feeds and supplied_by cannot be mixed: {SUPPORTED}")
        return _for_warehouse(rate, h, k, method, supplied_by)
    try:
        shape = np.broadcast_shapes((*rate.shape, 1), h.shape, k.shape)
    except ValueError:
        shape = ()
    if not (shape and shape[-1] and h.shape[-1:] == k.shape[-1:] == shape[-1:]):
        raise InputError(f"unequal lengths: shapes {rate.shape}, {h.shape} and {k.shape} do not fit together")
    stages = shape[-1]
    h, k = (np.broadcast_to(x, shape).reshape(-1, stages).copy() for x in (h, k))
    rate = np.broadcast_to(rate, shape[:-1]).flatten()
    batch = Batch(rate, h, k, None if feeds is None else receivers_from(feeds, stages))
    quantities = batch.quantities(method)
    return LotSizes(
        quantities.reshape(shape),
        batch.cost(quantities).reshape(shape[:-1])[()],
        batch.cost(batch.relaxed).reshape(shape[:-1])[()],
        batch.relaxed.reshape(shape),
    )


def _for_warehouse(
    rates: np.ndarray, h: np.ndarray, k: np.ndarray, method: str, supplied_by: Sequence[int | None]
) -> LotSizes:
    suppliers, policies = list(supplied_by), {"power-of-two": "power_of_two", "best-base": "best_base"}
    if method not in (*policies, "relaxed"):
        raise InputError("with supplied_by, the method must be best-base, power-of-two or relaxed")
    if suppliers.count(None) != 1 or set(suppliers) != {None, suppliers.index(None) + 1}:
        raise InputError(f"supplied_by does not fit: {SUPPORTED}")
    if not rates.shape == h.shape == k.shape == (len(suppliers),):
        raise InputError("unequal lengths: with supplied_by, give one demand rate and one of each cost for every stage")
    order = sorted(range(len(suppliers)), key=lambda j: suppliers[j] is not None)
    rates, h, k = rates[order], h[order], k[order]
    if rates[0] or not (rates[1:].all() and h[0] and k.all()):
        raise InputError(
            "only the retailers have demand; and all fixed costs, and the warehouse's holding cost, must be positive"
        )
    problem, places = Warehouse(rates[1:], np.full(len(h) - 1, h[0]), h[1:], k), np.argsort(order)
    relaxed = problem.relaxed()
    intervals = getattr(problem, policies[method])() if method in policies else relaxed
    quantities, relaxed_quantities = (problem.quantities(x)[places] for x in (intervals, relaxed))
    return LotSizes(quantities, problem.cost(intervals), problem.cost(relaxed), relaxed_quantities, relaxed[places])


def _numbers(values: ArrayLike, what: str) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers") from None
    valid = (array == 0) | ((array >= SMALLEST) & (array <= LARGEST))
    if not valid.all():
        raise InputError(f"{what} must be finite and not negative, but holds {array[~valid].flat[0]}")
    return array
