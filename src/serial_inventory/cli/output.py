"""The commands' results as a terminal table, CSV, xlsx or JSON."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from ..files import columns
from ..files.atomic import write_text
from ..files.chain_file import Entry
from ..files.columns import Column
from ..files.records import csv_text, write_xlsx
from ..files.tables import Table
from ..files.text import printable
from ..model.assembly import Assembly
from ..model.demand import Demand, Normal
from ..model.fields import POLICY
from ..model.policy import Performance, Policy, installation_reorder_points
from ..model.system import System

if TYPE_CHECKING:
    from ..solvers.methods import Solution

UNPROVED = "best-found"  # stands for "optimal" when the gap is not closed
_MEASURED = [name + ending for name in columns.MEASURES for ending in ("", "_half_width")]
_ADDED = (
    "method",
    *POLICY,
    *_MEASURED,
    "lower_bound",
    "echelon_cost",
    "policy_class",
    "cost_per",
    "demand_model",
    "warnings",
)
STAND_IN = "in the simulation, normal demand is a stream of single units that is never negative"
NESTING = "In an assembly under echelon control, quantities are nested in order of total lead time."


class Result(NamedTuple):
    """What a command found for one chain."""

    entry: Entry
    policy: Policy
    solution: "Solution | None"
    performance: Performance | None

    @property
    def simulated(self) -> bool:
        """Whether the measures are estimates with intervals."""
        return self.performance is not None and not isinstance(self.performance.cost, float)

    @property
    def warnings(self) -> list[str]:
        """All that a reader should know before trusting it."""
        found = [*self.entry.warnings, *self.entry.system.warnings]
        if self.simulated and isinstance(self.entry.system.demand, Normal):
            found.append(STAND_IN)
        if self.solution and (local := self.solution.local_cost) and local < self.solution.cost * (1 - 1e-6):
            saving = f"{local:.4f}, which is {100 * (1 - local / self.solution.cost):.3g}% less"
            found.append(f"nesting by lead time is dear here: with --control local the cost is {saving}")
        if not self.solution:
            found += _broken_rules(self.entry.system, self.policy, None if self.simulated else self.performance)
        return [*found, proof(self)] if self.solution and self.solution.stopped else found

    @property
    def method(self) -> str | None:
        """The method's name, but "optimal" only when proved."""
        if self.solution is None:
            return None
        return UNPROVED if self.solution.method == "optimal" and not self.solution.proved else self.solution.method


def _broken_rules(system: System, policy: Policy, exact: Performance[float] | None) -> list[str]:
    """How a given policy falls short of what the file asks."""
    found = []
    if not system.allows(policy.order_quantities):
        found.append("the order quantities break the lot rules")
    if exact and exact.fill_rate < (system.target_fill_rate or 0):
        found.append("the policy misses target_fill_rate")
    if exact and exact.no_stockout < (system.target_no_stockout or 0):
        found.append("the policy misses target_no_stockout")
    return found


class Writer:
    """Collects results in any order, each in the form that it will have, and writes them in the file's order."""

    def __init__(self, header: list[Column], options: Namespace) -> None:
        self._format, self._columns = options.format, header
        self._pieces: dict[int, Any] = {}

    def __len__(self) -> int:
        return len(self._pieces)

    def add(self, place: int, result: Result) -> None:
        """Take the result for the chain at this place in the file."""
        if self._format == "json":
            self._pieces[place] = json.dumps(_record(result))
        elif self._format == "table":
            self._pieces[place] = _page(result)
        else:
            self._pieces[place] = result.entry.cells, _added(result)

    def _table(self, pieces: list[tuple[list, dict[str, Any]]]) -> tuple[list[str], Iterator[list]]:
        """The input's columns, less any results of an earlier run, and then this run's."""
        added = [name for name in _ADDED if any(name in values for _, values in pieces)]
        stale = {*added, *columns.RESULTS} - ({"method"} - set(added))
        kept = [i for i, column in enumerate(self._columns) if column.name not in stale]

        def rows() -> Iterator[list]:
            for stages, values in pieces:
                results = [values.get(name) for name in added]
                for j, cells in enumerate(stages):
                    yield [cells[i] for i in kept] + [x[j] if isinstance(x, list | tuple) else x for x in results]

        return [self._columns[i].header for i in kept] + added, rows()

    def write(self, path: str | None) -> None:
        """Write to the file or to standard output. With no result at all, nothing is touched."""
        pieces = [self._pieces[place] for place in sorted(self._pieces)]
        if not pieces:
            return
        if self._format == "xlsx" and path:
            write_xlsx(path, *self._table(pieces))
            return
        if self._format == "csv":
            delimiter = "\t" if str(path).lower().endswith(".tsv") else ","
            text = csv_text(*self._table(pieces), delimiter)
            if path and not text.isascii():
                text = "\ufeff" + text  # without the mark, Excel garbles names
        elif self._format == "json":
            text = "[\n" + ",\n".join(pieces) + "\n]\n"
        else:
            text = "\n\n".join(pieces) + "\n"
        if path:
            write_text(path, text)
            return
        data = memoryview(text.encode(sys.stdout.encoding if self._format == "table" else "utf-8", "replace"))
        while data:
            data = data[sys.stdout.buffer.write(data) :]
        sys.stdout.buffer.flush()


