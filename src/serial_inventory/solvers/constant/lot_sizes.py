"""`lot_sizes`: check the arrays that a user gives, and shape the results like them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...model.distribution import SUPPORTED
from ...model.errors import InputError, unknown
from ...model.limits import LARGEST, SMALLEST
from ...model.names import DETERMINISTIC_METHODS
from ...model.tree import receivers_from
from .batch import Batch
from .warehouse import SteadyDistribution

# The methods for a warehouse and its retailers, and how each finds the intervals between orders.
_WAREHOUSE_METHODS: dict[str, Callable[[SteadyDistribution], np.ndarray]] = {
    "best-base": SteadyDistribution.best_base,
    "power-of-two": SteadyDistribution.power_of_two,
    "relaxed": SteadyDistribution.relaxed,
}


@dataclass(frozen=True)
class LotSizes:
    """The result of `lot_sizes`. The arrays have the shape of the batch, and quantities have a last axis of stages.

    Attributes:
        order_quantities: the quantities q_j that the method found.
        cost: their cost per unit of time.
        lower_bound: the cost of the relaxed problem, in which quantities need only not decrease upstream.
        relaxed_quantities: the quantities Q_j that reach the lower bound.
    """

    order_quantities: np.ndarray
    cost: np.ndarray
    lower_bound: np.ndarray
    relaxed_quantities: np.ndarray
    # The relaxed intervals between orders. None if all stages have one demand rate, so that quantities rank alike.
    _intervals: np.ndarray | None = field(default=None, repr=False)

    @property
    def clusters(self) -> np.ndarray:
        """The optimal partition: each stage's cluster, numbered from 1 with the most frequent orders first."""
        intervals = self.relaxed_quantities if self._intervals is None else self._intervals
        order = np.argsort(intervals, axis=-1)
        sorted_intervals = np.take_along_axis(intervals, order, axis=-1)
        starts_cluster = np.diff(sorted_intervals, prepend=0) > 0
        sorted_clusters = np.cumsum(starts_cluster, axis=-1)
        ranks = np.argsort(order, axis=-1)
        return np.take_along_axis(sorted_clusters, ranks, axis=-1)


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
        demand_rate: λ, in units per unit of time.
        echelon_holding_costs: h_j, per unit and unit of time.
        fixed_costs: k_j, per order.
        method: `optimal` (chains only); `heuristic`, the paper's; `power-of-two`, with a base quantity of 1;
            `best-base`, Roundy's 98% policy; or `relaxed`, which ignores the integer ratios.
        feeds: for an assembly, the number of the item that each one goes into, and None for the end item.
        supplied_by: for one warehouse and its retailers, the warehouse's number, and None for the warehouse itself.
            `demand_rate` then has one value per stage, with 0 for the warehouse, and the bound is Roundy's (1985).

    Returns:
        The quantities and their cost, with the lower bound and the quantities that reach it.

    Examples:
        >>> lot_sizes(demand_rate=50, echelon_holding_costs=[1, 1], fixed_costs=[1, 9]).order_quantities
        array([10., 30.])
    """
    if method not in DETERMINISTIC_METHODS:
        raise InputError(unknown("method", method, DETERMINISTIC_METHODS))
    rate = _as_amounts(demand_rate, "demand_rate")
    h = _as_amounts(echelon_holding_costs, "echelon_holding_costs")
    k = _as_amounts(fixed_costs, "fixed_costs")
    if supplied_by is None:
        return _solve_batch(rate, h, k, method, feeds)
    if feeds is not None:
        raise InputError(f"feeds and supplied_by cannot be mixed: {SUPPORTED}")
    return _solve_warehouse(rate, h, k, method, list(supplied_by))


def _solve_batch(
    rate: np.ndarray, h: np.ndarray, k: np.ndarray, method: str, feeds: Sequence[int | None] | None
) -> LotSizes:
    """Solve a batch of chains or of assemblies. The arguments are those of `lot_sizes`, with the numbers as arrays."""
    shape = _broadcast_shape(rate, h, k)
    batch_shape = shape[:-1]
    stages = shape[-1]

    # The copies are contiguous and writable whatever was given, so the kernels are compiled for one type of array.
    batch = Batch(
        rate=np.broadcast_to(rate, batch_shape).flatten(),
        h=np.broadcast_to(h, shape).reshape(-1, stages).copy(),
        k=np.broadcast_to(k, shape).reshape(-1, stages).copy(),
        receivers=None if feeds is None else receivers_from(feeds, stages),
    )
    quantities = batch.quantities(method)

    # Indexing by () turns the cost of a single case into a number, and leaves any other array as it is.
    return LotSizes(
        order_quantities=quantities.reshape(shape),
        cost=batch.cost(quantities).reshape(batch_shape)[()],
        lower_bound=batch.cost(batch.relaxed).reshape(batch_shape)[()],
        relaxed_quantities=batch.relaxed.reshape(shape),
    )


def _broadcast_shape(rate: np.ndarray, h: np.ndarray, k: np.ndarray) -> tuple[int, ...]:
    """Return the shape of the batch followed by the number of stages, or raise an InputError if there is none."""
    misfit = f"unequal lengths: shapes {rate.shape}, {h.shape} and {k.shape} do not fit together"
    try:
        shape = np.broadcast_shapes((*rate.shape, 1), h.shape, k.shape)
    except ValueError:
        raise InputError(misfit) from None

    # The axis of the stages does not broadcast: each stage needs costs of its own.
    stages = shape[-1]
    if stages == 0 or h.shape[-1:] != (stages,) or k.shape[-1:] != (stages,):
        raise InputError(misfit)
    return shape


def _solve_warehouse(
    rates: np.ndarray, h: np.ndarray, k: np.ndarray, method: str, supplied_by: list[int | None]
) -> LotSizes:
    """Solve one warehouse and its retailers. The arguments are those of `lot_sizes`, with the numbers as arrays."""
    if method not in _WAREHOUSE_METHODS:
        raise InputError("with supplied_by, the method must be best-base, power-of-two or relaxed")
    order = _warehouse_first(supplied_by)
    if not rates.shape == h.shape == k.shape == (len(order),):
        raise InputError("unequal lengths: with supplied_by, give one demand rate and one of each cost for every stage")

    network = _checked_warehouse(rates[order], h[order], k[order])
    intervals = _WAREHOUSE_METHODS[method](network)
    relaxed = network.relaxed()

    users_order = np.argsort(order)
    return LotSizes(
        order_quantities=network.quantities(intervals)[users_order],
        cost=network.cost(intervals),
        lower_bound=network.cost(relaxed),
        relaxed_quantities=network.quantities(relaxed)[users_order],
        _intervals=relaxed[users_order],
    )


def _warehouse_first(supplied_by: list[int | None]) -> list[int]:
    """Return the index of the warehouse and then those of the retailers. Any other network raises an InputError."""
    if supplied_by.count(None) != 1 or set(supplied_by) != {None, supplied_by.index(None) + 1}:
        raise InputError(f"supplied_by does not fit: {SUPPORTED}")
    warehouse = supplied_by.index(None)
    retailers = [stage for stage in range(len(supplied_by)) if stage != warehouse]
    return [warehouse, *retailers]


def _checked_warehouse(rates: np.ndarray, h: np.ndarray, k: np.ndarray) -> SteadyDistribution:
    """Check the demand rates, echelon holding costs and fixed costs, each with the warehouse's first, and join them."""
    retailer_rates = rates[1:]
    is_demand_valid = rates[0] == 0 and retailer_rates.all()
    are_costs_valid = h[0] > 0 and k.all()
    if not (is_demand_valid and are_costs_valid):
        raise InputError(
            "only the retailers have demand; and all fixed costs, and the warehouse's holding cost, must be positive"
        )
    return SteadyDistribution(
        rates=retailer_rates,
        warehouse_holding=np.full(len(retailer_rates), h[0]),
        retailer_holding=h[1:],
        fixed_costs=k,
    )


def _as_amounts(values: ArrayLike, what: str) -> np.ndarray:
    """Return costs or rates as an array of floats, each 0 or within the limits on input. `what` names them."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers") from None
    valid = (array == 0) | ((array >= SMALLEST) & (array <= LARGEST))
    if not valid.all():
        raise InputError(f"{what} must be finite and not negative, but holds {array[~valid].flat[0]}")
    return array
