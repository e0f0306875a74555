"""The calendar of a history, and each record's time on it."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ..cells import Cell
from ..options import Options, flag
from ..units import DAY, Period, parse_period
from . import periods
from .columns import Layout, Places, unit_in_header
from .dates import Dates
from .labels import Label, label_of
from .quantities import is_missing
from .records import LeftOut, leave_out

# The shares of the quantities that may be lost. More rows without a date suggest that it stands only on the first line
# of each order. Columns of periods may have sums among them.
_MOST_UNDATED = 0.25
_MOST_BAD_DATES = 0.05
_MOST_BAD_HEADERS = 0.4
_SAMPLE = 25  # stamps, which show whether they are dates or labels
_LARGEST_NUMBERS = {"week": 54, "month": 12, "quarter": 4}
_MONTH_AND_TWO_DIGITS = re.compile(r"[^\W\d]+\W*\d\d")


class Calendar(NamedTuple):
    """The periods of a history, which follow one another.

    Attributes:
        period: their length, if the file tells it.
        names: of each period, for messages.
        days: the ordinals of the first and the last day of each, or NaN where they are not known.
    """

    period: Period | None
    names: Sequence[str]
    days: np.ndarray

    @property
    def noun(self) -> str:
        """What to call one period."""
        return str(self.period or "period")

    def span(self, first: int = 0, last: int = -1) -> str:
        """Some periods in words, from the first to the last of them."""
        return f"{len(self.names[first:last]) + 1:,} {self.noun}s from {self.names[first]} to {self.names[last]}"

    def option_to_cut(self, index: int, *, is_start: bool) -> str:
        """Advice on how to start or end the history with this period; nothing if its days are not known."""
        day = self.days[index, int(not is_start)]
        name = "history_from" if is_start else "history_until"
        return "" if math.isnan(day) else f", give {flag(name, date.fromordinal(int(day)))}"


def set_times(
    records: pd.DataFrame,
    places: Places,
    header: list[str],
    options: Options,
    error_at: Callable[[str, int], InputError],
) -> tuple[Calendar, dict[int, str]]:
    """Add the column `time`, in place, and leave out the records that have none.

    Args:
        places: with `header`, those of the first file.
        error_at: makes the error for the record at an index.

    Returns:
        The calendar; and by index, why each record with a quantity has lost its date.
    """
    is_wide = places.layout is Layout.PERIOD_COLUMNS
    given = parse_period(options.history_period) if options.history_period else None
    window = _window(options)
    stamps = _stamps(records)
    are_labels = np.mean([label_of(x, places.unit) is not None for x in stamps.cell[stamps.rows > 0][:_SAMPLE]]) > 0.5
    stamps = _with_labels(stamps, places, header) if are_labels else _with_dates(stamps, options.history_dates)
    codes = records.when.cat.codes.to_numpy()
    lost = _lost_dates(records, stamps, is_wide, error_at)

    stamps = stamps[stamps.fault == ""]
    if are_labels:
        period, stamps = periods.of_labels(stamps, given, are_in_order=is_wide)
    else:
        stamps["rows"] *= (stamps.time // 1).between(*window)
        _require_some(stamps, stamps.rows > 0)
        are_ends = places.date is not None and "end" in header[places.date].lower().replace("calendar", "")
        period, stamps = periods.of_dates(stamps, given, are_totals=is_wide, are_ends=are_ends)
        if is_wide and not given and period == DAY and 1 not in np.diff(np.unique(stamps.first_day)):
            raise InputError(
                f"the dates in the header are not evenly spaced; give, for example, {flag('history_period', 'week')}"
            )
    if np.isfinite(window).any() and stamps.first_day.isna().any():
        raise InputError("its periods have no dates, to which --history-from or --history-until could apply")
    is_days = period == DAY and not are_labels
    if is_wide and not is_days:  # only the periods that have a column count
        stamps["number"] = stamps.number.rank(method="dense")

    is_outside = (stamps.first_day < window[0]) | (stamps.last_day > window[1])
    is_inside = ~is_outside & ~stamps.is_partial
    _require_some(stamps, is_inside & (stamps.rows > 0))
    first, calendar = _days(stamps, window) if is_days else _totals(stamps[is_inside], period)
    leave_out(records, ~np.isin(codes, stamps.index), LeftOut.NO_DATE)
    leave_out(records, np.isin(codes, stamps.index[is_outside]), LeftOut.OUTSIDE)
    leave_out(records, np.isin(codes, stamps.index[stamps.is_partial]), LeftOut.PARTIAL)
    records["time"] = stamps.number.reindex(range(codes.max() + 1)).to_numpy()[codes] - first
    return calendar, lost


def _window(options: Options) -> tuple[float, float]:
    """The ordinals of the first and the last day that the user allows."""

    def ordinal(name: str, default: float) -> float:
        value = getattr(options, name)
        try:
            return default if value is None else Dates([str(value)], options.history_dates).time(str(value)) // 1
        except InputError:
            raise InputError(f"{flag(name)} takes a date such as 2025-03-31, not {str(value)!r}") from None

    return ordinal("history_from", -math.inf), ordinal("history_until", math.inf)


def _stamps(records: pd.DataFrame) -> pd.DataFrame:
    """The distinct cells of `when`, by their codes. Rows that `--history-where` leaves out still show the span."""
    records = records[records.left_out.isna() | (records.left_out == LeftOut.FILTERED)]
    is_used = records.left_out.isna()
    counts = pd.DataFrame({"rows": is_used, "units": records.quantity.abs().where(is_used)})
    stamps = counts.groupby(records.when.cat.codes).sum()
    if not stamps.rows.any():
        raise InputError("no row of sales is left" if len(stamps) else "there are no rows of sales under the header")
    return stamps.assign(cell=records.when.cat.categories[stamps.index])


def _with_dates(stamps: pd.DataFrame, order: str | None) -> pd.DataFrame:
    """Add each stamp's `time`, or else its `fault`. One that is decades away from the middle has a wrong year."""
    dates = Dates(stamps.cell, order)

    def read(cell: Cell) -> tuple[float, str]:
        try:
            return dates.time(cell), ""
        except InputError as error:
            return math.nan, error.reason

    stamps[["time", "fault"]] = pd.DataFrame(map(read, stamps.cell), index=stamps.index)
    is_far = (stamps.time - stamps.time.median()).abs() > periods.MAX_PERIODS / 2
    if stamps.rows[is_far].sum() <= max(1, _MOST_BAD_DATES * stamps.rows.sum()):
        stamps.loc[is_far, "fault"] = [f"{str(cell)!r} is decades away from the rest" for cell in stamps.cell[is_far]]
    return stamps


