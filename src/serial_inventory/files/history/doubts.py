"""Signs that a history as a whole may have been misread. Each warning gives the option that settles it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...model.demand.history import is_implausible_silence
from ...model.notices import Concern, Notice
from .. import names
from ..options import Options, flag
from ..units import DAY, YEAR
from .calendars import Calendar
from .columns import Layout
from .periods import FEWEST_PERIODS, PARTIAL_SHARE
from .records import KEY, Files, LeftOut, spanning, used

_MOST = 0.8  # of the rows that two files share
_MOST_OF_YEAR = 270  # days, as from the first quarter to the last
_TWO_PERIODS = 1.5  # times the usual units, which two totals in one period pass
_PARTIAL_DEVIATIONS = 3  # by which a part of a period sells less than the mean


def doubts(records: pd.DataFrame, files: Files, calendar: Calendar, options: Options) -> Iterator[Notice]:
    """All of them, but for those of `spacing.py` and `splits.py`."""
    sales = used(records, LeftOut.MARKED)
    sales = sales.assign(quantity=sales.quantity.mask(sales.is_marked))
    if "quantity" not in options.history_columns:
        yield from _of_quantity(files)
    if len(files.tables) > 1:
        spans = spanning(records).groupby("file").time.agg(["min", "max"]).dropna().sort_values("min").astype(int)
        yield from _of_overlap(sales, files, calendar) or _of_seams(sales, spans, files, calendar)
    if np.isnan(calendar.days).all() and not files.with_layout(Layout.PERIOD_COLUMNS):
        yield from _of_new_year(sales, files, calendar)
    yield from _of_gap(sales, files, calendar) or _of_ends(sales, files, calendar)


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


def _of_overlap(records: pd.DataFrame, files: Files, calendar: Calendar) -> list[Notice]:
    """Two exports may both hold the same sales."""
    sales = records[records.quantity > 0].drop_duplicates(["file", *KEY, "time", "quantity"])
    sales = sales[sales.file.groupby(sales.time // 1).transform("nunique") > 1]
    if len(sales) and sales.duplicated([*KEY, "time", "quantity"], keep=False).mean() > _MOST:
        span = calendar.span(int(sales.time.min()), int(sales.time.max()))
        text = f"more than one of {files.label} has the same sales in the {span}, and they are all counted"
        return [Notice(Concern.OVERLAP, f"{text}; export each period only once")]
    return []


def _of_seams(records: pd.DataFrame, spans: pd.DataFrame, files: Files, calendar: Calendar) -> Iterator[Notice]:
    """Files that date or number their totals in different ways leave an empty period where they meet, or share one."""
    if calendar.period == DAY:
        return
    totals = np.bincount(records.time.astype(int), records.quantity.fillna(0), minlength=len(calendar.names))
    for end, start in zip(spans["max"].cummax(), spans["min"][1:], strict=False):
        if start > end + 1 and np.mean(totals > 0) > _MOST:
            fault = f"no file has {calendar.names[end + 1]}, which counts as zero"
        elif start == end and totals[end] > _TWO_PERIODS * np.median(totals):
            fault = f"two files have totals for {calendar.names[end]}, which are added up"
        else:
            continue
        advice = "export every period once, head any dates of last days `week ending` or `month end`, or join the files"
        yield Notice(Concern.OVERLAP, f"where {files.label} meet, {fault}; {advice}")


def _of_new_year(records: pd.DataFrame, files: Files, calendar: Calendar) -> Iterator[Notice]:
    """Periods without a year are put in the order of their numbers, which is wrong if an item's rows start again."""
    steps = records.time.groupby([records[name] for name in ("file", *KEY)], observed=True).diff()
    onward = steps * (-1 if steps.median() < 0 else 1)
    is_new_year = onward * (calendar.period or DAY).days < -_MOST_OF_YEAR
    if is_new_year.any():
        text = f"the {calendar.noun}s start again in {files.place(is_new_year.idxmax())}, but are read as one year's"
        yield Notice(
            Concern.COLUMN, f"{text}; add a column `year`, or give {flag('history_columns', {'year': 'HEADER'})}"
        )


def _of_gap(records: pd.DataFrame, files: Files, calendar: Calendar) -> list[Notice]:
    """No item may have a record for an implausibly long time. A date may be mistyped, or a part left out."""
    periods = np.unique(records.time.astype(int))
    edges = np.array([-1, *periods, len(calendar.names)])
    before = int(np.diff(edges).argmax())
    start, stop = edges[before] + 1, edges[before + 1]
    closed_up = np.where(periods < start, periods, periods - (stop - start))
    if not is_implausible_silence(np.bincount(closed_up - closed_up[0]) > 0, stop - start, calendar.noun):
        year = YEAR / calendar.period.days if calendar.period else np.inf
        if calendar.period == DAY or abs(len(calendar.names) - year) >= 1 or stop - start < year // 2 or not start:
            return []
        text = f"in {files.label} half of the year has no rows, from {calendar.names[start]}, and counts as zero"
        return [Notice(Concern.GAP, f"{text}; if the {calendar.noun}s cross New Year, give each its calendar year")]
    is_start = before < len(periods) / 2  # whether the part before the gap is the smaller
    side = f"after {calendar.names[start - 1]}" if start else f"before {calendar.names[stop]}"
    text = f"in {files.label} nothing sold in the {stop - start:,} {calendar.noun}s {side}, which count as zero"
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
    if len(totals) < FEWEST_PERIODS or by_period.count().lt(by_period.size()).iloc[[0, -1]].any():
        return
    others = totals[1:-1]
    least = min(PARTIAL_SHARE * others.mean(), others.mean() - _PARTIAL_DEVIATIONS * others.std())
    for end, neighbour in ((0, 1), (-1, -2)):
        if totals.iloc[end] < least:
            share = f"{totals.iloc[end] / others.mean():.0%} of the usual units"
            text = f"{calendar.names[end]} has only {share} in {files.label}, but counts as a whole {calendar.noun}"
            advice = calendar.option_to_cut(neighbour, is_start=end == 0)
            yield Notice(Concern.PARTIAL, text + (advice and f"; if it is only partly covered{advice}"))
