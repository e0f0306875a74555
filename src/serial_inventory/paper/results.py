"""Reading what the studies wrote, and what the paper prints."""

from pathlib import Path

import pandas as pd

from ..model.errors import InputError
from ..studies.paths import folder_of

RESULTS = Path("results")
SYMBOLS = {
    "h": "echelon_holding_costs",
    "L": "lead_times",
    "k": "fixed_costs",
    "optimal_r": "optimal_reorder_points",
    "optimal_q": "optimal_order_quantities",
    "heuristic_r": "heuristic1_reorder_points",
    "heuristic_q": "heuristic1_order_quantities",
    "apart_r": "heuristic1-ties-apart_reorder_points",
    "apart_q": "heuristic1-ties-apart_order_quantities",
}


def cases(study: str) -> pd.DataFrame:
    """A study's per-case results."""
    return pd.read_parquet(folder_of(study) / "cases")


def three_stage_cases(study: str) -> pd.DataFrame:
    """The same with a column for each stage's value, named as in the paper's tables: k1, optimal_q3, …."""
    frame = cases(study)
    spread = {f"{symbol}{j + 1}": frame[column].str[j] for symbol, column in SYMBOLS.items() for j in range(3)}
    return frame.assign(**spread, heuristic_cost=frame.heuristic1_cost, error=frame.heuristic1_error)


def summary(study: str) -> pd.DataFrame:
    """A study's summary, indexed by its first column."""
    return pd.read_csv(folder_of(study) / "summary.csv", index_col=0, float_precision="round_trip")


def printed(folder: Path, name: str) -> pd.DataFrame:
    """A file of the paper's figures, as text, since the printed digits set the tolerance."""
    return pd.read_csv(folder / f"{name}.csv", dtype=str, keep_default_na=False)


def having(frame: pd.DataFrame, **values: object) -> pd.DataFrame:
    """The cases with these parameters, of which there must be some."""
    found = frame[(frame[list(values)] == pd.Series(values)).all(axis=1)]
    if found.empty:
        raise InputError(f"the paper has a case with {values}, but config/paper.yaml does not")
    return found


def simulations() -> pd.DataFrame:
    """One row per simulated policy."""
    return pd.read_parquet(folder_of("simulation") / "cases.parquet")
