"""When each quantity of a history falls: from its column's header, or from the date or label in its row."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ...model.errors import InputError, Location
from .. import names
from . import periods
from .cells import Coded, Columns, is_missing, pairs_of
from .columns import Places, is_subtotal
from .dates import Dates, full_year
from .labels import Label, label_of
from .periods import Calendar

_MOST_UNDATED = (
    0.25  # of the rows with a quantity. More suggest that a date stands only on the first line of each order.
)
_UNITS_IN_HEADER = {
    "week": "week|kw|woche|semana|semaine",
    "month": "month|monat|mes$|mois",
    "quarter": "quarter",
    "day": "day",
}
_MONTH_AND_TWO_DIGITS = re.compile(r"[^\W\d]+\W*\d\d")


def of_columns(header: list[str], used: Sequence[int], order: str | None) -> tuple[Calendar, np.ndarray]:
    """The calendar of a file with a column for each period, and the time of each of the columns `used`."""
    cells = [header[place] for place in used]
    between = sorted(set(range(used[0], used[-1])) - set(used))
    if gaps := [header[place] for place in between if not is_subtotal(header[place])]:
        raise InputError(f"the column {gaps[0]!r} stands among the periods, but does not name one")

    labels = [label_of(cell) for cell in cells]
    kinds = [label.unit if label else "date" for label in labels]
    usual = max(set(kinds), key=kinds.count)
    if odd := [cell for cell, kind in zip(cells, kinds, strict=True) if kind != usual]:
        raise InputError(f"the column {odd[0]!r} is not named like the other periods; rename it or remove it")
    if usual == "date":
        dates = Dates(cells, order)
        return periods.of_dated_columns(np.array([dates.time(cell) for cell in cells]))
    _require_years_not_days(cells, list(filter(None, labels)))
    return periods.of_labelled_columns(list(filter(None, labels)), cells)


def of_rows(table: Columns, places: Places, order: str | None) -> tuple[Calendar, np.ndarray]:
    """The calendar of a file with a column of dates or labels, and each row's time, or NaN if it has none."""
    assert places.date is not None
    name = table.header[places.date]
    has_quantity = np.any([table.column(place).map(bool, bool) for place in places.quantities], axis=0)
    has_time = ~table.column(places.date).map(is_missing, bool)
    undated = table.rows[has_quantity & ~has_time]
    if not (has_quantity & has_time).any() or len(undated) > max(1, _MOST_UNDATED * has_quantity.sum()):
        reason = f"{len(undated):,} rows have a quantity but no date under {name!r}; fill it in on every row"
        raise InputError(reason if len(undated) else "no row has a quantity", row=next(iter(undated), None))

    unit = _unit_in_header(name)
    first = table.column(places.date).cell(int((has_quantity & has_time).argmax()))
    is_labelled = label_of(first, unit) is not None
    if not has_quantity.all():
        has_time &= has_quantity | _is_readable(table.column(places.date), ~has_quantity, unit, is_labelled)
    dated = table if has_time.all() else table.where(has_time)
    calendar, own_times = _labelled(dated, places, unit) if is_labelled else _dated(dated, places, order)
    times = np.full(len(table.rows), math.nan)
    times[has_time] = own_times
    return calendar, times


def _is_readable(column: Coded, is_asked: np.ndarray, unit: str | None, is_labelled: bool) -> np.ndarray:
    """For the rows asked about, whether the cell is a label or a date. If not, the row is a footer or the like."""
    asked = {column.distinct[code] for code in np.unique(column.codes[is_asked])}
    readers = [Dates([], order) for order in ("dmy", "mdy")]
    if is_labelled:
        readable = {cell for cell in asked if label_of(cell, unit)}
    else:
        readable = {cell for cell in asked if any(reader.can_read(cell) for reader in readers)}
    return column.map(readable.__contains__, bool)


def _unit_in_header(header: str) -> str | None:
    """The length of the periods that a column numbers, if its header tells it."""
    return next((unit for unit, pattern in _UNITS_IN_HEADER.items() if re.search(pattern, names.plain(header))), None)


def _dated(table: Columns, places: Places, order: str | None) -> tuple[Calendar, np.ndarray]:
    """Read a column of dates. A bad one stops the file, as it could change the span, and so every item's mean."""
    column = table.column(places.date)
    dates = Dates(column.distinct, order)
    times = np.empty(len(column.distinct))
    for code, cell in enumerate(column.distinct):
        try:
            times[code] = dates.time(cell)
        except InputError as error:
            raise error.at(Location(row=table.rows[column.codes == code][0])) from None
    try:
        calendar, own_times = periods.of_dated_rows(times)
    except InputError as error:
        farthest = np.abs(times - np.median(times)).argmax()
        raise error.at(Location(row=table.rows[column.codes == farthest][0])) from None
    return calendar, own_times[column.codes]


def _labelled(table: Columns, places: Places, unit: str | None) -> tuple[Calendar, np.ndarray]:
    """Read a column of labels, with the column of their years if there is one."""
    has_longer_periods = any(_unit_in_header(cell) not in (None, "day") for cell in table.header)
    if unit == "day" and (has_longer_periods or places.year is not None):
        raise InputError("days need a whole date in one column, as in 2025-03-31", row=table.rows[0])
    pairs, codes = pairs_of(table.column(places.date), table.column(places.year))
    labels: list[Label] = []
    for code, (cell, year) in enumerate(pairs):
        label = _with_year(label_of(cell, unit), year)
        reason = None
        if label is None or (labels and (label.unit != labels[0].unit or bool(label.year) != bool(labels[0].year))):
            reason = f"{cell!r} does not name a period as the other rows do"
        elif not label.year and cell.isalpha():
            reason = f"{cell!r} needs its year, as in {cell} 2025"
        if reason or label is None:
            raise InputError(str(reason), row=table.rows[codes == code][0])
        labels.append(label)
    texts = [f"{cell} {year}".strip() for cell, year in pairs]
    _require_years_not_days(texts, labels)
    calendar, times = periods.of_labelled_rows(labels, texts)
    return calendar, times[codes]


def _with_year(label: Label | None, cell: str) -> Label | None:
    """A label that has no year takes the one in this cell, which may be written as `FY23`."""
    digits = re.search(r"\d{2,4}", cell)
    return label._replace(year=full_year(int(digits[0]))) if label and digits and not label.year else label


def _require_years_not_days(cells: Sequence[str], labels: Sequence[Label]) -> None:
    """`Jan 05` is a month of 2005 only if the file has more months than years."""
    has_more_years = len({label.year for label in labels}) > len({label.number for label in labels})
    if labels[0].unit == "month" and has_more_years and _MONTH_AND_TWO_DIGITS.fullmatch(cells[0]):
        raise InputError(f"is {cells[0]!r} a day or a month? Write it with its whole year")
