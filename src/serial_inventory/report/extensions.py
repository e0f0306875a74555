"""Tables of the results that go beyond the paper."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from ..files.tables import Table, write_csv, write_table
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


# How to compute each table, its headings, its columns' formats and its caption.
TABLES: dict[str, tuple[Callable[[], pd.DataFrame], str, str, str]] = {
    "proofs": (
        _proofs,
        "Scenario|Stages|Quantities used|Optimal cost|Heuristic I error (%)|Nodes",
        "s d s .4f .3f ,d",
        "Proved optima of the Group 4 chains.",
    ),
    "bounds": (
        _bounds,
        "Group|Plain, mean|Plain, largest|Reallocated, mean|Reallocated, largest",
        "s .2f .2f .2f .2f",
        "How far each lower bound lies below the optimum (%).",
    ),
    "safety": (
        _safety,
        "Backorder over holding cost|Chains|Heuristic I, mean|Largest|Refined, mean|Largest",
        "s ,d .2f .2f .4f .2f",
        "Cost above the proved optimum (%) on random chains.",
    ),
}


def formatted(name: str, frame: pd.DataFrame) -> Table:
    """One of `TABLES`, for people."""
    _, header, formats, caption = TABLES[name]
    rows = [list(map(format, row, formats.split())) for row in frame.itertuples(index=False)]
    return Table(header.split("|"), rows, caption, text_columns=1)


def write(*paths: str) -> None:
    """Write the tables that the CSV files are named for, also as Markdown and LaTeX."""
    for path in map(Path, paths):
        frame = TABLES[path.stem][0]()
        write_csv(path, frame.to_dict("records"))
        write_table(path.with_suffix(""), formatted(path.stem, frame))