def policy_class(system: System) -> str:
    """The policies among which a result is best."""
    name = f"{system.control} (r, nq) policies"
    if system.has_branches and system.control == "echelon":
        name += " nested by total lead time"
    kept = ["keep the lot rules"] * system.has_lot_rules + ["meet the target"] * system.has_target
    return f"{name} that {' and '.join(kept)}" if kept else name


def proof(result: Result) -> str:
    """Say plainly what is known about the policy's optimality."""
    solution = result.solution
    assert solution
    if solution.proved:
        return f"proved optimal among {policy_class(result.entry.system)}"
    within = f"of the {policy_class(result.entry.system)}, none is more than {math.ceil(1e6 * solution.gap) / 1e4:g}% cheaper"
    if solution.stopped:
        return (
            f"NOT proved optimal, as a limit stopped the search; {within}. Raise --time-limit or --max-nodes to go on"
        )
    return f"{result.method}, not proved optimal; {within}"


def _measures(result: Result) -> dict[str, Any]:
    """The result's values by output column; `on_hand` has one per stage."""
    found: dict[str, Any] = {}
    for name in columns.MEASURES if result.performance else ():
        value = getattr(result.performance, name.removeprefix("total_"))
        if not result.simulated:
            found[name] = value
        elif name == "on_hand":
            found[name], found[f"{name}_half_width"] = [x.mean for x in value], [x.half_width for x in value]
        else:
            found[name], found[f"{name}_half_width"] = value.mean, value.half_width
    return found | (
        {"cost": result.solution.cost, "lower_bound": result.solution.lower_bound} if result.solution else {}
    )


def _added(result: Result) -> dict[str, Any]:
    """The columns that follow the input's."""
    added = _measures(result) | _about(result) | {"warnings": "; ".join(result.warnings)}
    if result.solution:
        added |= dict(zip(POLICY, (result.policy.reorder_points, result.policy.order_quantities), strict=True))
    return added


def _about(result: Result) -> dict[str, Any]:
    about: dict[str, Any] = {"demand_model": result.entry.system.demand.name}
    if result.solution:
        about |= {"method": result.method, "policy_class": policy_class(result.entry.system)}
        if result.solution.echelon_cost is not None:
            about["echelon_cost"] = result.solution.echelon_cost
    return about | ({"cost_per": "year"} if result.entry.per_year else {})


def _stages(result: Result) -> list[dict[str, Any]]:
    system, policy = result.entry.system, result.policy
    if isinstance(system, Assembly):
        extra = [{"feeds": receiver + 1 or None} for receiver in system.receivers]
    else:
        extra = [{"installation_reorder_point": r} for r in _installation_points(system, policy)]
    rules = zip(result.entry.stage_names, policy.reorder_points, policy.order_quantities, extra, strict=True)
    return [
        {"stage": j, "name": name, "reorder_point": r, "order_quantity": q, **more}
        for j, (name, r, q, more) in enumerate(rules, start=1)
    ]


def _installation_points(system: System, policy: Policy) -> list[int | None]:
    if system.control == "local":
        return list(policy.reorder_points)
    points = installation_reorder_points(system.to_end_items(policy))
    return [point and point * units for point, units in zip(points, system.units, strict=True)]


