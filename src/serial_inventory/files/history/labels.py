"""The names of periods that are not dates, such as `Mar 2025`, `2025-W14` or `day 3`."""

import re
from typing import NamedTuple

from ..units import TIME_UNITS
from .dates import full_year

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?P<number>{'|'.join(_MONTHS)})[a-z]*\.?"
_WEEK = r"(?:w|wk|week|cw|kw)[\s_.-]*(?P<number>\d+)"
_QUARTER = r"(?:q|quarter\s*)(?P<number>[1-4])"
_YEAR_BEFORE = r"(?P<year>\d{4})[\s,/-]*"
_YEAR_AFTER = r"[\s,'/-]*(?P<year>\d{2,4})"

# The patterns of a label in lower case, by the length of its period. None stands for a length that it does not tell.
_PATTERNS = {
    "month": [
        rf"{_MONTH}(?:{_YEAR_AFTER})?",
        rf"{_YEAR_BEFORE}{_MONTH}",
        rf"(?:{_YEAR_BEFORE})?m(?P<number>\d+)",
        r"(?P<year>(?:19|20)\d\d)[/.-](?P<number>\d\d?)",
        r"(?P<number>\d\d?)[/.-](?P<year>\d{4})",
    ],
    "week": [rf"{_WEEK}(?:[\s,'/-]{_YEAR_AFTER})?", rf"{_YEAR_BEFORE}{_WEEK}"],
    "quarter": [rf"{_QUARTER}(?:{_YEAR_AFTER})?", rf"{_YEAR_BEFORE}{_QUARTER}"],
    None: [r"(?:p|t|period)?[\s_]*(?P<number>\d{1,4})"],
}
_UNIT_AND_NUMBER = re.compile(r"([a-z]{3,}|d)[\s_.-]*(\d+)")
_YEAR_AND_NUMBER = re.compile(r"((?:19|20)\d\d)[/.-]?(\d\d)")


class Label(NamedTuple):
    """A period's name, taken apart. `unit` is None where the name does not tell its length, and `year` likewise."""

    unit: str | None
    year: int | None
    number: int


def label_of(cell: str, unit_of_column: str | None = None) -> Label | None:
    """The period that a cell names, if any. Under a header such as `week`, mere numbers name periods of that length."""
    text = cell.lower()
    if unit_of_column in ("week", "month") and (match := _YEAR_AND_NUMBER.fullmatch(text)):
        return Label(unit_of_column, int(match[1]), int(match[2]))
    if (match := _UNIT_AND_NUMBER.fullmatch(text)) and match[1] in TIME_UNITS:
        return Label(TIME_UNITS[match[1]], None, int(match[2]))
    for unit, patterns in _PATTERNS.items():
        for match in filter(None, (re.fullmatch(pattern, text) for pattern in patterns)):
            year = match.groupdict().get("year")
            number = match["number"]
            return Label(
                unit=unit or unit_of_column,
                year=full_year(int(year)) if year else None,
                number=int(number) if number.isdecimal() else _MONTHS.index(number) + 1,
            )
    return None
