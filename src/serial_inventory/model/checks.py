"""Checks on single values. Each takes the words for the value and its stage's number, for the message."""

import math
from collections.abc import Iterable, Mapping
from numbers import Rational, Real
from typing import Any

from .errors import InputError
from .limits import LARGEST, MAX_TARGET, MIN_TARGET, SMALLEST
from .time_units import QuotingError


def real(value: Any, what: str, stage: int | None = None) -> float:
    """Return a finite number as a float."""
    is_plain = type(value) in (float, int)  # which is far quicker to test
    if not is_plain and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{what} must be a number, not {value!r}", stage)
    # The limit would overflow a float32, and a huge whole number or fraction would overflow a float.
    if not -LARGEST <= (value if is_plain or isinstance(value, Rational) else float(value)) <= LARGEST:
        raise InputError(f"{what} must be finite and at most {LARGEST:g}, not {value}", stage)
    return float(value)


def amount(value: Any, what: str, stage: int | None = None, *, positive: bool = False, field: str = "") -> float:
    """Return a cost, a rate or a time: finite, and not negative. An error quotes it in the unit of its `field`."""
    if type(value) in (float, int) and SMALLEST <= value <= LARGEST:  # nearly always
        return float(value)
    number = real(value, what, stage)
    if number < 0 or (positive and number == 0):
        allowed = "positive" if positive else "zero or more"
        raise QuotingError(lambda time_units: f"{what} must be {allowed}, not {time_units.quote(field, number)}", stage)
    if 0 < number < SMALLEST:
        raise InputError(f"{what} is {number}, below the limit of {SMALLEST:g}", stage)
    return number


def target(value: Any, what: str, stage: int | None = None) -> float | None:
    """Return a service target, or None for none."""
    if value is None:
        return None
    if not MIN_TARGET <= real(value, what, stage) <= MAX_TARGET:
        raise InputError(f"{what} must be a share from {MIN_TARGET} to {MAX_TARGET}, not {float(value):.15g}", stage)
    return float(value)


def whole(value: Any, what: str, least: int, most: int, stage: int | None = None) -> int:
    """Return a whole number in a range; 5.0 counts as 5."""
    number = value if type(value) is int else real(value, what, stage)
    if number != math.floor(number):
        raise InputError(f"{what} must be a whole number, not {number}", stage)
    if not least <= number <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {int(number):,}", stage)
    return int(number)


def listed(values: Any, what: str) -> tuple:
    """Return a list of any kind, with one value per stage, as a tuple."""
    if type(values) in (list, tuple):  # nearly always
        return tuple(values)
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | Mapping | set):
        raise InputError(f"{what} must be a list with one value per stage, not {values!r}")
    return tuple(values)