def _with_labels(stamps: pd.DataFrame, places: Places, header: list[str]) -> pd.DataFrame:
    """Add each stamp's `label`, and a `fault` if that is not of the usual kind."""
    is_wide = places.layout is Layout.PERIOD_COLUMNS
    labels = [label_of(cell, places.unit) for cell in stamps.cell]
    [(usual, _)] = Counter((x.unit, bool(x.year)) for x in labels if x).most_common(1)
    unit, has_year = usual
    has_longer_periods = places.year is not None or any(unit_in_header(name) not in (None, "day") for name in header)
    if unit == "day" and has_longer_periods and not is_wide:
        advice = flag("history_columns", {"month" if places.year is not None else "year": "HEADER"})
        raise InputError(f"days need a whole date, as in 2025-03-31; or else a month and a year, as by {advice}")

    def fault(text: str, label: Label | None) -> str:
        if label is None or (label.unit, bool(label.year)) != usual:
            return f"{text!r} does not name a period as the others do"
        if has_year and unit and not (unit != "week") <= label.number <= _LARGEST_NUMBERS.get(unit, math.inf):
            return f"{text!r} names no {unit}; give its length, as in {flag('history_period', 'week')}"
        if not (has_year or is_wide) and not re.search(r"\d", text):
            return f"{text!r} needs its year; give {flag('history_columns', {'year': 'HEADER'})}"
        return ""

    texts = list(map(str, stamps.cell))
    sound = [label for label in labels if label]
    has_more_years = len({x.year for x in sound}) > len({x.number for x in sound})
    if unit == "month" and has_more_years and _MONTH_AND_TWO_DIGITS.fullmatch(texts[0]):
        raise InputError(f"is {texts[0]!r} a day or a month? Write it with its whole year")
    return stamps.assign(label=pd.Series(labels, stamps.index, object), fault=list(map(fault, texts, labels)))


