"""The one period of all of a history's files, and the doubt about it.

These functions take the records that have a time. Their column `rows` says which are used.
"""

import math

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ...model.notices import Concern, Notice
from ..options import flag
from ..units import DAY, DAYS, Period
from .columns import Layout
from .periods import MOST, PARTIAL_SHARE, distinct_times, is_spaced_by, typical_period
from .records import Files
from .stamps import Timing

_LEAST_DAYS_OF_TOTAL = 6


def period_of(records: pd.DataFrame, files: Files, timings: list[Timing], given: Period | None) -> Period | None:
    """The user's period, or else the one that all the files have. None stands for one of unknown length."""
    labelled = [timing.period for timing in timings if timing.are_labels]
    if given:
        if longer := [period for period in labelled if period and period.days > given.days]:
            raise InputError(f"its labels name {longer[0]}s, which are longer than {flag('history_period')} says")
        return given
    if len(timings) == 1 and labelled:
        return labelled[0]
    are_columns = files.places[0].layout is Layout.PERIOD_COLUMNS
    period = _common_period(records[records.rows], labelled, are_columns=are_columns)
    if period == DAY and not records.rows.all():  # a filter may have left only some of the totals
        period = _common_period(records.assign(rows=True), labelled, are_columns=are_columns)
    if period == DAY and are_columns and not labelled and 1 not in np.diff(np.unique(records.time // 1)):
        raise InputError("the dates in the header are not evenly spaced; give --history-period week or the like")
    return period


def _common_period(records: pd.DataFrame, labelled: list[Period | None], *, are_columns: bool) -> Period:
    """That of the files' labels and dates. A file may be too short to show it, or hold just one of the totals."""
    by_file = [distinct_times(own) for _, own in records.groupby("file")]
    found = {*labelled, *(typical_period(times, are_totals=are_columns) for times in by_file)} - {DAY}
    if not found and len(by_file) > 1:
        found = {typical_period(distinct_times(records), are_totals=are_columns)}
    period = max(found, key=lambda period: period.days if period else math.inf, default=DAY)
    if period and len(found) <= 1 and (period == DAY or all(is_spaced_by(times, period) for times in by_file)):
        return period
    advice = flag("history_period", f"{period.multiple} {period.unit}" if period else "PERIOD")
    raise InputError(f"the files do not show one and the same period; give the longest, as in {advice}")


def spacing_doubts(records: pd.DataFrame, files: Files, period: Period | None, given: Period | None) -> list[Notice]:
    """Dates that are roughly evenly spaced may be those of totals, which do not fit the period. Gives at most one."""
    for index, times in records.time[records.rows].groupby(records.file):
        gaps = _even_gaps(times.unique())
        if not len(gaps):
            continue
        length = round(gaps.mean())
        own = next((unit for unit, days in DAYS.items() if abs(days - length) < 1), f"{length} days")
        advice = f"give {flag('history_period', own)} if they are totals"
        if period == DAY and not given:
            fault = f"but are read as days of sale; {advice}, or else {flag('history_period', 'day')}"
        elif given and given.months and not (gaps % DAYS["week"]).any():
            fault = f"so some {given}s get more of them than others, which overstates the deviation; {advice}"
        elif given and given != DAY and given.days < PARTIAL_SHARE * length:
            fault = f"so the {given}s between them count as zero, which overstates the deviation; {advice}"
        else:
            continue
        return [
            Notice(Concern.SPIKES, f"the dates in {files.tables[index].label} are about {length} days apart, {fault}")
        ]
    return []


def _even_gaps(times: np.ndarray) -> np.ndarray:
    """The usual gaps between these times, in days, if they could be those of totals; or else none."""
    gaps = np.diff(np.unique(times // 1))
    if len(gaps) < 2 or len(np.unique(times % 1)) > 2 or np.median(gaps) < _LEAST_DAYS_OF_TOTAL:
        return gaps[:0]
    is_usual = abs(gaps - np.median(gaps)) < np.median(gaps) / 2
    return gaps[is_usual & (is_usual.mean() >= MOST)]
