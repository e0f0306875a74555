"""The fields of the input. Chain files, studies and the config's schema all take them from `Stage`."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, get_type_hints

OrderSizes = tuple[tuple[Any, float], ...]  # each size and its probability


@dataclass(frozen=True)
class Field:
    """What a field holds, and where it may be given."""

    kind: Literal["number", "text", "sizes"] = "number"
    positive: bool = False  # a number that may not be 0
    chain_wide: bool = False  # one value holds for all stages; in a distribution network, each retailer has its own
    in_studies: bool = True  # a grid, a sweep or a sample may set it
    measure: Literal["money", "share"] | None = None  # which sign a number may carry: a currency's, or percent
    time: float = 0  # the power of time in its unit: 1 for a duration, −1 for a rate
    whole: bool = False
    aliases: tuple[str, ...] = ()


class Stage(NamedTuple):
    """One row of a chain file, or one stage of a study's case. None stands for a blank.

    The last field varies fastest in a study's grid, so the order must not change: it numbers the cases.
    """

    name: Annotated[str | None, Field("text", in_studies=False)] = None
    feeds: Annotated[str | int | None, Field("text", in_studies=False)] = None
    supplied_by: Annotated[str | int | None, Field("text", in_studies=False)] = None
    demand_rate: Annotated[float | None, Field(positive=True, chain_wide=True, time=-1)] = None
    mean_order_size: Annotated[float | None, Field(positive=True, chain_wide=True)] = None
    order_sizes: Annotated[OrderSizes | None, Field("sizes", chain_wide=True)] = None
    demand_mean: Annotated[float | None, Field(positive=True, chain_wide=True, time=-1, aliases=("mean_demand",))] = (
        None
    )
    demand_sd: Annotated[float | None, Field(chain_wide=True, time=-0.5, aliases=("demand_std", "demand_stdev"))] = None
    demand_distribution: Annotated[str | None, Field("text", chain_wide=True)] = None
    echelon_holding_cost: Annotated[float | None, Field(measure="money", time=-1)] = None
    local_holding_cost: Annotated[float | None, Field(measure="money", time=-1)] = None
    unit_cost: Annotated[float | None, Field(measure="money")] = None
    carrying_rate: Annotated[float | None, Field(positive=True, chain_wide=True, measure="share", time=-1)] = None
    lead_time: Annotated[float | None, Field(time=1)] = None
    fixed_cost: Annotated[float | None, Field(measure="money")] = None
    backorder_cost: Annotated[float | None, Field(positive=True, chain_wide=True, measure="money", time=-1)] = None
    quantity_per: Annotated[float | None, Field(positive=True, whole=True)] = None
    min_quantity: Annotated[float | None, Field(whole=True, aliases=("moq", "minimum_order_quantity"))] = None
    max_quantity: Annotated[float | None, Field(whole=True)] = None
    quantity_multiple: Annotated[float | None, Field(whole=True, aliases=("pack_size",))] = None
    target_fill_rate: Annotated[float | None, Field(positive=True, chain_wide=True, measure="share")] = None
    target_no_stockout: Annotated[float | None, Field(positive=True, chain_wide=True, measure="share")] = None
    control: Annotated[str | None, Field("text", chain_wide=True)] = None
    reorder_point: Annotated[float | None, Field(in_studies=False)] = None
    order_quantity: Annotated[float | None, Field(in_studies=False)] = None


FIELDS: dict[str, Field] = {
    name: hint.__metadata__[0] for name, hint in get_type_hints(Stage, include_extras=True).items()
}
POLICY = ("reorder_point", "order_quantity")
TARGETS = ("target_fill_rate", "target_no_stockout")
DEMAND = ("demand_rate", "mean_order_size", "order_sizes", "demand_mean", "demand_sd")  # how much is asked for
# Each lot rule's field, and the list that holds it in a network.
LOT_RULES = {
    "min_quantity": "min_quantities",
    "max_quantity": "max_quantities",
    "quantity_multiple": "quantity_multiples",
}
# Every chain needs one field from each of these groups.
REQUIRED = (
    ("demand_rate", "demand_mean"),
    ("backorder_cost", *TARGETS),
    ("lead_time",),
    ("fixed_cost",),
    ("echelon_holding_cost", "local_holding_cost", "unit_cost"),
)
