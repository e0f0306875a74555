"""What an empty cell means among columns of periods or of items."""

import numpy as np
import pandas as pd

from ...model.demand.history import is_implausible_silence
from .calendars import Calendar
from .columns import Layout
from .records import KEY, Files, LeftOut, leave_out, used


def settle_blanks(records: pd.DataFrame, files: Files, calendar: Calendar) -> tuple[Calendar, list[str]]:
    """Make them zero, in place, unless the file shows that they are not known. Returns the calendar and notes."""
    cells = used(records)
    cells = cells[cells.file.isin(files.with_layout(Layout.PERIOD_COLUMNS, Layout.ITEM_COLUMNS))]
    if cells.is_filled.all():
        return calendar, []

    # Last periods that are empty for every item have not been filled in yet.
    notes = []
    has_entry = np.bincount(used(records).query("is_filled").time.astype(int)) > 0
    end = len(has_entry)
    if is_implausible_silence(has_entry, len(calendar.names) - end, calendar.noun):
        notes.append(f"the {calendar.span(end)} are empty throughout, and are left out")
        calendar = calendar.until(end)
        leave_out(records, records.time >= end, LeftOut.EMPTY)
        cells = cells[cells.time < end]

    # A file that writes its zeros out does not mean zero by the blanks before an item's first entry, or after its last.
    entries = cells.time.where(cells.is_filled).groupby([cells[name] for name in KEY], observed=True)
    is_between = cells.time.between(entries.transform("min"), entries.transform("max"))
    is_zero = ~cells.is_filled
    if (cells.quantity == 0).sum() > (is_zero & is_between).sum():
        is_zero &= is_between
    records.loc[is_zero.index[is_zero], "quantity"] = 0.0
    if is_zero.any():
        notes.append("empty cells are taken as zero; write NA for a value that is not known")
    return calendar, notes
