"""The best scale for one pattern of ratios.

Scale × cost is convex in the scale (docs/algorithms.md), so three points bound the cost at every other.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from ...model.lot_rules import around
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
        self.allowed = lattices.prepared.scales(lattices.scale_stage, pattern)
        multiples = accumulate([1, *pattern], mul)
        ordering = lattices.fine.ordering[lattices.scale_stage :].tolist()
        self.ordering = sum(k / multiple for k, multiple in zip(ordering, multiples, strict=True))  # at scale 1

    def settle(self, proof: Proof, scale: int) -> bool:
        """Offer the pattern's best policy, or show that it has no better one. False if time ran out first."""
        if not self.allowed:
            return True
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
        error, scale = _COARSEST * self.lattices.typical_cost, around(self.allowed, scale)[0]
        # Within one unit of the best scale, cost changes by about ordering / scale³.
        while self.lattices.points_for(scale, error) < scale / 8 and error > 10 * self.ordering / scale**3:
            scale = self.locate(scale, error)
            if scale > 1:
                yield self._bracket(scale, error)
            error /= _FINER
        yield self._exact(scale)

    def locate(self, scale: int, error: float) -> int:
        """About the best scale that is allowed, by parabolas through costs that are right to within `error`."""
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
            scale, before = max(2, min(max(round(scale + move), self.allowed[0]), self.allowed[-1])), scale
            if abs(scale - before) <= reach / 2:
                break
        return around(self.allowed, scale)[0]

    def _reach(self, scale: int, rise: float) -> int:
        """How far from the best scale the cost is higher by about `rise`."""
        return max(1, round(scale * min(0.4, math.sqrt(rise * scale / self.ordering))))

    def _cost(self, scale: int, points: int, above: bool = False) -> float:
        return self.lattices.cost(scale, self.pattern, min(points, scale), above)

    def _bracket(self, scale: int, error: float) -> _Bracket:
        """A line through an upper bound at one point and a lower bound at another lies below the rest beyond them."""
        reach, points = max(self._reach(scale, 6 * error), self.allowed.step), self.lattices.points_for(scale, error)
        left, right = max(1, scale - reach), scale + reach
        lower, upper = ({x: x * self._cost(x, points, above) for x in (left, scale, right)} for above in (False, True))

        def beyond(start: int, through: int, first: int, last: int) -> float:
            """The least that the line allows the cost to be at the allowed scales from `first` to `last`."""
            slope = (lower[through] - upper[start]) / (through - start)
            inside = self.allowed[bisect_left(self.allowed, first) : bisect_right(self.allowed, last)]
            return min(
                ((lower[through] + slope * (x - through)) / x for x in (*inside[:1], *inside[-1:])), default=math.inf
            )

        floor = min(
            beyond(scale, left, 1, left),
            beyond(right, scale, left + 1, scale),
            beyond(left, scale, scale, right - 1),
            beyond(scale, right, right, self.allowed[-1]),
        )
        return _Bracket(scale, upper[scale] / scale, floor)

    def _exact(self, scale: int) -> _Bracket:
        """Find where the exact cost stops falling: by Newton's steps, and by bisection if those are slow."""
        allowed, at, newton_steps = self.allowed, self.allowed.index(scale), 6
        falling, rising = -1, len(allowed) - 1  # the best scale's place is above the one, and at most the other
        # Inventory cost curves too, by a share that this factor guesses.
        curvature = 1.3 * 2 * self.ordering * allowed.step**2 / scale**3
        while rising > falling + 1:
            at = min(max(at, falling + 1), rising - 1)
            here, above = (self._cost(x, x) for x in allowed[at : at + 2])
            if above < here * (1 - TIE / 100):
                falling = at
            else:
                rising = at
            newton_steps -= 1
            guess = at - round((above - here) / curvature) if newton_steps > 0 else (falling + rising) // 2
            at = min(max(guess, at // 2), 2 * at + 1)
        cost = self._cost(allowed[rising], allowed[rising])
        return _Bracket(allowed[rising], cost, cost)
