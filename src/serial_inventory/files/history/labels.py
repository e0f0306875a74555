"""The names of periods that are not dates, such as `Mar 2025`, `2025-W14` or `day 3`."""

import re
from typing import NamedTuple

from ..cells import Cell
from ..units import TIME_UNITS
from .dates import full_year
from .languages import month_number

_YEAR_BEFORE = r"(?P<year>\d{4})[\s,/.年년-]*"
_YEAR_AFTER = r"(?:\s+de)?[\s,'/.-]*(?P<year>\d{4}|\d\d)(?:\s*[гр]\.?)?"
_MONTH = r"(?P<name>[^\W\d_]+)\.?"
_WEEK = r"(?:w|wk|week|cw|kw|woche|s|sem|semana|semaine)[\s_.-]*(?P<number>\d+)"
_QUARTER = r"(?:q|quarter\s*)(?P<number>[1-4])"
_PERIOD = r"(?:p|t|period)[\s_]*(?P<number>\d{1,4})"
_WITH_YEAR = "with a year"

# The patterns of a label in lower case, by the length of its period. None stands for a length that it does not tell.
# Nor do the mere numbers of `_WITH_YEAR`, but they are months unless something says otherwise.
_PATTERNS = {
    "month": [
        rf"{_MONTH}(?:{_YEAR_AFTER})?",
        rf"{_YEAR_BEFORE}{_MONTH}",
        rf"(?:{_YEAR_BEFORE})?m(?P<number>\d+)",
        rf"month (?P<number>\d+) {_YEAR_AFTER}",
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
    """A period's name, taken apart. `unit` is None where the name does not tell its length, and `year` likewise."""

    unit: str | None
    year: int | None
    number: int


def label_of(cell: Cell, unit_of_numbers: str | None = None) -> Label | None:
    """The period that a cell names, if any. Under a header such as `week`, mere numbers name periods of that length."""
    text = str(cell).lower()
    if (match := _UNIT_AND_NUMBER.fullmatch(text)) and match[1] in TIME_UNITS:
        return Label(TIME_UNITS[match[1]], None, int(match[2]))
    for unit, patterns in _PATTERNS.items():
        for match in filter(None, (re.fullmatch(pattern, text) for pattern in patterns)):
            parts = match.groupdict()
            number = month_number(parts["name"]) if "name" in parts else int(parts["number"])
            if number is None:
                continue
            year = full_year(int(parts["year"])) if parts.get("year") else None
            if unit == _WITH_YEAR:
                return Label(unit_of_numbers if unit_of_numbers not in (None, "day") else "month", year, number)
            return Label(unit or unit_of_numbers, year, number)
    return None


def with_year(cell: Cell, month: str, year: str, unit_of_numbers: str | None) -> Cell:
    """A day or a label that lacks its year, with that one. It may be written as `FY23`, and a day needs its month."""
    text = str(cell)
    label = label_of(cell, unit_of_numbers)
    digits = re.search(r"\d{2,4}", year)
    if label is None or label.year or digits is None:
        return cell
    whole_year = full_year(int(digits[0]))
    if month:
        return f"{whole_year}-{month}-{text}"
    return f"{(label.unit or 'period') + ' ' if text.isdecimal() else ''}{text} {whole_year}"
