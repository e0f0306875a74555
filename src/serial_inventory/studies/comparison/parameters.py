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
        return np.isfinite(by_stage("fixed_cost", cases)).sum(axis=0, dtype=float)
    if factor == RATIO:
        return values_of("backorder_cost", cases) / values_of(TOTAL + "echelon_holding_cost", cases)
    if FIELDS[field].kind != "number":
        texts = cases[field].to_pylist() if field in cases.column_names else [None] * len(cases)
        return np.array([text or "" for text in texts])
    stages = by_stage(field, cases)
    if factor.startswith(TOTAL):
        return np.nansum(stages, axis=0).round(12)  # so that the order of the terms makes no new value
    return np.fmax.reduce(stages[stage - 1 : stage] if stage else stages, initial=np.nan)


def by_stage(field: str, cases: pa.Table) -> np.ndarray:
    """A number's values, with a row for each stage and a column for each case, and NaN where there is none.

    A chain-wide field has one row. In a distribution network, it has one for each stage.
    """
    rows = [np.full(len(cases), np.nan)]
    for name in cases.column_names:
        if name in (column_of(field), PER_RETAILER + field) and pa.types.is_list(cases[name].type):
            lists = [values or [] for values in cases[name].to_pylist()]
            found = list(np.array(list(zip_longest(*lists)), float))
        elif field_and_stage(name)[0] == field:  # under constant demand, each stage has a column
            stage = field_and_stage(name)[1] or 1
            found = [np.nan] * (stage - 1) + [cases[name].to_numpy()]
        else:
            continue
        rows = [np.fmax(old, new) for old, new in zip_longest(rows, found, fillvalue=np.nan)]
    return np.array(rows)
