"""Units of time in headers, and the signs for percent and currencies."""

import re
from functools import cache
from typing import NamedTuple

from ..model.errors import InputError

YEAR = 365.0
DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": YEAR / 12, "quarter": YEAR / 4, "year": YEAR}
_TIME_WORDS = {
    "hour": "h hr hrs hour hours hourly",
    "day": "d day days daily",
    "week": "w wk wks week weeks weekly",
    "month": "mo mth mths month months monthly",
    "quarter": "qtr quarter quarters quarterly",
    "year": "y yr yrs year years yearly annual annually annum pa",
}
TIME_UNITS = {word: unit for unit, words in _TIME_WORDS.items() for word in words.split()}
_FILLERS = {"per", "in", "a", "and", "unit", "units", "each", "ea", "pcs", "piece", "pieces", "item", "items"}
_FILLERS |= {"order", "orders", "batch", "calendar"}

_CODES = "USD EUR GBP JPY CNY RMB INR CHF CAD AUD NZD SGD HKD MXN BRL SEK NOK DKK PLN CZK HUF RUB TRY KRW ZAR"
CURRENCY = rf"(?:US|CA?|AU?|NZ|HK|R|S)?\$|[€£¥￥₹₩₽₺₪₫฿₴元円]|kr\.?|zł|Kč|{'|'.join(_CODES.split())}"
_SIGNS = {"EUR": "€", "GBP": "£", "INR": "₹", "USD": "$", "US$": "$", "JPY": "¥", "￥": "¥", "円": "¥", "PLN": "zł"}

# One piece of a number format. Only what a named group catches is shown.
_FORMAT_TOKEN = re.compile(
    r"""
      "(?P<quoted>[^"]*)"
    | \\(?P<escaped>.)
    | \[\$(?P<currency>[^\]-]*)[^\]]*\]  # with its locale, as in [$€-407]
    | \[[^\]]*\]                         # a colour or a condition
    | [_*].                              # padding
    | (?P<other>.)
    """,
    re.VERBOSE,
)


class Unit(NamedTuple):
    """What a header says beside a column's name."""

    time: str | None = None  # a key of `DAYS`
    sign: str = ""  # percent, or a currency


class Period(NamedTuple):
    """A length of time, as so many of a key of `DAYS`."""

    unit: str
    multiple: int = 1

    def __str__(self) -> str:
        return self.unit if self.multiple == 1 else f"{self.multiple}-{self.unit} period"

    @property
    def days(self) -> float:
        """With 365 to a year."""
        return self.multiple * DAYS[self.unit]

    @property
    def months(self) -> int:
        """0 if it counts in days or weeks."""
        return self.multiple * {"month": 1, "quarter": 3, "year": 12}.get(self.unit, 0)

    @property
    def mean_days(self) -> float:
        """With leap years, which keeps it in step with the calendar."""
        return self.months * 365.25 / 12 or self.days


DAY = Period("day")


def parse_period(text: object) -> Period:
    """From words such as `week` or `4 weeks`."""
    match = re.fullmatch(r"([1-9]\d{0,2})?[\s-]*([a-z]+)", str(text).strip().lower())
    if match is None or TIME_UNITS.get(match[2], "hour") == "hour":
        raise InputError(f"a period is a day, week, month, quarter or year, or such as '4 weeks', and not {text!r}")
    return Period(TIME_UNITS[match[2]], int(match[1] or 1))


def parse_unit(text: str) -> Unit:
    """From words such as `days`, `% per year` or `€/unit/week`."""
    signs = re.findall(rf"%|percent|{CURRENCY}", text)
    words = re.findall(r"[^\s/_,-]+", re.sub(rf"%|percent|{CURRENCY}|\.", "", text).lower())
    times = {TIME_UNITS[word] for word in words if word in TIME_UNITS}
    if len(times) > 1 or len(signs) > 1 or set(words) - {*TIME_UNITS, *_FILLERS}:
        raise InputError(f"cannot read the unit {text!r}; units of time are {', '.join(f'{x}s' for x in DAYS)}")
    return Unit(times.pop() if times else None, "".join(signs).replace("percent", "%"))


def currency_named(sign: str) -> str:
    """One spelling for a currency that has several."""
    return _SIGNS.get(sign, sign)


@cache
def sign_of_format(number_format: str) -> str:
    """The percent or currency sign that a workbook's number format shows, if any."""
    scales, literal_text = _parts_of_format(number_format)
    if scales or "%" in literal_text:
        return "%"
    found = re.search(CURRENCY, literal_text)
    return found[0] if found else ""


@cache
def shows_unscaled_percent(number_format: str) -> bool:
    """Whether a format such as `0.0"%"` puts a percent sign after a number without multiplying it by 100."""
    scales, literal_text = _parts_of_format(number_format)
    return "%" in literal_text and not scales


def _parts_of_format(number_format: str) -> tuple[bool, str]:
    """Whether a number format multiplies by 100, and the characters that it shows without acting on them."""
    scales = False
    literal_text = ""
    for token in _FORMAT_TOKEN.finditer(number_format):
        if token[0] == "%":
            scales = True
        elif token.lastgroup:
            literal_text += token[token.lastgroup]
    return scales, literal_text
