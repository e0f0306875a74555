"""The greatest convex function below some points."""

import numpy as np

from ...jit import inner


@inner
def kinks_of_hull(values: np.ndarray, fall: float) -> np.ndarray:
    """The changes of slope, point by point, of the greatest convex function that lies below `values`.

    That function has the slope −`fall` left of the points and is flat right of them, so the changes add up to `fall`.
    """
    # Pool neighbouring steps until their slopes rise.
    firsts, slopes, pools = np.empty(len(values), np.int64), np.empty(len(values)), 0
    for i in range(len(values) - 1):
        first, slope = i, values[i + 1] - values[i]
        while pools > 0 and slopes[pools - 1] >= slope:
            pools -= 1
            first = firsts[pools]
            slope = (values[i + 1] - values[first]) / (i + 1 - first)
        firsts[pools], slopes[pools] = first, slope
        pools += 1
    kinks, before = np.zeros(len(values)), -fall
    for pool in range(pools):
        slope = min(max(slopes[pool], -fall), 0.0)
        kinks[firsts[pool]] = slope - before
        before = slope
    kinks[-1] = -before
    return kinks
