"""From one file, in any layout, to its records."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ..numbers import Numbers
from .columns import Layout, Places
from .labels import with_year
from .quantities import numbers_of, read_quantities, require_units
from .records import LeftOut, leave_out
from .strays import leave_out_strays
from .table import Table, categorical, each


def rows_of(table: Table, places: Places, is_kept: np.ndarray, items: Collection[str]) -> pd.DataFrame:
    """What each row says about all of its quantities. `items` are those of the chain file."""
    rows = pd.DataFrame(
        {
            "row": np.arange(len(table.codes), dtype=np.int32),
            "item": table.text(places.item),
            "location": table.text(places.location),
            "when": _when(table, places),
            "left_out": pd.Categorical.from_codes(np.full(len(table.codes), -1), list(LeftOut)),
        }
    )
    leave_out_strays(rows, table, places, is_kept, items)
    leave_out(rows, ~is_kept, LeftOut.FILTERED)
    return rows


def records_of(table: Table, places: Places, rows: pd.DataFrame, decimal: str | None) -> tuple[pd.DataFrame, Numbers]:
    """Give each quantity in these rows a record. Also returns the reader of their numbers."""
    is_used = rows.left_out.isna().to_numpy()
    if places.may_be_money:
        require_units(table, places, is_used)
    numbers = numbers_of(table, places, is_used, decimal)
    cells = table.column(places.quantities) if places.quantities else categorical(np.zeros(len(rows), int), ["1"])
    width = len(cells) // len(rows)
    records = rows.take(np.repeat(rows.index, width)).reset_index(drop=True)
    records["quantity"], records["fault"] = read_quantities(cells, numbers)
    records["is_filled"] = each(cells, bool)
    if places.layout is Layout.ROWS:
        return records, numbers

    has_periods = places.layout is Layout.PERIOD_COLUMNS
    header = table.sheet.header[1] if has_periods else table.header
    names = [header[place] for place in places.quantities]
    if len(set(names)) < width:
        raise InputError(f"{'a period' if has_periods else 'an item'} appears twice in the header")
    records["when" if has_periods else "item"] = categorical(np.tile(np.arange(width), len(rows)), names)
    return records, numbers


def _when(table: Table, places: Places) -> pd.Categorical:
    """Each row's date or label, joined with its month and year if those have columns of their own."""
    dates = table.column(places.date)
    if places.year is None or places.date is None:
        return dates
    parts = [dates, table.text(places.month), table.text(places.year)]
    sizes = [len(part.categories) for part in parts]
    codes, combinations = pd.factorize(np.ravel_multi_index([part.codes for part in parts], sizes))
    cells = (part.categories[own] for part, own in zip(parts, np.unravel_index(combinations, sizes), strict=True))
    return categorical(codes, [with_year(x, month, year, places.unit) for x, month, year in zip(*cells, strict=True)])
