"""How a cost is compared with an optimum or a bound. Each function takes numbers, arrays or columns."""

from typing import Any

from ..studies import SAME


def percent_above(cost: Any, benchmark: Any) -> Any:
    """The paper's "percentage error": by how many percent of the benchmark the cost exceeds it."""
    return 100 * (cost / benchmark - 1)


def is_optimal(error: Any) -> Any:
    """Whether an error against the optimum, in percent, is no more than rounding."""
    return error <= SAME
