"""Nested quantities that keep the lot rules: any at all, or ones near those that are wanted."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial

from .lot_rules import NO_MAXIMUM, LotRules, around, round_up
from .tree import NO_RECEIVER, downstream_first, path_to_end, suppliers_by_stage

_STAGES_AHEAD = 3  # restricted stages upstream that a quantity tries to fit; each one multiplies the work
_DIVISORS_TRIED = 2  # of such a stage's quantity
_RESULTS_KEPT = 4096  # of the look-ups that one search repeats many times; more would take more memory
_PREFER_SMALL = 1e-9  # a loss per unit, which decides among the quantities of a stage that holds stock for free


def fit_to_rules(rules: LotRules | None, wanted: Sequence[int], holding_weights: Sequence[float]) -> Sequence[int]:
    """The nested quantities `wanted` if they keep the rules; or else ones that do, and cost little more.

    Cost is judged as under steady demand, with `wanted` as the economic order quantities: ordering q where Q is
    wanted costs the stage's holding weight times q + Q²/q.
    """
    if rules is None or rules.allow(wanted):
        return wanted

    def loss(stage: int, q: int) -> float:
        return holding_weights[stage] * (q + wanted[stage] ** 2 / q) + _PREFER_SMALL * q

    return _least_loss(rules, partial(_likely_quantities, rules, wanted), loss) or any_quantities(rules)


def least_above_maxima(rules: LotRules) -> list[int]:
    """Nested quantities that keep all the rules but some maxima, and pass few of those, and by little."""
    free = replace(rules, maxima=(NO_MAXIMUM,) * len(rules.maxima))

    def loss(stage: int, q: int) -> float:
        return 1 + math.log(q / (rules.maxima[stage] + 1)) if q > rules.maxima[stage] else 0.0

    return _least_loss(free, partial(_likely_quantities, free, free.implied.minima), loss) or any_quantities(free)


def any_quantities(rules: LotRules) -> list[int]:
    """The first nested quantities that keep the rules, from a complete search; or an empty list if none do."""
    return _least_loss(rules, rules.allowed, lambda stage, q: 0.0)


def _least_loss(
    rules: LotRules, choices: Callable[[int, int], Iterable[int]], loss: Callable[[int, int], float]
) -> list[int]:
    """Dynamic programming over the nesting, from the end item up.

    Args:
        choices: from a stage and the quantity on which it is nested, the quantities to try.
        loss: from a stage and its quantity, a cost that is not negative.

    Returns:
        The quantities with the least total loss, or an empty list if the choices never fit together.
    """
    above = suppliers_by_stage(rules.nested_on)

    @cache
    def best(stage: int, step: int) -> tuple[float, int]:
        """The least loss of this stage and those above it, and this stage's quantity."""
        found = (math.inf, 0)
        for q in choices(stage, step):
            total = loss(stage, q)
            for supplier in above[stage]:
                total += best(supplier, q)[0]
            found = min(found, (total, q))
            if total == 0:
                break
        return found

    quantities = [0] * len(above)
    for stage in downstream_first(rules.nested_on):
        below = rules.nested_on[stage]
        step = 1 if below == NO_RECEIVER else quantities[below]
        total, quantities[stage] = best(stage, step)
        if total == math.inf:
            return []
    return quantities


def _likely_quantities(rules: LotRules, wanted: Sequence[int], stage: int, step: int) -> set[int]:
    """A stage's multiples of `step` near the one wanted, and near ones that fit the next lot rules upstream."""
    allowed = rules.allowed(stage, step)
    likely = set(around(allowed, wanted[stage]))
    for other in _restricted_upstream(rules, stage):
        common = math.lcm(allowed.step, rules.multiples[other])
        likely.update(around(range(round_up(allowed.start, common), allowed.stop, common), wanted[stage]))
        for theirs in around(rules.allowed(other, allowed.step), wanted[other]):
            likely.update(_nearest_divisors(theirs, allowed, wanted[stage]))
    return likely


@lru_cache(_RESULTS_KEPT)
def _restricted_upstream(rules: LotRules, stage: int) -> list[int]:
    """The next few stages upstream that have a rule."""
    return [other for other in rules.restricted if stage in path_to_end(rules.nested_on, other)[1:]][:_STAGES_AHEAD]


@lru_cache(_RESULTS_KEPT)
def _nearest_divisors(n: int, allowed: range, wanted: int) -> list[int]:
    """The few allowed divisors of n that are nearest to the quantity wanted, as a ratio."""
    fitting = [q for q in _divisors(n) if q in allowed]
    fitting.sort(key=lambda q: abs(math.log(q / wanted)))
    return fitting[:_DIVISORS_TRIED]


@lru_cache(_RESULTS_KEPT)
def _divisors(n: int) -> list[int]:
    """Each divisor of n once."""
    return [divisor for d in range(1, math.isqrt(n) + 1) if n % d == 0 for divisor in {d, n // d}]
