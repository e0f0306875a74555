"""The lists by which `tree_levels.py` works through a tree under local control.

Without reviews, each item has one: all that goes into it, by falling total lead time. With reviews those times change
along the calendar, so it has one or more for each `Phase`, and its level is a mixture. See docs/mathematics/timing.md.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.demand.lead_time import LeadTimeDemand
from ...model.demand.random_times import panel_nodes
from ...model.errors import InputError
from ...model.problem.kinds import TreeProblem
from ...model.timing.durations import Duration, Uniform
from ...model.timing.tree_calendar import Phase
from . import tuning


class Subtree(NamedTuple):
    """One list, which holds for a share of the time.

    Attributes:
        items: from the oldest order to the newest, which is that of the item that all the others go into.
        demands: for each, the demand until the next one's order; for the last, the demand that it must cover.
    """

    share: float
    items: tuple[int, ...]
    demands: tuple[LeadTimeDemand, ...]


def subtrees_of(tree: TreeProblem) -> list[Subtree]:
    """The lists of all the items, with the end item's last."""
    lists: list[Subtree] = []
    for root in reversed(range(tree.stages)):
        for phase in tree.calendar.phases(root):
            lists += _in_phase(tree, root, phase)
            _require_few(len(lists) - tree.stages)
    return lists


def _in_phase(tree: TreeProblem, root: int, phase: Phase) -> Iterator[Subtree]:
    """The gaps between the items' ages must be independent. So if several change, each moment gets its own list."""
    unit = tree.calendar.unit
    step = tree.calendar.periods[root]
    items = sorted(phase.ages, key=lambda item: (phase.ages[item], item in phase.growing, item), reverse=True)
    gaps = [float(phase.ages[older] - phase.ages[newer]) * unit for older, newer in pairwise(items)]
    slopes = [(older in phase.growing) - (newer in phase.growing) for older, newer in pairwise(items)]

    def subtree(share: float, times: Iterator[Duration]) -> Subtree:
        demands = (LeadTimeDemand(tree.demand, time) for time in times)
        return Subtree(phase.share * share, tuple(items), (*demands, tree.lead_time_demands[root]))

    if np.count_nonzero(slopes) <= 1:
        within = (Uniform(float(phase.width) * unit, step * unit),) if phase.width > step else ()
        yield subtree(1.0, (Duration(gap, within if slope else ()) for gap, slope in zip(gaps, slopes, strict=True)))
        return
    for moment, share in zip(*_moments(tree, phase, step), strict=True):
        times = (max(gap + slope * moment * unit, 0.0) for gap, slope in zip(gaps, slopes, strict=True))
        yield subtree(share, map(Duration, times))


def _moments(tree: TreeProblem, phase: Phase, step: int) -> tuple[list[float], list[float]]:
    """Times from the start of a phase, and their shares of it: the item's reviews, or nodes of a quadrature."""
    if step:
        count = int(phase.width / step)
        return [float(step * k) for k in range(count)], [1 / count] * count
    unit = tree.calendar.unit
    youngest: Fraction = min(phase.ages[item] for item in phase.growing)
    deviation = math.sqrt(tree.demand.variance_per_time * float(youngest + phase.width / 2) * unit + 1)
    deviations = tree.demand.units_per_time * float(phase.width) * unit / deviation
    count = tuning.BASE_NODES + math.ceil(tuning.NODES_PER_DEVIATION * deviations)
    _require_few(count)
    moments, shares = panel_nodes(np.array([0.0, 1.0]), count)
    return (float(phase.width) * moments[0]).tolist(), shares[0].tolist()


def _require_few(count: int) -> None:
    """Refuse a calendar that would need so many more lists than a tree without reviews."""
    if count > tuning.MOST_SUBTREES:
        raise InputError(
            "under local control, these review periods are too many or too unlike for an exact cost; "
            "give the end item a review period too, or make the periods more alike, or use `simulate`"
        )
