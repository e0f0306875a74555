"""A minimum, a maximum and a multiple for each stage's order quantity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .tree import NO_RECEIVER, downstream_first

NO_MAXIMUM = 2**62
ANY_QUANTITY = range(1, NO_MAXIMUM + 1)


@dataclass(frozen=True, kw_only=True)
class LotRules:
    """The lot rules of all stages. A stage without any has the minimum 1, the maximum `NO_MAXIMUM` and the multiple 1.

    Attributes:
        nested_on: for each stage, the one of whose quantity its own must be a multiple; or `NO_RECEIVER`.
    """

    minima: tuple[int, ...]
    maxima: tuple[int, ...]
    multiples: tuple[int, ...]
    nested_on: tuple[int, ...]

    @cached_property
    def restricted(self) -> list[int]:
        """The stages that have a rule."""
        by_stage = zip(self.minima, self.maxima, self.multiples, strict=True)
        return [stage for stage, rule in enumerate(by_stage) if rule != (1, NO_MAXIMUM, 1)]

    @cached_property
    def implied(self) -> "LotRules":
        """The same rules, with what nesting adds: minima and multiples hold upstream too, and maxima downstream."""
        minima = list(self.minima)
        maxima = list(self.maxima)
        multiples = list(self.multiples)
        order = downstream_first(self.nested_on)
        for stage in order:
            below = self.nested_on[stage]
            if below != NO_RECEIVER:
                minima[stage] = max(minima[stage], minima[below])
                multiples[stage] = math.lcm(multiples[stage], multiples[below])
            minima[stage] = round_up(minima[stage], multiples[stage])
        for stage in reversed(order):
            below = self.nested_on[stage]
            if below != NO_RECEIVER:
                maxima[below] = min(maxima[below], maxima[stage])
        return LotRules(
            minima=tuple(minima), maxima=tuple(maxima), multiples=tuple(multiples), nested_on=self.nested_on
        )

    def in_units_of(self, units: Sequence[int]) -> "LotRules":
        """The rules for quantities that are counted in lots of `units[j]` at stage j."""
        stages = range(len(units))
        return LotRules(
            minima=tuple(divide_up(self.minima[j], units[j]) for j in stages),
            maxima=tuple(_divide_maximum(self.maxima[j], units[j]) for j in stages),
            multiples=tuple(_divide_multiple(self.multiples[j], units[j]) for j in stages),
            nested_on=self.nested_on,
        )

    def rearranged(self, order: Sequence[int], nested_on: Sequence[int]) -> "LotRules":
        """The rules for the stages listed in `order`, nested in a new way."""
        return LotRules(
            minima=tuple(self.minima[j] for j in order),
            maxima=tuple(self.maxima[j] for j in order),
            multiples=tuple(self.multiples[j] for j in order),
            nested_on=tuple(nested_on),
        )

    def freed(self, stage: int, up_to: int = NO_MAXIMUM) -> "LotRules":
        """The same rules, with one stage free to order anything up to this maximum."""

        def with_entry(values: tuple[int, ...], entry: int) -> tuple[int, ...]:
            return (*values[:stage], entry, *values[stage + 1 :])

        return replace(
            self,
            minima=with_entry(self.minima, 1),
            maxima=with_entry(self.maxima, up_to),
            multiples=with_entry(self.multiples, 1),
        )

    def allowed_alone(self, stage: int) -> range:
        """The quantities that keep a stage's own rules, whatever those of the others are."""
        step = self.multiples[stage]
        return range(round_up(self.minima[stage], step), self.maxima[stage] + 1, step)

    def allowed(self, stage: int, step: int = 1) -> range:
        """The multiples of `step` that a stage may order."""
        step = math.lcm(step, self.multiples[stage])
        return range(round_up(self.minima[stage], step), self.implied.maxima[stage] + 1, step)

    def allowed_scales(self, quantities: Sequence[int]) -> range:
        """The whole numbers by which all these quantities may be multiplied, so that the products keep the rules."""
        least = 1
        most = NO_MAXIMUM
        step = 1
        for stage in self.restricted:
            q = quantities[stage]
            least = max(least, divide_up(self.minima[stage], q))
            most = min(most, _divide_maximum(self.maxima[stage], q))
            step = math.lcm(step, _divide_multiple(self.multiples[stage], q))
        return range(round_up(least, step), most + 1, step)

    def allow(self, quantities: Sequence[int]) -> bool:
        """Whether these quantities keep the rules. Their nesting is not checked."""
        return 1 in self.allowed_scales(quantities)


def around(allowed: range, wanted: float) -> list[int]:
    """The allowed values on either side of the one wanted, the nearer first. There may be one, or none."""
    if not allowed:
        return []
    place = (wanted - allowed.start) / allowed.step
    indices = {min(max(i, 0), len(allowed) - 1) for i in (math.floor(place), math.ceil(place))}
    return [allowed[i] for i in sorted(indices, key=lambda i: abs(i - place))]


def divide_up(value: int, divisor: int) -> int:
    """⌈value / divisor⌉, exactly."""
    return -(-value // divisor)


def round_up(value: int, step: int) -> int:
    """The least multiple of `step` that is at least `value`."""
    return divide_up(value, step) * step


def _divide_maximum(maximum: int, lot: int) -> int:
    """The most lots that stay within a maximum."""
    return NO_MAXIMUM if maximum == NO_MAXIMUM else maximum // lot


def _divide_multiple(multiple: int, lot: int) -> int:
    """The fewest lots that make a multiple of `multiple`."""
    return multiple // math.gcd(multiple, lot)
