"""Reading each layout of a history into `Records`."""

import math
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, Location
from ...model.history import is_implausible_silence
from .. import names
from ..cells import Unreadable
from ..names import seen
from ..sheets import Sheet
from . import periods
from .cells import Coded, has_cents, has_currency, is_missing, read_columns, read_quantities
from .columns import Arrangement, Places, option
from .dates import Dates
from .labels import label_of
from .periods import Calendar
from .records import Entries, Key, Records

_TOTAL = r"(grand |sub-? ?|overall )?(totals?|totale|totaal|sum|summe|gesamt(summe|ergebnis)?|result|all)( general)?:?"
_IS_TOTAL = re.compile(_TOTAL, re.IGNORECASE)
_ENDS_IN_TOTAL = re.compile(rf"(.*\W)?{_TOTAL}|totals?\b.*", re.IGNORECASE)  # as in "A1 Total" and "Total for A1"
_VOIDED = re.compile(r"void|cancel|storn|annul", re.IGNORECASE)


class _Table(NamedTuple):
    """The columns that are read, by their place in the header. `rows` has the number of each row."""

    header: list[str]
    rows: np.ndarray
    columns: dict[int, Coded]

    def column(self, place: int | None) -> Coded:
        """One that the file lacks is all blank."""
        return Coded([""], np.zeros(len(self.rows), int)) if place is None else self.columns[place]

    def where(self, is_kept: np.ndarray) -> "_Table":
        """The table with only some of its rows."""
        return _Table(self.header, self.rows[is_kept], {i: x.where(is_kept) for i, x in self.columns.items()})


def read_records(sheet: Sheet, places: Places, date_order: str | None, items: Collection[str]) -> Records:
    """Read a history whose columns have been found. `items` are those of the chain file, which are never totals."""
    header = sheet.header[1]
    wanted = {places.item, places.location, places.date, places.year, *places.quantities, *places.statuses}
    rows, columns = read_columns(sheet, [place for place in wanted if place is not None])
    table, notes = _without_strays(_Table(header, rows, columns), places, items)
    if places.may_be_money:
        _require_units(table, places)

    if places.arrangement is Arrangement.PERIOD_COLUMNS:
        try:
            calendar, times = _periods_in_header(header, places.quantities, date_order)
        except InputError as error:
            raise error.at(Location(row=sheet.header[0] if sheet.header[0] >= 0 else None)) from None
        grid = np.broadcast_to(times, (len(table.rows), len(times)))
    else:
        calendar, times = _periods_in_rows(table, places, date_order)
        grid = np.broadcast_to(times[:, None], (len(times), len(places.quantities)))
    records = _records(table, places, calendar, grid, sheet.delimiter)
    if places.arrangement is not Arrangement.ROWS:
        records = _with_blanks_settled(records, table, places, grid)
    return records._replace(notes=notes + records.notes)


def _without_strays(table: _Table, places: Places, items: Collection[str]) -> tuple[_Table, list[str]]:
    """Leave out the rows of totals and those with no item, and return a note on each kind."""
    item = table.column(places.item)
    date = table.column(places.date)
    is_total = table.column(places.location).map(lambda cell: bool(_IS_TOTAL.fullmatch(cell)), bool)
    is_total |= item.map(lambda cell: cell not in items and bool(_IS_TOTAL.fullmatch(cell)), bool)
    is_total |= date.map(_names_a_total, bool)
    has_no_date = date.map(lambda cell: not cell, bool)
    for column in (item, table.column(places.location)):
        is_total |= has_no_date & column.map(lambda cell: cell not in items and _names_a_total(cell), bool)

    if places.item is None:
        has_no_item = np.zeros(len(table.rows), bool)
    else:
        has_no_item = ~is_total & item.map(lambda cell: not cell or isinstance(cell, Unreadable), bool)
    if has_no_item.sum() > len(table.rows) / 2:
        reason = f"most rows have no item under {table.header[places.item or 0]!r}; fill it in on every row"
        raise InputError(reason, row=table.rows[has_no_item][0])

    notes = []
    for is_left_out, kind in ((is_total, "of totals"), (has_no_item, "with no item")):
        first, *others = table.rows[is_left_out].tolist() or [None]
        if others:
            notes.append(f"{len(others) + 1:,} rows {kind} are left out, such as row {first}")
        elif first is not None:
            notes.append(f"a row {kind} is left out: row {first}")
    is_kept = ~(is_total | has_no_item)
    if not is_kept.any():
        raise InputError("there are no rows of sales under the header")
    return table if is_kept.all() else table.where(is_kept), notes


