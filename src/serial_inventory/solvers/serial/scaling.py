"""The best scale for one pattern of ratios.

Scale × cost is convex in the scale (docs/algorithms.md), so three points bound the cost at every other.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from .boxes import UNBOUNDED
from .lattice import Lattices
from .proof import Proof
from .recursion import TIE

_COARSEST = 1e-4  # the first lattice's error, as a share of cost
_FINER = 30  # each next one's is this many times less


class _Bracket(NamedTuple):
    """What is known of a pattern."""

    scale: int
    upper: float  # the cost at that scale is at most this
    floor: float  # and at every scale it is at least this


class Scaling:
    """One pattern of a chain, at any scale."""

    def __init__(self, lattices: Lattices, pattern: Sequence[int]) -> None:
        self.lattices, self.pattern = lattices, pattern
        multiples = accumulate([1, *pattern], mul)
        ordering = lattices.fine.ordering[lattices.scale_stage :].tolist()
        self.ordering = sum(k / multiple for k, multiple in zip(ordering, multiples, strict=True))  # at scale 1

    def settle(self, proof: Proof, scale: int) -> bool:
        """Offer the pattern's best policy, or show that it has no better one. False if time ran out first."""
        for bracket in self._brackets(scale):
            proof.offer(self.lattices.ratios(bracket.scale, self.pattern), bracket.upper)
            if proof.closes(bracket.floor):
                proof.closed_floor = min(proof.closed_floor, bracket.floor)
                return True
            if proof.budget.out_of_time:
                break
        return False

    def _brackets(self, scale: int) -> Iterator[_Bracket]:
        """Ever closer brackets, from a guess of the scale. The last is exact."""
        error = _COARSEST * self.lattices.typical_cost
        # Within one unit of the best scale, cost changes by about ordering / scale³.
        while self.lattices.points_for(scale, error) < scale / 8 and error > 10 * self.ordering / scale**3:
            scale = self.locate(scale, error)
            yield self._bracket(scale, error)
            error /= _FINER
        yield self._exact(scale)

    def locate(self, scale: int, error: float) -> int:
        """About the best scale from 2 up, by parabolas through costs that are right to within `error`."""
        scale = max(2, scale)
        for _ in range(64):  # enough to halve or double to any scale; a miss only makes the bracket wider
            reach = self._reach(scale, 60 * error)
            points = self.lattices.points_for(scale, error)
            # Take out what a parabola cannot follow of the ordering cost.
            below, here, above = (
                self._cost(x, points) + self.ordering * (x - scale) ** 3 / (x * scale**3)
                for x in (scale - reach, scale, scale + reach)
            )
            curvature = max(below - 2 * here + above, error)
            move = min(max(reach * (below - above) / (2 * curvature), -scale / 2), scale)
            scale, before = max(2, round(scale + move)), scale
            if abs(scale - before) <= reach / 2:
                break
        return scale

    def _reach(self, scale: int, rise: float) -> int:
        """How far from the best scale the cost is higher by about `rise`."""
        return max(1, round(scale * min(0.4, math.sqrt(rise * scale / self.ordering))))

    def _cost(self, scale: int, points: int, above: bool = False) -> float:
        return self.lattices.cost(scale, self.pattern, min(points, scale), above)

    def _bracket(self, scale: int, error: float) -> _Bracket:
        """A line through an upper bound at one point and a lower bound at another lies below the rest beyond them."""
        reach, points = self._reach(scale, 6 * error), self.lattices.points_for(scale, error)
        left, right = scale - reach, scale + reach
        lower, upper = ({x: x * self._cost(x, points, above) for x in (left, scale, right)} for above in (False, True))

        def beyond(start: int, through: int, end: float) -> float:
            slope = (lower[through] - upper[start]) / (through - start)
            at_end = slope if end == math.inf else (lower[through] + slope * (end - through)) / end
            return min(lower[through] / through, at_end)

        pieces = beyond(scale, left, 1), beyond(right, scale, left), beyond(left, scale, right)
        return _Bracket(scale, upper[scale] / scale, min(*pieces, beyond(scale, right, math.inf)))

    def _exact(self, scale: int) -> _Bracket:
        """Find where the exact cost stops falling: by Newton's steps, and by bisection if those are slow."""
        falling, rising = 0, UNBOUNDED  # the best scale is above the one, and at most the other
        curvature, newton_steps = 2 * self.ordering / scale**3, 6
        while rising > falling + 1:
            here = self._cost(scale, scale)
            rise = self._cost(scale + 1, scale + 1) - here
            if rise < -TIE / 100 * here:
                falling = scale
            else:
                rising = scale
            newton_steps -= 1
            # Inventory cost curves too, so the true step is shorter than the ordering cost alone suggests.
            guess = scale - round(rise / (1.3 * curvature)) if newton_steps > 0 else (falling + rising) // 2
            scale = min(max(guess, falling + 1, scale // 2), rising - 1, 2 * scale)
        cost = self._cost(rising, rising)
        return _Bracket(rising, cost, cost)
