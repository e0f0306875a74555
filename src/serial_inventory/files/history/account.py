"""What was read, in a few lines that a planner can hold against the ERP system's own totals."""

from collections.abc import Collection

import pandas as pd

from ...model.words import counted
from ..units import DAY
from .calendars import Calendar
from .columns import Layout, Places
from .records import Files, used
from .table import Table


def account(records: pd.DataFrame, files: Files, calendar: Calendar, items: Collection[str]) -> list[str]:
    """The columns, the periods and the rows. `items` are those of the chain file."""
    labels_by_text: dict[str, list[str]] = {}
    for table, places in files.each():
        for text in [*table.sheet.notes, _columns(table, places)]:
            labels_by_text.setdefault(text, []).append(table.label)
    notes = [f"{', '.join(labels)}: {text}" for text, labels in labels_by_text.items()]
    return notes + [f"{files.label}: {text}" for text in (_periods(files, calendar), _rows(records, files, items))]


def _columns(table: Table, places: Places) -> str:
    """Those that were used, and those that were not."""
    header = table.header
    parts = [f"{role} {header[place]!r}" for role, place in places.roles.items()]
    quantities = [repr(header[place]) for place in places.quantities]
    if places.layout is not Layout.ROWS:
        parts.append(f"{places.layout.value} from {quantities[0]} to {quantities[-1]}")
    elif quantities:
        parts.append(f"quantity {quantities[0]}{', taken to be units and not money' if places.may_be_money else ''}")
    else:
        parts.append("one unit for each row")
    in_sheet = f" in the sheet {table.sheet.name!r}" if table.sheet.name else ""
    unread = ", ".join(header[place] for place in places.unread(header))
    return f"columns used{in_sheet}: {', '.join(parts)}" + (unread and f"; columns not used: {unread}")


def _periods(files: Files, calendar: Calendar) -> str:
    """Their length and span."""
    span = f"demand is taken over the {calendar.span()}"
    if files.places[0].layout is Layout.PERIOD_COLUMNS:
        return span
    totals = "" if calendar.period == DAY else f"rows are read as totals by the {calendar.noun}, "
    return f"{totals}{span}, and {calendar.noun}s without a row are zero"


def _rows(records: pd.DataFrame, files: Files, items: Collection[str]) -> str:
    """Those that were used, with their units, and those that were left out for each reason."""
    noun = "row" if all(places.layout is Layout.ROWS for places in files.places) else "cell"
    kept = used(records)
    quantities = kept.quantity
    text = f"{len(quantities):,} of {counted(len(records), noun)} are used, with {_units(quantities.sum())} in all"
    if (quantities < 0).any():
        sold, negative = quantities.clip(lower=0).sum(), -quantities.clip(upper=0).sum()
        text += f": {sold:,.12g} sold, less {negative:,.12g} in negative rows, which can only cancel equal sales"
    is_stranger = ~kept["item"].isin(items)
    if is_stranger.any() and not is_stranger.all():
        names = kept["item"][is_stranger].unique()
        text += f". Of those units, {quantities[is_stranger].sum():,.12g} are under {counted(len(names), 'name')}"
        text += f" that no chain has, such as {names[0]!r}"
    left_out = []
    for why, own in records.groupby("left_out", observed=True):
        place = files.place(own.index[0])
        first = place._replace(file=None) if len(files.tables) == 1 else place
        units = f"{_units(abs(own.quantity.sum()))}; " if own.quantity.any() else ""
        left_out.append(f"{counted(len(own), noun)} {why} ({units}{'' if len(own) == 1 else 'first in '}{first})")
    return text + (f". Left out: {', '.join(left_out)}" if left_out else "")


def _units(total: float) -> str:
    return f"{total:,.12g} unit{'' if total == 1 else 's'}"
