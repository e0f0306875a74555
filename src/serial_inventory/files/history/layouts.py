"""From one file, in any layout, to its records."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ...model.notices import Concern, Notice
from .columns import Layout, Places
from .labels import label_of, with_year
from .quantities import numbers_of, read_quantities, require_units
from .records import LeftOut, leave_out, used
from .strays import leave_out_strays
from .table import Table, categorical, each


def records_of(
    table: Table, places: Places, is_kept: np.ndarray, items: Collection[str], decimal: str | None
) -> tuple[pd.DataFrame, list[Notice]]:
    """Give each quantity a record, and return any doubts about the quantities too.

    Args:
        is_kept: for each row, whether it meets `--history-where`.
        items: those of the chain file.
    """
    rows = pd.DataFrame({role: table.text(getattr(places, role)) for role in ("item", "location", "year", "month")})
    rows["when"] = table.column(places.date)
    rows["left_out"] = pd.Categorical.from_codes(np.full(len(rows), -1), list(LeftOut))
    leave_out_strays(rows, table, places, is_kept, items)
    leave_out(rows, ~is_kept, LeftOut.FILTERED)
    is_used = rows.left_out.isna().to_numpy()
    if places.may_be_money:
        require_units(table, places, is_used)
    numbers = numbers_of(table, places, is_used, decimal)
    doubts = [Notice(Concern.DECIMAL, f"in {table.label}, the quantity {numbers.doubt}")] if numbers.doubt else []

    cells = table.column(places.quantities) if places.quantities else categorical(np.zeros(len(rows), int), ["1"])
    width = len(cells) // len(rows)
    records = rows.take(np.repeat(rows.index, width)).reset_index(names="row").astype({"row": np.int32})
    records["quantity"], records["fault"] = read_quantities(cells, numbers)
    records["is_filled"] = each(cells, bool)
    if places.layout is not Layout.ROWS:
        has_periods = places.layout is Layout.PERIOD_COLUMNS
        header = table.sheet.header[1] if has_periods else table.header
        names = [header[place] for place in places.quantities]
        if len(set(names)) < width:
            raise InputError(f"{'a period' if has_periods else 'an item'} appears twice in the header")
        records["when" if has_periods else "item"] = categorical(np.tile(np.arange(width), len(rows)), names)
    if places.year is not None:
        opening = label_of(records.when[0]) if places.layout is Layout.PERIOD_COLUMNS else None
        codes, parts = pd.MultiIndex.from_frame(records[["when", "month", "year"]]).factorize()
        records["when"] = categorical(codes, [with_year(when, month, year, opening) for when, month, year in parts])

    if np.sign(used(records).quantity).sum() < 0:
        records["quantity"] *= -1
        leave_out(records, records.quantity < 0, LeftOut.RECEIPT)
        text = "is mostly negative, so it is read as a stock ledger: negative rows are sales, and the others receipts"
        doubts.append(Notice(Concern.LEDGER, f"{table.label} {text}"))
    return records.drop(columns=["month", "year"]), doubts
