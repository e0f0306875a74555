"""The simulation study: play out policies from other studies, and set the estimates beside the exact costs."""

import json
import zlib
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from joblib import Parallel, delayed

from ..files.atomic import replacing
from ..files.tables import write_csv
from ..model.checks import InputError
from . import FORMAT_VERSION
from .cases import Case, to_system


def simulate_policies(selections: str, path: str, threads: str) -> None:
    """Simulate each distinct policy that the selections name, with a seed of its own."""
    tasks = (task for selection in json.loads(selections) for task in _select(selection, Path(path).parents[1]))
    records = Parallel(n_jobs=int(threads))(delayed(_simulate)(*task) for task in tasks)
    table = pa.Table.from_pylist(records, metadata={"format_version": str(FORMAT_VERSION)})
    with replacing(path) as scratch:
        pq.write_table(table, scratch)


def _select(selection: dict, studies: Path) -> Iterator[tuple[dict, Case, str]]:
    folder = studies / selection["study"] / "cases"
    cases = [case for shard in sorted(folder.glob("*.parquet")) for case in pq.read_table(shard).to_pylist()]
    if "error_above" in selection:
        cases = [case for case in cases if case["heuristic1_error"] > selection["error_above"]]
    if "where" in selection:
        cases = [case for case in cases if any(w.items() <= case.items() for w in selection["where"])]
    if not cases:
        raise InputError(f"the simulation's selection {selection['name']!r} matches no case")
    for case in cases[: selection.get("first")]:
        yield selection, case, "optimal"
        if case["heuristic1_order_quantities"] != case["optimal_order_quantities"]:
            yield selection, case, "heuristic1"


def _simulate(selection: dict, case: Case, method: str) -> dict:
    from ..model.policy import Policy
    from ..simulation.estimates import simulate

    policy = Policy(
        reorder_points=case[f"{method}_reorder_points"], order_quantities=case[f"{method}_order_quantities"]
    )
    seed = zlib.crc32(f"{selection['study']}/{case['case']}/{method}".encode())
    cost = simulate(to_system(case), policy, customers=selection["customers"], seed=seed).cost
    return {
        "selection": selection["name"],
        "study": selection["study"],
        "case": case["case"],
        "method": method,
        "seed": seed,
        "exact_cost": case[f"{method}_cost"],
        "simulated_cost": cost.mean,
        "half_width": cost.half_width,
    }


def summarise_coverage(cases: str, path: str) -> None:
    """Count the 95% intervals that hold the exact cost, per selection and in all."""
    records = pq.read_table(cases).to_pylist()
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
