"""The best scale for one pattern of ratios.

Scale × cost is convex in the scale (see docs/mathematics/algorithms.md), so three scales bound the cost at every other.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model.lot_rules import around
from ..precision import SCALE_TIE
from . import tuning
from .lattice import Lattices
from .prepared import to_quantities
from .state import SearchState


class Bracket(NamedTuple):
    """What is known of a pattern."""

    scale: int
    upper_bound: float  # on the cost at that scale
    lower_bound: float  # on the cost at every scale


class Scaling:
    """One pattern of a chain, at any scale.

    Attributes:
        allowed: the scales that keep the lot rules.
        ordering: K, such that the ordering cost at the scale q is K / q.
    """

    def __init__(self, lattices: Lattices, pattern: Sequence[int]) -> None:
        self.lattices = lattices
        self.pattern = pattern
        self.allowed = lattices.prepared.allowed_scales(lattices.scale_stage, pattern)
        multiples = to_quantities([1, *pattern])
        ordering = lattices.fine.ordering[lattices.scale_stage :].tolist()
        self.ordering = sum(k / multiple for k, multiple in zip(ordering, multiples, strict=True))

    def settle(self, state: SearchState, guess: int) -> bool:
        """Offer the pattern's best policy, or show that it has no better one. False if time ran out first."""
        if not self.allowed:
            return True
        for bracket in self.brackets(guess):
            state.offer(self.lattices.ratios(bracket.scale, self.pattern), bracket.upper_bound)
            if state.closes(bracket.lower_bound):
                state.note_closed(bracket.lower_bound)
                return True
            if state.budget.out_of_time:
                break
        return False

    def brackets(self, guess: int) -> Iterator[Bracket]:
        """Ever closer brackets, from a guess of the scale. The last is exact. Alone, it would triple the effort."""
        error = tuning.LATTICE_ACCURACY * self.lattices.typical_cost
        scale = around(self.allowed, guess)[0]
        while self._is_worth_a_lattice(scale, error):
            scale = self.locate(scale, error)
            if scale > 1:
                yield self._bracket(scale, error)
            error /= tuning.BRACKET_REFINEMENT
        yield self._exact(scale)

    def locate(self, guess: int, error: float) -> int:
        """About the best scale that is allowed, by parabolas through costs that are right to within `error`."""
        scale = max(2, guess)
        for _ in range(tuning.MOST_PARABOLAS):
            reach = self._reach(scale, tuning.RISE * error)
            points = self.lattices.points_for(scale, error)
            below, here, above = (
                self._bound(x, points) - self._beyond_parabola(x, scale) for x in (scale - reach, scale, scale + reach)
            )
            curvature = max(below - 2 * here + above, error)
            move = reach * (below - above) / (2 * curvature)  # to the vertex
            move = min(max(move, -scale / 2), scale)  # but at most halving or doubling
            before = scale
            scale = min(max(round(scale + move), self.allowed[0]), self.allowed[-1])
            scale = max(2, scale)
            if abs(scale - before) <= reach / 2:
                break
        return around(self.allowed, scale)[0]

    def _is_worth_a_lattice(self, scale: int, error: float) -> bool:
        """Whether a lattice with this error is much quicker than whole units."""
        return self.lattices.points_for(scale, error) < scale / tuning.LEAST_BRACKET_STEP

    def _beyond_parabola(self, x: int, centre: int) -> float:
        """K / x, less its Taylor polynomial of the second degree about `centre`."""
        return -self.ordering * (x - centre) ** 3 / (x * centre**3)

    def _reach(self, scale: int, rise: float) -> int:
        """How far from the best scale the cost is higher by about `rise`."""
        share = math.sqrt(rise * scale / self.ordering)
        return max(1, round(scale * min(tuning.WIDEST_REACH, share)))

    def _bound(self, scale: int, points: int, above: bool = False) -> float:
        """A bound on the cost at one scale, from a lattice of at most so many points."""
        return self.lattices.bound(scale, self.pattern, min(points, scale), above)

    def _cost(self, scale: int) -> float:
        """The exact cost at one scale."""
        return self._bound(scale, points=scale)

    def _bracket(self, scale: int, error: float) -> Bracket:
        """Bound scale × cost from both sides at three scales, and from those the cost at all others."""
        reach = max(self._reach(scale, tuning.RISE * error), self.allowed.step)
        points = self.lattices.points_for(scale, error)
        left = max(1, scale - reach)
        right = scale + reach
        lower = {x: x * self._bound(x, points) for x in (left, scale, right)}
        upper = {x: x * self._bound(x, points, above=True) for x in (left, scale, right)}

        def least_cost(start: int, through: int, first: int, last: int) -> float:
            """A bound for the allowed scales from `first` to `last`, which lie beyond `through` as seen from `start`.

            There, a convex function lies above the line from an upper bound at `start` to a lower one at `through`.
            """
            slope = (lower[through] - upper[start]) / (through - start)
            inside = self.allowed[bisect_left(self.allowed, first) : bisect_right(self.allowed, last)]
            if not inside:
                return math.inf
            return min((lower[through] + slope * (x - through)) / x for x in (inside[0], inside[-1]))

        lower_bound = min(
            least_cost(start=scale, through=left, first=1, last=left),
            least_cost(start=right, through=scale, first=left + 1, last=scale),
            least_cost(start=left, through=scale, first=scale, last=right - 1),
            least_cost(start=scale, through=right, first=right, last=self.allowed[-1]),
        )
        return Bracket(scale, upper[scale] / scale, lower_bound)

    def _exact(self, guess: int) -> Bracket:
        """Find where the exact cost stops falling: by Newton's steps, and by bisection if those are slow.

        With bisection alone, `refined` takes three times the effort.
        """
        allowed = self.allowed
        second_derivative = 2 * self.ordering / guess**3  # of K / q
        curvature = second_derivative * allowed.step**2  # per place in `allowed`

        # The best scale's place in `allowed` is above `falling`, and at most `rising`.
        falling = -1
        rising = len(allowed) - 1
        place = allowed.index(guess)
        steps = 0
        while rising > falling + 1:
            place = min(max(place, falling + 1), rising - 1)
            here = self._cost(allowed[place])
            above = self._cost(allowed[place + 1])
            if above < here * (1 - SCALE_TIE):
                falling = place
            else:
                rising = place
            steps += 1
            newton = place - round((above - here) / curvature)
            wanted = newton if steps <= tuning.NEWTON_STEPS else (falling + rising) // 2
            place = min(max(wanted, place // 2), 2 * place + 1)  # at most halving or doubling
        cost = self._cost(allowed[rising])
        return Bracket(allowed[rising], cost, cost)
