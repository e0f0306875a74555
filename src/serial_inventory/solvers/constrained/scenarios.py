"""A seeded sample of what an assembly with late components can meet.

See "Late components" in docs/mathematics/timing.md.

A *scenario* holds all that is random at one review of the end item: the demand in each item's age, and a place in the
common cycle of the quantities. It depends on no policy, so one sample serves a whole search.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.demand import Demand
from ...model.demand.tuning import VALUES_PER_GROUP
from ...model.timing.ages import draw_ages
from ...model.timing.times import Timing
from . import tuning


class Sample(NamedTuple):
    """Some scenarios.

    Attributes:
        demands: in units, with a row for each item and a column for each scenario.
        phases: each one's place in the cycle, from 0 to 1.
        weights: their probabilities.
    """

    demands: np.ndarray
    phases: np.ndarray
    weights: np.ndarray


NO_SAMPLE = Sample(np.empty((0, 0), np.float32), np.empty(0), np.empty(0))


@lru_cache(1)  # a plan is evaluated several times, and under both kinds of control
def draw_sample(demand: Demand, timing: Timing, receivers: tuple[int, ...]) -> Sample:
    """Independent and equally likely scenarios. Callers must not change them."""
    random = np.random.default_rng(0)
    count = max(tuning.SAMPLED_DEMANDS // len(receivers), tuning.LEAST_SCENARIOS)
    demands = np.empty((len(receivers), count), np.float32)
    for group in np.array_split(demands, demands.size // VALUES_PER_GROUP, axis=1):
        # All ages end at the same moment, so the demand in one includes that in the next younger.
        ages = draw_ages(timing, receivers, random, group.shape[1])
        by_age = np.argsort(ages, axis=0, kind="stable")
        spans = np.diff(np.take_along_axis(ages, by_age, axis=0), axis=0, prepend=0.0)
        np.put_along_axis(group, by_age, np.cumsum(demand.draw_totals(random, spans), axis=0), axis=0)
    return Sample(demands, random.random(count), np.full(count, 1 / count))


def parts_of(sample: Sample) -> Iterator[Sample]:
    """Split such a sample into independent ones."""
    for demands, phases in zip(*(np.array_split(x, tuning.SAMPLE_PARTS, axis=-1) for x in sample[:2]), strict=True):
        yield Sample(demands.copy(), phases, np.full(len(phases), 1 / len(phases)))


def ranking_of(sample: Sample) -> np.ndarray:
    """Its scenarios by their most unusual demand, in deviations above its mean, from the highest down."""
    unusual = np.full(len(sample.phases), -np.inf, np.float32)
    for row in sample.demands:
        if spread := row.std():
            np.maximum(unusual, (row - row.mean()) / spread, out=unusual)
    hundredths = np.clip(100 * unusual, -30_000, 30_000).astype(np.int16)  # NumPy sorts these ten times as fast
    return np.argsort(-hundredths, kind="stable")


def thinned(sample: Sample, ranking: np.ndarray, count: int) -> Sample:
    """About so many of its scenarios, with weights. The rare ones that cause shortages are kept far more often.

    The ranking is cut into strata that widen from the top, and the middle scenario of each stands for it.
    """
    edges = np.unique(np.round(len(ranking) * np.linspace(0, 1, count + 1) ** 2).astype(int))
    chosen = ranking[(edges[:-1] + edges[1:]) // 2]
    return Sample(sample.demands.take(chosen, axis=1), sample.phases[chosen], np.diff(edges) / len(ranking))
