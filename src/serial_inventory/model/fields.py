"""The fields of the input. Chain files, studies and the config's schema all take them from `Stage`."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, Literal, NamedTuple, get_type_hints

OrderSizes = tuple[tuple[Any, float], ...]  # each size and its probability


@dataclass(frozen=True)
class Field:
    """What a field of the input holds, and where it may be given.

    Attributes:
        meaning: for the manual's reference.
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

    meaning: str
    _: KW_ONLY
    kind: Literal["number", "text", "sizes"] = "number"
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

    name: Annotated[str | None, Field("the stage's name", kind="text", in_studies=False)] = None
    feeds: Annotated[
        str | int | None,
        Field("in an assembly, the name or number of the item that it goes into", kind="text", in_studies=False),
    ] = None
    supplied_by: Annotated[
        str | int | None, Field("a retailer's warehouse, by name or number", kind="text", in_studies=False)
    ] = None
    demand_rate: Annotated[
        float | None, Field("customers' orders per unit of time", positive=True, chain_wide=True, time=-1)
    ] = None
    mean_order_size: Annotated[
        float | None, Field("the mean of geometric order sizes", positive=True, chain_wide=True)
    ] = None
    order_sizes: Annotated[
        OrderSizes | None, Field("sizes and probabilities, as in `1:0.7 5:0.3`", kind="sizes", chain_wide=True)
    ] = None
    demand_mean: Annotated[
        float | None,
        Field("units per unit of time", positive=True, chain_wide=True, time=-1, aliases=("mean_demand",)),
    ] = None
    demand_sd: Annotated[
        float | None,
        Field("their standard deviation", chain_wide=True, time=-0.5, aliases=("demand_std", "demand_stdev")),
    ] = None
    demand_distribution: Annotated[
        str | None,
        Field("`poisson`, `compound-poisson`, `negative-binomial` or `normal`", kind="text", chain_wide=True),
    ] = None
    echelon_holding_cost: Annotated[
        float | None,
        Field(
            "the part of the holding cost that this stage adds",
            plural="echelon_holding_costs",
            measure="money",
            time=-1,
        ),
    ] = None
    local_holding_cost: Annotated[
        float | None,
        Field(
            "the full cost of holding a unit here, per unit of time",
            plural="local_holding_costs",
            measure="money",
            time=-1,
        ),
    ] = None
    unit_cost: Annotated[float | None, Field("a unit's full value here", plural="unit_costs", measure="money")] = None
    carrying_rate: Annotated[
        float | None,
        Field(
            "the share of that value which holding costs, as `25%` or `0.25`",
            positive=True,
            chain_wide=True,
            measure="share",
            time=-1,
        ),
    ] = None
    lead_time: Annotated[
        float | None, Field("from the stage's supplier; 0 is allowed", plural="lead_times", time=1)
    ] = None
    fixed_cost: Annotated[float | None, Field("for each batch", plural="fixed_costs", measure="money")] = None
    backorder_cost: Annotated[
        float | None, Field("per unit short and unit of time", positive=True, chain_wide=True, measure="money", time=-1)
    ] = None
    quantity_per: Annotated[
        float | None,
        Field(
            "how many go into one of the item it supplies; the row is in its own units",
            plural="quantities_per",
            noun="quantity per unit",
            optional=True,
            blank=1,
            positive=True,
            whole=True,
        ),
    ] = None
    min_quantity: Annotated[
        float | None,
        Field(
            "the least that a batch may be",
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
        Field(
            "the most that a batch may be", plural="max_quantities", noun="maximum quantity", optional=True, whole=True
        ),
    ] = None
    quantity_multiple: Annotated[
        float | None,
        Field(
            "a batch is a multiple of this",
            plural="quantity_multiples",
            noun="quantity's multiple",
            optional=True,
            blank=1,
            whole=True,
            aliases=("pack_size",),
        ),
    ] = None
    target_fill_rate: Annotated[
        float | None,
        Field(
            "the share of units to serve at once; a number above 1 is in percent",
            positive=True,
            chain_wide=True,
            measure="share",
        ),
    ] = None
    target_no_stockout: Annotated[
        float | None,
        Field(
            "the share of time with no customer waiting; a number above 1 is in percent",
            positive=True,
            chain_wide=True,
            measure="share",
        ),
    ] = None
    review_period: Annotated[
        float | None,
        Field(
            "the time between its orders",
            plural="review_periods",
            optional=True,
            blank=0,
            time=1,
            aliases=("review_interval",),
        ),
    ] = None
    lead_time_sd: Annotated[
        float | None,
        Field(
            "the deviation of a random lead time",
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
        Field(
            "once for an order, however many batches it holds",
            plural="costs_per_order",
            optional=True,
            blank=0,
            measure="money",
        ),
    ] = None
    control: Annotated[str | None, Field("`echelon`, the default, or `local`", kind="text", chain_wide=True)] = None
    reorder_point: Annotated[
        float | None,
        Field(
            "today's, or the one to evaluate. All commands but `solve` also know `Reorder Level`.",
            plural="reorder_points",
            in_studies=False,
        ),
    ] = None
    order_quantity: Annotated[
        float | None, Field("likewise, with `Reorder Qty`", plural="order_quantities", in_studies=False)
    ] = None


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
