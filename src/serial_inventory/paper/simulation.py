"""The simulation study: play out policies from other studies, and set the estimates beside the exact costs."""

import zlib
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from joblib import Parallel, delayed

from ..files.atomic import replacing
from ..files.records import write_csv
from ..model.errors import InputError
from ..model.policy import Policy
from ..studies import FORMAT_VERSION
from ..studies.cases import Case
from ..studies.paths import shards_in
from .selection import Selection


def simulate_policies(selections: list[Selection], path: Path, threads: int) -> None:
    """Simulate each distinct policy that the selections name, with a seed of its own."""
    runs = (delayed(_simulate)(selection, *chosen) for selection in selections for chosen in _select(selection))
    table = pa.Table.from_pylist(Parallel(n_jobs=threads)(runs), metadata={"format_version": str(FORMAT_VERSION)})
    with replacing(path) as scratch:
        pq.write_table(table, scratch)


def _select(selection: Selection) -> Iterator[tuple[dict, str]]:
    """Rows of results, each with the method whose policy is to be simulated."""
    rows = [row for shard in shards_in(selection.study) for row in pq.read_table(shard).to_pylist()]
    if selection.error_above is not None:
        rows = [row for row in rows if row["heuristic1_error"] > selection.error_above]
    if selection.where:
        rows = [row for row in rows if any(wanted.items() <= row.items() for wanted in selection.where)]
    if not rows:
        raise InputError(f"the simulation's selection {selection.name!r} matches no case")
    for row in rows[: selection.first]:
        yield row, "optimal"
        if row["heuristic1_order_quantities"] != row["optimal_order_quantities"]:
            yield row, "heuristic1"


def _simulate(selection: Selection, row: dict, method: str) -> dict:
    from ..simulation.estimates import simulate  # in the worker alone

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
    """Count the 95% intervals that hold the exact cost, per selection and in all."""
    records = pq.read_table(runs).to_pylist()
    rows = []
    for name in (*dict.fromkeys(record["selection"] for record in records), "All"):
        chosen = [record for record in records if name in (record["selection"], "All")]
        misses = [abs(x["simulated_cost"] - x["exact_cost"]) / x["half_width"] for x in chosen]
        rows.append(
            {
                "selection": name,
                "policies": len(chosen),
                "covered": sum(miss <= 1 for miss in misses),
                "widest_half_width": max(100 * x["half_width"] / x["exact_cost"] for x in chosen),
                "largest_miss": max(misses),  # in half-widths
                "format_version": FORMAT_VERSION,
            }
        )
    write_csv(path, rows)
