"""The simulation study: play out policies from other studies, and set the estimates beside the exact costs."""

import zlib
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from joblib import delayed

from ...files.atomic import replacing
from ...files.records import write_csv
from ...model.errors import InputError
from ...model.policy import Policy
from ...studies import FORMAT_VERSION
from ...studies.cases import Case
from ...workers import workers
from ..inputs import Inputs
from .selection import Selection


def simulate_policies(selections: list[Selection], inputs: Inputs, path: Path, threads: int) -> None:
    """Simulate the optimal policy of each selected case, and Heuristic I's where it differs. Write a row for each."""
    jobs = []
    for selection in selections:
        for row in _selected_cases(selection, inputs):
            jobs.append(delayed(_simulate)(selection, row, "optimal"))
            if row["heuristic1_order_quantities"] != row["optimal_order_quantities"]:
                jobs.append(delayed(_simulate)(selection, row, "heuristic1"))
    runs = list(workers(threads)(jobs))
    table = pa.Table.from_pylist(runs, metadata={"format_version": str(FORMAT_VERSION)})
    with replacing(path) as scratch:
        pq.write_table(table, scratch)


def _selected_cases(selection: Selection, inputs: Inputs) -> list[dict]:
    """The rows of a study's results that the selection names, of which there must be some."""
    rows = []
    for shard in inputs.shards(selection.study):
        rows += pq.read_table(shard).to_pylist()
    if selection.error_above is not None:
        rows = [row for row in rows if row["heuristic1_error"] > selection.error_above]
    if selection.where:
        rows = [row for row in rows if _matches_any(row, selection.where)]
    if not rows:
        raise InputError(f"the simulation's selection {selection.name!r} matches no case")
    return rows[: selection.first]


def _matches_any(row: dict, alternatives: list[dict]) -> bool:
    """Whether the row has all the columns and values of one of the alternatives."""
    return any(wanted.items() <= row.items() for wanted in alternatives)


def _simulate(selection: Selection, row: dict, method: str) -> dict:
    """Simulate one method's policy for one case, with a seed of its own. Returns its exact and its simulated cost."""
    from ...simulation.estimates import simulate  # in the worker alone

    case = Case.from_row(row)
    policy = Policy(reorder_points=row[f"{method}_reorder_points"], order_quantities=row[f"{method}_order_quantities"])
    seed = zlib.crc32(f"{selection.study}/{case.number}/{method}".encode())
    cost = simulate(case.network(), policy, customers=selection.customers, seed=seed).cost
    return {
        "selection": selection.name,
        "study": selection.study,
        "case": case.number,
        "method": method,
        "seed": seed,
        "exact_cost": row[f"{method}_cost"],
        "simulated_cost": cost.mean,
        "half_width": cost.half_width,
    }


def summarise_coverage(runs: Path, path: Path) -> None:
    """Count the 95% intervals that hold the exact cost: a row for each selection, and a last one for all."""
    all_runs = pq.read_table(runs).to_pylist()
    by_selection: dict[str, list[dict]] = {}
    for run in all_runs:
        by_selection.setdefault(run["selection"], []).append(run)
    rows = [_coverage(name, selected) for name, selected in by_selection.items()]
    rows.append(_coverage("All", all_runs))
    write_csv(path, rows)


def _coverage(name: str, runs: list[dict]) -> dict:
    """One row of the summary: how well these runs agree with their exact costs."""
    misses = [abs(run["simulated_cost"] - run["exact_cost"]) / run["half_width"] for run in runs]
    covered = [miss for miss in misses if miss <= 1]
    return {
        "selection": name,
        "policies": len(runs),
        "covered": len(covered),
        "widest_half_width": max(100 * run["half_width"] / run["exact_cost"] for run in runs),  # in percent
        "largest_miss": max(misses),  # in half-widths
        "format_version": FORMAT_VERSION,
    }
