"""One pass of the best-first search over quantities and offsets, on one fineness of lattice.

With whole units, cost is jagged: it is least where a target happens to be only just met. But it lies above a smooth
cost, so the search goes on from every policy whose smooth cost is below the incumbent's cost, the lowest first.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from .. import effort
from ..best_first import BestFirstSearch
from .coarsening import (
    CoarseQuantities,
    Offsets,
    Quantities,
    carried_over,
    coarsened,
    large_quantities,
    natural_offsets,
    offsets_in_steps,
    offsets_in_units,
)
from .neighbours import Neighbours
from .points import InventoryCost, descend, inventory_cost, offsets_near
from .prepared import PreparedProblem
from .scenarios import Sample
from .tuning import (
    FINALISTS,
    LATTICES_KEPT,
    LEAST_GAIN,
    MAX_SEARCH_TABLE,
    MOST_EFFORT,
    REAL_GAIN,
    PassSettings,
)


class Candidate(NamedTuple):
    """A policy, and its costs on the lattice in hand, ordering included."""

    smooth: float
    cost: float
    quantities: Quantities
    offsets: Offsets


class SearchPass:
    """Made for one run.

    It has converged when the best quantities' neighbours have all been tried, and its patience has passed without a
    real gain or nothing promising is left. It stops before that only at a limit.

    Args:
        neighbours: None if the quantities are given, and only the offsets are searched.
        largest_step: of the lattices, in units. Each set of quantities has its own; see `coarsening.py`.
        sample: that which it takes in place of the whole one, if components are late.
    """

    def __init__(
        self,
        prepared: PreparedProblem,
        neighbours: Neighbours | None,
        settings: PassSettings,
        largest_step: float,
        sample: Sample,
    ) -> None:
        self._prepared = prepared
        self._budget = prepared.budget
        self._neighbours = neighbours
        self._settings = settings
        self._largest_step = largest_step
        most_effort = MOST_EFFORT if self._budget.limits.time_limit is None else math.inf
        self._search = BestFirstSearch(self._budget, effort=most_effort, slack=settings.slack)
        self._cost_at_gain = math.inf  # the incumbent's, at the last real gain
        self._effort_at_gain = self._budget.effort
        self._least_smooth = math.inf  # of any descent's result
        self._least_explored = math.inf  # likewise, of those whose neighbours have been tried
        self._arrays = lru_cache(LATTICES_KEPT)(lambda step: prepared.on_lattice(step)._replace(sample=sample))
        self._seen_quantities: set[tuple] = set()
        self._seen_offsets: set[tuple[Quantities, bytes]] = set()
        self._kept: list[Candidate] = []

    def run(self, starts: Iterable[tuple[Quantities, Offsets]]) -> list[Candidate]:
        """Search from these policies. Returns the best few that it found, the cheapest first."""
        for quantities, offsets in starts:
            if self._kept and self._budget.out_of_time:
                break
            if self._is_new(quantities):
                self._try_quantities(quantities, offsets)
        self._search.run()
        if self._neighbours and self._prepared.arrays.is_local:
            # Under local control, offsets that were carried over may lie in a poor dip. Fresh ones earn 1.6%.
            for quantities in dict.fromkeys(candidate.quantities for candidate in self._finalists()):
                if self._search.may_go_on:
                    self._try_quantities(quantities, natural_offsets(self._prepared, quantities))
            self._search.run()
        return self._finalists()

    def _finalists(self) -> list[Candidate]:
        return sorted(self._kept, key=lambda candidate: candidate.cost)[:FINALISTS]

    @property
    def ran_out_of_effort(self) -> bool:
        """Whether the pass's own limit ended it before it had converged."""
        return self._budget.effort >= self._search.effort_limit

    @property
    def _has_patience(self) -> bool:
        """Whether the last real gain is recent enough to go on from policies that are not the best."""
        return self._budget.effort < self._effort_at_gain + self._settings.patience

    def _explore(self, candidate: Candidate, *, is_descended: bool) -> bool:
        """Try all of a candidate's neighbours, so that none is left. Only a descent's result changes quantities."""
        is_least = is_descended and candidate.smooth <= self._least_smooth
        is_leader = is_least and candidate.smooth < self._least_explored * (1 - REAL_GAIN)
        if not is_leader and not self._has_patience:
            return False
        if candidate.smooth < self._search.best_cost * (1 - LEAST_GAIN):
            self._try_offsets_near(candidate)  # earns 0.5%
        if is_descended:
            self._least_explored = min(self._least_explored, candidate.smooth)
            for quantities in self._quantities_near(candidate.quantities):
                if not self._search.may_go_on or not (is_leader or self._has_patience):
                    break
                if self._is_new(quantities):
                    offsets = carried_over(self._prepared, candidate.offsets, candidate.quantities, quantities)
                    self._try_quantities(quantities, offsets)
        return False

    def _quantities_near(self, quantities: Quantities) -> Iterator[Quantities]:
        """The neighbours that this pass tries."""
        if self._neighbours is None:
            return
        step = self._largest_step
        rescaled = self._neighbours.rescaled(quantities, self._settings.scale_stride)
        if self._settings.scale_leap:
            rescaled = chain(rescaled, self._neighbours.rescaled(quantities, self._settings.scale_leap))
        other_ratios = self._neighbours.with_other_ratios(quantities, step, up_to=self._settings.changes_up_to * step)
        for near in chain(rescaled, other_ratios):
            self._budget.spend(effort.CALL)
            yield self._neighbours.with_shared_step(near, step)

    def _is_new(self, quantities: Quantities) -> bool:
        """Whether these quantities are new. From now on they count as seen."""
        key = self._key_of(quantities)
        if key in self._seen_quantities:
            return False
        self._seen_quantities.add(key)
        return True

    def _try_quantities(self, quantities: Quantities, offsets: Offsets) -> None:
        """Descend from these offsets, unless the quantities are too hard to evaluate."""
        coarse = coarsened(self._prepared, quantities, self._largest_step)
        if self._kept and self._prepared.table_size(coarse.in_steps.tolist(), coarse.step) > MAX_SEARCH_TABLE:
            return

        self._budget.nodes += 1
        in_steps = offsets_in_steps(self._prepared, coarse, offsets)
        arrays = self._arrays(coarse.step)
        found = descend(arrays, coarse.in_steps, in_steps, self._search.effort_limit)
        self._add(found, coarse, in_steps, is_descended=True)

    def _try_offsets_near(self, candidate: Candidate) -> None:
        """Evaluate each shortest move of the offsets that is new."""
        coarse = coarsened(self._prepared, candidate.quantities, self._largest_step)
        arrays = self._arrays(coarse.step)
        in_steps = offsets_in_steps(self._prepared, coarse, candidate.offsets)
        for trial in offsets_near(arrays.receivers, arrays.is_local, coarse.in_steps, in_steps):
            if (candidate.quantities, trial.tobytes()) not in self._seen_offsets:
                self._add(inventory_cost(arrays, coarse.in_steps, trial), coarse, trial, is_descended=False)

    def _key_of(self, quantities: Quantities) -> tuple:
        """The same for quantities that count as one, as their sizes and ratios are within about half a stride.

        A pass then gets further with its effort, which earns 0.8%.
        """
        half_stride = self._settings.scale_stride / 2
        if self._neighbours is None or half_stride == 0:
            return quantities
        largest = max(quantities)
        scale = math.gcd(largest, *large_quantities(quantities, self._largest_step))
        sizes = [largest, largest / scale, *(largest / q for q in quantities)]
        return tuple(round(math.log(size) / half_stride) for size in sizes)

    def _add(self, found: InventoryCost, coarse: CoarseQuantities, offsets: np.ndarray, *, is_descended: bool) -> None:
        """File a policy that has been evaluated, with its offsets in steps."""
        quantities = coarse.in_units
        self._budget.spend(effort.CALL)
        self._seen_offsets.add((quantities, offsets.tobytes()))
        ordering = self._prepared.problem.true_ordering_cost(quantities)
        cost = found.cost if coarse.step == 1 else found.smooth  # the true steps of the shift are far finer
        candidate = Candidate(
            smooth=found.smooth + ordering,
            cost=cost + ordering,
            quantities=quantities,
            offsets=offsets_in_units(self._prepared, coarse, offsets),
        )

        is_best = self._search.note(candidate.cost)
        if is_best or is_descended:
            self._kept.append(candidate)
        if is_descended:
            self._least_smooth = min(self._least_smooth, candidate.smooth)
        if candidate.cost < self._cost_at_gain * (1 - REAL_GAIN):
            self._cost_at_gain = candidate.cost
            self._effort_at_gain = self._budget.effort
        explore = partial(self._explore, candidate, is_descended=is_descended)
        self._search.open(candidate.smooth, explore, tie_break=(candidate, is_descended))
