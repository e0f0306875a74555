"""The data of each figure that comes from a study. Drawing is a separate step, so a new style is cheap."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..studies import SAME
from . import results

Columns = dict[str, Any]


def _error_histogram() -> Columns:
    cases, tops = results.cases("group1"), np.array([0, 0.1, 0.25, 0.5, 1, 2.5, np.inf])
    counts = {
        method: np.bincount(np.searchsorted(tops + SAME, cases[f"{method}_error"]), minlength=len(tops))
        for method in ("heuristic1", "heuristic2")
    }
    return {"error_up_to": tops, **counts}


def _long_chains() -> Columns:
    """The paper's experiment: Heuristic I with ties apart, against the reallocated bound."""
    cases = results.cases("group4")
    gap = cases["heuristic1-ties-apart_error"]
    return {
        "scenario": cases.name.str[-1].astype(int),
        "stages": cases.lead_times.str.len(),
        "heuristic_cost": cases["heuristic1-ties-apart_cost"],
        "optimal_cost": cases.optimal_cost,
        "lower_bound": cases.reallocated_bound,
        "gap": gap,
        "bound_slack": cases.optimal_error,
        "heuristic_error": gap - cases.optimal_error,
        "merged_ties_gap": cases.heuristic1_error,
    }


def _safety() -> Columns:
    cases = results.cases("random_chains")
    errors = {method: cases[f"{method}_error"] for method in ("heuristic1", "refined")}
    return {
        "case": cases.case,
        "backorder_ratio": cases.backorder_cost / cases.echelon_holding_costs.map(sum),
        **errors,
    }


def _local_control() -> Columns:
    chains, trees = results.cases("local_chains"), results.cases("local_trees")
    return {
        "is_tree": np.repeat([0, 1], [len(chains), len(trees)]),
        "case": np.concatenate([chains.case, trees.case]),
        "excess": np.concatenate([chains.local_error, trees.local_error]),
    }


def _timing() -> Columns:
    """One row for each case of Group 1, which both blocks of the study list in the same order."""
    plain = results.cases("group1")
    columns = {"case": plain.case, "backorder_cost": plain.backorder_cost, "heuristic1": plain.heuristic1_error}
    for name, block in results.cases("timing").groupby("name"):
        columns[f"{name}_heuristic1"] = block.heuristic1_error.to_numpy()
        columns[f"{name}_ignored"] = block["ignore-timing_error"].to_numpy()
    return columns


def _distribution() -> Columns:
    cases = results.cases("distribution").sort_values(["alone_error", "case"])
    errors = {method: cases[f"{method}_error"] for method in ("heuristic1", "alone")}
    return {"case": cases.case, "retailers": cases.lead_times.str.len() - 1, **errors}


FIGURE_DATA: dict[str, Callable[[], Columns]] = {
    "figure5": _error_histogram,
    "figure6": _long_chains,
    "gap_split": _long_chains,
    "heuristic_safety": _safety,
    "local_control": _local_control,
    "timing": _timing,
    "distribution": _distribution,
}
