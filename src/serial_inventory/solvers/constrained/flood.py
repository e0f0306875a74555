"""The search over quantities and local reorder points.

With whole units, cost is jagged: it is least where a target happens to be only just met. But it lies above a smooth
cost, so the search floods the region in which the smooth cost is below the best cost so far, the lowest point first.
"""

import heapq
import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from .neighbours import Neighbours, Quantities
from .network import Network
from .points import Value, descend, moved, value

_CALL_EFFORT = 15_000  # of the Python around each call of a kernel


class Candidate(NamedTuple):
    """A policy, in units, and its costs on the lattice in hand."""

    smooth: float
    cost: float
    quantities: Quantities
    local: tuple[float, ...]


class Sweep(NamedTuple):
    """How one flood is run."""

    step: float  # of its lattice, at most; 1 for whole units
    effort: float  # after which it stops
    slack: float  # quantities are left only if their smooth cost is above the best by this share
    stride: float | None  # by what share the scale moves, or by the least it can; None if the quantities are given
    changes_ratios: bool
    floor_of: Callable[[Quantities], float] | None = None  # a lower bound to go by, where the smooth cost is rugged


class Flood:
    """One sweep."""

    def __init__(self, network: Network, neighbours: Neighbours, budget: Budget, sweep: Sweep) -> None:
        self._network, self._neighbours, self._budget, self._sweep = network, neighbours, budget, sweep
        self._until = budget.effort[0] + sweep.effort
        self._lattice = lru_cache(64)(network.lattice)
        self._open: list[tuple[float, Candidate, bool]] = []  # its rank, and whether it is the best for its quantities
        self._seen: set = set()
        self._found: list[Candidate] = []
        self._best = math.inf

    def run(self, starts: Iterable[tuple[Quantities, tuple[float, ...]]]) -> list[Candidate]:
        """The policies that it has seen, the cheapest first."""
        for quantities, local in starts:
            if not (self._found and self._budget.out_of_time):
                self._try_quantities(quantities, local)
        while self._open and self._has_time():
            rank, candidate, is_descended = heapq.heappop(self._open)
            if rank > self._best * (1 + self._sweep.slack):
                break
            if candidate.smooth < self._best * (1 - 1e-9):
                self._try_points_near(candidate)
            if is_descended and self._sweep.stride is not None:
                self._try_quantities_near(candidate)
        return sorted(self._found, key=lambda candidate: candidate.cost)

    def _has_time(self) -> bool:
        return self._budget.effort[0] < self._until and not self._budget.spent

    def _try_quantities_near(self, candidate: Candidate) -> None:
        near = list(self._neighbours.rescaled(candidate.quantities, self._sweep.stride or 0.0))
        if self._sweep.changes_ratios:
            near += self._neighbours.repatterned(candidate.quantities)
        self._budget.effort[0] += _CALL_EFFORT * len(near)
        for quantities in near:
            if self._has_time():
                self._try_quantities(quantities, self._carried_over(candidate, quantities))

    def _carried_over(self, candidate: Candidate, quantities: Quantities) -> tuple[float, ...]:
        """Local points that keep the echelon points about as far apart as they were."""
        before, parents = candidate.quantities, self._network.parents
        return tuple(
            max(point + before[parent] - quantities[parent], -quantities[item]) if parent >= 0 else 0.0
            for item, (point, parent) in enumerate(zip(candidate.local, parents, strict=True))
        )

    def _try_quantities(self, quantities: Quantities, local: tuple[float, ...]) -> None:
        network, scale = self._network, quantities[self._network.order[0]]
        # On a lattice, scales within half a stride of each other count as one.
        stride = self._sweep.stride or 0.0
        nearby = round(2 * math.log(scale) / stride) if stride * scale > 2 else -scale
        key = nearby, tuple(x // scale for x in quantities)
        if key in self._seen:
            return
        self._seen.add(key)
        if not network.can_evaluate(quantities):
            return
        if self._sweep.floor_of and self._sweep.floor_of(quantities) > self._best * (1 + self._sweep.slack):
            return
        self._budget.nodes += 1
        step, q = self._on_lattice(quantities)
        strides = [q[parent] if network.is_local else 1 for parent in network.parents]
        points = np.array([round(point / step / size) * size for point, size in zip(local, strides, strict=True)])
        self._add(descend(network.steps, *self._lattice(step), q, points, self._until), quantities, step, points, True)

    def _try_points_near(self, candidate: Candidate) -> None:
        step, q = self._on_lattice(candidate.quantities)
        (demands, prices), points = self._lattice(step), np.array([round(x / step) for x in candidate.local])
        for move in range(3 * len(q)):
            for size in (1, -1):
                trial = moved(prices, q, points, move, size)
                if len(trial) and (candidate.quantities, trial.tobytes()) not in self._seen:
                    self._add(
                        value(self._network.steps, demands, prices, q, trial), candidate.quantities, step, trial, False
                    )

    def _on_lattice(self, quantities: Quantities) -> tuple[float, np.ndarray]:
        """A step that divides the scale, and the quantities in such steps."""
        scale = quantities[self._network.order[0]]
        points = math.ceil(scale / self._sweep.step)
        return scale / points, np.array([x // scale * points for x in quantities])

    def _add(self, found: Value, quantities: Quantities, step: float, points: np.ndarray, is_descended: bool) -> None:
        self._budget.effort[0] += 2 * _CALL_EFFORT
        self._seen.add((quantities, points.tobytes()))
        ordering = sum(k / x for k, x in zip(self._network.ordering, quantities, strict=True))
        cost = found.cost if step == 1 else found.smooth  # the true steps of the shift are far finer than a lattice's
        candidate = Candidate(found.smooth + ordering, cost + ordering, quantities, tuple((points * step).tolist()))
        rank = self._sweep.floor_of(quantities) if self._sweep.floor_of else candidate.smooth
        heapq.heappush(self._open, (rank, candidate, is_descended))
        if is_descended or candidate.cost < self._best:
            self._found.append(candidate)
        if candidate.cost < self._best:
            self._best = candidate.cost
            if self._budget.watch:
                self._budget.watch(self._best, 0.0)
