"""One result as text for a terminal."""

import math
from collections.abc import Iterator
from typing import Any

from ..files.tables import Table
from ..files.text import printable
from ..model.assembly import Assembly
from ..model.chain import Chain
from ..model.distribution import Distribution
from ..model.networks import demand_model, links
from .result import NESTING, Result
from .rows import installation_points


def as_text(result: Result) -> str:
    """A title, a table of the stages, the measures, and notes on how to read them."""
    performance = result.performance
    assert performance
    parts = ("ordering", "holding", "transit", "backorder")
    lines = [
        ": ".join(filter(None, [printable(result.entry.name), result.proof])),
        _stages(result).text(),
        f"cost {_shown(performance.cost, 4)} per {result.period}: "
        + ", ".join(f"{part} {_shown(getattr(performance, part + '_cost'), 4)}" for part in parts),
        f"fill rate {_shown(performance.fill_rate, 2, 100)}%, no stockout {_shown(performance.no_stockout, 2, 100)}%"
        f" of the time, mean backorders {_shown(performance.backorders, 4)}",
        demand_in_words(result),
        *_notes(result),
        *(f"warning: {printable(warning)}" for warning in result.warnings),
    ]
    return "\n".join(filter(None, lines))


def demand_in_words(result: Result) -> str:
    """The model that was used, and its moments."""
    system = result.entry.system
    if isinstance(system, Distribution):
        total = sum(shop.demand.units_per_time for shop in system.shops)
        return f"{demand_model(system)} demand: mean {total:,.6g} per {result.period} at all the retailers together"
    demand = system.demand
    moments = f"mean {demand.units_per_time:,.6g} and deviation {math.sqrt(demand.variance_per_time):,.6g}"
    sizes = f", in orders of mean size {demand.mean_size:,.4g}" if demand.mean_size > 1 else ""
    return f"{demand.name} demand: {moments} per {result.period}{sizes}"


def _stages(result: Result) -> Table:
    system, policy, performance, labels = result.entry.system, result.policy, result.performance, result.labels
    assert performance
    stages = range(system.stages)
    columns = {"stage": [str(j + 1) for j in stages]}
    if any(result.entry.stage_names):
        columns["name"] = result.entry.stage_names
    supplies = {j: "the retailers" if isinstance(system, Distribution) else labels[to] for j, to in links(system)}
    columns["supplies"] = [supplies.get(j, "the customer") for j in stages]
    text_columns = len(columns)
    columns["order quantity"] = list(map(str, policy.order_quantities))
    columns[f"{system.control} reorder point"] = list(map(str, policy.reorder_points))
    if isinstance(system, Chain) and system.control == "echelon":
        columns["installation reorder point"] = [str(x).lower() for x in installation_points(result)]
    columns["on hand"] = [_shown(x, 2) for x in performance.on_hand]
    if isinstance(system, Distribution):
        columns["backorders"] = [_shown(x, 4) for x in performance.retailer_backorders]
        columns["fill rate (%)"] = [_shown(x, 2, 100) for x in performance.retailer_fill_rates]
    return Table(list(columns), list(zip(*columns.values(), strict=True)), text_columns=text_columns)


def _notes(result: Result) -> Iterator[str]:
    system, solution = result.entry.system, result.solution
    if result.simulated:
        yield "Simulated; ± gives 95% confidence intervals."
    if solution and (echelon := solution.echelon_cost) is not None:
        excess = 100 * (solution.cost / echelon - 1) if echelon else 0.0
        yield f"{excess:.2f}% above echelon control, at {echelon:.4f}: that is the value of sharing demand data."
    if system.control == "local":
        yield "A local reorder point applies to the stage's own stock on hand and on order, less what it owes."
    elif isinstance(system, Assembly):
        yield NESTING
        yield "That order here: " + ", ".join(printable(result.labels[item]) for item in system.order)
    elif None in installation_points(result):
        yield "none: no rule on that stage's own stock places the same orders; for such rules, give --control local."


def _shown(value: Any, digits: int, scale: int = 1) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{scale * value:.{digits}f}"
    return f"{_shown(value.mean, digits, scale)} ± {_shown(value.half_width, digits, scale)}"
