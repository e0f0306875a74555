"""The names that a study's `by` may list: those of its cases' own keys."""

import re
from collections.abc import Collection

from ..model.errors import InputError, unknown
from ..model.fields import FIELDS

RATIO = "backorder_ratio"  # b / h'_1
TOTAL = "total_"  # before a field's name, for its sum over the stages


def field_and_stage(key: str) -> tuple[str, int | None]:
    """Split a key such as `fixed_cost_2`. One that names no stage gives None."""
    match = re.fullmatch(r"(.+)_(\d+)", key)
    return (match[1], int(match[2])) if match else (key, None)


def check_factor(factor: str, fields: Collection[str], most_stages: float) -> None:
    """Refuse a factor that a source which sets these fields cannot give."""
    settable = [name for name, field in FIELDS.items() if name in fields and field.in_studies]
    # In a distribution network, each retailer has its own value of a field that is otherwise chain-wide.
    by_stage = [name for name in settable if not FIELDS[name].chain_wide or "supplied_by" in fields]
    field, stage = field_and_stage(factor)
    if field in by_stage and stage is not None:
        if not 1 <= stage <= most_stages:
            raise InputError(f"no case has a stage {stage}")
        return
    known = ["stages", "name", *settable, *(TOTAL + name for name in by_stage if FIELDS[name].kind == "number")]
    if "backorder_cost" in fields and "echelon_holding_cost" in fields:
        known.append(RATIO)
    if factor not in known:
        raise InputError(unknown("factor", factor, known))
