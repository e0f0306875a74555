"""The rows of a history that are no item's sales: totals, and rows that name no item."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ..cells import Cell, Unreadable
from .columns import Layout, Places
from .records import LeftOut, leave_out
from .table import Table, each

_TOTAL = r"(?:grand |sub-? ?|overall )?(?:totals?|totale|totaal|sum|summe|gesamt(?:summe|ergebnis)?|result|average)"
_ALL = r"all (?:stores|shops|locations|branches|sites|warehouses|items|products)"
_IS_TOTAL = re.compile(rf"(?:{_TOTAL}(?: general)?|{_ALL}):?", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"(.+?)\W+{_TOTAL}:?|{_TOTAL}(?: for)?\W+(.+)", re.IGNORECASE)  # "A1 Total", "Total for A1"


def leave_out_strays(
    rows: pd.DataFrame, table: Table, places: Places, is_kept: np.ndarray, items: Collection[str]
) -> None:
    """Mark them, in place. `items` are the chain file's, which are never totals."""
    is_total = _totals(rows, items)
    leave_out(rows, is_total, LeftOut.TOTAL)
    if places.item is None:
        return
    has_no_item = ~is_total & each(table.column(places.item), lambda cell: not cell or isinstance(cell, Unreadable))
    leave_out(rows, has_no_item, LeftOut.NO_ITEM)

    # A pivot table may name each item only on the first of its rows.
    has_no_item &= is_kept
    name = table.header[places.item]
    if has_no_item.sum() > is_kept.sum() / 2:
        raise table.error(f"most rows have no item under {name!r}; fill it in on every row", has_no_item)
    has_only_location = has_no_item & (rows.location != "").to_numpy()
    if places.layout is Layout.PERIOD_COLUMNS and has_only_location.any():
        raise table.error(f"it has a location, but no item under {name!r}; fill that in", has_only_location)


def _totals(rows: pd.DataFrame, items: Collection[str]) -> np.ndarray:
    """For each row, whether it is a total. `Total Wine` is one only if the file also has `Wine`."""
    item, location = rows["item"].array, rows.location.array
    known = {*item.categories, *location.categories}

    def is_caption(cell: str) -> bool:
        of_what = _TOTAL_OF.fullmatch(cell)
        is_of_known = of_what is not None and (of_what[1] or of_what[2]) in known
        return cell not in items and (is_of_known or bool(_IS_TOTAL.fullmatch(cell)))

    is_total = each(item, is_caption) | each(rows.when.array, _is_caption_among_dates)
    of_all_locations = each(location, is_caption)
    return is_total if of_all_locations.all() else is_total | of_all_locations


def _is_caption_among_dates(cell: Cell) -> bool:
    """Whether a cell in the column of dates names a total. Most dates start and end with a digit, and they are many."""
    if not isinstance(cell, str) or (cell[:1].isdigit() and cell[-1].isdigit()):
        return False
    return bool(_IS_TOTAL.fullmatch(cell) or _TOTAL_OF.fullmatch(cell))
