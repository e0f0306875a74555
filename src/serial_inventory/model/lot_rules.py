"""Minimum, maximum and multiple per stage, where each quantity must also be a multiple of its parent's."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from .errors import InputError

NO_MAXIMUM = 2**62


@dataclass(frozen=True)
class LotRules:
    """One entry per stage. In a chain, a stage's parent is the one that it supplies; the first has −1."""

    least: tuple[int, ...]
    most: tuple[int, ...]
    multiple: tuple[int, ...]
    parents: tuple[int, ...]

    @cached_property
    def binding(self) -> list[int]:
        """The stages that have a rule."""
        rules = zip(self.least, self.most, self.multiple, strict=True)
        return [stage for stage, rule in enumerate(rules) if rule != (1, NO_MAXIMUM, 1)]

    @cached_property
    def children(self) -> list[list[int]]:
        """Of each stage, and last, of none."""
        children: list[list[int]] = [[] for _ in range(len(self.parents) + 1)]
        for stage, parent in enumerate(self.parents):
            children[parent].append(stage)
        return children

    @cached_property
    def order(self) -> list[int]:
        """The stages, each after its parent."""
        order = list(self.children[-1])
        for stage in order:
            order += self.children[stage]
        return order

    @cached_property
    def implied(self) -> "LotRules":
        """The same rules, with what each stage inherits: minima and multiples from below, maxima from above."""
        least, most, multiple = list(self.least), list(self.most), list(self.multiple)
        for stage in self.order:
            if (parent := self.parents[stage]) >= 0:
                least[stage], multiple[stage] = (
                    max(least[stage], least[parent]),
                    math.lcm(multiple[stage], multiple[parent]),
                )
            least[stage] = _up(least[stage], multiple[stage])
        for stage in reversed(self.order):
            if (parent := self.parents[stage]) >= 0:
                most[parent] = min(most[parent], most[stage])
        return LotRules(tuple(least), tuple(most), tuple(multiple), self.parents)

    def in_units_of(self, units: Sequence[int]) -> "LotRules":
        """For quantities that are counted in so many of each stage's units."""
        return LotRules(
            tuple(-(-least // unit) for least, unit in zip(self.least, units, strict=True)),
            tuple(most if most == NO_MAXIMUM else most // unit for most, unit in zip(self.most, units, strict=True)),
            tuple(step // math.gcd(step, unit) for step, unit in zip(self.multiple, units, strict=True)),
            self.parents,
        )

    def scales(self, multiples: Sequence[int]) -> range:
        """The numbers by which these quantities, which are nested, may all be multiplied."""
        least, most, step = 1, NO_MAXIMUM, 1
        for stage in self.binding:
            m = multiples[stage]
            least, step = (
                max(least, -(-self.least[stage] // m)),
                math.lcm(step, self.multiple[stage] // math.gcd(self.multiple[stage], m)),
            )
            most = most if self.most[stage] == NO_MAXIMUM else min(most, self.most[stage] // m)
        return range(_up(least, step), most + 1, step)

    def allow(self, quantities: Sequence[int]) -> bool:
        """Whether nested quantities keep the rules."""
        return 1 in self.scales(quantities)

    def require_satisfiable(self, why_nested: str) -> None:
        """Or else name as few stages as are in conflict."""
        if not self.binding or self._search(None):
            return
        rules = self
        for stage in self.binding:
            if not (without := rules._without(stage))._search(None):
                rules = without
        *others, last = (str(stage + 1) for stage in rules.binding)
        if others:
            raise InputError(
                f"the lot rules of stages {', '.join(others)} and {last} conflict: {why_nested}", int(last)
            )
        raise InputError("no quantity satisfies its lot rules", int(last))

    def nearest(self, wanted: Sequence[float], weights: Sequence[float]) -> list[int]:
        """Quantities that keep the rules, and cost little more than those `wanted` would under steady demand."""
        return self._search((wanted, weights)) or self._search(None)

    def _without(self, stage: int) -> "LotRules":
        def freed(values: tuple[int, ...], free: int) -> tuple[int, ...]:
            return (*values[:stage], free, *values[stage + 1 :])

        return replace(
            self, least=freed(self.least, 1), most=freed(self.most, NO_MAXIMUM), multiple=freed(self.multiple, 1)
        )

    def _search(self, aim: tuple[Sequence[float], Sequence[float]] | None) -> list[int]:
        """With an aim, the best of a few likely quantities at each stage. Without one, the first of all that works.

        Returns no quantities if none does.
        """

        @cache
        def best(stage: int, below: int) -> tuple[float, int]:
            found = math.inf, 0
            for q in self._likely(stage, below, aim[0]) if aim else self.allowed(stage, below):
                loss = aim[1][stage] * (q + aim[0][stage] ** 2 / q) + 1e-9 * q if aim else 0.0
                for child in self.children[stage]:
                    loss += best(child, q)[0]
                found = min(found, (loss, q))
                if not aim and loss == 0:
                    break
            return found

        quantities = [0] * len(self.parents)
        for stage in self.order:
            loss, quantities[stage] = best(stage, quantities[self.parents[stage]] if self.parents[stage] >= 0 else 1)
            if loss == math.inf:
                return []
        return quantities

    def allowed(self, stage: int, below: int) -> range:
        """A stage's quantities that are multiples of `below`."""
        step = math.lcm(below, self.multiple[stage])
        return range(_up(self.least[stage], step), self.implied.most[stage] + 1, step)

    def _likely(self, stage: int, below: int, wanted: Sequence[float]) -> set[int]:
        """Quantities near the one wanted, and near ones that fit the rules of the next few stages upstream."""
        allowed = self.allowed(stage, below)
        found = set(around(allowed, wanted[stage]))
        for other in [other for other in self.binding if self._supplies(other, stage)][:3]:
            step = math.lcm(allowed.step, self.multiple[other])
            found.update(around(range(_up(allowed.start, step), allowed.stop, step), wanted[stage]))
            for q in around(self.allowed(other, allowed.step), wanted[other]):
                fitting = sorted(
                    (d for d in _divisors(q) if d in allowed), key=lambda d: abs(math.log(d / wanted[stage]))
                )
                found.update(fitting[:2])
        return found

    def _supplies(self, other: int, stage: int) -> bool:
        while other >= 0 and self.parents[other] != stage:
            other = self.parents[other]
        return other >= 0


def around(allowed: range, wanted: float) -> list[int]:
    """The one or two allowed values next to the one wanted, the nearer first."""
    if not allowed:
        return []
    at = (wanted - allowed.start) / allowed.step
    places = {min(max(i, 0), len(allowed) - 1) for i in (math.floor(at), math.ceil(at))}
    return [allowed[i] for i in sorted(places, key=lambda i: abs(i - at))]


def _up(value: int, step: int) -> int:
    return -(-value // step) * step


def _divisors(n: int) -> Iterator[int]:
    for d in range(1, math.isqrt(n) + 1):
        if n % d == 0:
            yield from {d, n // d}
