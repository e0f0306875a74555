"""Signs that a history as a whole may have been misread. Each warning gives the option that settles it."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...model.demand.history import is_implausible_silence
from ...model.notices import Concern, Notice
from ...model.words import counted, first_few
from .. import names
from ..options import Options, flag
from ..units import DAY, DAYS
from .columns import Layout
from .conditions import equality
from .languages import is_weekday, month_number
from .records import KEY, Files, LeftOut, used
from .times import Calendar

# A column has few values if it has at most so many, and each has so many rows on average.
_MOST_VALUES = 20
_ROWS_PER_VALUE = 3
_MOST_LISTED = 6  # values in a message
_MEASUREMENT = re.compile(r"\D{0,4}\d[\d.,/: -]*[.,/:-]\d+\D{0,4}")  # a price, a date or a time

_MOST = 0.8  # of the gaps between dates, or of the rows that two files share
_LEAST_DAYS_OF_TOTAL = 6
_FEWEST_PERIODS = 8  # from which to tell what a whole period sells
_PARTIAL_SHARE = 0.75  # of the mean, which a period that is not over stays below; and so many deviations below too
_PARTIAL_DEVIATIONS = 3


def of_splits(records: pd.DataFrame, files: Files, options: Options, of_locations: str) -> list[Notice]:
    """One warning for the unread columns whose few values split an item's sales.

    They may hold stores, types of movement, statuses or units of measure, in any language.

    Args:
        of_locations: the header of the column that has the chain file's locations, if any has.
    """
    sales = used(records)
    sales = sales[sales.is_filled & (sales.quantity >= 0)]
    keys = sales.groupby(KEY, observed=True).ngroup()
    parts = []
    for name, values in _columns_of_few_values(sales, files).items():
        if values.groupby(keys).nunique().max() < 2:
            continue
        shares = sales.quantity.groupby(values).sum().sort_values(ascending=False) / sales.quantity.sum()
        listed = first_few([f"{value!r} {share:.0%}" for value, share in shares.items()], _MOST_LISTED)
        as_locations = flag("history_columns", {"location": name})
        advice = f"to keep only some, give for example {flag('history_where', equality(name, values.mode()[0]))}"
        if name == of_locations:
            advice = f"they are the chain file's locations, so give {as_locations}"
        elif shares.iloc[1] == 0:
            marks = flag("history_missing", equality(name, shares.index[1]))
            advice = f"if rows without sales mark unknown demand, as when out of stock, give for example {marks}"
        elif files.places[0].location is None and "location" not in options.history_columns:
            advice += f" or, if they are locations, {as_locations}"
        parts.append(f"under {name!r} the shares of the units are {listed}; {advice}")
    text = f"in {files.label}, an item's rows differ in a column that is not read, and all count as its sales: "
    return [Notice(Concern.SPLIT, text + ". Also, ".join(parts))] if parts else []


def _columns_of_few_values(sales: pd.DataFrame, files: Files) -> dict[str, pd.Series]:
    """By header, each record's text in such a column, unless that is settled, or is known to be harmless."""
    parts: dict[str, list[pd.Series]] = {}
    for index, rows in sales.row.groupby(sales.file):
        table = files.tables[index]
        for place in set(files.places[index].unread(table.header)) - files.settled[index]:
            codes, distinct = pd.factorize(table.codes[rows, place])
            if len(distinct) <= _MOST_VALUES and not names.is_harmless(table.header[place]):
                values = np.array(list(map(str, table.cells[distinct])), dtype=object)
                parts.setdefault(table.header[place], []).append(pd.Series(values[codes], rows.index))
    columns = {name: pd.concat(own) for name, own in parts.items()}
    return {name: values for name, values in columns.items() if _are_categories(values.unique(), len(values))}


def _are_categories(values: np.ndarray, rows: int) -> bool:
    """Whether a column's distinct values are few, and are not prices, dates or the names of months or weekdays."""
    if not 1 < len(values) <= min(_MOST_VALUES, max(2, rows / _ROWS_PER_VALUE)):
        return False
    filled = list(filter(None, values))
    are_names = len(filled) > 2 and (all(map(month_number, filled)) or all(map(is_weekday, filled)))
    return not (are_names or all(map(_MEASUREMENT.fullmatch, filled)))


def of_reading(
    records: pd.DataFrame, files: Files, calendar: Calendar, options: Options, lost: dict[int, str]
) -> Iterator[Notice]:
    """The other warnings. `lost` says by index why records have no date."""
    records = records[records.left_out.isna() | (records.left_out == LeftOut.MARKED)]
    records = records.assign(quantity=records.quantity.mask(records.is_marked))
    if lost:
        index, reason = next(iter(lost.items()))
        count = counted(len(lost), "quantity", "quantities")
        yield Notice(
            Concern.NO_DATE, f"left out for want of a date: {count}, as in {files.place(index)}, where {reason}"
        )
    if "quantity" not in options.history_columns:
        yield from _of_quantity(files)
    if len(files.tables) > 1:
        yield from _of_overlap(records, files, calendar)
    if options.history_period is None and calendar.period == DAY:
        yield from _of_spikes(records, files)
    yield from _of_gap(records, files, calendar) or _of_ends(records, files, calendar)


