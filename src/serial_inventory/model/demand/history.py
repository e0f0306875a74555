"""Past demand: its mean and deviation, the signs that the model does not suit it, and its orders for a replay."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..notices import Concern, Notice

SHORT = 24  # with fewer periods, the deviation is uncertain by over 30% (two standard errors)

# A pattern draws a warning only if it is both unlikely to be chance and large enough to matter. These thresholds are
# a matter of judgement: lower ones would miss fewer patterns, and raise more false alarms.
_STANDARD_ERRORS = 3.0  # how far from 0 a slope or an autocorrelation must be
_LEAST_TREND = 0.2  # the change from start to end, as a share of the mean
_LEAST_CORRELATION = 0.3

_FEWEST_PERIODS_FOR_TREND = 4  # a line takes two degrees of freedom, and this leaves two to judge it by
_NO_SCATTER = 1e-12  # a sum of squared residuals up to this is taken for the rounding in a perfect fit
_DAYS_PER_WEEK = 7


# A silence at the start or the end of a history is implausible if sales on random periods would leave it with less than
# this probability. Real sales come in clumps, so it must also be so many times the longest pause between them, and last
# so many days, or else so many periods. These too are a matter of judgement.
_IMPLAUSIBLE = 1e-3
_TIMES_LONGEST_PAUSE = 2
_LEAST_SILENT_DAYS = 14
_LEAST_SILENT_PERIODS = 3
_FEWEST_SELLING_PERIODS = 3  # fewer show no rate of sales against which to judge a silence

_FREAK_RATIO = 5  # of a sale to the median of the others, below which it is an ordinary one
_MOST_FREAKS = 3  # in one history; more such sales are taken to be its nature


class PastOrders(NamedTuple):
    """The customers of one stage: when each came, in rising order, and how many units each asked for."""

    times: np.ndarray
    sizes: np.ndarray


class PastDemand(NamedTuple):
    """The customers that a network has had. Times count from the start of the history, in the network's unit.

    Attributes:
        orders: by the index of each stage that has customers.
        span: the periods in words.
        is_spread: whether the history had only totals, which have been spread evenly over their periods.
    """

    orders: Mapping[int, PastOrders]
    duration: float
    span: str
    is_spread: bool


class Moments(NamedTuple):
    """The mean and standard deviation of the demand in one period, and any warnings about the history behind them."""

    mean: float
    sd: float
    notices: list[Notice]


class _Line(NamedTuple):
    """The least-squares line through a series of demands."""

    slope: float  # the change in demand from one period to the next
    residuals: np.ndarray  # each period's demand less the line
    scatter: float  # the sum of the squared residuals
    time_spread: float  # the sum of the periods' squared distances from the middle of the series


def moments_of(series: np.ndarray, period: str) -> Moments:
    """Estimate the demand in one period, and warn if the history is short, has a trend or is autocorrelated.

    Args:
        series: the demands of two or more consecutive periods of equal length, in units.
        period: the name of a period in the notices, such as "week". For "day", a weekly pattern is sought too.
    """
    mean = float(series.mean())
    line = _fit_line(series, mean)
    notices = [
        *_length_notices(len(series), period),
        *_trend_notices(line, mean),
        *_autocorrelation_notices(line, period),
    ]
    return Moments(mean=mean, sd=_deviation(series, mean), notices=notices)


def _deviation(series: np.ndarray, mean: float) -> float:
    """The sample deviation, but at least that of Poisson demand if less than one whole unit sells in a period.

    A few single units always vary a little less than Poisson demand. That would select the normal model, which is at
    its worst there.
    """
    sd = float(series.std(ddof=1))
    is_slow = mean < 1 and not (series % 1).any()
    return max(sd, math.sqrt(mean)) if is_slow else sd


def is_implausible_silence(has_sale: np.ndarray, silence: int, period: str) -> bool:
    """Say whether so many periods without a sale, just before or after these, are too many to be chance.

    Args:
        has_sale: for each period from an item's first sale to its last.
        period: the name of a period, such as "day".
    """
    if silence < (_LEAST_SILENT_DAYS if period == "day" else _LEAST_SILENT_PERIODS):
        return False
    selling = np.flatnonzero(has_sale)
    if len(selling) < _FEWEST_SELLING_PERIODS or silence <= _TIMES_LONGEST_PAUSE * (np.diff(selling).max() - 1):
        return False
    # The probability that each period with a sale in turn misses the silence, if all places are equally likely.
    places_left = len(has_sale) - np.arange(len(selling))
    return bool(np.log(places_left / (places_left + silence)).sum() < math.log(_IMPLAUSIBLE))


def freaks(series: np.ndarray, periods: np.ndarray, sales: np.ndarray) -> tuple[list[int], float]:
    """The indices of any far-out sales that make most of the variance, the largest first; and their share of it.

    Two such sales would hide each other. So each is judged without the larger ones, which are freaks too if it is one.

    Args:
        series: the demand in each period.
        periods: for each sale, the index of its own.
        sales: the sizes of all the single sales.
    """
    by_size = np.argsort(-sales, kind="stable")
    rest = series.astype(float)
    variances = [rest.var()]
    count = 0
    for rank, sale in enumerate(by_size[: min(_MOST_FREAKS, math.ceil(len(sales) / 2))], start=1):
        rest[periods[sale]] -= sales[sale]
        variances.append(rest.var())
        others = by_size[rank:]
        makes_most = variances[-1] < min(variances[:-1]) / 2
        if makes_most and (len(others) == 0 or sales[sale] >= _FREAK_RATIO * np.median(sales[others])):
            count = rank
    return by_size[:count].tolist(), float(1 - variances[count] / variances[0]) if count else 0.0


def _fit_line(series: np.ndarray, mean: float) -> _Line:
    """Fit a line to a series with this mean. Time is counted from the middle, where the line passes the mean."""
    periods = len(series)
    time = np.arange(periods) - (periods - 1) / 2
    time_spread = float(time @ time)
    slope = float(time @ series / time_spread)
    residuals = series - mean - slope * time
    return _Line(slope=slope, residuals=residuals, scatter=float(residuals @ residuals), time_spread=time_spread)


def _length_notices(periods: int, period: str) -> list[Notice]:
    """Return a warning if a history of so many periods is short, and otherwise none."""
    if periods >= SHORT:
        return []
    text = f"the history is short, at {periods} {period}s, so its mean and deviation are uncertain"
    return [Notice(Concern.SHORT, text)]


def _trend_notices(line: _Line, mean: float) -> list[Notice]:
    """Return a warning if the line's slope is both large beside the mean and significant, and otherwise none."""
    periods = len(line.residuals)
    if periods < _FEWEST_PERIODS_FOR_TREND:
        return []
    change = abs(line.slope) * periods
    is_large = change > _LEAST_TREND * abs(mean)
    # This is the t-test of the slope, squared. The slope's variance is residual_variance / time_spread.
    residual_variance = line.scatter / (periods - 2)
    is_significant = line.slope**2 * line.time_spread > _STANDARD_ERRORS**2 * residual_variance
    if not (is_large and is_significant):
        return []

    direction = "rises" if line.slope > 0 else "falls"
    percent = 100 * abs(line.slope) * periods / abs(mean or 1)
    text = f"demand has a trend: over the history it {direction} by {percent:.0f}% of its mean"
    return [Notice(Concern.TREND, f"{text}, but the model assumes none")]


def _autocorrelation_notices(line: _Line, period: str) -> list[Notice]:
    """Return a warning for the first lag at which the residuals are correlated, or none if there is no such lag."""
    if line.scatter <= _NO_SCATTER:
        return []
    residuals = line.residuals
    periods = len(residuals)
    # The autocorrelation of independent demands has a standard error of about 1 / √periods.
    threshold = max(_LEAST_CORRELATION, _STANDARD_ERRORS / math.sqrt(periods))
    lags = (1, _DAYS_PER_WEEK) if period == "day" else (1,)
    for lag in lags:
        if lag >= periods:
            break
        correlation = float(residuals[lag:] @ residuals[:-lag]) / line.scatter
        if abs(correlation) > threshold:
            unit = period if lag == 1 else f"{period}s"
            text = f"demand has an autocorrelation of {correlation:.2f} at a lag of {lag} {unit}"
            return [Notice(Concern.AUTOCORRELATION, f"{text}, but the model assumes none")]
    return []
