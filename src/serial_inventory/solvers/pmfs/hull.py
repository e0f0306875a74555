"""The greatest convex function below some points."""

import numpy as np

from ...jit import inner


@inner
def kinks_of_hull(values: np.ndarray, fall: float) -> np.ndarray:
    """The changes of slope, point by point, of the greatest convex function that lies below `values`.

    That function has the slope −`fall` left of the points and is flat right of them, so the changes add up to `fall`.
    """
    # Join neighbouring segments until their slopes rise.
    starts = np.empty(len(values), np.int64)
    slopes = np.empty(len(values))
    segments = 0
    for i in range(len(values) - 1):
        start = i
        slope = values[i + 1] - values[i]
        while segments > 0 and slopes[segments - 1] >= slope:
            segments -= 1
            start = starts[segments]
            slope = (values[i + 1] - values[start]) / (i + 1 - start)
        starts[segments] = start
        slopes[segments] = slope
        segments += 1

    kinks = np.zeros(len(values))
    before = -fall
    for segment in range(segments):
        slope = min(max(slopes[segment], -fall), 0.0)
        kinks[starts[segment]] = slope - before
        before = slope
    kinks[-1] = -before
    return kinks
