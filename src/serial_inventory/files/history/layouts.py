"""Reading each layout of a history into `Records`."""

import math
import re
from collections.abc import Collection

import numpy as np

from ...model.demand.history import is_implausible_silence
from ...model.errors import InputError, Location
from .. import names
from ..cells import Stored
from ..names import seen
from ..sheets import Sheet
from . import times
from .cells import Columns, has_cents, has_currency, is_missing, pairs_of, read_columns, read_quantities
from .columns import Arrangement, Places, option
from .periods import Calendar
from .records import Key, Postings, Records
from .strays import without_strays

# Words in a column of statuses or types which suggest that a row is no sale.
_NO_SALE = re.compile(
    r"void|cancel|storn|annul|fail|draft|^refund|return|write.?off|scrap|damage"
    r"|transfer|adjust|^purchase|goods receipt",
    re.IGNORECASE,
)


def read_records(sheet: Sheet, places: Places, date_order: str | None, items: Collection[str]) -> Records:
    """Read a history whose columns have been found. `items` are those of the chain file, which are never totals."""
    header = sheet.header[1]
    wanted = {places.item, places.location, places.date, places.year, *places.quantities, *places.statuses}
    table = read_columns(sheet, [place for place in wanted if place is not None])
    table, notes = without_strays(table, places, items)
    if places.may_be_money:
        _require_units(table, places)

    if places.arrangement is Arrangement.PERIOD_COLUMNS:
        try:
            calendar, column_times = times.of_columns(header, places.quantities, date_order)
        except InputError as error:
            raise error.at(Location(row=sheet.header[0] if sheet.header[0] >= 0 else None)) from None
        grid = np.broadcast_to(column_times, (len(table.rows), len(column_times)))
    else:
        calendar, row_times = times.of_rows(table, places, date_order)
        grid = np.broadcast_to(row_times[:, None], (len(row_times), len(places.quantities)))
    records = _records(table, places, calendar, grid, sheet.delimiter)
    if places.arrangement is not Arrangement.ROWS:
        records = _with_blanks_settled(records, table, places, grid)
    return records._replace(notes=notes + records.notes)


def _require_units(table: Columns, places: Places) -> None:
    """Refuse quantities that look like money. Without a header to doubt, only a currency sign shows that."""
    is_one_column = places.arrangement is Arrangement.ROWS
    for place in places.quantities:
        column = table.columns[place]
        is_money = column.map(lambda cell: has_currency(cell) or (is_one_column and has_cents(cell)), bool)
        if not is_money.any():
            continue
        first = int(is_money.argmax())
        name = table.header[place]
        reason = f"{name!r} looks like money, as in {_as_shown(column.cell(first))!r}, and a history must count units"
        if is_one_column:
            advice = f"Name the column of units, even if it is this one: {option({'quantity': name})}"
            reason += f"; {seen(table.header)}. {advice}"
        raise InputError(reason, row=table.rows[first])


def _as_shown(cell: str) -> str:
    """A number with any currency sign that its workbook shows."""
    return cell.sign + cell if isinstance(cell, Stored) else cell


def _is_no_sale(cell: str) -> bool:
    """Whether a status or a type suggests that its row is no sale."""
    return bool(_NO_SALE.search(cell))


def _is_yes(cell: str) -> bool:
    """Whether a cell holds anything but a no."""
    return not is_missing(cell) and cell.lower() not in ("0", "n", "no", "false")


def _records(table: Columns, places: Places, calendar: Calendar, grid: np.ndarray, delimiter: str) -> Records:
    """Make a record of each cell in the columns of quantities. `grid` has the time of each."""
    pairs, codes = pairs_of(table.column(places.item), table.column(places.location))
    if places.arrangement is Arrangement.ITEM_COLUMNS:
        keys = [Key(str(table.header[place]), location) for place in places.quantities for _, location in pairs]
        owners = codes[:, None] + len(pairs) * np.arange(len(places.quantities))
    else:
        keys = [Key(*pair) for pair in pairs]
        owners = np.broadcast_to(codes[:, None], grid.shape)
    if len(set(keys)) < len(keys):
        raise InputError("an item appears twice in the header")

    blank = math.nan if places.arrangement is Arrangement.ROWS else 0.0
    columns = read_quantities([table.columns[place] for place in places.quantities], delimiter, blank)
    faults: dict[Key, str] = {}
    for index, column in enumerate(columns):
        for row, reason in column.faults.items():
            faults.setdefault(keys[owners[row, index]], f"row {table.rows[row]}: {reason}")
    if places.arrangement is Arrangement.PERIOD_COLUMNS:
        _, first_rows = np.unique(codes, return_index=True)
        for row in np.setdiff1d(np.arange(len(codes)), first_rows):
            advice = f"if they are locations, give {option({'location': 'HEADER'})}, and else keep only units sold"
            faults.setdefault(keys[codes[row]], f"row {table.rows[row]}: the chain has a second row; {advice}")

    is_doubtful = np.zeros(len(table.rows), bool)
    for place in places.statuses:
        is_date_of_cancelling = "cancel" in names.plain(table.header[place])
        is_doubtful |= table.columns[place].map(_is_yes if is_date_of_cancelling else _is_no_sale, bool)
    quantities = np.column_stack([column.values for column in columns])
    rows, indices = np.nonzero(quantities)  # a zero says no more than no record does
    postings = Postings(table.rows[rows], grid[rows, indices], quantities[rows, indices], is_doubtful[rows])
    return Records(calendar, keys, owners[rows, indices], postings, faults, notes=[])


def _with_blanks_settled(records: Records, table: Columns, places: Places, grid: np.ndarray) -> Records:
    """Empty cells are zero; but the calendar ends early if all its last periods have plainly not been filled in yet."""
    is_filled = np.column_stack([table.columns[place].map(bool, bool) for place in places.quantities])
    is_dated = ~np.isnan(grid)
    has_entry = np.zeros(len(records.calendar.names), bool)
    has_entry[grid[is_filled & is_dated].astype(int)] = True
    end = len(np.trim_zeros(has_entry, "b"))
    calendar = records.calendar
    notes = []
    if is_implausible_silence(has_entry[:end], len(has_entry) - end, calendar.noun):
        notes.append(f"the {calendar.span(end)} are empty throughout, and are left out")
        calendar = calendar._replace(names=calendar.names[:end])
    if not is_filled[grid < len(calendar.names)].all():
        notes.append("empty cells are taken as zero; write NA for a value that is not known")
    return records._replace(calendar=calendar, notes=notes)
