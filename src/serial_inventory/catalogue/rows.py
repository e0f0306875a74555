"""Results as data: the columns that follow the input's, and a record for JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..files import columns
from ..files.columns import Column
from ..model.assembly import Assembly
from ..model.distribution import Distribution
from ..model.fields import POLICY
from ..model.networks import demand_model
from ..model.policy import installation_reorder_points
from .result import NESTING, Result

Piece = tuple[list[list[Any]], dict[str, Any]]  # a chain's input cells, and its results by column
_MEASURED = [name + ending for name in columns.MEASURES for ending in ("", "_half_width")]
_ABOUT = ("lower_bound", "echelon_cost", "policy_class", "cost_per", "demand_model", "warnings")
_OF_RETAILERS = {
    "backorders": "retailer_backorders",
    "fill_rate": "retailer_fill_rates",
    "no_stockout": "retailer_no_stockouts",
}


def piece(result: Result) -> Piece:
    """All that `joined` needs of a result. A list or a tuple has a value for each stage."""
    added = _overall(result) | _by_stage(result) | _about(result) | {"warnings": "; ".join(result.warnings)}
    if result.solution:
        added |= dict(zip(POLICY, (result.policy.reorder_points, result.policy.order_quantities), strict=True))
    return result.entry.cells, added


def joined(header: Sequence[Column], pieces: Sequence[Piece]) -> tuple[list[str], Iterator[list]]:
    """A header and one row per stage: the input's columns, less any results of an earlier run, and then this run's."""
    added = [name for name in ("method", *POLICY, *_MEASURED, *_ABOUT) if any(name in values for _, values in pieces)]
    stale = {*added, *columns.RESULTS} - ({"method"} - set(added))
    kept = [i for i, column in enumerate(header) if column.name not in stale]

    def rows() -> Iterator[list]:
        for stages, values in pieces:
            results = [values.get(name) for name in added]
            for j, cells in enumerate(stages):
                yield [cells[i] for i in kept] + [x[j] if isinstance(x, list | tuple) else x for x in results]

    return [header[i].header for i in kept] + added, rows()


def record(result: Result) -> dict[str, Any]:
    """One chain, with a list of its stages."""
    system, policy = result.entry.system, result.policy
    found: dict[str, Any] = {"chain": result.entry.name}
    if solution := result.solution:
        found |= {"method": result.method, "proved": solution.proved, "gap": solution.gap, "nodes": solution.nodes}
    found |= _overall(result)
    lists: dict[str, Sequence] = {"stage": range(1, system.stages + 1), "name": result.entry.stage_names}
    lists |= {"reorder_point": policy.reorder_points, "order_quantity": policy.order_quantities}
    if isinstance(system, Distribution):
        lists["supplied_by"] = system.supplied_by
    elif isinstance(system, Assembly):
        lists["feeds"] = [receiver + 1 or None for receiver in system.receivers]
        if system.control == "echelon":
            found |= {"nesting_order": [item + 1 for item in system.order], "note": NESTING}
    else:
        lists["installation_reorder_point"] = installation_points(result)
    lists |= _by_stage(result)
    stages = [dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]
    return found | _about(result) | {"control": system.control, "warnings": result.warnings, "stages": stages}


def installation_points(result: Result) -> list[int | None]:
    """For a chain, the reorder points on each stage's own stock that place the same orders, where there are any."""
    system = result.entry.system
    if isinstance(system, Distribution) or system.control == "local":
        return list(result.policy.reorder_points)
    points = installation_reorder_points(system.to_end_items(result.policy))
    return [point and point * units for point, units in zip(points, system.units, strict=True)]


def _overall(result: Result) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name in (name for name in columns.MEASURES if result.performance and name != "on_hand"):
        value = getattr(result.performance, name.removeprefix("total_"))
        found |= {name: value.mean, f"{name}_half_width": value.half_width} if result.simulated else {name: value}
    if result.solution:
        found |= {"cost": result.solution.cost, "lower_bound": result.solution.lower_bound}
    return found


def _by_stage(result: Result) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, attribute in {"on_hand": "on_hand", **_OF_RETAILERS}.items():
        values = getattr(result.performance, attribute, ())
        if values and result.simulated:
            found[name] = [x and x.mean for x in values]
            found[f"{name}_half_width"] = [x and x.half_width for x in values]
        elif values:
            found[name] = values
    return found


def _about(result: Result) -> dict[str, Any]:
    about: dict[str, Any] = {"demand_model": demand_model(result.entry.system)}
    if result.solution:
        about |= {"method": result.method, "policy_class": result.solution.policy_class}
        if result.solution.echelon_cost is not None:
            about["echelon_cost"] = result.solution.echelon_cost
    return about | ({"cost_per": "year"} if result.entry.per_year else {})
