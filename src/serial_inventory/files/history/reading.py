"""From files to a `History`."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ...model.errors import InputError, Location
from ...model.notices import Concern, Notice
from ..options import Options, flag
from ..sheets import TableKind, read_sheet
from ..text import name_key
from ..units import parse_period
from . import doubts
from .account import account
from .blanks import settle_blanks
from .columns import ColumnFinder, Layout, Places
from .conditions import conditions_of, kept_and_marked
from .layouts import records_of, rows_of
from .records import KEY, Files, LeftOut, leave_out, used
from .table import Table, table_of_frame, table_of_sheet
from .times import Calendar, set_times

Key = tuple[str, str]  # an item and a location


class Postings(NamedTuple):
    """Some records, as arrays of their `index` and of their columns `time`, `quantity` and `is_marked`."""

    indices: np.ndarray
    times: np.ndarray
    quantities: np.ndarray
    is_marked: np.ndarray

    def where(self, chosen: np.ndarray) -> "Postings":
        """Some of them, chosen by a mask or by their places."""
        return Postings(*(values[chosen] for values in self))


class History(NamedTuple):
    """The records of a history.

    Attributes:
        items: the records that count or are marked as missing, by item and then by location.
        faults: for each key with a quantity that cannot be read, the place and the reason.
        holders: for `item` and `location`, the header of an unread column that has the chain file's, or else `HEADER`.
        notes: the account of what was read.
        doubts: about the history as a whole.
    """

    files: Files
    calendar: Calendar
    items: dict[str, dict[str, Postings]]
    faults: dict[Key, str]
    holders: dict[str, str]
    notes: list[str]
    doubts: list[Notice]

    @property
    def label(self) -> str:
        """What messages call it."""
        return self.files.label


def read_history(options: Options, names: Mapping[str, Collection[str]]) -> History:
    """Read the history for a chain file. A fault in one item's quantities is only recorded.

    Args:
        names: under `item` and `location`, those that the chain file has.
    """
    files, records, found = _read_files(options, names["item"])
    first = files.places[0]
    with _in(files.label):
        calendar, lost = set_times(records, first, files.tables[0].header, options, files.error)
    leave_out(records, records.is_marked, LeftOut.MARKED)
    calendar, notes = settle_blanks(records, files, calendar)
    if (used(records).quantity < 0).sum() > (used(records).quantity > 0).sum():
        records["quantity"] *= -1
        leave_out(records, records.quantity < 0, LeftOut.RECEIPT)
        text = "is mostly negative, so it is read as a stock ledger: negative rows are sales, and the others receipts"
        found.append(Notice(Concern.LEDGER, f"{files.label} {text}"))

    holders = {role: _holder(files.tables[0], first, own) for role, own in names.items()}
    splits = doubts.of_splits(records, files, options, holders["location"])
    found += [*splits, *doubts.of_reading(records, files, calendar, options, lost)]
    notes = [*account(records, files, calendar, names["item"]), *notes]
    return History(files, calendar, _by_item(records), _faults(records, files, bool(splits)), holders, notes, found)


@contextmanager
def _in(label: str) -> Iterator[None]:
    """Name the file in any error that names none."""
    try:
        yield
    except InputError as error:
        raise (error if error.file else error.at(Location(label))) from None


def _read_files(options: Options, items: Collection[str]) -> tuple[Files, pd.DataFrame, list[Notice]]:
    """The files, all their records, and any doubts about their numbers."""
    unit = parse_period(options.history_period).unit if options.history_period else None
    finder = ColumnFinder(options.history_columns, {name_key(item) for item in items if item}, unit)
    tables = [_table(source, number, finder, options) for number, source in enumerate(options.history, start=1)]
    where = conditions_of("history_where", options.history_where, tables)
    missing = conditions_of("history_missing", options.history_missing, tables)
    places: list[Places] = []
    parts = []
    found = []
    for index, table in enumerate(tables):
        with _in(table.label):
            places.append(finder.places(table.header))
            _require_alike(places[0], places[-1], tables[0].label)
            is_kept, is_marked = kept_and_marked(table, where, missing)
            rows = rows_of(table, places[-1], is_kept, items).assign(file=np.int16(index), is_marked=is_marked)
            records, numbers = records_of(table, places[-1], rows, options.decimal)
        parts.append(records)
        if numbers.doubt:
            found.append(Notice(Concern.DECIMAL, f"in {table.label}, the quantity {numbers.doubt}"))
    texts = [*KEY, "when", "fault"]
    records = pd.concat([part.drop(columns=texts) for part in parts], ignore_index=True)
    for name in texts:
        records[name] = union_categoricals([part[name] for part in parts])
    settled = [{condition.place(table) for condition in where + missing} for table in tables]
    return Files(tables, places, settled, records.file.to_numpy(), records.row.to_numpy()), records, found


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
    """Each key's records, in the files' order."""
    records = records[records.left_out.isna() | (records.left_out == LeftOut.MARKED)]
    every = Postings(
        records.index.to_numpy(), *(records[name].to_numpy() for name in ("time", "quantity", "is_marked"))
    )
    items: dict[str, dict[str, Postings]] = {}
    for (item, location), places in records.groupby(KEY, observed=True).indices.items():
        items.setdefault(item, {})[location] = every.where(places)
    return items


def _faults(records: pd.DataFrame, files: Files, has_splits: bool) -> dict[Key, str]:
    """The first fault of each key. With a column for each period, a second row may hold anything, such as prices."""
    records = used(records)
    wide = [index for index, places in enumerate(files.places) if places.layout is Layout.PERIOD_COLUMNS]
    rows = records[records.file.isin(wide)].drop_duplicates(["file", "row"])
    advice = "the warning on unread columns has the option" if has_splits else "remove one"
    second_rows = rows[rows.duplicated(["file", *KEY])].assign(fault=f"the chain has a second row; {advice}")
    faulty = pd.concat([records[records.fault != ""], second_rows]).drop_duplicates(KEY)
    return {(x.item, x.location): f"in {files.place(x.Index)}: {x.fault}" for x in faulty.itertuples()}
