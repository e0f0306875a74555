"""One pass of the best-first search over quantities and offsets, on one fineness of lattice.

With whole units, cost is jagged: it is least where a target happens to be only just met. But it lies above a smooth
cost, so the search goes on from every policy whose smooth cost is below the incumbent's cost, the lowest first.
"""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ...model.tree import NO_RECEIVER
from .. import effort
from ..best_first import BestFirstSearch
from .neighbours import Neighbours, Quantities
from .points import InventoryCost, descend, inventory_cost, offsets_near
from .prepared import PreparedProblem
from .tuning import LATTICES_KEPT, LEAST_PROMISE, PassSettings

Offsets = tuple[float, ...]  # in units; those from a lattice need not be whole


class Candidate(NamedTuple):
    """A policy, and its costs on the lattice in hand, ordering included."""

    smooth: float
    cost: float
    quantities: Quantities
    offsets: Offsets


class SearchPass:
    """Made for one run.

    Args:
        neighbours: None if the quantities are given, and only the offsets are searched.
        largest_step: of the lattices, in units. Each scale has its own, whose step divides it.
        bound_of: a lower bound for any policy with some quantities, by which to rank them in place of the smooth cost.
    """

    def __init__(
        self,
        prepared: PreparedProblem,
        neighbours: Neighbours | None,
        settings: PassSettings,
        largest_step: float,
        bound_of: Callable[[Quantities], float] | None,
    ) -> None:
        self._prepared = prepared
        self._budget = prepared.budget
        self._neighbours = neighbours
        self._settings = settings
        self._largest_step = largest_step
        self._bound_of = bound_of
        self._search = BestFirstSearch(self._budget, effort=settings.effort, slack=settings.slack)
        self._arrays = lru_cache(LATTICES_KEPT)(prepared.on_lattice)
        self._seen_quantities: set[tuple] = set()
        self._seen_offsets: set[tuple[Quantities, bytes]] = set()
        self._kept: list[Candidate] = []

    def run(self, starts: Iterable[tuple[Quantities, Offsets]]) -> list[Candidate]:
        """Search from these policies. Returns the best that it found for each set of quantities, the cheapest first."""
        for quantities, offsets in starts:
            if self._kept and self._budget.out_of_time:
                break
            self._try_quantities(quantities, offsets)
        self._search.run()
        return sorted(self._kept, key=lambda candidate: candidate.cost)

    def _explore(self, candidate: Candidate, *, is_descended: bool) -> bool:
        """Try all of a candidate's neighbours, so that none is left. Only a descent's result changes quantities."""
        if candidate.smooth < self._search.best_cost * (1 - LEAST_PROMISE):
            self._try_offsets_near(candidate)
        if is_descended and self._neighbours:
            near = list(self._neighbours.rescaled(candidate.quantities, self._settings.scale_stride))
            if self._settings.changes_ratios:
                near += self._neighbours.with_other_ratios(candidate.quantities)
            self._budget.spend(effort.NEIGHBOUR * len(near))
            for quantities in near:
                if self._search.may_go_on:
                    self._try_quantities(quantities, self._carried_over(candidate, quantities))
        return False

    def _carried_over(self, candidate: Candidate, quantities: Quantities) -> Offsets:
        """Offsets for other quantities, which keep the echelon reorder points about as far apart as they were."""
        offsets = []
        for item, receiver in enumerate(self._prepared.receivers):
            if receiver == NO_RECEIVER:
                offsets.append(0.0)
            else:
                distance = candidate.offsets[item] + candidate.quantities[receiver]
                offsets.append(max(distance - quantities[receiver], -quantities[item]))
        return tuple(offsets)

    def _try_quantities(self, quantities: Quantities, offsets: Offsets) -> None:
        """Descend from these offsets, unless the quantities are known, too hard to evaluate, or surely too dear."""
        key = self._key_of(quantities)
        if key in self._seen_quantities:
            return
        self._seen_quantities.add(key)
        if not self._prepared.can_evaluate(quantities):
            return
        if self._bound_of and self._bound_of(quantities) > self._search.threshold:
            return

        self._budget.nodes += 1
        step, q = self._on_lattice(quantities)
        arrays = self._arrays(step)
        grains = [q[receiver] if arrays.is_local else 1 for receiver in self._prepared.receivers]
        in_steps = np.array([round(x / step / grain) * grain for x, grain in zip(offsets, grains, strict=True)])
        found = descend(arrays, q, in_steps, self._search.effort_limit)
        self._add(found, quantities, step, in_steps, is_descended=True)

    def _try_offsets_near(self, candidate: Candidate) -> None:
        """Evaluate each shortest move of the offsets that is new."""
        step, q = self._on_lattice(candidate.quantities)
        arrays = self._arrays(step)
        in_steps = np.array([round(offset / step) for offset in candidate.offsets])
        for trial in offsets_near(arrays, q, in_steps):
            if (candidate.quantities, trial.tobytes()) not in self._seen_offsets:
                self._add(inventory_cost(arrays, q, trial), candidate.quantities, step, trial, is_descended=False)

    def _key_of(self, quantities: Quantities) -> tuple:
        """The same for quantities that count as one: equal ratios, and scales within half a stride of each other."""
        scale = quantities[self._prepared.end_item]
        multiples = tuple(x // scale for x in quantities)
        half_stride = self._settings.scale_stride / 2
        if self._neighbours and half_stride * scale > 1:
            return multiples, "about", round(math.log(scale) / half_stride)
        return multiples, "exactly", scale

    def _on_lattice(self, quantities: Quantities) -> tuple[float, np.ndarray]:
        """A step that divides the scale, and the quantities in such steps."""
        scale = quantities[self._prepared.end_item]
        points = math.ceil(scale / self._largest_step)
        return scale / points, np.array([x // scale * points for x in quantities])

    def _add(
        self, found: InventoryCost, quantities: Quantities, step: float, offsets: np.ndarray, *, is_descended: bool
    ) -> None:
        """File a policy that has been evaluated, with its offsets in steps."""
        self._budget.spend(effort.CANDIDATE)
        self._seen_offsets.add((quantities, offsets.tobytes()))
        ordering = sum(k / q for k, q in zip(self._prepared.ordering_costs, quantities, strict=True))
        cost = found.cost if step == 1 else found.smooth  # the true steps of the shift are far finer than a lattice's
        candidate = Candidate(found.smooth + ordering, cost + ordering, quantities, tuple((offsets * step).tolist()))

        is_best = self._search.note(candidate.cost)
        if is_best or is_descended:
            self._kept.append(candidate)
        rank = self._bound_of(quantities) if self._bound_of else candidate.smooth
        explore = partial(self._explore, candidate, is_descended=is_descended)
        self._search.open(rank, explore, tie_break=(candidate, is_descended))
