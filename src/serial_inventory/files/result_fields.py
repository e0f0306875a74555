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
    """

    name: str
    kind: type
    overall: str | None = None
    by_stage: str | None = None
    is_measure: bool = False
    in_rows: bool = True
    is_input: bool = False

    @property
    def half_width(self) -> str:
        """The name of the field for the half-width of its confidence interval."""
        return f"{self.name}_half_width"


RESULT_FIELDS = (
    ResultField("chain", str, "entry.name", in_rows=False),
    ResultField("stage", int, by_stage="stage_numbers", in_rows=False),
    ResultField("name", str, by_stage="entry.stage_names", in_rows=False),
    ResultField("method", str, "solution.label"),
    ResultField("proved", bool, "solution.proved", in_rows=False),
    ResultField("gap", float, "solution.gap", in_rows=False),
    ResultField("nodes", int, "solution.nodes", in_rows=False),
    ResultField("reorder_point", int, by_stage="policy.reorder_points", is_input=True),
    ResultField("order_quantity", int, by_stage="policy.order_quantities", is_input=True),
    ResultField("ordering_rule", str, by_stage="ordering_rules"),
    ResultField("supplied_by", int, by_stage="supplied_by", in_rows=False),
    ResultField("feeds", int, by_stage="feeds", in_rows=False),
    ResultField("installation_reorder_point", int, by_stage="installation_points", in_rows=False),
    ResultField("cost", float, "cost", is_measure=True),
    ResultField("ordering_cost", float, "performance.ordering_cost", is_measure=True),
    ResultField("holding_cost", float, "performance.holding_cost", is_measure=True),
    ResultField("transit_cost", float, "performance.transit_cost", is_measure=True),
    ResultField("total_backorder_cost", float, "performance.backorder_cost", is_measure=True),
    ResultField("on_hand", float, by_stage="performance.on_hand", is_measure=True),
    ResultField("backorders", float, "performance.backorders", "performance.retailer_backorders", is_measure=True),
    ResultField("fill_rate", float, "performance.fill_rate", "performance.retailer_fill_rates", is_measure=True),
    ResultField("no_stockout", float, "performance.no_stockout", "performance.retailer_no_stockouts", is_measure=True),
    ResultField("shortage_price", float, "price"),
    ResultField("former_reorder_point", int, by_stage="former.reorder_points"),
    ResultField("former_order_quantity", int, by_stage="former.order_quantities"),
    ResultField("former_cost", float, "today.cost"),
    ResultField("former_fill_rate", float, "today.fill_rate"),
    ResultField("cost_saved", float, "saving"),
    ResultField("lower_bound", float, "solution.lower_bound"),
    ResultField("echelon_cost", float, "solution.echelon_cost"),
    ResultField("nesting_order", int, "nesting_order", in_rows=False),
    ResultField("note", str, "nesting_note", in_rows=False),
    ResultField("policy_class", str, "solution.policy_class"),
    ResultField("cost_per", str, "cost_per"),
    ResultField("replayed_over", str, "replayed_over"),
    ResultField("demand_model", str, "network.demand_model"),
    ResultField("control", str, "network.control", in_rows=False),
    ResultField("warnings", str, "warnings"),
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
