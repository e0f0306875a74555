"""The statistics of one method's errors, in a form that can be added up over shards.

Every part combines exactly, so the way in which a study is cut into shards changes nothing in its summary. A sum of
floats depends on their order, so the errors are summed in fixed point, as whole multiples of 2⁻⁴⁴ percent.
"""

from typing import NamedTuple

import numpy as np

from ..model.errors import InputError
from . import SAME

# NumPy sums in 64 bits, which cannot hold a large error in units of 2⁻⁴⁴. So an error is cut in two: its whole
# multiples of 2⁻⁸, and the remainder. Up to `LARGEST_ERROR`, the first is below 2⁴⁵ and the second below 2³⁶. Neither
# sum can then overflow over 2¹⁸ cases, which is more than a row group of a shard holds.
_COARSE_BITS = 8
_FINE_BITS = 36
_UNITS_PER_PERCENT = 2 ** (_COARSE_BITS + _FINE_BITS)
LARGEST_ERROR = 1e11  # percent

# The distribution of errors is counted at thresholds from 10⁻³ to 10³ percent, evenly spaced on a log scale.
_LEAST_EXPONENT = -3
_GREATEST_EXPONENT = 3
_STEPS_PER_DECADE = 10
_STEPS = np.arange(_LEAST_EXPONENT * _STEPS_PER_DECADE, _GREATEST_EXPONENT * _STEPS_PER_DECADE + 1)
THRESHOLDS = 10 ** (_STEPS / _STEPS_PER_DECADE)
_TINY_ERROR = 1e-9  # stands for errors of 0 or less, which have no logarithm; any value below all thresholds would do


class Tally(NamedTuple):
    """One method's errors over some cases. An error is a cost's excess over the benchmark, in percent.

    Attributes:
        total: the sum of the errors, in units of 2⁻⁴⁴ percent.
        max_error: the greatest error.
        worst_case: the number of the first case that has it.
        matches: the number of cases in which the method does as well as the benchmark.
        wins: the number of cases in which it does better than the study's first method.
        histogram: at index i, the number of errors that exceed exactly i of the `THRESHOLDS`.
    """

    total: int
    max_error: float
    worst_case: int
    matches: int
    wins: int
    histogram: np.ndarray

    @classmethod
    def of(cls, cases: np.ndarray, errors: np.ndarray, first_method_errors: np.ndarray) -> "Tally":
        """Tally one batch. The arrays have an entry for each case, and `cases` has their numbers in rising order."""
        in_range = errors < LARGEST_ERROR  # which NaN is not
        if not in_range.all():
            raise InputError(f"case {cases[~in_range][0]} has an error above {LARGEST_ERROR:g}%")
        worst = errors.argmax()
        return cls(
            total=_fixed_point_sum(errors),
            max_error=float(errors[worst]),
            worst_case=int(cases[worst]),
            matches=int(np.count_nonzero(errors <= SAME)),
            wins=int(np.count_nonzero(errors < first_method_errors - SAME)),
            histogram=_histogram(errors),
        )

    def combined_with(self, other: "Tally") -> "Tally":
        """The tally of both sets of cases together."""
        if self.max_error == other.max_error:
            worst_case = min(self.worst_case, other.worst_case)
        elif self.max_error > other.max_error:
            worst_case = self.worst_case
        else:
            worst_case = other.worst_case
        return Tally(
            total=self.total + other.total,
            max_error=max(self.max_error, other.max_error),
            worst_case=worst_case,
            matches=self.matches + other.matches,
            wins=self.wins + other.wins,
            histogram=self.histogram + other.histogram,
        )

    def mean_error(self, case_count: int) -> float:
        """In percent, if the tally covers this many cases."""
        return self.total / (case_count * _UNITS_PER_PERCENT)

    def cases_above_thresholds(self) -> np.ndarray:
        """For each of the `THRESHOLDS`, the number of cases whose error exceeds it."""
        at_or_below = np.cumsum(self.histogram)[:-1]
        return self.histogram.sum() - at_or_below


def _fixed_point_sum(errors: np.ndarray) -> int:
    """Cut each error towards 0 to a multiple of 2⁻⁴⁴ percent, and return the exact sum in those units."""
    scaled = errors * 2**_COARSE_BITS
    coarse = scaled.astype(np.int64)
    fine = ((scaled - coarse) * 2**_FINE_BITS).astype(np.int64)
    return int(coarse.sum()) * 2**_FINE_BITS + int(fine.sum())  # Python's integers do not overflow


def _histogram(errors: np.ndarray) -> np.ndarray:
    """Count the errors by how many of the `THRESHOLDS` they exceed, from none to all."""
    decades_above_least = np.log10(np.maximum(errors, _TINY_ERROR)) - _LEAST_EXPONENT
    steps_above_least = np.ceil(_STEPS_PER_DECADE * decades_above_least)
    exceeded = np.clip(steps_above_least, 0, len(THRESHOLDS)).astype(int)
    return np.bincount(exceeded, minlength=len(THRESHOLDS) + 1)
