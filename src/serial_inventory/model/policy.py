"""An (r, nq) policy, and the measures of how it performs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from .checks import listed, whole
from .errors import InputError
from .limits import MAX_QUANTITY, MAX_REORDER_POINT
from .words import aligned

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Policy:
    """When stage j's position is at or below r_j, it orders enough batches of q_j to pass r_j.

    The position is the stage's echelon position, or its own if the network is under local control.

    Both lists start at stage 1 and are stored as tuples. Whether the quantities are nested depends on
    the network, so that is checked when the policy is used.
    """

    reorder_points: Sequence[int]
    order_quantities: Sequence[int]

    def __post_init__(self) -> None:
        given = enumerate(listed(self.reorder_points, "reorder_points"), start=1)
        points = tuple(whole(r, "the reorder point", -MAX_REORDER_POINT, MAX_REORDER_POINT, j) for j, r in given)
        quantities = whole_quantities(self.order_quantities)
        if len(points) != len(quantities):
            raise InputError(f"there are {len(points)} reorder points for {len(quantities)} order quantities")
        object.__setattr__(self, "reorder_points", points)
        object.__setattr__(self, "order_quantities", quantities)


def whole_quantities(quantities: Sequence[int]) -> tuple[int, ...]:
    """Return order quantities as positive whole numbers."""
    given = enumerate(listed(quantities, "order_quantities"), start=1)
    return tuple(whole(q, "the order quantity", 1, MAX_QUANTITY, stage) for stage, q in given)


def installation_reorder_points(policy: Policy) -> tuple[int | None, ...]:
    """For a chain's echelon policy, the reorder points on each stage's own position that place the same orders.

    Stage j has one, r_j − r_{j−1} − q_{j−1}, only if that is a multiple of q_{j−1}: its own position
    moves in such steps (Axsäter and Rosling 1993). Other stages get None. All stages must count in one unit.
    """
    r = policy.reorder_points
    q = policy.order_quantities
    points: list[int | None] = [r[0]]
    for j in range(1, len(r)):
        point = r[j] - r[j - 1] - q[j - 1]
        points.append(point if point % q[j - 1] == 0 else None)
    return tuple(points)


@dataclass(frozen=True)
class Performance(Generic[T]):
    """Long-run averages under a policy: floats from `evaluate`, estimates from `simulate`.

    Costs are per unit of time, and the four parts add up to `cost`.

    Attributes:
        ordering_cost: the fixed costs of the batches, and the costs per order.
        holding_cost: of stock on hand.
        transit_cost: of stock between stages, at the sender's local rate.
        backorder_cost: of the units that customers wait for.
        on_hand: the mean stock of each stage, in its own units.
        backorders: the mean number of units that customers wait for.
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

    def __str__(self) -> str:
        overall = [
            ("cost", f"{self.cost:.4f}"),
            ("  ordering", f"{self.ordering_cost:.4f}"),
            ("  holding", f"{self.holding_cost:.4f}"),
            ("  transit", f"{self.transit_cost:.4f}"),
            ("  backorder", f"{self.backorder_cost:.4f}"),
            ("mean backorders", f"{self.backorders:.4f}"),
            ("fill rate", f"{self.fill_rate:.2%}"),
            ("no stockout", f"{self.no_stockout:.2%}"),
        ]
        by_stage: dict[str, tuple[Sequence, str]] = {
            "stage": (range(1, len(self.on_hand) + 1), "d"),
            "on hand": (self.on_hand, ".2f"),
            "backorders": (self.retailer_backorders, ".4f"),
            "fill rate": (self.retailer_fill_rates, ".2%"),
            "no stockout": (self.retailer_no_stockouts, ".2%"),
        }
        columns = [
            [header, *("" if value is None else format(value, style) for value in values)]
            for header, (values, style) in by_stage.items()
            if values
        ]
        lines = [*aligned(overall, left=["cost"]), *aligned(list(zip(*columns, strict=True)))]
        return "\n".join([*lines, *(f"warning: {warning}" for warning in self.warnings)])
