"""Tables of the results that go beyond the paper."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..files.records import write_csv
from ..files.tables import Table, write_table
from . import results


def _proofs() -> pd.DataFrame:
    cases = results.cases("group4")
    return pd.DataFrame(
        {
            "scenario": cases.name.str[-1],
            "stages": cases.lead_times.str.len(),
            "quantities": cases.optimal_order_quantities.map(lambda q: " ".join(map(str, dict.fromkeys(q)))),
            "optimal_cost": cases.optimal_cost,
            "heuristic_error": 100 * (cases.heuristic1_cost / cases.optimal_cost - 1),
            "nodes": cases.optimal_nodes,
            "ties_apart_error": 100 * (cases["heuristic1-ties-apart_cost"] / cases.optimal_cost - 1),
        }
    )


def _bounds() -> pd.DataFrame:
    rows = []
    for group in "123":
        cases, row = results.cases(f"group{group}"), {"group": group}
        for name, column in ("plain", "bound"), ("reallocated", "reallocated_bound"):
            gaps = 100 * (1 - cases[column] / cases.optimal_cost)
            row |= {f"{name}_mean": gaps.mean(), f"{name}_max": gaps.max()}
        rows.append(row)
    return pd.DataFrame(rows)


def _safety() -> pd.DataFrame:
    cases = results.cases("random_chains")
    ratio = cases.backorder_cost / cases.echelon_holding_costs.map(sum)
    bands = pd.cut(
        ratio, [0, 1, 5, 20, float("inf")], right=False, labels=["below 1", "1 to 5", "5 to 20", "20 or more"]
    )
    return (
        cases.groupby(bands.rename("backorder_ratio"), observed=True)
        .agg(
            chains=("case", "size"),
            heuristic_mean=("heuristic1_error", "mean"),
            heuristic_max=("heuristic1_error", "max"),
            refined_mean=("refined_error", "mean"),
            refined_max=("refined_error", "max"),
        )
        .reset_index()
    )


class _Extension(NamedTuple):
    compute: Callable[[], pd.DataFrame]
    caption: str
    columns: list[tuple[str, str]]  # each one's heading and format


_EXTENSIONS = {
    "proofs": _Extension(
        _proofs,
        "Proved optima of the Group 4 chains, and the error of Heuristic I under each rule for ties.",
        [
            ("Scenario", "s"),
            ("Stages", "d"),
            ("Quantities used", "s"),
            ("Optimal cost", ".4f"),
            ("Error, ties merged (%)", ".3f"),
            ("Nodes", ",d"),
            ("Error, ties apart (%)", ".3f"),
        ],
    ),
    "bounds": _Extension(
        _bounds,
        "How far each lower bound lies below the optimum (%).",
        [
            ("Group", "s"),
            ("Plain, mean", ".2f"),
            ("Plain, largest", ".2f"),
            ("Reallocated, mean", ".2f"),
            ("Reallocated, largest", ".2f"),
        ],
    ),
    "safety": _Extension(
        _safety,
        "Cost above the proved optimum (%) on random chains.",
        [
            ("Backorder over holding cost", "s"),
            ("Chains", ",d"),
            ("Heuristic I, mean", ".2f"),
            ("Largest", ".2f"),
            ("Refined, mean", ".4f"),
            ("Largest", ".2f"),
        ],
    ),
}


def formatted(name: str) -> Table:
    """One of the tables, for people."""
    extension = _EXTENSIONS[name]
    headings, formats = zip(*extension.columns, strict=True)
    rows = [list(map(format, row, formats)) for row in extension.compute().itertuples(index=False)]
    return Table(headings, rows, extension.caption, text_columns=1)


def write_extension(path: Path) -> None:
    """Write the table that the CSV file is named for, also as Markdown and LaTeX."""
    write_csv(path, _EXTENSIONS[path.stem].compute().to_dict("records"))
    write_table(path.with_suffix(""), formatted(path.stem))
