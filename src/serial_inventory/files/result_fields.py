"""The fields of a result, in the order of the output's columns. CSV, xlsx, JSON and DataFrames all take them from here.

It is the counterpart of `Stage`, which lists the fields of the input.
"""

from typing import NamedTuple


class ResultField(NamedTuple):
    """One column of the output, or one key in JSON. It is left out where a result has no value for it.

    Attributes:
        kind: the plain Python type of each value.
        overall: where the value for the whole network is, as a path of attributes from a `catalogue.result.Result`.
        by_stage: likewise, where the list with a value for each stage is. If a result has both, a row shows this one.
        is_measure: whether a simulation estimates it, and so adds `<name>_half_width`.
        in_rows: whether tables have it, and not only JSON.
        is_input: whether it is a field of the input too. A table then gains it only when it has been solved for.
        meaning: for the manual's reference. A field without one shares that of the next.
    """

    name: str
    kind: type
    overall: str | None = None
    by_stage: str | None = None
    is_measure: bool = False
    in_rows: bool = True
    is_input: bool = False
    meaning: str = ""

    @property
    def half_width(self) -> str:
        """The name of the field for the half-width of its confidence interval."""
        return f"{self.name}_half_width"


RESULT_FIELDS = (
    ResultField("chain", str, "entry.name", in_rows=False),
    ResultField("stage", int, by_stage="stage_numbers", in_rows=False),
    ResultField("name", str, by_stage="entry.stage_names", in_rows=False, meaning="as in the input"),
    ResultField(
        "method",
        str,
        "solution.label",
        meaning="`optimal` only with a proof, and otherwise `best-found` or the heuristic",
    ),
    ResultField("proved", bool, "solution.proved", in_rows=False),
    ResultField("gap", float, "solution.gap", in_rows=False),
    ResultField(
        "nodes",
        int,
        "solution.nodes",
        in_rows=False,
        meaning="whether it is proved; the share that could be saved at most; the search's work",
    ),
    ResultField("reorder_point", int, by_stage="policy.reorder_points", is_input=True),
    ResultField("order_quantity", int, by_stage="policy.order_quantities", is_input=True, meaning="the policy"),
    ResultField(
        "ordering_rule", str, by_stage="ordering_rules", meaning="the same in words, with reviews or random lead times"
    ),
    ResultField("supplied_by", int, by_stage="supplied_by", in_rows=False),
    ResultField("feeds", int, by_stage="feeds", in_rows=False, meaning="the links, by stage number"),
    ResultField(
        "installation_reorder_point",
        int,
        by_stage="installation_points",
        in_rows=False,
        meaning="the point on a stage's own stock that places the same orders, where there is one",
    ),
    ResultField("cost", float, "cost", is_measure=True, meaning="per unit of time, and the sum of the next four"),
    ResultField("ordering_cost", float, "performance.ordering_cost", is_measure=True, meaning="of batches and orders"),
    ResultField("holding_cost", float, "performance.holding_cost", is_measure=True, meaning="of stock on hand"),
    ResultField("transit_cost", float, "performance.transit_cost", is_measure=True, meaning="of stock between stages"),
    ResultField(
        "total_backorder_cost", float, "performance.backorder_cost", is_measure=True, meaning="of customers' waiting"
    ),
    ResultField(
        "on_hand", float, by_stage="performance.on_hand", is_measure=True, meaning="the mean stock on the stage's shelf"
    ),
    ResultField(
        "backorders",
        float,
        "performance.backorders",
        "performance.retailer_backorders",
        is_measure=True,
        meaning="the mean units that customers wait for; this and the next two are each retailer's own",
    ),
    ResultField(
        "fill_rate",
        float,
        "performance.fill_rate",
        "performance.retailer_fill_rates",
        is_measure=True,
        meaning="the share of units served at once; an order may be filled in part",
    ),
    ResultField(
        "no_stockout",
        float,
        "performance.no_stockout",
        "performance.retailer_no_stockouts",
        is_measure=True,
        meaning="the share of time with no customer waiting",
    ),
    ResultField("shortage_price", float, "price", meaning="the price that meets a catalogue's target"),
    ResultField("former_reorder_point", int, by_stage="former.reorder_points"),
    ResultField("former_order_quantity", int, by_stage="former.order_quantities"),
    ResultField("former_cost", float, "today.cost"),
    ResultField("former_fill_rate", float, "today.fill_rate"),
    ResultField(
        "cost_saved", float, "saving", meaning="with a history: the file's own policy on the new demand, and the saving"
    ),
    ResultField("lower_bound", float, "solution.lower_bound", meaning="no policy of the `policy_class` costs less"),
    ResultField(
        "echelon_cost", float, "solution.echelon_cost", meaning="of a local chain, were it under echelon control"
    ),
    ResultField("nesting_order", int, "nesting_order", in_rows=False),
    ResultField("note", str, "nesting_note", in_rows=False, meaning="an assembly's order of total lead times"),
    ResultField("policy_class", str, "solution.policy_class", meaning="the policies among which the method chose"),
    ResultField("cost_per", str, "entry.cost_per", meaning="`year`, if the file has units of time"),
    ResultField("replayed_over", str, "replayed_over", meaning="the periods of a replay"),
    ResultField("demand_model", str, "network.demand_model"),
    ResultField("control", str, "network.control", in_rows=False, meaning="those that were used"),
    ResultField("warnings", str, "warnings", meaning="all that concern the chain"),
)

MEASURES = tuple(field.name for field in RESULT_FIELDS if field.is_measure)


def _column_names(*, with_inputs: bool) -> tuple[str, ...]:
    names = []
    for field in RESULT_FIELDS:
        if field.in_rows and (with_inputs or not field.is_input):
            names.append(field.name)
            if field.is_measure:
                names.append(field.half_width)
    return tuple(names)


COLUMNS = _column_names(with_inputs=True)  # all that a command may add to a table, in order
RESULTS = _column_names(with_inputs=False)  # those that are never read as input
