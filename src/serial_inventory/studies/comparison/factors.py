"""The factors by which a study's errors are broken down, and their levels."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa

from ...model.errors import InputError
from ...model.fields import FIELDS
from .parameters import by_stage, values_of
from .rows import Rows

_RANGES = 4  # of about equally many cases, for a number that has too many values to list
_MOST_LEVELS = 100
_NONE = "none"  # the level of the cases that have no value


@dataclass(frozen=True)
class Factor:
    """A factor's levels in rising order, as text, and the greatest value of each."""

    name: str
    levels: list[str]
    upper_ends: np.ndarray

    def groups(self, cases: pa.Table) -> np.ndarray:
        """The index of each case's level."""
        return self.upper_ends.searchsorted(values_of(self.name, cases))


def factors_of(rows: Rows, by: list[str] | None, *, is_drawn: bool) -> list[Factor]:
    """The factors that `by` names, or else all that vary. See `Study.is_drawn`."""
    if by == []:
        return []
    fields = [name for name, field in FIELDS.items() if field.in_studies]
    usual = ["stages", *fields] if is_drawn else ["name", "stages", *fields]  # in a file, each case has its own name
    first_cases = next(rows.blocks(rows.parameters))

    factors = []
    for name, values in _distinct_values(rows, _with_stages(rows, by or usual)).items():
        most_numbers = _RANGES if is_drawn and name != "stages" else _MOST_LEVELS
        if values.dtype == float and len(values) > most_numbers:
            factors.append(_in_ranges(name, values_of(name, first_cases)))
        else:
            factors.append(Factor(name, [_level(value) for value in values.tolist()], values))
    for factor in factors:
        if factor.name in (by or ()) and (fault := _fault_of(factor)):
            raise InputError(f"by: {fault}")
    return [factor for factor in factors if not _fault_of(factor) and (by or len(factor.levels) > 1)]


def _fault_of(factor: Factor) -> str | None:
    """Why it makes no table."""
    if factor.levels == [_NONE]:
        return f"no case has a {factor.name}"
    if len(factor.levels) > _MOST_LEVELS:
        return f"{factor.name} has more than {_MOST_LEVELS} values, which are too many for a table"
    return None


def _with_stages(rows: Rows, keys: list[str]) -> list[str]:
    """Put in place of a field whose stages differ within some case a factor for each stage that all cases have."""
    numbers = [key for key in keys if key in FIELDS and FIELDS[key].kind == "number"]
    differing = set()
    least_stages = np.inf
    for cases in rows.blocks(rows.parameters):
        least_stages = min(least_stages, values_of("stages", cases).min())
        for field in numbers:
            stages = by_stage(field, cases)
            if (np.fmax.reduce(stages) > np.fmin.reduce(stages)).any():
                differing.add(field)
    stage_numbers = range(1, int(least_stages) + 1)
    return [name for key in keys for name in ([f"{key}_{j}" for j in stage_numbers] if key in differing else [key])]


def _distinct_values(rows: Rows, names: list[str]) -> dict[str, np.ndarray]:
    """Each factor's values in rising order, or enough of them to show that they are too many."""
    distinct: dict[str, np.ndarray] = {}
    for cases in rows.blocks(rows.parameters):
        for name in names:
            values = values_of(name, cases)
            distinct[name] = np.union1d(distinct.get(name, values[:0]), values)[: _MOST_LEVELS + 1]
    return distinct


def _level(value: str | float) -> str:
    if isinstance(value, str):
        return value or _NONE
    return _NONE if np.isnan(value) else f"{value:.12g}"


def _in_ranges(name: str, first_values: np.ndarray) -> Factor:
    """The first cases choose the ends, which are rounded for print. Each range includes its upper end."""
    known = first_values[np.isfinite(first_values)]
    quantiles = np.quantile(known if len(known) else 0, np.arange(1, _RANGES) / _RANGES)
    ends = sorted({float(f"{end:.3g}") for end in quantiles})
    middle = [f"{low:g} to {high:g}" for low, high in pairwise(ends)]
    levels = [f"up to {ends[0]:g}", *middle, f"over {ends[-1]:g}", _NONE]
    return Factor(name, levels, np.array([*ends, np.inf, np.nan]))
