"""Nested quantities that are a small step from given ones.

The *scale* of some items is the greatest common factor of their quantities.
"""

import math
from collections.abc import Collection, Iterator, Sequence

from ...model.lot_rules import NO_MAXIMUM, LotRules, around
from ...model.lot_search import fit_to_rules
from ...model.tree import NO_RECEIVER, path_to_end, suppliers_by_stage
from .. import effort, steady
from .coarsening import Quantities, large_quantities, nested_in_steps, share_a_step
from .prepared import PreparedProblem
from .tuning import GROWTH, SMALL_SCALE


class Neighbours:
    """Lists neighbours that keep a problem's lot rules. `weights` are the holding weights of `steady.py`."""

    def __init__(self, prepared: PreparedProblem, weights: Sequence[float]) -> None:
        self._prepared = prepared
        self._weights = weights
        self._rules = prepared.problem.lot_rules
        self._suppliers = suppliers_by_stage(prepared.receivers)
        self._fitted: dict[Quantities, Quantities] = {}
        # An item has a reason to order in batches if it has a fixed cost, or goes into one that has.
        self._batching = [
            item
            for item in prepared.order
            if any(prepared.ordering_costs[later] for later in path_to_end(prepared.receivers, item))
        ]

    def rescaled(self, q: Quantities, share: float) -> Iterator[Quantities]:
        """The scale goes down and up by about this share, or by the least that the rules allow.

        That is done for all items; and for those from each quantity up, if the rest order far less and so can stay,
        which earns 0.8%.
        """
        for least in sorted(set(q)):
            moving = [item for item in self._prepared.order if q[item] >= least]
            scale = math.gcd(*(q[item] for item in moving))
            if least > min(q) and least < SMALL_SCALE * max(x for x in q if x < least):
                continue
            allowed = self._allowed_scales(q, moving, scale)
            stride = max(1, round(share * scale / allowed.step)) * allowed.step
            for wanted in (scale - stride, scale + stride):
                yield _with_scale(q, moving, scale, around(allowed, wanted)[0])

    def with_other_ratios(self, q: Quantities, largest_step: float, up_to: float) -> Iterator[Quantities]:
        """One item's quantity changes, and those above it react. Each result also comes at its own best scale.

        Args:
            largest_step: of the lattice on which they will be judged, in units.
            up_to: an item that orders more than so many units only reacts.
        """
        old_factor = self._best_factor(q)
        changes: dict[Quantities, None] = {}
        for item in self._prepared.order:
            wanted = self._other_quantities(q, item) if q[item] <= up_to else set()
            if item not in self._batching:
                if largest_step > 1:  # larger batches could only meet a target more closely, which no lattice shows
                    wanted = set()
                receiver = self._prepared.receivers[item]
                wanted.add(1 if receiver == NO_RECEIVER else q[receiver])
            if item in self._prepared.problem.order_costs and q[item] <= up_to:
                wanted |= self._ways_to_order(q, item)
            for quantity in wanted - {q[item]}:
                for with_cluster in (True, False):  # the second earns 0.6%
                    changes[self._with_quantity(q, item, quantity, with_cluster)] = None
        for changed in changes:
            yield self.within_rules(changed)  # earns 1.7%
            if self._batching:  # earns 0.5%
                factor = self._best_factor(changed) / old_factor
                yield self.within_rules(self._grown(changed, self._batching, factor))

    def with_shared_step(self, q: Quantities, largest_step: float) -> Quantities:
        """The same quantities, or near ones of which the large ones have a common factor that a lattice can use."""
        if share_a_step(q, largest_step):
            return q
        least = min(large_quantities(q, largest_step))
        grain = math.lcm(*(x for x in q if x < least))
        if self._rules:
            with_packs = math.lcm(grain, *self._rules.multiples)
            if with_packs <= least:
                grain = with_packs
        step = grain * max(1, round(least / math.ceil(least / largest_step) / grain))
        if 2 * step < largest_step:
            step += grain
        in_steps = nested_in_steps(self._prepared, q, step)
        return self.within_rules([x if x < least else n * step for x, n in zip(q, in_steps, strict=True)])

    def with_table_up_to(self, q: Quantities, size: float) -> Quantities | None:
        """The same quantities of a tree, or near ones whose evaluation needs a table of at most this size, if any.

        The table's rows count in the end item's batches, so the least quantities grow, and the rest stay as they are
        but for rounding.
        """
        found = q
        least = q[self._prepared.end_item]
        while self._prepared.table_size(found) > size:
            least = math.ceil(least * GROWTH)
            if least > max(q):
                return None
            found = self.within_rules(self._with_least(q, least))
        return found

    def within_rules(self, q: Sequence[int]) -> Quantities:
        """The same quantities, or near ones that keep the lot rules."""
        wanted = tuple(q)
        if self._rules is None or self._rules.allow(wanted):
            return wanted
        if wanted not in self._fitted:
            self._prepared.budget.spend(effort.CALL * len(wanted) ** 2)
            self._fitted[wanted] = tuple(fit_to_rules(self._rules, wanted, self._weights))
        return self._fitted[wanted]

    def _with_least(self, q: Quantities, least: int) -> list[int]:
        """All quantities as multiples of about `least`. The large ones keep their ratios if they share such a step."""
        scale = math.gcd(*large_quantities(q, 2 * least))
        step = scale / round(scale / least) if scale >= least else least
        pack = self._rules.multiples[self._prepared.end_item] if self._rules else 1
        whole_step = pack * max(1, round(step / pack))
        return [n * whole_step for n in nested_in_steps(self._prepared, q, step)]

    def _allowed_scales(self, q: Quantities, moving: Collection[int], scale: int) -> range:
        """The scales of the moving items that keep the rules and the nesting, while the other items stay."""
        minima = [1] * len(q)
        maxima = [NO_MAXIMUM] * len(q)
        multiples = [1] * len(q)
        for item in moving:
            receiver = self._prepared.receivers[item]
            if receiver != NO_RECEIVER and receiver not in moving:
                multiples[item] = q[receiver]
            if self._rules:
                minima[item] = self._rules.minima[item]
                maxima[item] = self._rules.maxima[item]
                multiples[item] = math.lcm(multiples[item], self._rules.multiples[item])
        rules = LotRules(
            minima=tuple(minima), maxima=tuple(maxima), multiples=tuple(multiples), nested_on=self._prepared.receivers
        )
        return rules.allowed_scales([x // scale for x in q])

    def _grown(self, q: Quantities, moving: Collection[int], factor: float) -> Quantities:
        """The moving items' quantities times about this factor, and still nested. The rules are not looked at."""
        if len(moving) == len(q):  # the usual case, of which a search asks for very many
            scale = math.gcd(*q)
            new_scale = max(1, round(scale * factor))
            return tuple([x // scale * new_scale for x in q])
        scale = math.gcd(*(q[item] for item in moving))
        grain = math.gcd(scale, math.lcm(*(x for item, x in enumerate(q) if item not in moving)))
        return _with_scale(q, moving, scale, grain * max(1, round(scale * factor / grain)))

    def _other_quantities(self, q: Quantities, item: int) -> set[int]:
        """What one item might order instead: a little more or less, about half or twice, or as much as a supplier."""
        own = q[item]
        larger = {q[supplier] for supplier in self._suppliers[item] if q[supplier] > own}
        if item == self._prepared.end_item:
            # Fractions of a supplier's quantity, so that it holds one batch more or less. They earn 1.4%.
            fractions = {round(x / parts) for x in larger for parts in (x // own - 1, x // own + 1) if parts}
            left_to_rescaling = set() if own < SMALL_SCALE else {own - 1, own + 1}
            return ({own // 2, own - 1, own + 1} | fractions | larger) - {0, own, *left_to_rescaling}
        step = q[self._prepared.receivers[item]]
        n = own // step
        return ({step * ratio for ratio in (n - 1, n + 1, 2 * n, n // 2)} | larger) - {0, own}

    def _ways_to_order(self, q: Quantities, item: int) -> set[int]:
        """Under a cost per order, the least quantity and the economic one compete, with a ridge between them."""
        receiver = self._prepared.receivers[item]
        step = 1 if receiver == NO_RECEIVER else q[receiver]
        weight = self._weights[item]
        economic = math.sqrt(2 * self._prepared.ordering_costs[item] / weight) if weight else step
        return {step, step * max(1, round(economic / step))}

    def _with_quantity(self, q: Quantities, item: int, wanted: int, with_cluster: bool) -> Quantities:
        """The item orders `wanted`, perhaps with the suppliers that order as it does. The rest change little."""
        changed = list(q)
        changed[item] = wanted
        for other in self._prepared.order[1:]:
            receiver = self._prepared.receivers[other]
            if other != item and changed[receiver] != q[receiver]:
                ratio = 1 if with_cluster and q[other] == q[receiver] else round(q[other] / changed[receiver])
                changed[other] = changed[receiver] * max(1, ratio)
        return tuple(changed)

    def _best_factor(self, q: Quantities) -> float:
        return steady.best_factor(self._prepared.ordering_costs, self._weights, q)


def _with_scale(q: Quantities, moving: Collection[int], scale: int, new_scale: int) -> Quantities:
    """The moving items change from one scale to the other."""
    return tuple(x // scale * new_scale if item in moving else x for item, x in enumerate(q))
