"""The fields of the input. Chain files, studies and the config's schema all take them from `Stage`."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, Literal, NamedTuple, get_type_hints

OrderSizes = tuple[tuple[Any, float], ...]  # each size and its probability


@dataclass(frozen=True)
class Field:
    """What a field of the input holds, and where it may be given.

    Attributes:
        kind: of its values.
        plural: the name of the list with its value at each stage, in a network and in a study's stored cases.
        noun: what messages call one value; by default, the field's name.
        optional: whether a network may leave the list out, or have None in it.
        blank: the value for which None stands in such a list.
        positive: whether a study must keep it above 0.
        whole: whether it is a whole number.
        chain_wide: whether one value holds for all stages. In a distribution network, each retailer has its own.
        in_studies: whether a grid, a sweep or a sample may set it.
        measure: which sign a number may carry in a file: a currency's, or percent.
        time: the power of time in its unit: 1 for a duration, −1 for a rate.
        aliases: other headers that a chain file may use.
    """

    kind: Literal["number", "text", "sizes"] = "number"
    _: KW_ONLY
    plural: str = ""
    noun: str = ""
    optional: bool = False
    blank: int | None = None
    positive: bool = False
    whole: bool = False
    chain_wide: bool = False
    in_studies: bool = True
    measure: Literal["money", "share"] | None = None
    time: float = 0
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
    demand_mean: Annotated[
        float | None,
        Field(positive=True, chain_wide=True, time=-1, aliases=("mean_demand",)),
    ] = None
    demand_sd: Annotated[float | None, Field(chain_wide=True, time=-0.5, aliases=("demand_std", "demand_stdev"))] = None
    demand_distribution: Annotated[str | None, Field("text", chain_wide=True)] = None
    echelon_holding_cost: Annotated[float | None, Field(plural="echelon_holding_costs", measure="money", time=-1)] = (
        None
    )
    local_holding_cost: Annotated[float | None, Field(plural="local_holding_costs", measure="money", time=-1)] = None
    unit_cost: Annotated[float | None, Field(plural="unit_costs", measure="money")] = None
    carrying_rate: Annotated[float | None, Field(positive=True, chain_wide=True, measure="share", time=-1)] = None
    lead_time: Annotated[float | None, Field(plural="lead_times", time=1)] = None
    fixed_cost: Annotated[float | None, Field(plural="fixed_costs", measure="money")] = None
    backorder_cost: Annotated[float | None, Field(positive=True, chain_wide=True, measure="money", time=-1)] = None
    quantity_per: Annotated[
        float | None,
        Field(plural="quantities_per", noun="quantity per unit", optional=True, blank=1, positive=True, whole=True),
    ] = None
    min_quantity: Annotated[
        float | None,
        Field(
            plural="min_quantities",
            noun="minimum quantity",
            optional=True,
            blank=1,
            whole=True,
            aliases=("moq", "minimum_order_quantity"),
        ),
    ] = None
    max_quantity: Annotated[
        float | None,
        Field(plural="max_quantities", noun="maximum quantity", optional=True, whole=True),
    ] = None
    quantity_multiple: Annotated[
        float | None,
        Field(
            plural="quantity_multiples",
            noun="quantity's multiple",
            optional=True,
            blank=1,
            whole=True,
            aliases=("pack_size",),
        ),
    ] = None
    target_fill_rate: Annotated[float | None, Field(positive=True, chain_wide=True, measure="share")] = None
    target_no_stockout: Annotated[float | None, Field(positive=True, chain_wide=True, measure="share")] = None
    review_period: Annotated[
        float | None,
        Field(plural="review_periods", optional=True, blank=0, time=1, aliases=("review_interval",)),
    ] = None
    lead_time_sd: Annotated[
        float | None,
        Field(
            plural="lead_time_sds",
            noun="lead time's deviation",
            optional=True,
            blank=0,
            time=1,
            aliases=("lead_time_std", "lead_time_stdev"),
        ),
    ] = None
    cost_per_order: Annotated[
        float | None,
        Field(plural="costs_per_order", optional=True, blank=0, measure="money"),
    ] = None
    control: Annotated[str | None, Field("text", chain_wide=True)] = None
    reorder_point: Annotated[float | None, Field(plural="reorder_points", in_studies=False)] = None
    order_quantity: Annotated[float | None, Field(plural="order_quantities", in_studies=False)] = None


FIELDS: dict[str, Field] = {
    name: hint.__metadata__[0] for name, hint in get_type_hints(Stage, include_extras=True).items()
}
POLICY = ("reorder_point", "order_quantity")
TARGETS = ("target_fill_rate", "target_no_stockout")
DEMAND = ("demand_rate", "mean_order_size", "order_sizes", "demand_mean", "demand_sd")  # how much is asked for
# Every chain needs one field from each of these groups.
REQUIRED = (
    ("demand_rate", "demand_mean"),
    ("backorder_cost", *TARGETS),
    ("lead_time",),
    ("fixed_cost", "cost_per_order"),
    ("echelon_holding_cost", "local_holding_cost", "unit_cost"),
)
