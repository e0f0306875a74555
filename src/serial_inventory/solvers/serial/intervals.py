"""The search for large volumes: over intervals of the scale, each on as coarse a lattice as will do.

An interval holds the boxes of patterns that wider intervals could not close. A single pattern that stays open is
settled for all scales at once. See "Searching intervals of the scale" in docs/mathematics/algorithms.md.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from ...model.lot_rules import round_up
from .. import effort
from . import tuning
from .boxes import UNBOUNDED, Boxes
from .lattice import Lattices
from .relaxation import relaxation_of
from .scaling import Scaling
from .search import Goal, advance
from .state import SearchState


class _Interval(NamedTuple):
    """The scales from `least` to `most`, with the patterns that may still beat the incumbent at one of them."""

    least: int
    most: int
    fineness: float  # about its relative width; but it goes on halving once only one scale is left
    boxes: Boxes


class IntervalSearch:
    """Takes the open interval with the least bound first, so that the proved gap shrinks steadily."""

    def __init__(self, lattices: Lattices, state: SearchState) -> None:
        self._lattices = lattices
        self._state = state
        self._stages = len(state.ratios)
        self._relaxation = relaxation_of(lattices.prepared)
        self._open: list[tuple[float, int, _Interval]] = []  # a heap, by bound and then by age
        self._numbers = itertools.count()
        self._settled: set[tuple[int, ...]] = set()
        scale, *pattern = lattices.scale_and_pattern(state.ratios)
        self._typical_ordering_cost = Scaling(lattices, pattern).ordering / scale

    def run(self) -> None:
        """Search until the state is finished."""
        state = self._state
        scale, *pattern = self._lattices.scale_and_pattern(state.ratios)
        self._settle(tuple(pattern), scale)
        all_patterns = Boxes.blank(stages=self._stages, rows=1, depth=self._lattices.scale_stage + 1)
        self._add(_Interval(self._least_useful_scale(scale), UNBOUNDED, 1.0, all_patterns))
        state.note_open(self._least_open_bound())
        while self._open and not state.finished:
            _, _, interval = heapq.heappop(self._open)
            self._examine(interval)
            state.note_open(self._least_open_bound())

    def _least_open_bound(self) -> float:
        return self._open[0][0] if self._open else math.inf

    def _least_useful_scale(self, scale: int) -> int:
        """Below this, the scale stage's own ordering cost and the least inventory cost exceed the incumbent's cost."""
        lattices = self._lattices
        points = lattices.points_for(scale, tuning.INTERVAL_ERROR_SHARE * self._typical_ordering_cost)
        left_for_ordering = self._state.cost - lattices.base_stock_bound(step=scale / points)
        if left_for_ordering <= 0:
            return 1
        return 1 + int(min(scale - 1, lattices.fine.ordering[lattices.scale_stage] / left_for_ordering))

    def _add(self, interval: _Interval) -> None:
        """Open an interval, cut down to the scales that the scale stage's own lot rules allow."""
        least, most = interval.least, interval.most
        rules = self._lattices.prepared.problem.lot_rules
        if rules:
            stage = self._lattices.scale_stage
            step = rules.multiples[stage]
            least = round_up(max(least, rules.implied.minima[stage]), step)
            most = min(most, rules.implied.maxima[stage])
            if most != UNBOUNDED:
                most -= most % step
        if least <= most:
            bound = float(interval.boxes.lower_bounds.min())
            heapq.heappush(self._open, (bound, next(self._numbers), interval._replace(least=least, most=most)))

    def _examine(self, interval: _Interval) -> None:
        """Bound the interval's boxes, settle single patterns, and pass what stays open to its two halves."""
        least, most, fineness, _ = interval
        boxes = self._sift(interval)
        is_one_pattern = (boxes.depths == self._stages) & (boxes.lows == boxes.highs).all(axis=1)
        stays_open = np.ones(len(is_one_pattern), bool)
        for row in np.flatnonzero(is_one_pattern):
            pattern = tuple(boxes.lows[row, self._lattices.scale_stage + 1 :].tolist())
            stays_open[row] = not self._settle(pattern, least)
        if not stays_open.any():
            return
        boxes = boxes.take(stays_open)
        if most == UNBOUNDED:
            self._add(_Interval(least, 2 * least - 1, fineness / 2, boxes))
            self._add(_Interval(2 * least, most, fineness, boxes))
        else:
            middle = (least + most) // 2
            self._add(_Interval(least, middle, fineness / 2, boxes))
            self._add(_Interval(middle + 1, most, fineness / 2, boxes))

    def _sift(self, interval: _Interval) -> Boxes:
        """Run the branch and bound on one lattice, at the interval's least scale. Returns the boxes that stay open."""
        lattices = self._lattices
        state = self._state
        least, most, fineness, boxes = interval
        points = lattices.points_for(least, tuning.INTERVAL_ERROR_SHARE * fineness * self._typical_ordering_cost)
        chain, constant = lattices.coarse(least, points)
        relaxation = self._relaxation._replace(ordering=self._relaxation.ordering * (points / least))  # in steps

        size = len(boxes.depths)
        boxes = boxes.take(np.argsort(-boxes.lower_bounds, kind="stable")).with_room(size)  # the least bound on top
        boxes.lows[:, lattices.scale_stage] = points
        boxes.highs[:, lattices.scale_stage] = points
        dives = self._stages if 1 - least / most < tuning.DIVING_WIDTH else 0  # which halves the effort of proofs
        still_open = []
        while size and not state.budget.exhausted:
            goal = Goal(
                cost=state.cost,
                margin=state.margin,
                nodes=state.budget.nodes_left,
                scale_stage=lattices.scale_stage,
                least_scale=least,
                most_scale=most,
                constant=constant,
                error=lattices.error_at(least, points),
                dives=dives,
            )
            aside = Boxes.blank(stages=self._stages, rows=tuning.FIRST_STACK)
            progress = advance(chain, relaxation, goal, boxes, size, aside, np.empty(self._stages, np.int64))
            size = progress.size
            boxes = boxes.with_room(size)
            dives = 0
            state.budget.nodes += progress.nodes
            state.budget.spend(effort.CALL)
            state.note_closed(progress.closed_bound)
            still_open.append(aside.take(slice(progress.set_aside)))
        return Boxes.joined([*still_open, boxes.take(slice(size))])

    def _settle(self, pattern: tuple[int, ...], guess: int) -> bool:
        """Close a pattern at every scale, starting from a guess of the best. False if time ran out first."""
        if pattern not in self._settled and Scaling(self._lattices, pattern).settle(self._state, guess):
            self._settled.add(pattern)
        return pattern in self._settled
