"""From a file to a `History`, with notes that say what was read."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, Location
from ...model.notices import Concern, Notice
from ..sheets import Sheet, TableKind, read_sheet
from ..text import name_key
from .columns import Arrangement, ColumnFinder, Places
from .doubts import doubts
from .layouts import read_records
from .periods import Calendar
from .records import Key, Postings, Records
from .source import HistorySource


class History(NamedTuple):
    """The records of a history, by item and then by location.

    Attributes:
        label: what messages call the file.
        header: its column names.
        places: the columns that were read.
        is_ledger: whether the file's negative rows are its sales. The quantities here then have the opposite sign.
        faults: for each key with a quantity that cannot be read, the row and the reason.
        notes: on how the file was read.
        notices: those that hold for every item.
    """

    label: str
    header: list[str]
    places: Places
    calendar: Calendar
    items: dict[str, dict[str, Postings]]
    is_ledger: bool
    faults: dict[Key, str]
    notes: list[str]
    notices: list[Notice]


def read_history(source: HistorySource, items: Collection[str], encoding: str | None = None) -> History:
    """Read the history for a chain file that has these items. A fault in one item's quantities is only recorded."""
    finder = ColumnFinder(source.columns, {name_key(item) for item in items if item})
    kind = TableKind(finder.fit, finder.refusal, numbers_per_row=1, sheet_option="--history-sheet")
    try:
        if isinstance(source.table, Sheet):
            sheet = source.table
        else:
            sheet = read_sheet(source.table, kind, encoding, source.sheet)
        header = sheet.header[1]
        places = finder.places(header)
        records = read_records(sheet, places, source.date_order, items)
    except InputError as error:
        raise error.at(Location(source.label)) from None

    notices = doubts(source.label, header, places, records)
    quantities = records.postings.quantities
    is_ledger = (quantities < 0).sum() > (quantities > 0).sum()
    if is_ledger:
        records = records._replace(postings=records.postings._replace(quantities=-quantities))
        text = "is mostly negative, so it is read as a stock ledger: negative rows are sales, and the others receipts"
        notices.append(Notice(Concern.LEDGER, f"{source.label} {text}"))
    return History(
        label=source.label,
        header=header,
        places=places,
        calendar=records.calendar,
        items=_by_item(records),
        is_ledger=bool(is_ledger),
        faults=records.faults,
        notes=[*sheet.notes, *_what_was_read(sheet, places, records.calendar), *records.notes],
        notices=notices,
    )


def _by_item(records: Records) -> dict[str, dict[str, Postings]]:
    """Each key's records, in the file's order."""
    postings = records.postings.where(np.argsort(records.owners, kind="stable"))
    counts = np.bincount(records.owners, minlength=len(records.keys))
    items: dict[str, dict[str, Postings]] = {}
    for key, stop, count in zip(records.keys, np.cumsum(counts), counts, strict=True):
        own = Postings(*(values[stop - count : stop] for values in postings))
        items.setdefault(key.item, {})[key.location] = own
    return items


def _what_was_read(sheet: Sheet, places: Places, calendar: Calendar) -> list[str]:
    """Notes on the columns that were used and those that were not, and on the periods."""
    header = sheet.header[1]
    roles = {"item": places.item, "date": places.date, "location": places.location}
    if places.date is not None and not calendar.is_dated:
        roles["year"] = places.year
    used = {role: repr(str(header[place])) for role, place in roles.items() if place is not None}
    first = str(header[places.quantities[0]])
    last = str(header[places.quantities[-1]])
    if places.arrangement is Arrangement.ROWS:
        used["quantity"] = f"{first!r}, taken to be units and not money" if places.may_be_money else repr(first)
    else:
        used[places.arrangement.value] = f"from {first!r} to {last!r}"
    in_sheet = f" in the sheet {sheet.name!r}" if sheet.name else ""
    notes = [f"columns used{in_sheet}: " + ", ".join(f"{role} {name}" for role, name in used.items())]

    taken = {*roles.values(), *places.quantities}
    if unused := [cell for place, cell in enumerate(header) if cell and place not in taken]:
        notes.append(f"columns not used: {', '.join(unused)}")
    span = f"demand is taken over the {calendar.span()}"
    if places.date is None:
        return [*notes, span]
    totals = "" if calendar.period == "day" else f"each row is a {calendar.noun}'s total, "
    return [*notes, f"{totals}{span}, and {calendar.noun}s without a row are zero"]
