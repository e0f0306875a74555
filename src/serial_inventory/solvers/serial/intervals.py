"""The search for large volumes: over intervals of the scale, each on as coarse a lattice as will do.

An interval holds the boxes of patterns that wider intervals could not close. A single pattern that stays open is
settled for all scales at once.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from .boxes import UNBOUNDED, Boxes
from .lattice import Lattices
from .proof import Proof
from .rules import relaxation
from .scaling import Scaling
from .search import Goal, advance

_ERROR_SHARE = 0.15  # a lattice may cost the bound this share of what the interval's width costs it
_DIVING_WIDTH = 0.04  # in a narrower interval, the most promising box is followed down to a single pattern
_INTERVAL_EFFORT = 80_000  # of the Python around each interval


class _Interval(NamedTuple):
    least: int
    most: int
    fineness: float  # about its relative width; but it goes on halving once only one scale is left
    boxes: Boxes


class IntervalSearch:
    """Takes the open interval with the least bound first, so that the proved gap shrinks steadily."""

    def __init__(self, lattices: Lattices, proof: Proof) -> None:
        self.lattices, self.proof = lattices, proof
        self._rest = relaxation(lattices.prepared)
        self._open: list[tuple[float, int, _Interval]] = []
        self._numbers = itertools.count()
        self._settled: set[tuple[int, ...]] = set()

    def run(self) -> None:
        """Search until the proof is finished."""
        lattices, proof, stage = self.lattices, self.proof, self.lattices.scale_stage
        scale, *pattern = proof.ratios[stage:]
        self._ordering = Scaling(lattices, pattern).ordering / scale
        self._settle(tuple(pattern), scale)
        least = self._close_small_scales(scale)
        self._add(_Interval(least, UNBOUNDED, 1.0, Boxes.blank(len(proof.ratios), 1, stage + 1)))
        proof.report(-math.inf if self._open else math.inf)
        while self._open and not proof.finished:
            self._examine(heapq.heappop(self._open)[-1])
            proof.report(self._open[0][0] if self._open else math.inf)

    def _close_small_scales(self, scale: int) -> int:
        """The scale stage's own ordering cost rules out small scales. Returns the least that it leaves."""
        lattices, proof = self.lattices, self.proof
        inventory = lattices.base_stock_bound(scale / lattices.points_for(scale, 0.01 * self._ordering))
        ordering = lattices.fine.ordering[lattices.scale_stage]
        return 1 + int(min(scale - 1, ordering / (proof.cost - inventory))) if inventory < proof.cost else 1

    def _add(self, interval: _Interval) -> None:
        if rules := self.lattices.prepared.rules:  # keep to the scales that the scale stage's own rules allow
            least, most, step = (
                x[self.lattices.scale_stage] for x in (rules.implied.least, rules.implied.most, rules.multiple)
            )
            least, most = -(-max(least, interval.least) // step) * step, min(most, interval.most)
            interval = interval._replace(least=least, most=most if most == UNBOUNDED else most // step * step)
        if interval.least > interval.most:
            return
        heapq.heappush(self._open, (float(interval.boxes.floors.min()), next(self._numbers), interval))

    def _examine(self, interval: _Interval) -> None:
        """Bound the interval's boxes, settle single patterns, and pass what stays open to its two halves."""
        least, most, fineness, _ = interval
        boxes, stage = self._sift(interval), self.lattices.scale_stage
        is_pattern = (boxes.depths == len(self.proof.ratios)) & (boxes.lows == boxes.highs).all(axis=1)
        keep = np.ones(len(is_pattern), bool)
        for row in np.flatnonzero(is_pattern):
            keep[row] = not self._settle(tuple(boxes.lows[row, stage + 1 :].tolist()), least)
        if not keep.any():
            return
        boxes = boxes.take(keep)
        if most == UNBOUNDED:
            halves = [(least, 2 * least - 1, 0.5), (2 * least, most, 1.0)]
        else:
            middle = (least + most) // 2
            halves = [(least, middle, fineness / 2), (middle + 1, most, fineness / 2)]
        for first, last, finer in halves:
            self._add(_Interval(first, last, finer, boxes))

    def _sift(self, interval: _Interval) -> Boxes:
        """The boxes that one lattice cannot close."""
        lattices, proof, budget = self.lattices, self.proof, self.proof.budget
        least, most, fineness, boxes = interval
        points = lattices.points_for(least, _ERROR_SHARE * fineness * self._ordering)
        chain, constant = lattices.coarse(least, points)
        size, stages = boxes.lows.shape
        boxes = boxes.take(np.argsort(-boxes.floors, kind="stable")).with_room(size)  # the least bound on top
        boxes.lows[:, lattices.scale_stage] = boxes.highs[:, lattices.scale_stage] = points
        rest, scales = (
            self._rest._replace(shared=self._rest.shared * (points / least)),
            (lattices.scale_stage, least, most),
        )
        dives, parts = stages if 1 - least / most < _DIVING_WIDTH else 0, []
        while size and not budget.spent:
            aside, error = Boxes.blank(stages, 64), lattices.error_at(least, points)
            goal = Goal(proof.cost, proof.margin, budget.nodes_left, scales, constant, error, dives)
            outcome = advance(chain, rest, goal, boxes, size, aside, np.empty(stages, np.int64))
            size, dives, boxes = outcome.size, 0, boxes.with_room(outcome.size)
            budget.nodes += outcome.nodes
            budget.effort[0] += _INTERVAL_EFFORT
            proof.closed_floor = min(proof.closed_floor, outcome.closed_floor)
            parts.append([column[: outcome.set_aside] for column in aside])
        parts.append([column[:size] for column in boxes])
        return Boxes(*map(np.concatenate, zip(*parts, strict=True)))

    def _settle(self, pattern: tuple[int, ...], scale: int) -> bool:
        """Close a pattern at every scale, unless the budget runs out first."""
        if pattern not in self._settled and Scaling(self.lattices, pattern).settle(self.proof, scale):
            self._settled.add(pattern)
        return pattern in self._settled
