"""The rows of a history that are no item's sales: totals, and rows that name no item."""

import re
from collections.abc import Collection

import numpy as np

from ...model.errors import InputError
from ..cells import Unreadable
from .cells import Columns
from .columns import Arrangement, Places

_TOTAL = r"(?:grand |sub-? ?|overall )?(?:totals?|totale|totaal|sum|summe|gesamt(?:summe|ergebnis)?|result|average)"
_ALL = r"all (?:stores|shops|locations|branches|sites|warehouses|items|products)"
_IS_TOTAL = re.compile(rf"(?:{_TOTAL}(?: general)?|{_ALL}):?", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"(.+?)\W+{_TOTAL}:?|{_TOTAL}(?: for)?\W+(.+)", re.IGNORECASE)  # "A1 Total", "Total for A1"


def without_strays(table: Columns, places: Places, items: Collection[str]) -> tuple[Columns, list[str]]:
    """Leave those rows out, and return a note on each kind. `items` are the chain file's, which are never totals."""
    is_total = _totals(table, places, items)
    has_no_item = np.zeros(len(table.rows), bool)
    if places.item is not None:
        has_no_item = ~is_total & table.column(places.item).map(_is_blank_or_error, bool)
        _require_filled_down(table, places, has_no_item)

    notes = []
    for is_left_out, kind in ((is_total, "of totals"), (has_no_item, "with no item")):
        rows = table.rows[is_left_out]
        if len(rows) > 1:
            notes.append(f"{len(rows):,} rows {kind} are left out, such as row {rows[0]}")
        elif len(rows) == 1:
            notes.append(f"a row {kind} is left out: row {rows[0]}")
    is_kept = ~(is_total | has_no_item)
    if not is_kept.any():
        raise InputError("there are no rows of sales under the header")
    return table if is_kept.all() else table.where(is_kept), notes


def _totals(table: Columns, places: Places, items: Collection[str]) -> np.ndarray:
    """For each row, whether it is a total. `Total Wine` is one only if the file also has `Wine`."""
    item = table.column(places.item)
    location = table.column(places.location)
    known = {*item.distinct, *location.distinct}

    def is_caption(cell: str) -> bool:
        of_what = _TOTAL_OF.fullmatch(cell)
        is_of_known = of_what is not None and (of_what[1] or of_what[2]) in known
        return cell not in items and (is_of_known or bool(_IS_TOTAL.fullmatch(cell)))

    is_total = item.map(is_caption, bool) | table.column(places.date).map(_is_caption_among_dates, bool)
    of_all_locations = location.map(is_caption, bool)
    return is_total if of_all_locations.all() else is_total | of_all_locations


def _is_caption_among_dates(cell: str) -> bool:
    """Whether a cell in the column of dates names a total. Most dates start and end with a digit, and they are many."""
    if cell[:1].isdigit() and cell[-1].isdigit():
        return False
    return bool(_IS_TOTAL.fullmatch(cell) or _TOTAL_OF.fullmatch(cell))


def _is_blank_or_error(cell: str) -> bool:
    """Whether a cell names nothing."""
    return not cell or isinstance(cell, Unreadable)


def _require_filled_down(table: Columns, places: Places, has_no_item: np.ndarray) -> None:
    """Refuse a pivot table that names each item only on the first of its rows."""
    assert places.item is not None
    name = table.header[places.item]
    if has_no_item.sum() > len(table.rows) / 2:
        raise InputError(
            f"most rows have no item under {name!r}; fill it in on every row", row=table.rows[has_no_item][0]
        )
    has_only_location = has_no_item & table.column(places.location).map(bool, bool)
    if places.arrangement is Arrangement.PERIOD_COLUMNS and has_only_location.any():
        reason = f"it has a location, but no item under {name!r}; fill that in on every row"
        raise InputError(reason, row=table.rows[has_only_location][0])
