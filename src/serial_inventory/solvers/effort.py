"""Effort: a count of work that stands in for the clock, so that a search ends at the same point on every machine.

Its unit is one cell of an array that is computed. It decides when a search gives up, and no cost or bound rests on it.
"""

import numpy as np

from ..jit import inner

CALL = 4_000  # a step that Python takes, such as filing one policy, counts as so many cells, however few it has
TERMS_PER_CELL = 100  # in a sum of products, which is vectorised, each so many terms count as one more cell
SAMPLES_PER_CELL = 4  # likewise for a pass over sampled demands
AUTOMATIC_LIMIT = 8e9  # what `max_nodes="auto"` allows: about a minute


def new_meter() -> np.ndarray:
    """A count of effort at 0. It is an array of one number, so that kernels can add to it in place."""
    return np.zeros(1)


@inner
def spend(meter: np.ndarray, cells: float) -> None:
    """Add to a meter."""
    meter[0] += cells


@inner
def spent(meter: np.ndarray) -> float:
    """Read a meter."""
    return meter[0]
