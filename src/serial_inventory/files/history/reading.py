"""From files to a `History`."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ...model.errors import InputError, Location
from ...model.notices import Notice
from ..entries import Key
from ..options import Options, flag
from ..sheets import TableKind, read_sheet
from ..text import name_key
from .account import account
from .blanks import settle_blanks
from .calendars import Calendar, put_on_calendar
from .columns import ColumnFinder, Layout, Places
from .conditions import conditions_of, kept_and_marked
from .dates import Dates
from .doubts import doubts
from .layouts import records_of
from .records import KEY, Files, LeftOut, leave_out, spanning, used
from .splits import of_splits
from .stamps import Timing, set_times
from .table import Table, table_of_frame, table_of_sheet


class Postings(NamedTuple):
    """Some records, as arrays of their `index` and of their columns `time`, `quantity` and `is_marked`."""

    indices: np.ndarray
    times: np.ndarray
    quantities: np.ndarray
    is_marked: np.ndarray

    def where(self, chosen: np.ndarray | slice) -> "Postings":
        """Some of them, chosen by a mask or by their places."""
        return Postings(*(values[chosen] for values in self))

    def before(self, time: float) -> "Postings":
        """The earliest, if they are in order of time."""
        return self.where(slice(self.times.searchsorted(time)))


class History(NamedTuple):
    """The records of a history.

    Attributes:
        items: the records that count or are marked as missing, by item and then by location.
        faults: for each key with a quantity that cannot be read, the place and the reason.
        holders: for `item` and `location`, the header of an unread column that has the chain file's, or else `HEADER`.
        notes: the account of what was read.
        doubts: about the history as a whole.
        is_cut: whether it goes on beyond its calendar.
    """

    files: Files
    calendar: Calendar
    items: dict[str, dict[str, Postings]]
    faults: dict[Key, str]
    holders: dict[str, str]
    notes: list[str]
    doubts: list[Notice]
    is_cut: bool = False

    @property
    def label(self) -> str:
        """What messages call it."""
        return self.files.label

    def until(self, period: int) -> "History":
        """As it stood when this period began. Only the calendar is cut, and `sales_of` keeps to that."""
        return self._replace(calendar=self.calendar.until(period), is_cut=period < len(self.calendar.names))


def read_history(options: Options, names: Mapping[str, Collection[str]], *, is_forecast: bool = False) -> History:
    """Read the history for a chain file. A fault in one item's quantities is only recorded.

    Args:
        names: under `item` and `location`, those that the chain file has.
        is_forecast: whether its quantities are those of sales to come.
    """
    items = {name_key(item) for item in names["item"] if item}
    finder = ColumnFinder(options.history_columns, items, options.period, is_forecast)
    files, records, timings, found = _read_files(options, finder, names["item"])
    with _in(files.label):
        calendar, of_spacing = put_on_calendar(records, files, timings, options)
    leave_out(records, records.is_marked, LeftOut.MARKED)
    calendar, notes = (calendar, []) if is_forecast else settle_blanks(records, files, calendar)
    holders = {role: _holder(files.tables[0], files.places[0], own) for role, own in names.items()}
    found += [*of_spacing, *of_splits(records, files, holders["location"]), *doubts(records, files, calendar, options)]
    notes = [*account(records, files, calendar, names["item"]), *notes]
    return History(files, calendar, _by_item(records), _faults(records, files), holders, notes, found)


@contextmanager
def _in(label: str) -> Iterator[None]:
    """Name the file in any error that names none."""
    try:
        yield
    except InputError as error:
        raise (error if error.file else error.at(Location(label))) from None


def _read_files(
    options: Options, finder: ColumnFinder, items: Collection[str]
) -> tuple[Files, pd.DataFrame, list[Timing], list[Notice]]:
    """The files, all their records, the kind of each file's times, and the doubts about single files."""
    tables = [_table(source, number, finder, options) for number, source in enumerate(options.history, start=1)]
    where = conditions_of("history_where", options.history_where, tables)
    missing = conditions_of("history_missing", options.history_missing, tables)
    places: list[Places] = []
    parts, found = [], []
    for index, table in enumerate(tables):
        with _in(table.label):
            places.append(finder.places(table.header))
            _require_alike(places[0], places[-1], tables[0].label)
            is_kept, is_marked = kept_and_marked(table, where, missing)
            records, own_doubts = records_of(table, places[-1], is_kept, items, options.decimal)
        parts.append(records.assign(file=np.int16(index), is_marked=is_marked[records.row]))
        found += own_doubts

    dates = Dates((cell for part in parts for cell in spanning(part).when.unique()), options.history_dates)
    timings = []
    for part, table, own_places in zip(parts, tables, places, strict=True):
        with _in(table.label):
            timing, own_doubts = set_times(part, table, own_places, dates)
        timings.append(timing)
        found += own_doubts

    texts = [*KEY, "when", "fault"]
    records = pd.concat([part.drop(columns=texts) for part in parts], ignore_index=True)
    for name in texts:
        records[name] = union_categoricals([part[name] for part in parts])
    settled = [{condition.place(table) for condition in where + missing} for table in tables]
    return Files(tables, places, settled, records.file.to_numpy(), records.row.to_numpy()), records, timings, found


