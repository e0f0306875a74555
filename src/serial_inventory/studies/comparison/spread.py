"""The exact mean, median, 95th percentile and maximum of more values than memory holds, by group.

The values are read twice. The first reading counts them in narrow bins, which shows the few bins that hold the wanted
ranks. The second keeps the values in those bins alone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

QUANTILES = {"median": 0.5, "p95": 0.95, "max": 1.0}
# The bits of a positive float rise with its value. Without the last 46, each bin is at most 1/64 of its values wide.
_DROPPED_BITS = 46
_LEAST, _GREATEST = 1e-9, 1e11  # sizes beyond these share the first or the last bin
_FIRST_BIN, _LAST_BIN = np.array([_LEAST, _GREATEST]).view(np.int64) >> _DROPPED_BITS
_BINS = 2 * int(_LAST_BIN - _FIRST_BIN) + 1  # for both signs


class Block(NamedTuple):
    """Some cases.

    Attributes:
        groups: for each way to group the cases, the group of each case, from 0.
        values: for each series, such as a method's errors, the value in each case.
    """

    groups: Mapping[str, np.ndarray]
    values: Mapping[str, np.ndarray]


def spreads(read: Callable[[], Iterable[Block]], sizes: Mapping[str, int]) -> dict[tuple[str, str], list[dict]]:
    """For each grouping and series, a record for each group: its `cases`, and if there are any, their statistics.

    Args:
        read: yields the same blocks each time that it is called.
        sizes: the number of groups in each grouping.
    """
    found: dict[tuple[str, str], _Spread] = {}
    for reading in (_Spread.count, _Spread.keep):
        for block in read():
            for series, values in block.values.items():
                bins = _bins(values)
                for grouping, groups in block.groups.items():
                    if (grouping, series) not in found:
                        found[grouping, series] = _Spread(sizes[grouping])
                    reading(found[grouping, series], groups, bins, values)
    return {key: [spread.record(group) for group in range(sizes[key[0]])] for key, spread in found.items()}


def _bins(values: np.ndarray) -> np.ndarray:
    """A greater value never has a lower bin."""
    steps = (np.abs(values).clip(_LEAST, _GREATEST).view(np.int64) >> _DROPPED_BITS) - _FIRST_BIN
    return _BINS // 2 + np.where(values < 0, -steps, steps)


class _Spread:
    """One series under one grouping."""

    def __init__(self, size: int) -> None:
        self._counts = np.zeros((size, _BINS), np.int64)
        self._totals = np.zeros(size)
        self._kept: dict[int, list[tuple]] = defaultdict(list)  # by group: distinct values, and how often each came

    def count(self, groups: np.ndarray, bins: np.ndarray, values: np.ndarray) -> None:
        """The first reading."""
        self._counts += np.bincount(groups * _BINS + bins, minlength=self._counts.size).reshape(self._counts.shape)
        self._totals += np.bincount(groups, weights=values, minlength=len(self._totals))

    def keep(self, groups: np.ndarray, bins: np.ndarray, values: np.ndarray) -> None:
        """The second reading."""
        is_wanted = self._wanted.take(groups * _BINS + bins)
        groups, values = groups[is_wanted], values[is_wanted]
        for group in np.flatnonzero(np.bincount(groups)).tolist():
            self._kept[group].append(np.unique(values[groups == group], return_counts=True))

    @cached_property
    def _wanted(self) -> np.ndarray:
        """By group, which bins hold the ranks on either side of a quantile."""
        wanted = np.zeros(self._counts.shape, bool)
        for group, counts in enumerate(self._counts):
            if counts.any():
                places = np.array(list(QUANTILES.values())) * (counts.sum() - 1)
                wanted[group, counts.cumsum().searchsorted([np.floor(places), np.ceil(places)], side="right")] = True
        return wanted

    def record(self, group: int) -> dict:
        """Quantiles lie between the two nearest values, as in `numpy.quantile`."""
        cases = int(self._counts[group].sum())
        if not cases:
            return {"cases": 0}
        values, repeats = map(np.concatenate, zip(*self._kept[group], strict=True))
        order = values.argsort()
        values, repeats = values[order], repeats[order]
        left_out = (self._counts[group] * ~self._wanted[group]).cumsum()  # up to each bin
        last_ranks = repeats.cumsum() - 1 + left_out[_bins(values)]

        record = {"cases": cases, "mean": float(self._totals[group] / cases)}
        for name, share in QUANTILES.items():
            place = share * (cases - 1)
            below, above = values[last_ranks.searchsorted([np.floor(place), np.ceil(place)])]
            record[name] = float(below + (above - below) * (place % 1))
        return record
