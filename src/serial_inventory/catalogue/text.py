"""One result as text for a terminal."""

import math
from collections.abc import Iterator

from ..files.tables import Table
from ..files.text import printable
from ..model.policy import Performance
from ..simulation.estimates import Estimate
from .notes import nesting_notes, timing_notes
from .result import Result


def as_text(result: Result) -> str:
    """A title, a table of the stages, the measures, and notes on how to read them."""
    measures = result.performance
    assert measures
    title = ": ".join(filter(None, [printable(result.entry.name), result.proof]))
    parts = (
        f"ordering {_number(measures.ordering_cost, 4)}, holding {_number(measures.holding_cost, 4)}, "
        f"transit {_number(measures.transit_cost, 4)}, backorder {_number(measures.backorder_cost, 4)}"
    )
    service = (
        f"fill rate {_percent(measures.fill_rate)}%, no stockout {_percent(measures.no_stockout)}% of the time, "
        f"mean backorders {_number(measures.backorders, 4)}"
    )
    lines = [
        title,
        _table_of_stages(result, measures).text(),
        *map(printable, result.ordering_rules or ()),
        f"cost {_number(measures.cost, 4)} per {result.period}: {parts}",
        service,
        f"Replayed on the sales of the {result.replayed_over}." if result.is_replay else demand_in_words(result),
        *map(printable, _notes(result)),
        *(f"warning: {printable(warning)}" for warning in result.warnings),
    ]
    return "\n".join(filter(None, lines))


def demand_in_words(result: Result) -> str:
    """The model that was used, and its moments."""
    network = result.network
    demands = [customers.demand for customers in network.customers.values()]
    start = f"{network.demand_model} demand: mean {sum(demand.units_per_time for demand in demands):,.6g}"
    if network.warehouse is not None:
        return f"{start} per {result.period} at all the retailers together"
    (demand,) = demands
    words = f"{start} and deviation {math.sqrt(demand.variance_per_time):,.6g} per {result.period}"
    if demand.mean_size > 1:
        words += f", in orders of mean size {demand.mean_size:,.4g}"
    return words


def _table_of_stages(result: Result, measures: Performance) -> Table:
    """Whom each stage supplies, its part of the policy, and its stock."""
    network = result.network
    words = {"stage": list(map(str, result.stage_numbers))}
    if any(result.entry.stage_names):
        words["name"] = result.entry.stage_names
    words["supplies"] = ["the customer"] * network.stages
    labels = result.labels
    for supplier, receiver in network.edges:
        words["supplies"][supplier] = "the retailers" if network.warehouse is not None else labels[receiver]

    numbers = {
        "order quantity": list(map(str, result.policy.order_quantities)),
        f"{network.control} reorder point": list(map(str, result.policy.reorder_points)),
    }
    if network.control == "echelon" and result.installation_points:
        numbers["installation reorder point"] = ["none" if x is None else str(x) for x in result.installation_points]
    numbers["on hand"] = [_number(x, 2) for x in measures.on_hand]
    if network.warehouse is not None:
        numbers["backorders"] = [_number(x, 4) for x in measures.retailer_backorders]
        numbers["fill rate (%)"] = [_percent(x) for x in measures.retailer_fill_rates]
    columns = words | numbers
    return Table(list(columns), list(zip(*columns.values(), strict=True)), text_columns=len(words))


def _notes(result: Result) -> Iterator[str]:
    """Lines that say how to read the numbers."""
    solution = result.solution
    if result.simulated:
        yield "Simulated; ± gives 95% confidence intervals, which more --customers would narrow."
    if solution and solution.echelon_cost is not None:
        echelon = solution.echelon_cost
        excess = 100 * (solution.cost / echelon - 1) if echelon else 0.0
        yield f"{excess:.2f}% above echelon control, at {echelon:.4f}: that is the value of sharing demand data."
    if result.ordering_rules and result.network.control == "echelon" and result.network.stages > 1:
        yield "A position is a stage's stock on hand and on order, plus all stock downstream, less backorders."
    yield from timing_notes(result)
    if result.network.control == "local":
        yield "A local reorder point applies to the stage's own stock on hand and on order, less what it owes."
    yield from nesting_notes(result, with_rules=bool(result.ordering_rules))
    if None in (result.installation_points or ()):
        yield "none: no rule on that stage's own stock places the same orders; for such rules, give --control local."


def _number(value: float | Estimate | None, decimals: int, factor: int = 1) -> str:
    """A measure times `factor`, with its interval if it has one. None is blank."""
    if value is None:
        return ""
    if isinstance(value, Estimate):
        return f"{factor * value.mean:.{decimals}f} ± {factor * value.half_width:.{decimals}f}"
    return f"{factor * value:.{decimals}f}"


def _percent(share: float | Estimate | None) -> str:
    """A share in percent, without the sign."""
    return _number(share, 2, factor=100)
