"""The forecast of many series of sales at once. docs/mathematics/forecast.md states the model.

It has three settings, which it learns by forecasting the series' own past: how far to follow recent sales, how far to
pool lumpiness, and by what factor its errors exceed the scatter. Steady demand leaves the first 0 and the last 1.

Times are in periods. *Lumpiness* is the variance of a period's demand over its mean.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaincc, gammainccinv

_HALF_LIFE = 2  # weeks, of the weights in the recent mean; and the time between two trial forecasts
_SHORTEST_PAST = 4  # weeks before the first trial, and over which a single sale is spread
_MOST_TRIALS = 26
_MOST_FOLLOWING = 0.9  # so that a pause in sales never takes a level to 0
_POOLINGS = (10, 40, 160)  # the periods with a sale that the pooled lumpiness may count as
_LEAST_LUMPINESS = 0.01
_TAIL = 0.1  # the share of units in the tail whose shortfall is matched
_ONE_SERIES = 0.2  # of that shortfall, which is all that a small series may make; or else one freak sale would decide
_CLEAR_DRIFT = 0.3  # the following from which all of the widening applies
# A plan takes added variance as larger orders, and a unit has half of its order ahead of it. A level that has risen
# puts twice as many units ahead, for the same variance.
_LEVEL_OVER_LUMPS = 2
_FEW_UNITS = 10  # in a lead time
_SHAPES = 500  # of gamma laws, between which their quantiles are interpolated
MOST_WIDENING = 25.0


class Settings(NamedTuple):
    """What the trials showed.

    Attributes:
        following: the share of the way from the whole mean to the recent one, at which the level lies.
        pooling: one of `_POOLINGS`.
        widening: the factor on the variance.
        trials: the number of past forecasts of single series that were held against their sales.
    """

    following: float = 0.0
    pooling: float = _POOLINGS[0]
    widening: float = 1.0
    trials: int = 0


class Forecast(NamedTuple):
    """For each series, its `level` of demand in a period, its `lumpiness`, and the `variance` to plan for."""

    level: np.ndarray
    lumpiness: np.ndarray
    variance: np.ndarray
    settings: Settings


class _Traits(NamedTuple):
    """What is known of some series at some time.

    Attributes:
        periods: over which the `mean` is taken. So many of them were `selling`.
        own: its lumpiness, and `pooled` that of series with a like mean and like sales.
        lead: the time that its stock must cover.
    """

    mean: np.ndarray
    recent: np.ndarray
    periods: np.ndarray
    selling: np.ndarray
    own: np.ndarray
    pooled: np.ndarray
    lead: np.ndarray

    def level(self, following: float) -> np.ndarray:
        return self.mean + following * (self.recent - self.mean)

    def lumpiness(self, pooling: float) -> np.ndarray:
        return (self.selling * self.own + pooling * self.pooled) / (self.selling + pooling)

    def spread(self, pooling: float) -> np.ndarray:
        """The lumpiness, with what the sampling error of the mean adds to it over the lead time."""
        return self.lumpiness(pooling) * (1 + self.lead / self.periods)


def forecast(demands: np.ndarray, is_known: np.ndarray, leads: np.ndarray, horizon: int, week: float) -> Forecast:
    """Forecast series that each have a sale, and two periods that are known.

    Args:
        demands: a row for each series, and a column for each period. They are 0 where not `is_known`.
        leads: for each series, the time that its stock must cover.
        horizon: the time until the next plan.
        week: the length of one.
    """
    past = _Past(demands, is_known, week)
    settings = _learnt(past, leads, horizon)
    now = past.traits(demands.shape[1], np.arange(len(demands)), leads)
    level = now.level(settings.following)
    spread = now.spread(settings.pooling)
    # The scatter of a few single units is known, and no error of their level adds much to it.
    certain = np.minimum(spread, 1) * np.maximum(1 - level * leads / _FEW_UNITS, 0)
    variance = level * (certain + (spread - certain) * settings.widening)
    return Forecast(level, now.lumpiness(settings.pooling), variance, settings)


class _Past:
    """Running sums of the series, from which their traits at any time follow. Column t sums the periods before t."""

    def __init__(self, demands: np.ndarray, is_known: np.ndarray, week: float) -> None:
        self.week = week
        self.end = demands.shape[1]
        self._decay = 0.5 ** (1 / max(_HALF_LIFE * week, 1))
        self.units, self._squares, self.known, self.selling = map(_summed, (demands, demands**2, is_known, demands > 0))
        self._recent_units, self._recent_known = (_summed(x, self._decay) for x in (demands, is_known))
        self._before_first_sale = self.known[np.arange(len(demands)), (demands > 0).argmax(axis=1)]

    def traits(self, time: int, series: np.ndarray, leads: np.ndarray) -> _Traits:
        """Those of some series, from the periods before this time."""
        units, known, selling = (sums[series, time] for sums in (self.units, self.known, self.selling))
        # A series is taken to start one usual pause before its first sale. So a new item's zeros do not count.
        since_first = known - self._before_first_sale[series]
        periods = np.maximum(since_first * (1 + 1 / selling), _SHORTEST_PAST * self.week / selling).clip(2, known)
        mean = units / periods
        weights = np.minimum(self._recent_known[series, time], (1 - self._decay**periods) / (1 - self._decay))
        recent = np.divide(self._recent_units[series, time], weights, out=mean.copy(), where=weights > 0)
        own = np.maximum((self._squares[series, time] / units - mean) * periods / (periods - 1), _LEAST_LUMPINESS)
        return _Traits(mean, recent, periods, selling, own, _pooled(own, mean, units / selling, selling), leads[series])


def _summed(values: np.ndarray, decay: float = 1.0) -> np.ndarray:
    sums = np.zeros((len(values), values.shape[1] + 1), order="F")
    for time, column in enumerate(values.T):
        sums[:, time + 1] = decay * sums[:, time] + column
    return sums


def _pooled(own: np.ndarray, mean: np.ndarray, size: np.ndarray, selling: np.ndarray) -> np.ndarray:
    """The lumpiness that a regression on logarithms expects, from the mean and the units in a period with a sale."""
    terms = np.column_stack([np.ones(len(own)), np.log(mean), np.log(size)])
    weights = np.sqrt(selling)
    fitted = np.exp(terms @ np.linalg.lstsq(terms * weights[:, None], np.log(own) * weights)[0])
    most = np.maximum(size, 1) * size  # so an item that sells only single units is lent no large orders
    return np.minimum(fitted * np.average(own / fitted, weights=selling), most)


def _learnt(past: _Past, leads: np.ndarray, horizon: int) -> Settings:
    """The settings that would have done best in the trials, each in turn."""
    trials = _trials(past, leads, horizon)
    if trials is None:
        return Settings()
    series, then, sold = trials
    change = then.recent - then.mean
    weights = change / (then.mean * then.lumpiness(_POOLINGS[-1]))
    slope = weights @ (sold / then.lead - then.mean) / (weights @ change) if change.any() else 0.0
    following = float(np.clip(slope, 0, _MOST_FOLLOWING))
    expected = then.level(following) * then.lead

    def misfit(pooling: float) -> float:
        """Minus the normal log-likelihood of the errors, at the best scale, but for constants."""
        variance = expected * then.spread(pooling)
        return np.log(np.mean((sold - expected) ** 2 / variance) + _LEAST_LUMPINESS) + np.mean(np.log(variance))

    pooling = min(_POOLINGS, key=misfit)
    # Rare large orders ask for some widening even where levels stand still, and there plans do well without it.
    added = (_widening(series, expected, then.spread(pooling), sold) - 1) * min(following / _CLEAR_DRIFT, 1)
    return Settings(following, pooling, min(1 + _LEVEL_OVER_LUMPS * added, MOST_WIDENING), len(sold))


def _trials(past: _Past, leads: np.ndarray, horizon: int) -> tuple[np.ndarray, _Traits, np.ndarray] | None:
    """Past forecasts: each one's series, its traits then, and what it sold in a lead time that began in the horizon."""
    leads = np.round(leads).clip(1, max(past.end // 3, 1)).astype(int)
    weekly, step = (max(round(weeks * past.week), 1) for weeks in (1, _HALF_LIFE))
    earliest = max(round(_SHORTEST_PAST * past.week), 2)
    found = []
    for time in range(past.end - leads.min(), earliest - 1, -step)[:_MOST_TRIALS]:
        series = np.flatnonzero((past.selling[:, time] > 0) & (past.known[:, time] > 1))
        if not len(series):
            break
        traits = np.array(past.traits(time, series, leads))
        for start in range(time, min(time + horizon, past.end) + 1, weekly):
            stops = np.minimum(start + leads[series], past.end)
            is_whole = past.known[series, stops] - past.known[series, start] == leads[series]
            sold = past.units[series, stops] - past.units[series, start]
            found.append(np.vstack([series, traits, sold])[:, is_whole])
    if not any(columns.size for columns in found):
        return None
    columns = np.hstack(found)
    return columns[0].astype(int), _Traits(*columns[1:-1]), columns[-1]


def _widening(series: np.ndarray, expected: np.ndarray, spread: np.ndarray, sold: np.ndarray) -> float:
    """The factor at which the trials leave as many units short, of a high stock, as a gamma law promises."""
    shares = np.bincount(series, expected) / expected.sum()
    log_shapes = np.log(expected / spread)
    most = np.log(MOST_WIDENING)
    # For each shape, the stock beyond which the tail lies, and the mean shortfall of that; as shares of the mean.
    grid = np.linspace(log_shapes.min() - most, log_shapes.max(), _SHAPES)
    shapes = np.exp(grid)
    stocks = gammainccinv(shapes + 1, _TAIL) / shapes
    shortfalls = _TAIL - stocks * gammaincc(shapes, stocks * shapes)

    def excess(log_factor: float) -> float:
        stock, shortfall = (expected * np.interp(log_shapes - log_factor, grid, x) for x in (stocks, shortfalls))
        short = np.bincount(series, np.maximum(sold - stock, 0)) / shortfall.sum()
        return np.minimum(short, _ONE_SERIES + 2 * shares).sum() - 1

    if excess(0) <= 0:
        return 1.0
    return MOST_WIDENING if excess(most) >= 0 else float(np.exp(brentq(excess, 0, most, xtol=1e-3)))