def _names_a_total(cell: str) -> bool:
    """Whether a cell reads as the caption of a total. Dates start with a digit, and are many."""
    return not (cell[:1].isdigit() and cell[-1].isdigit()) and bool(_ENDS_IN_TOTAL.fullmatch(cell))


def _require_units(table: _Table, places: Places) -> None:
    """Refuse quantities that look like money. Without a header to doubt, only a currency sign shows that."""
    is_one_column = places.arrangement is Arrangement.ROWS
    for place in places.quantities:
        column = table.columns[place]
        is_money = column.map(lambda cell: has_currency(cell) or (is_one_column and has_cents(cell)), bool)
        if not is_money.any():
            continue
        first = int(is_money.argmax())
        name = table.header[place]
        reason = f"{name!r} looks like money, as in {str(column.cell(first))!r}, and a history must count units"
        if is_one_column:
            advice = f"Name the column of units, even if it is this one: {option({'quantity': name})}"
            reason += f"; {seen(table.header)}. {advice}"
        raise InputError(reason, row=table.rows[first])


def _periods_in_header(header: list[str], used: Sequence[int], order: str | None) -> tuple[Calendar, np.ndarray]:
    """The calendar of a file with a column for each period, and the time of each of those columns."""
    cells = [header[place] for place in used]
    labels = [label for label in map(label_of, cells) if label]
    if len({label.unit for label in labels}) > 1 or len(cells) < 2:
        raise InputError(f"expected the columns date and quantity, or periods that are named alike; {seen(header)}")
    if gaps := [header[place] for place in range(used[0], used[-1]) if place not in used]:
        raise InputError(f"the column {gaps[0]!r} stands among the periods, but does not name one")
    if len(labels) == len(cells):
        return periods.of_labelled_columns(labels, cells)
    if labels:
        odd = next(cell for cell in cells if not label_of(cell))
        raise InputError(f"the column {odd!r} is not named like the other periods; rename it or remove it")
    dates = Dates(cells, order)
    return periods.of_dated_columns(np.array([dates.time(cell) for cell in cells]))


def _periods_in_rows(table: _Table, places: Places, order: str | None) -> tuple[Calendar, np.ndarray]:
    """The calendar of a file with a column of dates or labels, and each row's time, or NaN if it has none."""
    assert places.date is not None
    column = table.columns[places.date]
    has_quantity = np.any([table.columns[place].map(bool, bool) for place in places.quantities], axis=0)
    has_time = ~column.map(is_missing, bool)
    if not (has_time & has_quantity).any():
        raise InputError(f"no row has both a date under {table.header[places.date]!r} and a quantity")
    is_remark = has_time & ~has_quantity & column.map(lambda cell: not re.match(r"\W*\w{0,9}\W*\d", cell), bool)
    has_time &= ~is_remark  # such as the footer of a report
    dated = table if has_time.all() else table.where(has_time)

    unit = _unit_in_header(table.header[places.date])
    if label_of(dated.columns[places.date].cell(0), unit):
        calendar, own_times = _labelled(dated, places, unit)
    else:
        calendar, own_times = _dated(dated.columns[places.date], dated.rows, order)
    times = np.full(len(table.rows), math.nan)
    times[has_time] = own_times
    return calendar, times


def _unit_in_header(header: str) -> str | None:
    """The length of the periods that a column numbers, if its header tells it."""
    name = names.plain(header)
    words = {
        "week": "week|kw|woche|semana|semaine",
        "month": "month|monat|mes$|mois",
        "quarter": "quarter",
        "day": "day",
    }
    return next((unit for unit, pattern in words.items() if re.search(pattern, name)), None)


def _dated(column: Coded, rows: np.ndarray, order: str | None) -> tuple[Calendar, np.ndarray]:
    """Read a column of dates. A bad one stops the file, as it could change the span, and so every item's mean."""
    dates = Dates(column.distinct, order)
    times = np.empty(len(column.distinct))
    for code, cell in enumerate(column.distinct):
        try:
            times[code] = dates.time(cell)
        except InputError as error:
            raise error.at(Location(row=rows[column.codes == code][0])) from None
    calendar, times = periods.of_dated_rows(times)
    return calendar, times[column.codes]


