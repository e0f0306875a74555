"""One stage's sales: its records without returns, over the periods in which it could sell."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.demand.history import Moments, freaks, is_implausible_silence, moments_of
from ...model.errors import InputError
from ...model.notices import Concern, Notice
from ...model.words import counted, in_a_list
from ..entries import Key
from .columns import Layout
from .reading import History, Postings


class Sales(NamedTuple):
    """What one stage has sold.

    Attributes:
        postings: the sales, in order of time. All have a time and a positive quantity.
        is_counted: for each period of the calendar, whether its demand is known and the item was on sale.
        demands: in each period.
        moments: of the demand in one that counts, with all the warnings about these sales.
    """

    postings: Postings
    is_counted: np.ndarray
    demands: np.ndarray
    moments: Moments


def sales_of(history: History, keys: Sequence[Key]) -> Sales | None:
    """Add up the sales under some keys; None if no demand is left. Raises an error if one has a fault."""
    _require_no_fault(history, keys)
    if not keys:
        return None
    calendar = history.calendar
    records = [history.items[item][location].before(len(calendar.names)) for item, location in keys]
    sold = _joined([_without_returns(own) for own in records])
    every = _joined(records)

    demands = np.bincount(sold.times.astype(int), sold.quantities, minlength=len(calendar.names))
    is_counted, of_missing = _known_periods(history, every, demands)
    postings = sold.where(is_counted[sold.times.astype(int)])
    if not len(postings.times):
        return None
    is_counted, of_silence = _from_launch(history, demands, is_counted)
    series = demands[is_counted]
    if len(series) < 2 and history.is_cut:
        return None
    if len(series) < 2:
        raise InputError(f"its history in {history.label} has only one {calendar.noun} with a known demand")
    moments = moments_of(series, calendar.noun)
    notices = [
        *of_silence,
        *_notices_of_freaks(history, postings, demands, is_counted),
        *moments.notices,
        *of_missing,
        *_notices_of_returns(every.quantities[~every.is_marked], sold),
    ]
    return Sales(postings, is_counted, demands * is_counted, moments._replace(notices=notices))


def totals_of(history: History, keys: Sequence[Key]) -> np.ndarray:
    """The plain sum under some keys in each period; NaN where it is missing, or there is no record."""
    _require_no_fault(history, keys)
    records = _joined([history.items[item][location] for item, location in keys])
    periods = records.times.astype(int)
    totals = np.bincount(periods, records.quantities, minlength=len(history.calendar.names))
    return np.where(np.bincount(periods, minlength=len(totals)) > 0, totals, np.nan)


def _require_no_fault(history: History, keys: Sequence[Key]) -> None:
    for key in keys:
        if key in history.faults:
            raise InputError(history.faults[key])


def _joined(parts: Sequence[Postings]) -> Postings:
    """All these records, in order of time."""
    if len(parts) == 1:
        return parts[0]
    postings = Postings(*map(np.concatenate, zip(*parts, strict=True)))
    return postings.where(np.argsort(postings.times, kind="stable"))


def _without_returns(postings: Postings) -> Postings:
    """The positive records. A negative one that equals an earlier sale also takes away the latest such sale."""
    is_kept = (postings.quantities > 0) & ~postings.is_marked
    is_return = (postings.quantities < 0) & ~postings.is_marked
    if is_return.any():
        quantities = postings.quantities.tolist()
        sales_by_size: dict[float, list[int]] = defaultdict(list)
        in_order = np.lexsort((is_return, postings.times))  # at one time, sales come before returns
        for index in in_order[(is_kept | is_return)[in_order]].tolist():
            quantity = quantities[index]
            if quantity > 0:
                sales_by_size[quantity].append(index)
            elif sales_by_size[-quantity]:
                is_kept[sales_by_size[-quantity].pop()] = False
    return postings.where(is_kept)


def _known_periods(history: History, records: Postings, demands: np.ndarray) -> tuple[np.ndarray, list[Notice]]:
    """A period is left out if it is marked, or has a missing value and no sale. Returns the others, and any warning."""
    is_known = np.ones(len(demands), bool)
    is_missing = np.isnan(records.quantities) | records.is_marked
    if not is_missing.any():
        return is_known, []
    missing = records.where(is_missing)
    periods = missing.times.astype(int)
    is_known[periods] = demands[periods] > 0
    is_known[periods[missing.is_marked]] = False
    text = f"{counted(len(periods), 'missing value')}, as in {history.files.place(missing.indices[0])}"
    text += f", and so {counted((~is_known).sum(), history.calendar.noun)}" if not is_known.all() else ""
    return is_known, [Notice(Concern.MISSING, f"left out: {text}")]


def _from_launch(history: History, demands: np.ndarray, is_known: np.ndarray) -> tuple[np.ndarray, list[Notice]]:
    """The known periods, less an implausible silence before the first sale; and a warning for either end."""
    calendar = history.calendar
    known = np.flatnonzero(is_known)
    has_sale = demands[known] > 0
    first, last = np.flatnonzero(has_sale)[[0, -1]]
    while_selling = has_sale[first : last + 1]
    is_counted = is_known.copy()
    notices = []
    silence = len(known) - 1 - last
    if is_implausible_silence(while_selling, silence, calendar.noun):
        since = f"nothing in the {silence:,} {calendar.noun}s since {calendar.names[known[last]]}"
        text = f"it seems to have stopped selling, with {since}; the plan counts those as zero, and still stocks it"
        notices.append(Notice(Concern.STOPPED, text))
    if is_implausible_silence(while_selling, first, calendar.noun):
        is_counted[: known[first]] = False
        text = f"it seems to be new, so its demand is taken from its first sale, over the {calendar.span(known[first])}"
        notices.append(Notice(Concern.NEW, text))
    return is_counted, notices


def _notices_of_freaks(
    history: History, postings: Postings, demands: np.ndarray, is_counted: np.ndarray
) -> list[Notice]:
    """Name the largest sales, if they are far beyond the others and make most of the variance."""
    periods = postings.times.astype(int)
    found, share = freaks(demands[is_counted], (np.cumsum(is_counted) - 1)[periods], postings.quantities)
    if not found:
        return []
    places = [str(history.files.place(postings.indices[sale])) for sale in found]
    if history.files.places[0].layout is Layout.PERIOD_COLUMNS:
        places = [f"{history.calendar.names[periods[sale]]} in {x}" for sale, x in zip(found, places, strict=True)]
    if len(found) > 1:
        places = [f"{x} ({postings.quantities[sale]:,.14g})" for sale, x in zip(found, places, strict=True)]
    size = f"{postings.quantities[found].sum():,.14g} of its {postings.quantities.sum():,.14g} units"
    verb, question = ("makes", "is that a real sale?") if len(found) == 1 else ("make", "are those real sales?")
    text = f"{in_a_list(places)}, with {size}, {verb} {int(100 * share)}% of its variance; {question}"
    return [Notice(Concern.FREAK, text)]


def _notices_of_returns(quantities: np.ndarray, sales: Postings) -> list[Notice]:
    """Count the negative records that cancelled a sale, and those that were only left out."""
    negative = int((quantities < 0).sum())
    if not negative:
        return []
    cancelled = int((quantities > 0).sum()) - len(sales.times)
    parts = [f"{counted(cancelled, 'row')} cancelled an equal earlier sale"] if cancelled else []
    if negative > cancelled:
        parts.append(f"{counted(negative - cancelled, 'row')} matched no earlier sale")
    return [Notice(Concern.RETURNS, f"negative quantities are not demand: {', and '.join(parts)}")]
