"""An (r, nq) policy, and the measures of how it performs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from .checks import MAX_QUANTITY, MAX_REORDER_POINT, per_stage, whole
from .errors import InputError
from .tree import depths

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Policy:
    """When stage j's position is at or below r_j, it orders enough batches of q_j to pass r_j.

    The position is the stage's echelon position, or its own if the system is under local control.

    Both lists start at stage 1 and are stored as tuples. Whether the quantities are nested depends on
    the system's order of stages, so the system checks that.
    """

    reorder_points: Sequence[int]
    order_quantities: Sequence[int]

    def __post_init__(self) -> None:
        points = tuple(
            whole(r, "the reorder point", -MAX_REORDER_POINT, MAX_REORDER_POINT, stage)
            for stage, r in per_stage(self.reorder_points, "reorder_points")
        )
        quantities = whole_quantities(self.order_quantities)
        if len(points) != len(quantities):
            raise InputError(f"there are {len(points)} reorder points for {len(quantities)} order quantities")
        object.__setattr__(self, "reorder_points", points)
        object.__setattr__(self, "order_quantities", quantities)


def whole_quantities(quantities: Sequence[int]) -> tuple[int, ...]:
    """Return order quantities as positive whole numbers."""
    return tuple(
        whole(q, "the order quantity", 1, MAX_QUANTITY, stage) for stage, q in per_stage(quantities, "order_quantities")
    )


def one_quantity_each(quantities: Sequence[int], stages: int) -> list[int]:
    """The same, after checking that there is one for each of a network's stages."""
    checked = whole_quantities(quantities)
    if len(checked) != stages:
        raise InputError(f"there are {len(checked)} order quantities for {stages} stages")
    return list(checked)


def require_policy(policy: object) -> None:
    """Refuse anything else."""
    if not isinstance(policy, Policy):
        raise InputError(f"expected a Policy, not {type(policy).__name__}")


def echelon_points(policy: Policy, receivers: Sequence[int]) -> list[int]:
    """For local reorder points R and nested quantities, the echelon points that place the same orders.

    A stage's own position moves in steps of the quantity q below it, so R counts only down to a multiple of that.
    Then r = R + q + the echelon point below.
    """
    points, q = list(policy.reorder_points), policy.order_quantities
    for item in sorted(range(len(q)), key=depths(receivers).__getitem__)[1:]:
        below = receivers[item]
        points[item] += points[below] + q[below] - points[item] % q[below]
    return points


def installation_reorder_points(policy: Policy) -> tuple[int | None, ...]:
    """For a chain, the reorder point on each stage's own stock position that orders at the same moments.

    Stage j has one, r_j − r_{j−1} − q_{j−1}, only if that is a multiple of q_{j−1}: its own position
    moves in such steps (Axsäter and Rosling 1993). Other stages get None.
    """
    r, q = policy.reorder_points, policy.order_quantities
    gaps = [(r[j] - r[j - 1] - q[j - 1], q[j - 1]) for j in range(1, len(r))]
    return (r[0], *(gap if gap % step == 0 else None for gap, step in gaps))


@dataclass(frozen=True)
class Performance(Generic[T]):
    """Long-run averages under a policy: floats from `evaluate`, estimates from `simulate`.

    Costs are per unit of time, and the four parts add up to `cost`.

    Attributes:
        holding_cost: of stock on hand.
        transit_cost: of stock between stages, at the sender's local rate.
        on_hand: per stage.
        fill_rate: the share of demanded units that are served at once.
        no_stockout: the share of time with no customer waiting; the mean over a network's retailers.
        retailer_fill_rates: in a `Distribution`, per stage, with None for the warehouse. Likewise
            `retailer_backorders` and `retailer_no_stockouts`.
        warnings: says so if the values are approximate.
    """

    cost: T
    ordering_cost: T
    holding_cost: T
    transit_cost: T
    backorder_cost: T
    on_hand: tuple[T, ...]
    backorders: T
    fill_rate: T
    no_stockout: T
    retailer_backorders: tuple[T | None, ...] = ()
    retailer_fill_rates: tuple[T | None, ...] = ()
    retailer_no_stockouts: tuple[T | None, ...] = ()
    warnings: tuple[str, ...] = ()