def _labelled(table: _Table, places: Places, unit: str | None) -> tuple[Calendar, np.ndarray]:
    """Read a column of labels, with the column of their years if there is one."""
    pairs, codes = _pairs(table.column(places.date), table.column(places.year))
    labels = []
    for code, (cell, year) in enumerate(pairs):
        label = label_of(cell, unit)
        if label and not label.year and year.isdecimal():
            label = label._replace(year=int(year))
        labels.append(label)
        first = labels[0]
        if not (label and first) or label.unit != first.unit or bool(label.year) != bool(first.year):
            raise InputError(
                f"{cell!r} does not name a period as {pairs[0][0]!r} does", row=table.rows[codes == code][0]
            )
        if label.year and label.unit == "day":
            raise InputError("days need a whole date in one column, as in 2025-03-31", row=table.rows[0])
        if not label.year and cell.isalpha():
            raise InputError(f"{cell!r} needs its year, as in {cell} 2025", row=table.rows[codes == code][0])
    texts = [f"{cell} {year}".strip() for cell, year in pairs]
    calendar, times = periods.of_labelled_rows([label for label in labels if label], texts)
    return calendar, times[codes]


def _pairs(first: Coded, second: Coded) -> tuple[list[tuple[str, str]], np.ndarray]:
    """The distinct pairs of cells in two columns, and for each row the index of its own."""
    count = len(second.distinct)
    distinct, codes = np.unique(first.codes.astype(np.int64) * count + second.codes, return_inverse=True)
    return [(str(first.distinct[x // count]), str(second.distinct[x % count])) for x in distinct.tolist()], codes


def _records(table: _Table, places: Places, calendar: Calendar, times: np.ndarray, delimiter: str) -> Records:
    """Make a record of each cell in the columns of quantities. `times` has the same rows and columns as those."""
    pairs, codes = _pairs(table.column(places.item), table.column(places.location))
    if places.arrangement is Arrangement.ITEM_COLUMNS:
        keys = [Key(str(table.header[place]), location) for place in places.quantities for _, location in pairs]
        owners = codes[:, None] + len(pairs) * np.arange(len(places.quantities))
    else:
        keys = [Key(*pair) for pair in pairs]
        owners = np.broadcast_to(codes[:, None], times.shape)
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
            advice = f"if they are locations, give {option({'location': 'HEADER'})}"
            faults.setdefault(keys[codes[row]], f"row {table.rows[row]}: the chain has a second row; {advice}")

    is_voided = np.zeros(len(table.rows), bool)
    for place in places.statuses:
        is_voided |= table.columns[place].map(lambda cell: bool(_VOIDED.search(cell)), bool)
    quantities = np.column_stack([column.values for column in columns])
    rows, indices = np.nonzero(quantities)  # a zero says no more than no record does
    entries = Entries(table.rows[rows], times[rows, indices], quantities[rows, indices], is_voided[rows])
    return Records(calendar, keys, owners[rows, indices], entries, faults, notes=[])


def _with_blanks_settled(records: Records, table: _Table, places: Places, times: np.ndarray) -> Records:
    """Empty cells are zero; but the calendar ends early if all its last periods have plainly not been filled in yet."""
    is_filled = np.column_stack([table.columns[place].map(bool, bool) for place in places.quantities])
    is_dated = ~np.isnan(times)
    has_entry = np.zeros(len(records.calendar.names), bool)
    has_entry[times[is_filled & is_dated].astype(int)] = True
    end = len(np.trim_zeros(has_entry, "b"))
    calendar = records.calendar
    notes = []
    if is_implausible_silence(has_entry[:end], len(has_entry) - end, calendar.noun):
        notes.append(f"the {calendar.span(end)} are empty throughout, and are left out")
        calendar = calendar._replace(names=calendar.names[:end])
    if not is_filled[times < len(calendar.names)].all():
        notes.append("empty cells are taken as zero; write NA for a value that is not known")
    return records._replace(calendar=calendar, notes=notes)
