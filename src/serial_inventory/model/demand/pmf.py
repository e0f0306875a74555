"""The form in which a pmf is kept."""

from typing import NamedTuple

import numpy as np


class Pmf(NamedTuple):
    """A random whole number X, with P(X = least + i) = probabilities[i]."""

    least: int
    probabilities: np.ndarray
