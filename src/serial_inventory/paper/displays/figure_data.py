"""The data of each figure that comes from a study. Drawing is a separate step, so a new style is cheap."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...studies import SAME
from .. import results
from ..inputs import Inputs

Columns = dict[str, Any]

_UPPER_ENDS = [0, 0.1, 0.25, 0.5, 1, 2.5]  # of Figure 5's ranges, in percent; the first holds the optimal cases
_FURTHER_ENDS = [10, 100]  # each is added while the open range at the end holds too many of some method's cases
_TOO_MANY = 0.1


def error_histogram(cases: pd.DataFrame, methods: list[str]) -> Columns:
    """Figure 5 for any methods: how many cases of Group 1 have an error in each range."""
    errors = cases[[f"{method}_error" for method in methods]]
    finite_ends = list(_UPPER_ENDS)
    for end in _FURTHER_ENDS:
        if (errors > finite_ends[-1]).mean().max() > _TOO_MANY:
            finite_ends.append(end)
    upper_ends = np.array([*finite_ends, np.inf])
    columns = {"error_up_to": upper_ends}
    for method in methods:
        range_of_case = np.searchsorted(upper_ends + SAME, errors[f"{method}_error"])
        columns[method] = np.bincount(range_of_case, minlength=len(upper_ends))
    return columns


def long_chains(cases: pd.DataFrame, methods: list[str]) -> Columns:
    """Figure 6 for any methods: each one's cost in Group 4, and its gap, in percent of the reallocated bound."""
    columns = {
        "scenario": results.scenario_numbers(cases),
        "stages": results.stage_counts(cases),
        "lower_bound": cases.reallocated_bound,
    }
    for method in methods:
        columns[f"{method}_cost"] = cases[f"{method}_cost"]
        columns[f"{method}_gap"] = cases[f"{method}_error"]
    return columns


def _error_histogram(inputs: Inputs) -> Columns:
    """Figure 5, with the paper's two heuristics."""
    return error_histogram(results.cases(inputs, "group1"), ["heuristic1", "heuristic2"])


def _long_chains(inputs: Inputs) -> Columns:
    """Figure 6 and its split: Heuristic I with ties apart against the reallocated bound, as in the paper's Group 4.

    That study's errors are in percent of the bound, so the gap is the sum of `bound_slack` and `heuristic_error`.
    """
    cases = results.cases(inputs, "group4")
    gap = cases["heuristic1-ties-apart_error"]
    return {
        "scenario": results.scenario_numbers(cases),
        "stages": results.stage_counts(cases),
        "heuristic_cost": cases["heuristic1-ties-apart_cost"],
        "optimal_cost": cases.optimal_cost,
        "lower_bound": cases.reallocated_bound,
        "gap": gap,
        "bound_slack": cases.optimal_error,
        "heuristic_error": gap - cases.optimal_error,
        "merged_ties_gap": cases.heuristic1_error,
    }


def _safety(inputs: Inputs) -> Columns:
    """For each random chain, b/h'_1 and the errors of Heuristic I and of `refined`."""
    cases = results.cases(inputs, "random_chains")
    return {
        "case": cases.case,
        "backorder_ratio": cases.backorder_cost / results.first_local_holding_costs(cases),
        "heuristic1": cases.heuristic1_error,
        "refined": cases.refined_error,
    }


def _local_control(inputs: Inputs) -> Columns:
    """For each chain and then each tree, the percent by which the best local policy exceeds the echelon optimum."""
    chains = results.cases(inputs, "local_chains")
    trees = results.cases(inputs, "local_trees")
    return {
        "is_tree": np.array([0] * len(chains) + [1] * len(trees)),
        "case": np.concatenate([chains.case, trees.case]),
        "excess": np.concatenate([chains.local_error, trees.local_error]),
    }


def _timing(inputs: Inputs) -> Columns:
    """For each case of Group 1, the errors under reviews and under late deliveries, and the error without either.

    The study has a block of cases for each of the two, and both are in the order of Group 1.
    """
    plain = results.cases(inputs, "group1")
    columns = {"case": plain.case, "backorder_cost": plain.backorder_cost, "heuristic1": plain.heuristic1_error}
    for name, block in results.cases(inputs, "timing").groupby("name"):
        columns[f"{name}_heuristic1"] = block.heuristic1_error.to_numpy()
        columns[f"{name}_ignored"] = block["ignore-timing_error"].to_numpy()
    return columns


def _contracts(inputs: Inputs) -> Columns:
    """For each case of Group 1, the error of each way to choose, at the agreed demand and at twice and half of it."""
    columns: Columns = {}
    for demand, cases in results.by_change_of_demand(inputs).items():
        columns |= {f"{method}_{demand}": cases[f"{method}_error"].to_numpy() for method in ("own", "contract", "old")}
    return columns


def _distribution(inputs: Inputs) -> Columns:
    """For each distribution network, the errors of Heuristic I and of planning each stage alone, which sorts them."""
    cases = results.cases(inputs, "distribution").sort_values(["alone_error", "case"])
    return {
        "case": cases.case,
        "retailers": results.stage_counts(cases) - 1,  # every stage but the warehouse
        "heuristic1": cases.heuristic1_error,
        "alone": cases.alone_error,
    }


FIGURE_DATA: dict[str, Callable[[Inputs], Columns]] = {
    "figure5": _error_histogram,
    "figure6": _long_chains,
    "gap_split": _long_chains,
    "heuristic_safety": _safety,
    "local_control": _local_control,
    "timing": _timing,
    "contracts": _contracts,
    "distribution": _distribution,
}
LAYOUT_DATA: dict[str, Callable[[pd.DataFrame, list[str]], Columns]] = {
    "figure5": error_histogram,
    "figure6": long_chains,
}