def _record(result: Result) -> dict[str, Any]:
    record: dict[str, Any] = {"chain": result.entry.name}
    if solution := result.solution:
        record |= {"method": result.method, "proved": solution.proved}
        record |= {"gap": solution.gap, "nodes": solution.nodes}
    stages = _stages(result)
    for name, value in _measures(result).items():
        if isinstance(value, list | tuple):
            stages = [stage | {name: x} for stage, x in zip(stages, value, strict=True)]
        else:
            record[name] = value
    if isinstance(result.entry.system, Assembly) and result.entry.system.control == "echelon":
        record |= {"nesting_order": [item + 1 for item in result.entry.system.order], "note": NESTING}
    return (
        record
        | _about(result)
        | {"control": result.entry.system.control, "warnings": result.warnings, "stages": stages}
    )


def _page(result: Result) -> str:
    performance, system, stages = result.performance, result.entry.system, _stages(result)
    assert performance
    is_tree, is_local = isinstance(system, Assembly), system.control == "local"
    labels = [stage["name"] or f"stage {stage['stage']}" for stage in stages]
    rows = []
    for stage, receiver, stock in zip(stages, system.receivers, performance.on_hand, strict=True):
        local = stage.get("installation_reorder_point")
        row = [str(stage["stage"]), stage["name"], labels[receiver] if receiver >= 0 else "the customer"]
        row += [str(stage["order_quantity"]), str(stage["reorder_point"])]
        rows.append(
            [*row, *([] if is_tree or is_local else ["none" if local is None else str(local)]), _shown(stock, 2)]
        )
    header = ["stage", "name", "supplies", "order quantity", f"{system.control} reorder point"]
    header += ["on hand"] if is_tree or is_local else ["installation reorder point", "on hand"]
    if not any(result.entry.stage_names):
        header, *rows = ([row[0], *row[2:]] for row in (header, *rows))
    title = [printable(result.entry.name), proof(result) if result.solution else ""]
    parts = ("ordering", "holding", "transit", "backorder")
    lines = [
        ": ".join(filter(None, title)),
        Table(header, rows, text_columns=header.index("supplies") + 1).text(),
        f"cost {_shown(performance.cost, 4)} per {'year' if result.entry.per_year else 'unit of time'}: "
        + ", ".join(f"{part} {_shown(getattr(performance, part + '_cost'), 4)}" for part in parts),
        f"fill rate {_shown(performance.fill_rate, 2, 100)}%, no stockout {_shown(performance.no_stockout, 2, 100)}%"
        f" of the time, mean backorders {_shown(performance.backorders, 4)}",
        _demand_in_words(system.demand, "year" if result.entry.per_year else "unit of time"),
    ]
    if result.simulated:
        lines.append("Simulated; ± gives 95% confidence intervals.")
    if result.solution and (echelon := result.solution.echelon_cost) is not None:
        excess = 100 * (result.solution.cost / echelon - 1) if echelon else 0.0
        lines.append(
            f"{excess:.2f}% above echelon control, at {echelon:.4f}: that is the value of sharing demand data."
        )
    if is_local:
        lines.append("A local reorder point applies to the stage's own stock on hand and on order, less what it owes.")
    elif is_tree:
        lines += [NESTING, "That order here: " + ", ".join(printable(labels[item]) for item in system.order)]
    elif any(stage["installation_reorder_point"] is None for stage in stages):
        lines.append(
            "none: no rule on that stage's own stock places the same orders; for such rules, give --control local."
        )
    lines += [f"warning: {printable(warning)}" for warning in result.warnings]
    return "\n".join(filter(None, lines))


def _demand_in_words(demand: Demand, period: str) -> str:
    moments = f"mean {demand.units_per_time:,.6g} and deviation {math.sqrt(demand.variance_per_time):,.6g} per {period}"
    sizes = f", in orders of mean size {demand.mean_size:,.4g}" if demand.mean_size > 1 else ""
    return f"{demand.name} demand: {moments}{sizes}"


def _shown(value: Any, digits: int, scale: int = 1) -> str:
    if isinstance(value, float):
        return f"{scale * value:.{digits}f}"
    return f"{_shown(value.mean, digits, scale)} ± {_shown(value.half_width, digits, scale)}"
