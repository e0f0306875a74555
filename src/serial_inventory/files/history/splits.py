"""Unread columns that split an item's sales. They may hold stores, types of movement, statuses or units of measure."""

import re

import pandas as pd

from ...model.notices import Concern, Notice
from ...model.words import first_few
from .. import names
from ..options import flag
from .conditions import equality
from .languages import is_weekday, month_number
from .records import KEY, Files, used

# A column has few values if it has at most so many, and each has so many rows on average.
_MOST_VALUES = 20
_ROWS_PER_VALUE = 3
_MOST_LISTED = 6  # values in a message
_MOST_RETURNS = 0.25  # of the rows. If more are negative, they may be the sales of a stock ledger.
_MEASUREMENT = re.compile(r"\D{0,4}\d[\d.,/: -]*[.,/:-]\d+\D{0,4}")  # a price, a date or a time
_DATE = r"\d+[-./]\d+[-./]\d+"
_ANY_DATE = "(a date)"


def of_splits(records: pd.DataFrame, files: Files, of_locations: str) -> list[Notice]:
    """One warning for all such columns. `of_locations` is the header of any that has the chain file's locations."""
    sales = used(records).query("is_filled and quantity.notna()")
    is_negative = sales.quantity < 0
    if is_negative.mean() <= _MOST_RETURNS:
        sales = sales[~is_negative]
    keys = sales.groupby(KEY, observed=True).ngroup()
    parts = []
    for name, values in _columns_of_few_values(sales, files).items():
        if values.groupby(keys).nunique().max() < 2:
            continue
        shares = (sales.quantity.groupby(values).sum() / sales.quantity.abs().sum()).sort_values(
            ascending=False, key=abs
        )
        listed = first_few([f"{value!r} {share:.0%}" for value, share in shares.items()], _MOST_LISTED)
        likeliest = (values[sales.quantity < 0].mode().tolist() or values[values != _ANY_DATE].mode())[0]
        as_locations = flag("history_columns", {"location": name})
        advice = f"if only some are sales, give for example {flag('history_where', equality(name, likeliest))}"
        if name == of_locations:
            advice = f"they are the chain file's locations, so give {as_locations}"
        elif shares.iloc[1] == 0:
            marks = flag("history_missing", equality(name, shares.index[1]))
            advice = f"if rows without sales mark unknown demand, as when out of stock, give for example {marks}"
        elif files.places[0].location is None:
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
            if names.is_harmless(table.header[place]):
                continue
            codes, distinct = pd.factorize(table.codes[rows, place])
            values = pd.Series(table.cells[distinct]).map(str)
            if (values == "").any():  # as under `Cancelled at`, where it matters only whether there is a date
                values[values.str.match(_DATE)] = _ANY_DATE
            if values.nunique() <= _MOST_VALUES:
                parts.setdefault(table.header[place], []).append(values.take(codes).set_axis(rows.index))
    columns = {name: pd.concat(own) for name, own in parts.items()}
    return {name: values for name, values in columns.items() if _are_categories(set(values.unique()), len(values))}


def _are_categories(values: set[str], rows: int) -> bool:
    """Whether a column's distinct values are few, and are not prices, dates or the names of months or weekdays."""
    if not 1 < len(values) <= min(_MOST_VALUES, max(2, rows / _ROWS_PER_VALUE)):
        return False
    filled = values - {""}
    are_names = len(filled) > 2 and (all(map(month_number, filled)) or all(map(is_weekday, filled)))
    return not (are_names or all(map(_MEASUREMENT.fullmatch, filled)))