def _lost_dates(
    records: pd.DataFrame, stamps: pd.DataFrame, is_wide: bool, error_at: Callable[[str, int], InputError]
) -> dict[int, str]:
    """By index, why each record with a quantity has no date. Raises an error unless they are few."""
    filled = records.when.cat.codes[records.left_out.isna() & records.is_filled]
    if filled.empty:
        raise InputError("no row has a quantity")
    faulty = stamps[stamps.fault != ""]
    lost = filled[filled.isin(faulty.index)]
    is_undated = lost.isin([code for code, cell in faulty.cell.items() if is_missing(cell)])
    reasons = lost.map(faulty.fault).mask(is_undated, "there is no date")
    if is_undated.sum() > max(1, _MOST_UNDATED * len(filled)):
        reason = f"{is_undated.sum():,} rows have a quantity but no date; fill it in on every row"
        raise error_at(reason, is_undated.idxmax())
    most = _MOST_BAD_HEADERS if is_wide else _MOST_BAD_DATES
    if (~is_undated).sum() > max(2, most * len(filled)) or len(lost) >= len(filled) / 2:
        first = (~is_undated).idxmax()
        has_advice = is_wide or "--" in reasons[first]
        advice = (
            ""
            if has_advice
            else f". If another column has the dates, give {flag('history_columns', {'date': 'HEADER'})}"
        )
        raise error_at(reasons[first] + advice, first)
    return reasons.to_dict()


def _require_some(stamps: pd.DataFrame, is_inside: pd.Series) -> None:
    """Refuse a span that leaves no sales."""
    if not is_inside.any():
        by_time = stamps.sort_values("time" if "time" in stamps else "number").cell
        span = f"the history runs from {by_time.iloc[0]} to {by_time.iloc[-1]}"
        raise InputError(f"no whole period with sales lies between --history-from and --history-until; {span}")


def _days(stamps: pd.DataFrame, window: tuple[float, float]) -> tuple[int, Calendar]:
    """The number of the first day, and the calendar of all that both the file and the window cover."""
    days = stamps.first_day[~stamps.is_partial]
    numbers = _numbers(max(days.min(), window[0]), min(days.max(), window[1]))
    return numbers[0], Calendar(DAY, [str(date.fromordinal(day)) for day in numbers], np.column_stack([numbers] * 2))


def _totals(stamps: pd.DataFrame, period: Period | None) -> tuple[int, Calendar]:
    """Likewise for longer periods. Each is named by its first stamp, and one without any by the last before it."""
    numbers = _numbers(stamps.number.min(), stamps.number.max())
    if "time" in stamps:
        stamps = stamps.sort_values("time").assign(cell=lambda x: [date.fromordinal(int(day)) for day in x.time])
    firsts = stamps.drop_duplicates("number").set_index("number").reindex(numbers)
    names = firsts.cell.ffill().map(str)
    names = names.mask(firsts.cell.isna(), f"the {period or 'period'}s after " + names)
    return numbers[0], Calendar(period, names.tolist(), firsts[["first_day", "last_day"]].to_numpy(float))


def _numbers(first: float, last: float) -> range:
    """Those of a calendar's periods, if they are neither too few nor too many."""
    numbers = range(int(first), int(last) + 1)
    if not 2 <= len(numbers) <= periods.MAX_PERIODS:
        advice = "; give --history-from" if len(numbers) > 2 else ""
        raise InputError(f"a history takes from 2 to {periods.MAX_PERIODS:,} periods, and not {len(numbers):,}{advice}")
    return numbers
