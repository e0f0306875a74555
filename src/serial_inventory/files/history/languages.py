"""The names of months and weekdays in the common languages, from Babel's copy of the Unicode CLDR."""

from collections.abc import Callable, Iterator
from functools import cache

from babel.dates import get_day_names, get_month_names

from ..names import plain

# Where two give one word different meanings, the first counts. Croatian is absent, as its months shift those of Polish.
_LANGUAGES = "en de de_AT fr es pt it nl ca sv da nb fi pl cs sk hu ro tr el ru uk bg id ja zh ko"
_SHORTEST_START = 3  # letters of a month's name, by which it may be abbreviated in any other way


def _names(get_names: Callable) -> Iterator[tuple[str, int]]:
    """Each name, whole or abbreviated and in each of its forms, with its number."""
    for language in _LANGUAGES.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for number, name in get_names(width, context, language).items():
                    yield plain(name.split()[-1].removeprefix("d’")), number


@cache
def _months() -> dict[str, int]:
    return dict(reversed(list(_names(get_month_names)))) | {"mrz": 3}  # as Excel writes it in German


@cache
def _weekdays() -> set[str]:
    return {name for name, _ in _names(get_day_names)}


@cache
def month_number(word: str) -> int | None:
    """The month that a word names, if any."""
    key = plain(word)
    if key in _months() or len(key) < _SHORTEST_START:
        return _months().get(key)
    numbers = {number for name, number in _months().items() if name.startswith(key)}
    return numbers.pop() if len(numbers) == 1 else None


@cache
def is_weekday(word: str) -> bool:
    """Whether a word is the name of a weekday, or its start or end, as are `Thurs` and the `feira` of Portuguese."""
    key = plain(word).removeprefix("日")  # which ends a Japanese date, with no space before the weekday
    return len(key) > 1 and any(name.startswith(key) or name.endswith(key) for name in _weekdays())
