"""The value of a factor in each of some stored cases."""

from itertools import zip_longest

import numpy as np
import pyarrow as pa

from ...model.fields import FIELDS
from ..cases import PER_RETAILER, column_of
from ..factor_names import RATIO, TOTAL, field_and_stage


def values_of(factor: str, cases: pa.Table) -> np.ndarray:
    """Numbers with NaN where a case has none, or text. A field's bare name stands for the value of all its stages."""
    field, stage = field_and_stage(factor.removeprefix(TOTAL))
    if factor == "stages":
        # A deterministic case has no lead times, and any other may lack fixed costs.
        counts = [np.isfinite(by_stage(name, cases)).sum(axis=0, dtype=float) for name in ("fixed_cost", "lead_time")]
        return np.maximum(*counts)
    if factor == RATIO:
        return values_of("backorder_cost", cases) / values_of(TOTAL + "echelon_holding_cost", cases)
    if FIELDS[field].kind != "number":
        texts = cases[field].to_pylist() if field in cases.column_names else [None] * len(cases)
        return np.array([text or "" for text in texts])
    stages = by_stage(field, cases)
    if factor.startswith(TOTAL):
        totals = np.nansum(stages, axis=0).round(12)  # so that the order of the terms makes no new value
        return np.where(np.isnan(stages).all(axis=0), np.nan, totals)
    return np.fmax.reduce(stages[stage - 1 : stage] if stage else stages, initial=np.nan)


def by_stage(field: str, cases: pa.Table) -> np.ndarray:
    """A number's values, with a row for each stage and a column for each case, and NaN where there is none.

    A chain-wide field has one row. In a distribution network, it has one for each stage.
    """
    rows = [np.full(len(cases), np.nan)]
    for name in cases.column_names:
        # A file's chains and its distribution networks have a field in different columns, so those are merged.
        found = _rows_in(name, cases, field)
        rows = [np.fmax(old, new) for old, new in zip_longest(rows, found, fillvalue=np.nan)] if found else rows
    return np.array(rows)


def _rows_in(column: str, cases: pa.Table, field: str) -> list:
    """What one column has of a field, by stage."""
    if column in (column_of(field), PER_RETAILER + field) and pa.types.is_list(cases[column].type):
        lists = [values or [] for values in cases[column].to_pylist()]
        return list(np.array(list(zip_longest(*lists)), float))
    its_field, stage = field_and_stage(column)
    if its_field != field:
        return []
    stages_below = (stage or 1) - 1  # under constant demand, each stage has a column
    return [np.nan] * stages_below + [cases[column].to_numpy()]