def _table(source: Any, number: int, finder: ColumnFinder, options: Options) -> Table:
    """Read a file, or a DataFrame."""
    if isinstance(source, str):
        kind = TableKind(finder.fit, finder.refusal, numbers_per_row=1, sheet_option=flag("history_sheet"))
        with _in(source):
            return table_of_sheet(source, read_sheet(source, kind, options.encoding, options.history_sheet))
    if options.history_sheet is not None:
        raise InputError("history_sheet is for workbooks, and this history is a DataFrame")
    return table_of_frame("the history's DataFrame" + (f" {number}" if len(options.history) > 1 else ""), source)


def _require_alike(first: Places, other: Places, label: str) -> None:
    """Files can be read as one only if they all name their items, or none does; and likewise their locations."""
    has_items = [x.item is not None or x.layout is Layout.ITEM_COLUMNS for x in (first, other)]
    has_locations = [x.location is not None for x in (first, other)]
    for role, has in (("item", has_items), ("location", has_locations)):
        if has[0] != has[1]:
            advice = f"; to do without, give {flag('history_columns', {role: ''})}" if role == "location" else ""
            raise InputError(f"only one of this file and {label} has a column for the {role}{advice}")


def _holder(table: Table, places: Places, names: Collection[str]) -> str:
    """The header of the unread column that has the most of these names."""
    codes = np.flatnonzero([str(cell) in names for cell in table.cells])
    counts = {place: np.isin(codes, table.codes[:, place]).sum() for place in places.unread(table.header)}
    return table.header[max(counts, key=counts.__getitem__)] if any(counts.values()) else "HEADER"


def _by_item(records: pd.DataFrame) -> dict[str, dict[str, Postings]]:
    """Each key's records, in order of time."""
    records = used(records, LeftOut.MARKED).sort_values("time", kind="stable")
    every = Postings(
        records.index.to_numpy(), *(records[name].to_numpy() for name in ("time", "quantity", "is_marked"))
    )
    items: dict[str, dict[str, Postings]] = {}
    for (item, location), places in records.groupby(KEY, observed=True).indices.items():
        items.setdefault(item, {})[location] = every.where(places)
    return items


def _faults(records: pd.DataFrame, files: Files) -> dict[Key, str]:
    """The first fault of each key. With a column for each period, a second row may hold anything, such as prices."""
    records = used(records)
    wide = records[records.file.isin(files.with_layout(Layout.PERIOD_COLUMNS))]
    wide = wide[wide.row != wide.row.shift()]  # the first record of each row
    second_row = "the chain has a second row; keep one, by --history-where if another column tells them apart"
    faulty = [wide[wide.duplicated(["file", *KEY, "when"])].assign(fault=second_row), records[records.fault != ""]]
    firsts = (x for own in faulty for x in own.drop_duplicates(KEY).itertuples())
    return {(x.item, x.location): f"in {files.place(x.Index)}: {x.fault}" for x in firsts}
