"""Nested quantities that are a small step from given ones."""

import math
from collections.abc import Iterator, Sequence

from ...model.lot_rules import around
from .network import Network

Quantities = tuple[int, ...]


class Neighbours:
    """For one network. `weights` say what a unit of each quantity costs to hold under steady demand."""

    def __init__(self, network: Network, weights: Sequence[float]) -> None:
        self._network, self._weights = network, weights
        self._end = network.order[0]

    def rescaled(self, q: Quantities, share: float) -> Iterator[Quantities]:
        """The same ratios, with the scale up or down by about this share, or by the least that the rules allow."""
        scale = q[self._end]
        multiples = [x // scale for x in q]
        allowed = self._network.rules.scales(multiples) if self._network.rules else range(1, 2**62)
        stride = max(1, round(share * scale / allowed.step)) * allowed.step
        for wanted in (scale - stride, scale + stride):
            yield tuple(around(allowed, wanted)[0] * m for m in multiples)

    def repatterned(self, q: Quantities) -> Iterator[Quantities]:
        """Other ratios: one item changes, and those above it follow or stay. Each also comes at its own best scale."""
        for item in self._network.order:
            for wanted in self._alternatives(q, item):
                for changed in self._with(q, item, wanted):
                    factor = self._steady_scale(changed) / self._steady_scale(q)
                    scale = changed[self._end]
                    yield self.within_rules(changed)
                    yield self.within_rules(tuple(x // scale * max(1, round(scale * factor)) for x in changed))

    def within_rules(self, q: Quantities) -> Quantities:
        """The same quantities, or near ones that keep the lot rules."""
        rules = self._network.rules
        return q if not rules or rules.allow(q) else tuple(rules.nearest(q, self._weights))

    def _alternatives(self, q: Quantities, item: int) -> set[int]:
        parents = self._network.parents
        step = q[parents[item]] if parents[item] >= 0 else 1
        n, above = q[item] // step, {x for other, x in enumerate(q) if parents[other] == item and x > q[item]}
        if parents[item] < 0:  # fractions of a supplier's quantity
            wanted = {round(x / m) for x in above for m in (x // n - 1, x // n + 1) if m} | {round(n / 2), n - 1, n + 1}
            return (wanted | above) - {0, n} if n < 24 else (wanted | above) - {0, n - 1, n, n + 1}
        stride = max(1, n // 8)
        return ({step * x for x in (n - stride, n + stride, n - 1, n + 1, 2 * n, n // 2)} | above) - {0, q[item]}

    def _with(self, q: Quantities, item: int, wanted: int) -> set[Quantities]:
        """Suppliers keep their ratios; or their quantities, rounded either way; or those, unless the ratio is 1."""
        found = set()
        for follows, rounding in ((math.inf, round), (0, math.floor), (0, math.ceil), (1, round)):
            changed = list(q)
            changed[item] = wanted
            for other in self._network.order:
                parent = self._network.parents[other]
                if other != item and parent >= 0 and changed[parent] != q[parent]:
                    ratio = q[other] // q[parent]
                    changed[other] = changed[parent] * (
                        ratio if ratio <= follows else max(1, rounding(q[other] / changed[parent]))
                    )
            found.add(tuple(changed))
        return found

    def _steady_scale(self, q: Quantities) -> float:
        """The factor by which all quantities should grow under steady demand, up to a constant."""
        ordering = sum(k / x for k, x in zip(self._network.ordering, q, strict=True))
        return math.sqrt((ordering or 1.0) / sum(w * x for w, x in zip(self._weights, q, strict=True)))
