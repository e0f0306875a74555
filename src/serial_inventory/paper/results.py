"""Reading what the studies wrote and what the paper prints, and finding cases by their parameters."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ..model.errors import InputError
from .inputs import Inputs

STAGES = (1, 2, 3)  # of the chains of Groups 1 to 3
_PARAMETERS = {"h": "echelon_holding_costs", "L": "lead_times", "k": "fixed_costs"}  # by the paper's symbols
_POLICY = {"r": "reorder_points", "q": "order_quantities"}


def cases(inputs: Inputs, study: str) -> pd.DataFrame:
    """A study's results: a row for each case, with its parameters and each method's policy, cost and error."""
    return pd.read_parquet(inputs.shards(study))


def three_stage_cases(inputs: Inputs, study: str) -> pd.DataFrame:
    """The results of Group 1, 2 or 3, with further columns named as in the paper's tables.

    Those are one for each stage's value (k1, optimal_q3, …), and Heuristic I's `heuristic_cost` and `error`.
    """
    frame = by_stage(cases(inputs, study), {"heuristic": "heuristic1", "apart": "heuristic1-ties-apart"})
    return frame.assign(heuristic_cost=frame.heuristic1_cost, error=frame.heuristic1_error)


def by_stage(frame: pd.DataFrame, methods: dict[str, str]) -> pd.DataFrame:
    """Three-stage cases with a further column for each stage's parameters and policies, such as k1 and optimal_q3.

    `methods` has those to add beside the optimum, by the prefix that their columns are to have.
    """
    lists = dict(_PARAMETERS)
    for prefix, method in {"optimal": "optimal", **methods}.items():
        lists |= {f"{prefix}_{symbol}": f"{method}_{column}" for symbol, column in _POLICY.items()}
    added = {}
    for symbol, column in lists.items():
        by_case_and_stage = np.array(frame[column].tolist())
        for stage in STAGES:
            added[f"{symbol}{stage}"] = by_case_and_stage[:, stage - 1]
    return pd.concat([frame, pd.DataFrame(added)], axis="columns")


def policy_columns(prefix: str) -> list[str]:
    """Those that `by_stage` adds for one method, in the order of the paper's tables."""
    return [f"{prefix}_{symbol}{stage}" for stage in STAGES for symbol in _POLICY]


def by_change_of_demand(inputs: Inputs) -> dict[str, pd.DataFrame]:
    """The cases of `group1.incentives`: those with its middle demand rate, which is Group 1's, and the others."""
    (_, halved), (_, agreed), (_, doubled) = cases(inputs, "group1.incentives").groupby("demand_rate")
    return {"agreed": agreed, "doubled": doubled, "halved": halved}


def summary(inputs: Inputs, study: str) -> pd.DataFrame:
    """A study's summary, indexed by its first column."""
    return pd.read_csv(inputs.file(f"{study}/summary.csv"), index_col=0, float_precision="round_trip")


def simulations(inputs: Inputs) -> pd.DataFrame:
    """One row per simulated policy."""
    return pd.read_parquet(inputs.file("simulation/cases.parquet"))


def printed(inputs: Inputs, name: str) -> pd.DataFrame:
    """A file of the paper's printed values, as text, since the printed digits set the tolerance."""
    return pd.read_csv(inputs.file(f"published/{name}.csv"), dtype=str, keep_default_na=False)


def stage_counts(frame: pd.DataFrame) -> pd.Series:
    """The number of stages N of each case."""
    return frame.lead_times.map(len)


def scenario_numbers(group4: pd.DataFrame) -> pd.Series:
    """The scenario, 1 or 2, of each case of Group 4."""
    return group4.name.str.removeprefix("scenario").astype(int)


def first_local_holding_costs(chains: pd.DataFrame) -> pd.Series:
    """h'_1 of each chain, which is the sum of its echelon holding costs."""
    return chains.echelon_holding_costs.map(sum)


def having(frame: pd.DataFrame, **values: object) -> pd.DataFrame:
    """The cases with these parameters, of which there must be some."""
    return frame.iloc[_positions(frame, values)]


def first_having_each(frame: pd.DataFrame, wanted: Iterable[Mapping[str, object]]) -> pd.DataFrame:
    """For each set of parameters in turn, the first case that has them. Rows are numbered afresh, from 0."""
    positions = [_positions(frame, values)[0] for values in wanted]
    return frame.iloc[positions].reset_index(drop=True)


def _positions(frame: pd.DataFrame, values: Mapping[str, object]) -> np.ndarray:
    """The positions of the rows that hold these values. Raises `InputError` if there is none."""
    matches = np.ones(len(frame), dtype=bool)
    for column, value in values.items():
        matches &= frame[column].to_numpy() == value
    if not matches.any():
        raise InputError(f"the paper has a case with {values}, but config/paper.yaml does not")
    return np.flatnonzero(matches)
