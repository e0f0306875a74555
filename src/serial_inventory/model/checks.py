"""The limits on input, and the checks on single values."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from .errors import InputError

MAX_STAGES = 256
MAX_RETAILERS = 1_000
MAX_LEAD_TIME_DEMAND = 10_000_000  # mean over the total lead time
MAX_DEMAND_DEVIATION = 200_000  # standard deviation over the total lead time
MAX_ORDER_SIZE = 100_000
MAX_DISTINCT_SIZES = 1_000
MAX_IMPLIED_QUANTITY = 2_000_000  # the EOQ with backorders
MAX_QUANTITY = 20_000_000  # in a given policy
MAX_REORDER_POINT = 10**12
MAX_COST_RATIO = 1e12  # (b + h'_1) over the least of b and the positive h_j
MIN_BACKORDER_RATIO = 1e-4  # b / h'_1
MAX_FFT_COST_RATIO = 1e5  # beyond it, an FFT's noise would near 1e-9 of the cost, so convolutions are direct
MAX_DIRECT_SPREAD = 2_000  # and then the order size and the deviation of demand are held to this
MAX_TARGET = 0.999999
SMALLEST, LARGEST = 1e-50, 1e50  # any number but 0, so that no product overflows

FREE_STOCK = "a stage that buys from outside needs a positive holding cost: free stock has no finite optimum"


def real(value: Any, what: str, stage: int | None = None) -> float:
    """Return a finite number as a float."""
    if not (type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))):
        raise InputError(f"{what} must be a number, not {value!r}", stage)
    if not -LARGEST <= value <= LARGEST:
        raise InputError(f"{what} must be finite and at most {LARGEST:g}, not {value}", stage)
    return float(value)


def amount(value: Any, what: str, stage: int | None = None, *, positive: bool = False) -> float:
    """Return a cost, a rate or a time: finite, and not negative."""
    if type(value) in (float, int) and SMALLEST <= value <= LARGEST:  # nearly always
        return float(value)
    number = real(value, what, stage)
    if number < 0 or (positive and number == 0):
        raise InputError(f"{what} must be {'positive' if positive else 'zero or more'}, not {number:g}", stage)
    if 0 < number < SMALLEST:
        raise InputError(f"{what} is {number:g}, below the limit of {SMALLEST:g}", stage)
    return number


def target(value: Any, what: str, stage: int | None = None) -> float | None:
    """Return a service target, or None for none."""
    if value is not None and not 0.01 <= real(value, what, stage) <= MAX_TARGET:
        raise InputError(f"{what} must be a share from 0.01 to {MAX_TARGET}, not {value:g}", stage)
    return None if value is None else float(value)


def backorder_cost(value: Any, has_target: bool, stage: int | None = None) -> float:
    """Return a backorder cost, which may be None or 0 only beside a service target."""
    if value in (None, 0) and not has_target:
        raise InputError("the backorder cost must be positive, unless there is a service target", stage)
    return 0.0 if value is None else amount(value, "the backorder cost", stage)


def whole(value: Any, what: str, least: int, most: int, stage: int | None = None) -> int:
    """Return a whole number in a range; 5.0 counts as 5."""
    number = value if type(value) is int else real(value, what, stage)
    if number != math.floor(number):
        raise InputError(f"{what} must be a whole number, not {number}", stage)
    if not least <= number <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {int(number):,}", stage)
    return int(number)


def per_stage(values: Any, what: str) -> list[tuple[int, Any]]:
    """Pair each of a list's values with its stage number."""
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | Mapping | set):
        raise InputError(f"{what} must be a list with one value per stage, not {values!r}")
    return list(enumerate(values, start=1))
