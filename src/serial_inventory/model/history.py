"""The mean and deviation of a series of demands, and the signs that the model does not suit it."""

import math
from typing import NamedTuple

import numpy as np

SHORT = 24  # with fewer periods, the deviation is uncertain by over 30% (two standard errors)
_SURE = 3.0  # standard errors
_TREND = 0.2  # the least change from start to end, as a share of the mean, that is worth a warning
_CORRELATION = 0.3


class Moments(NamedTuple):
    """Of the demand in one period."""

    mean: float
    sd: float
    warnings: list[str]


def moments_of(series: np.ndarray, period: str) -> Moments:
    """From two or more demands in periods of equal length, which `period` names."""
    n, mean, warnings = len(series), float(series.mean()), []
    if n < SHORT:
        warnings.append(f"the history is short, at {n} {period}s, so its mean and deviation are uncertain")
    time = np.arange(n) - (n - 1) / 2
    slope = float(time @ series / (time @ time))
    residuals = series - mean - slope * time
    scatter = float(residuals @ residuals)
    if n > 3 and abs(slope) * n > _TREND * abs(mean) and slope**2 * (time @ time) > _SURE**2 * scatter / (n - 2):
        change = f"{'rises' if slope > 0 else 'falls'} by {100 * abs(slope) * n / abs(mean or 1):.0f}% of its mean"
        warnings.append(f"demand has a trend: over the history it {change}, but the model assumes none")
    for lag in (1, 7) if period == "day" else (1,):
        correlation = float(residuals[lag:] @ residuals[:-lag]) / scatter if n > lag and scatter > 1e-12 else 0.0
        if abs(correlation) > max(_CORRELATION, _SURE / math.sqrt(n)):
            warnings.append(
                f"demand has an autocorrelation of {correlation:.2f} at a lag of {lag} {period}{'s' * (lag > 1)}, "
                "but the model assumes none"
            )
            break
    return Moments(mean, float(series.std(ddof=1)), warnings)
