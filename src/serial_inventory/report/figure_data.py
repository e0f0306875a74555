"""The data of each figure, as CSV. Drawing is a separate step, so a change of style recomputes nothing."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..files.tables import write_csv
from ..studies import SAME

Columns = dict[str, Any]


def _example(function: str) -> Callable[[], Columns]:
    def compute() -> Columns:
        from . import worked_example

        return getattr(worked_example, function)()

    return compute


def _cases(study: str) -> Any:
    from .results import cases

    return cases(study)


def _error_histogram() -> Columns:
    cases, tops = _cases("group1"), np.array([0, 0.1, 0.25, 0.5, 1, 2.5, np.inf])
    counts = {
        method: np.bincount(np.searchsorted(tops + SAME, cases[f"{method}_error"]), minlength=len(tops))
        for method in ("heuristic1", "heuristic2")
    }
    return {"error_up_to": tops, **counts}


def _long_chains() -> Columns:
    cases = _cases("group4")
    return {
        "scenario": cases.name.str[-1].astype(int),
        "stages": cases.lead_times.str.len(),
        "heuristic_cost": cases.heuristic1_cost,
        "optimal_cost": cases.optimal_cost,
        "lower_bound": cases.bound,
        "gap": cases.heuristic1_error,
        "bound_slack": cases.optimal_error,
        "heuristic_error": cases.heuristic1_error - cases.optimal_error,
    }


def _safety() -> Columns:
    cases = _cases("random_chains")
    errors = {method: cases[f"{method}_error"] for method in ("heuristic1", "refined")}
    return {
        "case": cases.case,
        "backorder_ratio": cases.backorder_cost / cases.echelon_holding_costs.map(sum),
        **errors,
    }


FIGURES: dict[str, Callable[[], Columns]] = {
    "figure1": _example("penalties"),
    "figure2": _example("costs_by_multiple"),
    "figure3": _example("lower_bounds"),
    "figure4": _example("costs_by_multiple"),
    "figure5": _error_histogram,
    "figure6": _long_chains,
    "gap_split": _long_chains,
    "heuristic_safety": _safety,
}


def write(*paths: str) -> None:
    """Write the data of the figures that the files are named for."""
    for path in paths:
        columns = {name: values.tolist() for name, values in FIGURES[Path(path).stem]().items()}
        write_csv(path, [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)])
