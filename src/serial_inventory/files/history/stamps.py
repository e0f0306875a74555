"""When each record of one file falls. Its *stamps* are the distinct dates or labels, each of which is read once."""

import math
import re
from collections import Counter
from datetime import date
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ...model.notices import Concern, Notice
from ...model.words import counted
from ..cells import Cell, Stored
from ..options import flag
from ..units import DAY, Period
from . import labels
from .columns import Layout, Places, period_in_header
from .dates import Dates
from .periods import MAX_PERIODS
from .quantities import is_missing
from .records import LeftOut, leave_out, spanning
from .table import Table

# The shares of the quantities that may be lost. More rows without a date suggest that it stands only on the first line
# of each order. Columns of periods may have sums among them.
_MOST_UNDATED = 0.25
_MOST_BAD_DATES = 0.05
_MOST_BAD_HEADERS = 0.4
_FOUR_WEEKS_IN_YEAR = 13
_FEWEST_SWAPPED = 6  # stored dates, from which to suspect that their days and months are swapped
_SAMPLE = 25  # stamps, which show whether they are dates or labels


class Timing(NamedTuple):
    """What a file's stamps are.

    Attributes:
        are_labels: or else dates.
        period: that of labels, if they tell it.
        has_days: whether the times are real days. Those of labels such as `week 3` are only spaced as real ones.
    """

    are_labels: bool = False
    period: Period | None = None
    has_days: bool = True


def set_times(records: pd.DataFrame, table: Table, places: Places, dates: Dates) -> tuple[Timing, list[Notice]]:
    """Add the column `time` in place, as an ordinal with a fraction, and leave out the records that have none."""
    own = spanning(records)
    if own.empty:
        raise InputError("there are no rows of sales under the header")
    stamps = own.quantity.abs().groupby(own.when.cat.codes).agg(units="sum", rows="count")
    stamps["cell"] = records.when.cat.categories[stamps.index]
    sample = stamps.nlargest(_SAMPLE, "rows").cell
    if np.mean([labels.label_of(cell, places.period) is not None for cell in sample]) > 0.5:
        timing = _read_labels(stamps, places, table.header)
    else:
        timing = _read_dates(stamps, dates)
    doubts = _lost_dates(records, stamps[stamps.fault != ""], table, places)
    doubts += _of_swapping(stamps.cell, table)
    records["time"] = stamps.time.reindex(records.when.cat.codes).to_numpy()
    leave_out(records, records.time.isna(), LeftOut.NO_DATE)
    return timing, doubts


def _read_dates(stamps: pd.DataFrame, dates: Dates) -> Timing:
    """Add each stamp's `time`, or else its `fault`. A few that are decades from the rest have a wrong year."""

    def read(cell: Cell) -> tuple[float, str]:
        try:
            return dates.time(cell), ""
        except InputError as error:
            return math.nan, error.reason

    stamps[["time", "fault"]] = pd.DataFrame(map(read, stamps.cell), index=stamps.index)
    is_far = (stamps.time - stamps.time.dropna().median()).abs() > MAX_PERIODS / 2
    if stamps.rows[is_far].sum() <= max(1, _MOST_BAD_DATES * stamps.rows.sum()):
        stamps.loc[is_far, "fault"] = [f"{str(cell)!r} is decades away from the rest" for cell in stamps.cell[is_far]]
        stamps.loc[is_far, "time"] = math.nan
    return Timing()


