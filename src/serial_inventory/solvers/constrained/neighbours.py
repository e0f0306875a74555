"""Nested quantities that are a small step from given ones. The *scale* is the end item's quantity."""

import math
from collections.abc import Callable, Iterator, Sequence

from ...model.lot_rules import ANY_QUANTITY, around
from ...model.lot_search import fit_to_rules
from ...model.tree import suppliers_by_stage
from .. import steady
from .prepared import PreparedProblem
from .tuning import RATIO_STRIDE, SMALL_SCALE

Quantities = tuple[int, ...]

# How a supplier may react when its receiver's quantity changes. Each rule takes its old ratio, and the ratio that
# would keep its quantity as it was, and gives its new ratio.
_REACTIONS: tuple[Callable[[int, float], int], ...] = (
    lambda ratio, keeping: ratio,
    lambda ratio, keeping: math.floor(keeping),
    lambda ratio, keeping: math.ceil(keeping),
    lambda ratio, keeping: 1 if ratio == 1 else round(keeping),  # a cluster stays together
)


class Neighbours:
    """Lists neighbours that keep a problem's lot rules. `weights` are the holding weights of `steady.py`."""

    def __init__(self, prepared: PreparedProblem, weights: Sequence[float]) -> None:
        self._prepared = prepared
        self._weights = weights
        self._rules = prepared.problem.lot_rules
        self._suppliers = suppliers_by_stage(prepared.receivers)

    def rescaled(self, q: Quantities, share: float) -> Iterator[Quantities]:
        """The same ratios, with the scale down and up by about this share, or by the least that the rules allow."""
        scale = q[self._prepared.end_item]
        multiples = [x // scale for x in q]
        allowed = self._rules.allowed_scales(multiples) if self._rules else ANY_QUANTITY
        stride = max(1, round(share * scale / allowed.step)) * allowed.step
        for wanted in (scale - stride, scale + stride):
            new_scale = around(allowed, wanted)[0]
            yield tuple(new_scale * multiple for multiple in multiples)

    def with_other_ratios(self, q: Quantities) -> Iterator[Quantities]:
        """One item's quantity changes, and those above it react. Each result also comes at its own best scale."""
        old_factor = self._best_factor(q)
        for item in self._prepared.order:
            for wanted in self._other_quantities(q, item):
                for changed in self._with_quantity(q, item, wanted):
                    yield self.within_rules(changed)
                    scale = changed[self._prepared.end_item]
                    best_scale = max(1, round(scale * (self._best_factor(changed) / old_factor)))
                    yield self.within_rules(tuple(x // scale * best_scale for x in changed))

    def within_rules(self, q: Sequence[int]) -> Quantities:
        """The same quantities, or near ones that keep the lot rules."""
        return tuple(fit_to_rules(self._rules, q, self._weights))

    def _other_quantities(self, q: Quantities, item: int) -> set[int]:
        """What one item might order instead: a little more or less, about half or twice, or as much as a supplier."""
        own = q[item]
        larger = {q[supplier] for supplier in self._suppliers[item] if q[supplier] > own}
        if item == self._prepared.end_item:
            # Fractions of a supplier's quantity, with one more or one fewer of the end item's batches in it.
            fractions = {round(x / parts) for x in larger for parts in (x // own - 1, x // own + 1) if parts}
            wanted = fractions | {round(own / 2), own - 1, own + 1} | larger
            left_to_rescaling = set() if own < SMALL_SCALE else {own - 1, own + 1}
            return wanted - {0, own, *left_to_rescaling}
        step = q[self._prepared.receivers[item]]
        n = own // step
        stride = max(1, n // RATIO_STRIDE)
        wanted = {step * ratio for ratio in (n - stride, n + stride, n - 1, n + 1, 2 * n, n // 2)}
        return (wanted | larger) - {0, own}

    def _with_quantity(self, q: Quantities, item: int, wanted: int) -> set[Quantities]:
        """The nested quantities in which the item orders `wanted`, for each way in which those above it may react."""
        found = set()
        for react in _REACTIONS:
            changed = list(q)
            changed[item] = wanted
            for other in self._prepared.order[1:]:
                receiver = self._prepared.receivers[other]
                if other != item and changed[receiver] != q[receiver]:
                    ratio = react(q[other] // q[receiver], q[other] / changed[receiver])
                    changed[other] = changed[receiver] * max(1, ratio)
            found.add(tuple(changed))
        return found

    def _best_factor(self, q: Quantities) -> float:
        return steady.best_factor(self._prepared.ordering_costs, self._weights, q)
