"""Tables of the results that go beyond the paper."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...files.records import write_csv
from ...files.tables import Table, write_table
from .. import results
from ..comparison import percent_above
from ..inputs import Inputs


def _proofs(inputs: Inputs) -> pd.DataFrame:
    """A row for each chain of Group 4: its proved optimum, and Heuristic I's error under each rule for ties."""
    cases = results.cases(inputs, "group4")
    return pd.DataFrame(
        {
            "scenario": results.scenario_numbers(cases).astype(str),
            "stages": results.stage_counts(cases),
            "quantities": cases.optimal_order_quantities.map(_each_once),
            "optimal_cost": cases.optimal_cost,
            "heuristic_error": percent_above(cases.heuristic1_cost, cases.optimal_cost),
            "nodes": cases.optimal_nodes,
            "ties_apart_error": percent_above(cases["heuristic1-ties-apart_cost"], cases.optimal_cost),
        }
    )


def _each_once(quantities: Sequence[int]) -> str:
    """The quantities without repeats: "18 36" for (18, 18, 36, 36)."""
    return " ".join(str(quantity) for quantity in dict.fromkeys(quantities))


def _bounds(inputs: Inputs) -> pd.DataFrame:
    """A row for each of Groups 1 to 3: how far each lower bound lies below the optimum, in percent of the optimum."""
    bound_columns = {"plain": "bound", "reallocated": "reallocated_bound"}
    rows = []
    for group in ("1", "2", "3"):
        cases = results.cases(inputs, f"group{group}")
        row = {"group": group}
        for name, column in bound_columns.items():
            gaps = 100 * (1 - cases[column] / cases.optimal_cost)
            row[f"{name}_mean"] = gaps.mean()
            row[f"{name}_max"] = gaps.max()
        rows.append(row)
    return pd.DataFrame(rows)


def _safety(inputs: Inputs) -> pd.DataFrame:
    """A row for each band of b/h'_1: the errors of Heuristic I and of `refined` on the random chains in it."""
    cases = results.cases(inputs, "random_chains")
    ratio = cases.backorder_cost / results.first_local_holding_costs(cases)
    bands = pd.cut(
        ratio,
        bins=[0, 1, 5, 20, math.inf],
        right=False,
        labels=["below 1", "1 to 5", "5 to 20", "20 or more"],
    )
    by_band = cases.groupby(bands.rename("backorder_ratio"), observed=True)
    statistics = by_band.agg(
        chains=("case", "size"),
        heuristic_mean=("heuristic1_error", "mean"),
        heuristic_max=("heuristic1_error", "max"),
        refined_mean=("refined_error", "mean"),
        refined_max=("refined_error", "max"),
    )
    return statistics.reset_index()


def _incentives(inputs: Inputs) -> pd.DataFrame:
    """A row for each demand: the errors when the stages mind their own costs, the contract, or nothing."""
    rows = []
    for demand, cases in results.by_change_of_demand(inputs).items():
        row = {"demand": demand}
        for method in ("own", "contract", "old"):
            errors = cases[f"{method}_error"]
            row |= {f"{method}_mean": errors.mean(), f"{method}_max": errors.max()}
        rows.append(row)
    return pd.DataFrame(rows)


class _Column(NamedTuple):
    """How one column of a computed table is shown to people."""

    heading: str
    format_spec: str


class _Extension(NamedTuple):
    """A table: how to compute it, and how to show it."""

    compute: Callable[[Inputs], pd.DataFrame]
    caption: str
    columns: dict[str, _Column]  # by the column's name in the CSV file


_EXTENSIONS = {
    "proofs": _Extension(
        compute=_proofs,
        caption="Proved optima of the Group 4 chains, and the error of Heuristic I under each rule for ties.",
        columns={
            "scenario": _Column("Scenario", "s"),
            "stages": _Column("Stages", "d"),
            "quantities": _Column("Quantities used", "s"),
            "optimal_cost": _Column("Optimal cost", ".4f"),
            "heuristic_error": _Column("Error, ties merged (%)", ".3f"),
            "nodes": _Column("Nodes", ",d"),
            "ties_apart_error": _Column("Error, ties apart (%)", ".3f"),
        },
    ),
    "bounds": _Extension(
        compute=_bounds,
        caption="How far each lower bound lies below the optimum (%).",
        columns={
            "group": _Column("Group", "s"),
            "plain_mean": _Column("Plain, mean", ".2f"),
            "plain_max": _Column("Plain, largest", ".2f"),
            "reallocated_mean": _Column("Reallocated, mean", ".2f"),
            "reallocated_max": _Column("Reallocated, largest", ".2f"),
        },
    ),
    "safety": _Extension(
        compute=_safety,
        caption="Cost above the proved optimum (%) on random chains.",
        columns={
            "backorder_ratio": _Column("Backorder over holding cost", "s"),
            "chains": _Column("Chains", ",d"),
            "heuristic_mean": _Column("Heuristic I, mean", ".2f"),
            "heuristic_max": _Column("Largest", ".2f"),
            "refined_mean": _Column("Refined, mean", ".4f"),
            "refined_max": _Column("Largest", ".2f"),
        },
    ),
    "incentives": _Extension(
        compute=_incentives,
        caption="Cost above the proved optimum (%) in Group 1, when each stage chooses for itself.",
        columns={
            "demand": _Column("Demand", "s"),
            "own_mean": _Column("Own costs, mean", "z.1f"),
            "own_max": _Column("Largest", "z.0f"),
            "contract_mean": _Column("Contract, mean", "z.2f"),
            "contract_max": _Column("Largest", "z.2f"),
            "old_mean": _Column("Old policy, mean", "z.1f"),
            "old_max": _Column("Largest", "z.0f"),
        },
    ),
}


def formatted(name: str, inputs: Inputs) -> Table:
    """Compute one of the tables, and format it for people."""
    extension = _EXTENSIONS[name]
    return _format(extension, extension.compute(inputs).to_dict("records"))


def write_extension(name: str, inputs: Inputs, csv: Path, typeset: list[Path]) -> None:
    """Write one of the tables as CSV, and as Markdown and LaTeX."""
    extension = _EXTENSIONS[name]
    records = extension.compute(inputs).to_dict("records")
    write_csv(csv, records)
    write_table(typeset, _format(extension, records))


def _format(extension: _Extension, records: list[dict]) -> Table:
    """The computed rows as text, under their headings."""
    headings = [column.heading for column in extension.columns.values()]
    rows = []
    for record in records:
        rows.append([format(record[name], column.format_spec) for name, column in extension.columns.items()])
    return Table(headings, rows, extension.caption, text_columns=1)