def _of_swapping(cells: pd.Series, table: Table) -> list[Notice]:
    """A spreadsheet that expects the other order of day and month converts only the dates that it can, and wrongly.

    Then no stored date has a day above 12. The first days of months all land in January.
    """
    stored = [cell.value for cell in cells if isinstance(cell, Stored) and isinstance(cell.value, date)]
    days, months = {x.day for x in stored}, {x.month for x in stored}
    if max(days, default=0) > 12 or len(stored) < _FEWEST_SWAPPED or days == {1}:
        return []
    cause = "a spreadsheet has swapped their days and months; use the export as it came, or import its dates as text"
    if len(months) > 1 and sum(isinstance(cell, str) for cell in cells) > len(stored) / 2:
        raise InputError(f"only the dates with a day up to 12 are stored as dates, so it seems that {cause}")
    text = f"all the dates in {table.label} are from 1 to 12 January. If they are months, {cause}"
    return [Notice(Concern.COLUMN, text)] if months == {1} and len(stored) == len(cells) else []


def _read_labels(stamps: pd.DataFrame, places: Places, header: list[str]) -> Timing:
    """Add each stamp's `time`, or else its `fault`. A label is at fault if it is not of the usual kind."""
    is_wide = places.layout is Layout.PERIOD_COLUMNS
    found = [labels.label_of(cell, places.period) for cell in stamps.cell]
    [((period, has_year), _)] = Counter((x.period, bool(x.year)) for x in found if x).most_common(1)
    has_longer = places.year is not None or any(period_in_header(name) not in (None, DAY) for name in header)
    if period == DAY and has_longer and not is_wide:
        advice = flag("history_columns", {"month" if places.year is not None else "year": "HEADER"})
        raise InputError(f"days need a whole date, as in 2025-03-31; or else a month and a year, as by {advice}")

    def fault(cell: Cell, label: labels.Label | None) -> str:
        if label is None or (label.period, bool(label.year)) != (period, has_year):
            return f"{str(cell)!r} does not name a period as the others do"
        if not label.is_possible:
            meant = "4 weeks" if max(x.number for x in found if x) == _FOUR_WEEKS_IN_YEAR else "week"
            return (
                f"{str(cell)!r} names no {period}; give the length of its period, as in {flag('history_period', meant)}"
            )
        if not (has_year or is_wide or re.search(r"\d", str(cell))):
            return f"{str(cell)!r} needs its year; give {flag('history_columns', {'year': 'HEADER'})}"
        return ""

    stamps["fault"] = list(map(fault, stamps.cell, found))
    sound = stamps[stamps.fault == ""]
    sound = sound.join(pd.DataFrame(list(compress(found, stamps.fault == "")), sound.index))
    stamps["time"] = labels.times_of(sound, period, are_in_order=is_wide) if len(sound) else math.nan
    return Timing(are_labels=True, period=period, has_days=has_year and period is not None)


def _lost_dates(records: pd.DataFrame, faulty: pd.DataFrame, table: Table, places: Places) -> list[Notice]:
    """A warning for the quantities with these stamps. Raises an error unless they are few."""
    filled = records.when.cat.codes[records.left_out.isna() & records.is_filled]
    lost = filled[filled.isin(faulty.index)]
    if lost.empty:
        return []
    is_undated = lost.isin([code for code, cell in faulty.cell.items() if is_missing(cell)])
    first = (is_undated if is_undated.mean() > 0.5 else ~is_undated).idxmax()
    reason = "there is no date" if is_undated[first] else faulty.fault[lost[first]]
    row = table.number(int(records.row[first]))
    if is_undated.sum() > max(1, _MOST_UNDATED * len(filled)):
        raise InputError(f"{is_undated.sum():,} rows have a quantity but no date; fill it in on every row", row=row)
    is_wide = places.layout is Layout.PERIOD_COLUMNS
    most = max(2, (_MOST_BAD_HEADERS if is_wide else _MOST_BAD_DATES) * len(filled))
    if (~is_undated).sum() > most or len(lost) >= len(filled) / 2:
        if not is_wide and "--" not in reason:
            reason += f". If another column has the dates, give {flag('history_columns', {'date': 'HEADER'})}"
        raise InputError(reason, row=row)
    count = counted(len(lost), "quantity", "quantities")
    return [Notice(Concern.NO_DATE, f"left out for want of a date: {count}, as in {table.label}, row {row}: {reason}")]
