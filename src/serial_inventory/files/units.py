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


class Unit(NamedTuple):
    """What a header says beside a column's name."""

    time: str | None = None  # a key of `DAYS`
    sign: str = ""  # percent, or a currency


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
    """The percent or currency sign in a workbook's number format, if any."""
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return "%"
    found = re.search(CURRENCY, re.sub(r"\[\$([^\]-]*)[^\]]*\]|_.", r"\1", number_format))
    return found[0] if found else ""