def _of_quantity(files: Files) -> Iterator[Notice]:
    """Another column may suggest that the quantities are taken from the wrong one."""
    header, places = files.tables[0].header, files.places[0]
    if places.layout is not Layout.ROWS:
        return
    name = header[places.quantities[0]]
    others = [header[place] for place in places.unread(header)]
    if "sold" not in names.plain(name) and (sold := [cell for cell in others if names.is_of_units_sold(cell)]):
        why, meant = f"it also has {sold[0]!r}", sold[0]
    elif places.may_be_money and (prices := [cell for cell in others if "price" in names.plain(cell)]):
        why, meant = f"beside {prices[0]!r} it could be money", name
    else:
        return
    advice = f"name the right column, as in {flag('history_columns', {'quantity': meant})}"
    yield Notice(Concern.COLUMN, f"the units sold are taken from {name!r} in {files.label}, but {why}; {advice}")


def _of_overlap(records: pd.DataFrame, files: Files, calendar: Calendar) -> Iterator[Notice]:
    """Two exports may both hold the same sales."""
    sales = records[records.quantity > 0].drop_duplicates(["file", *KEY, "time", "quantity"])
    sales = sales[sales.file.groupby(sales.time // 1).transform("nunique") > 1]
    if len(sales) and sales.duplicated([*KEY, "time", "quantity"], keep=False).mean() > _MOST:
        span = calendar.span(int(sales.time.min()), int(sales.time.max()))
        text = f"more than one of {files.label} has the same sales in the {span}, and they are all counted"
        yield Notice(Concern.OVERLAP, f"{text}; export each period only once")


def _of_spikes(records: pd.DataFrame, files: Files) -> Iterator[Notice]:
    """Rows that are read as single sales could be the totals of uneven periods."""
    gaps = np.diff(np.unique(records.time // 1))
    if len(gaps) < 2 or (records.time % 1).nunique() > 2:
        return
    is_usual = abs(gaps - np.median(gaps)) < np.median(gaps) / 2
    if np.median(gaps) >= _LEAST_DAYS_OF_TOTAL and is_usual.mean() >= _MOST:
        length = round(gaps[is_usual].mean())
        period = next((unit for unit, days in DAYS.items() if abs(days - length) < 1), f"{length} days")
        text = f"the dates in {files.label} are about {length} days apart, but are read as days of sale"
        totals, days = flag("history_period", period), flag("history_period", "day")
        yield Notice(Concern.SPIKES, f"{text}; give {totals} if they are totals, or else {days}")


def _of_gap(records: pd.DataFrame, files: Files, calendar: Calendar) -> list[Notice]:
    """No item may have a record for an implausibly long time. A date may be mistyped, or a part left out."""
    periods = np.unique(records.time.astype(int))
    edges = np.array([-1, *periods, len(calendar.names)])
    before = int(np.diff(edges).argmax())
    start, stop = edges[before] + 1, edges[before + 1]
    closed_up = np.where(periods < start, periods, periods - (stop - start))
    if not is_implausible_silence(np.bincount(closed_up - closed_up[0]) > 0, stop - start, calendar.noun):
        return []
    is_start = before < len(periods) / 2  # whether the part before the gap is the smaller
    text = f"{files.label} has no sales at all in the {calendar.span(start, stop - 1)}, which count as zero"
    beyond = records.index[records.time // 1 == (start - 1 if is_start else stop)]
    if len(beyond):
        text += f"; is the date in {files.place(beyond[0])} right?"
    if advice := calendar.option_to_cut(stop if is_start else start - 1, is_start=is_start):
        text += f"{'' if len(beyond) else '.'} To leave them out{advice}"
    return [Notice(Concern.GAP, text)]


def _of_ends(records: pd.DataFrame, files: Files, calendar: Calendar) -> Iterator[Notice]:
    """A first or last period that sold far less than the others may be only partly covered."""
    by_period = records.quantity.groupby(records.time.astype(int))
    totals = by_period.sum().reindex(range(len(calendar.names)), fill_value=0)
    if len(totals) < _FEWEST_PERIODS or by_period.count().lt(by_period.size()).iloc[[0, -1]].any():
        return
    others = totals[1:-1]
    least = min(_PARTIAL_SHARE * others.mean(), others.mean() - _PARTIAL_DEVIATIONS * others.std())
    for end, neighbour in ((0, 1), (-1, -2)):
        if totals.iloc[end] < least:
            share = f"{totals.iloc[end] / others.mean():.0%} of the usual units"
            text = f"{calendar.names[end]} has only {share} in {files.label}, but counts as a whole {calendar.noun}"
            advice = calendar.option_to_cut(neighbour, is_start=end == 0)
            yield Notice(Concern.PARTIAL, text + (advice and f"; if it is only partly covered{advice}"))
