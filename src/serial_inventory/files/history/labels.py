"""The names of periods that are not dates, such as `Mar 2025`, `2025-W14` or `day 3`."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ..cells import Cell
from ..units import DAY, TIME_UNITS, Period
from .dates import full_year
from .languages import month_number
from .periods import MAX_PERIODS

_WEEK_PERIOD = Period("week")
_COUNT_IN_YEAR = {_WEEK_PERIOD: 52, Period("month"): 12, Period("quarter"): 4}
_ANY_DAY = date(2000, 1, 3).toordinal()  # from which labels without a year count

_YEAR_BEFORE = r"(?P<year>\d{4})[\s,/.年년-]*"
_YEAR_AFTER = r"(?:\s+de)?[\s,'/.-]*(?P<year>\d{4}|\d\d)(?:\s*[гр]\.?)?"
_MONTH = r"(?P<name>[^\W\d_]+)\.?"
_WEEK = r"(?:w|wk|week|cw|kw|woche|s|sem|semana|semaine)[\s_.-]*(?P<number>\d+)"
_QUARTER = r"(?:q|quarter\s*)(?P<number>[1-4])"
_PERIOD = r"(?:p|t|period)[\s_]*(?P<number>\d{1,4})"
_WITH_YEAR = "with a year"

# The patterns of a label in lower case, by the length of its period. None stands for a length that it does not tell.
# The mere numbers of `_WITH_YEAR` are months, unless a header or the user says weeks, or for a single digit quarters.
_PATTERNS = {
    "month": [
        rf"{_MONTH}(?:{_YEAR_AFTER})?",
        rf"{_YEAR_BEFORE}{_MONTH}",
        rf"(?:{_YEAR_BEFORE})?m(?P<number>\d+)",
        rf"(?:{_YEAR_BEFORE})?(?P<number>\d\d?)[月월]",
    ],
    "week": [rf"{_WEEK}(?:[\s,'/.-]{_YEAR_AFTER})?", rf"{_YEAR_BEFORE}{_WEEK}"],
    "quarter": [rf"{_QUARTER}(?:{_YEAR_AFTER})?", rf"{_YEAR_BEFORE}{_QUARTER}"],
    _WITH_YEAR: [
        r"(?P<year>(?:19|20)\d\d)(?:[/.-]|(?=\d\d))(?P<number>\d\d?)",
        r"(?P<number>\d{1,3})[/.-](?P<year>\d{4})",
    ],
    None: [r"_?(?P<number>\d{1,4})", rf"{_PERIOD}(?:[\s,'/.-]{_YEAR_AFTER})?", rf"{_YEAR_BEFORE}{_PERIOD}"],
}
_UNIT_AND_NUMBER = re.compile(r"([a-z]{3,}|d)[\s_.-]*(\d+)")


class Label(NamedTuple):
    """A period's name, taken apart. `period` is None where the name does not tell its length, and `year` likewise."""

    period: Period | None
    year: int | None
    number: int

    @property
    def is_possible(self) -> bool:
        """Whether its year can have such a period. Some numberings have a week 0, or a week 54."""
        if self.period == _WEEK_PERIOD:
            return not self.year or self.number <= 54
        return not (self.year and self.period in _COUNT_IN_YEAR) or 1 <= self.number <= _COUNT_IN_YEAR[self.period]


def label_of(cell: Cell, of_numbers: Period | None = None) -> Label | None:
    """The period that a cell names, if any. Under a header such as `week`, mere numbers name periods of that length."""
    text = str(cell).lower()
    if (match := _UNIT_AND_NUMBER.fullmatch(text)) and match[1] in TIME_UNITS:
        return Label(Period(TIME_UNITS[match[1]]), None, int(match[2]))
    for unit, patterns in _PATTERNS.items():
        for match in filter(None, (re.fullmatch(pattern, text) for pattern in patterns)):
            parts = match.groupdict()
            number = month_number(parts["name"]) if "name" in parts else int(parts["number"])
            if number is None:
                continue
            year = full_year(int(parts["year"])) if parts.get("year") else None
            if unit == _WITH_YEAR:
                may_be_other = of_numbers and (of_numbers.unit == "week" or len(parts["number"]) == 1)
                return Label(of_numbers if may_be_other else Period("month"), year, number)
            return Label(Period(unit) if unit else of_numbers, year, number)
    return None


def with_year(cell: Cell, month: str, year: str, opening: Label | None) -> Cell:
    """A day or a label that lacks its year, with that one. It may be written as `FY23`, and a day needs its month.

    Args:
        opening: the first period of a year, if it is known. Those with lower numbers are in the calendar's next.
    """
    label = label_of(cell)
    digits = re.search(r"\d{2,4}", year)
    if label is None or label.year or digits is None:
        return cell
    whole_year = full_year(int(digits[0])) + bool(opening and label.number < opening.number)
    return f"{whole_year}-{month}-{cell}" if month else f"{'P' * str(cell).isdecimal()}{cell} {whole_year}"


def times_of(labels: pd.DataFrame, period: Period | None, *, are_in_order: bool) -> pd.Series:
    """A day early in the period of each label. They are all of one kind, and come with their `cell` and `units`.

    Args:
        are_in_order: whether labels without a year follow one another, as week 1 may follow week 52.
    """
    length = (period or DAY).mean_days
    numbers = labels.number.astype(int)
    if not labels.year.iloc[0]:
        in_order = pd.Series(numbers.iloc[0] + np.arange(len(labels)), labels.index)
        return _ANY_DAY + length * ((in_order if are_in_order else numbers) - 1)
    years = labels.year.astype(int)
    example = str(labels.cell.iloc[0])
    if re.fullmatch(r"[^\W\d]{3,}\W*\d\d", example) and years.nunique() > numbers.nunique():
        raise InputError(f"is {example!r} a day or a month? Write it with its whole year")
    count = _COUNT_IN_YEAR.get(period) if period else None
    usual = pd.MultiIndex.from_product([range(years.min(), years.max() + 1), range(1, (count or numbers.max()) + 1)])
    if len(usual) > MAX_PERIODS or years.min() < 1:
        raise InputError(f"the years run from {years.min()} to {years.max()}, and a history takes at most 40")
    own = pd.MultiIndex.from_arrays([years, numbers])
    places = pd.Series(own.unique().union(usual).sort_values().get_indexer(own), labels.index)
    year, number = own.min()
    start = date(year, 1, 3).toordinal()
    if period == _WEEK_PERIOD:
        places = _joined_at_new_year(places, years, numbers, labels.units)
        start = date.fromisocalendar(year, 1, 1).toordinal()
        start += 7 * (number == 0 and date.fromordinal(start).year < year)  # week 1 then starts within its year
    return start + length * (number - 1 + places - places.min())


def _joined_at_new_year(places: pd.Series, years: pd.Series, weeks: pd.Series, units: pd.Series) -> pd.Series:
    """The places of weeks that are not ISO's, of which New Year may cut one in two. Its parts add up to about one."""
    if weeks.between(1, years.map(lambda year: date(year, 12, 28).isocalendar().week)).all():
        return places
    units = units.groupby(places).sum()
    firsts = places[weeks <= 1].groupby(years).min()
    cuts = [n for n in firsts if n - 1 in units.index and units[n - 1] + units[n] < 1.5 * units.median()]
    return places - np.searchsorted(cuts, places, side="right")
