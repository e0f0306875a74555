"""Signs that a history as a whole may have been misread. Each is a warning for every item."""

import numpy as np

from ...model.demand.history import is_implausible_silence
from ...model.notices import Concern, Notice
from .. import names
from .columns import Arrangement, Places, option
from .records import Records

# Rows whose dates are all at least so many days apart may be totals, although they are not evenly spaced.
_DAYS_OF_TOTAL = 6
_FEWEST_DATES_TO_TELL = 3


def doubts(label: str, header: list[str], places: Places, records: Records) -> list[Notice]:
    """The warnings about the history with this label."""
    found = _of_gap(label, records)
    if places.arrangement is Arrangement.ROWS:
        found += _of_quantity(label, header, places) + _of_spikes(records)
    return found


def _of_quantity(label: str, header: list[str], places: Places) -> list[Notice]:
    """A warning if the quantities' column was not named, and another suggests that it is the wrong one."""
    name = header[places.quantities[0]]
    others = [cell for place, cell in enumerate(header) if place != places.quantities[0]]
    if places.is_quantity_named:
        return []
    if "sold" not in names.plain(name) and (sold := [cell for cell in others if names.is_of_units_sold(cell)]):
        why = f"it also has {sold[0]!r}"
    elif places.may_be_money and (prices := [cell for cell in others if "price" in names.plain(cell)]):
        why = f"beside {prices[0]!r} it could be money"
    else:
        return []
    advice = f"name the right column, as in {option({'quantity': name})}"
    return [Notice(Concern.COLUMN, f"the units sold are taken from {name!r} in {label}, but {why}; {advice}")]


def _of_gap(label: str, records: Records) -> list[Notice]:
    """A warning if no item has a record for an implausibly long time. A date may be mistyped, or a part left out."""
    postings = records.postings
    periods = np.unique(postings.times[~np.isnan(postings.times)].astype(int))
    if len(periods) < 2:
        return []
    before = int(np.diff(periods).argmax())
    start = periods[before] + 1
    stop = periods[before + 1]
    has_record = np.bincount(np.where(periods < start, periods, periods - (stop - start)) - periods[0]) > 0
    calendar = records.calendar
    if not is_implausible_silence(has_record, stop - start, calendar.noun):
        return []
    fewer_side = start - 1 if before < len(periods) / 2 else stop
    row = postings.rows[np.floor(postings.times) == fewer_side][0]
    between = f"{stop - start:,} {calendar.noun}s between {calendar.names[start - 1]} and {calendar.names[stop]}"
    text = f"{label} has no sales at all in the {between}, which count as zero; is the date in row {row} right?"
    return [Notice(Concern.GAP, text)]


def _of_spikes(records: Records) -> list[Notice]:
    """A warning if rows that are read as single sales could be the totals of uneven periods."""
    times = records.postings.times
    times = times[~np.isnan(times)]
    if records.calendar.period != "day" or (times % 1).any():
        return []
    days = np.unique(times)
    if len(days) < _FEWEST_DATES_TO_TELL or np.diff(days).min() < _DAYS_OF_TOTAL:
        return []
    text = (
        f"the history's dates are {np.diff(days).min():.0f} days apart or more, but not a week or a month each, so "
        "each quantity is taken to fall on that one day; if they are totals, name their periods as in 2025-W14"
    )
    return [Notice(Concern.SPIKES, text)]
