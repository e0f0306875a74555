"""A chain or a tree made ready for the kernels, unit by unit or on a coarse lattice."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from ...jit import kernel
from ...model.assembly import Assembly
from ...model.errors import InputError
from ...model.system import System
from ..budget import Budget
from ..serial.lattice import loss_tables
from ..serial.lead_time_demand import TRUNCATION, distribution, negligible
from ..serial.service import served
from .levels import Demands, Steps
from .points import Prices

MAX_CYCLE = 10**12  # of a tree's quantities together
_MAX_TABLE = 5 * 10**7  # probabilities in hand at once
_LATTICE_TAIL = 1e-8


class Network:
    """Counts in `unit`s of end items. A tree under echelon control becomes its chain, in the chain's order."""

    def __init__(self, system: System, budget: Budget | None = None, unit: int | None = None) -> None:
        self.is_tree = system.has_branches and system.control == "local"
        self.system = own = system.in_end_items if self.is_tree else system.chain
        self.is_local, self.unit = system.control == "local", unit or system.demand.common_factor
        self.parents, self.rules = own.receivers, own.lot_rules if own.has_lot_rules else None
        self.order = own.lot_rules.order
        self.ordering = [k * own.demand.units_per_time / self.unit for k in own.fixed_costs]
        self.deviation = math.sqrt(own.demand.variance_per_time * sum(own.chain.lead_times)) / self.unit

        passes = _passes(own) if isinstance(own, Assembly) else [list(enumerate(own.lead_times))[::-1]]
        times = list(dict.fromkeys(time for steps in passes for _, time in steps))
        self.steps = Steps(
            np.array(list(accumulate(map(len, passes)))),
            np.array([item for steps in passes for item, _ in steps]),
            np.array([times.index(time) for steps in passes for _, time in steps]),
            self.is_tree,
        )
        tail, fft = negligible(own.chain), own.chain.allows_fft
        least, chances = zip(*(distribution(own.demand, time, tail, self.unit) for time in times), strict=True)
        offsets, effort = np.array([0, *accumulate(map(len, chances))]), (budget or Budget()).effort
        noise = TRUNCATION / 100 if fft and self.deviation > 10 else 0.0
        self.demands = Demands(np.array(least), offsets, np.concatenate(chances), max(tail, noise), fft, effort)
        self._sums: np.ndarray | None = None
        self._service = self._service_table()
        self.prices = Prices(
            step=1.0,
            holding=np.array(own.echelon_holding_costs) * self.unit,
            shortage=(own.backorder_cost + sum(own.echelon_holding_costs)) * self.unit,
            targets=np.array([target for target in (own.target_fill_rate, own.target_no_stockout) if target]),
            service=self._service,
            parents=np.array(self.parents),
            order=np.array(self.order),
            is_local=self.is_local,
        )

    def _service_table(self) -> np.ndarray:
        """For each target, the service at each level of stock until it is complete."""
        demand = self.system.demand
        largest = demand.sizes[-1][0] if demand.sizes else 1 + 36 * (demand.mean_size - 1)
        stock = self.unit * np.arange(int(largest / self.unit) + 2 if self.system.target_fill_rate else 1)
        rows = [served(demand, stock) / demand.mean_size] if self.system.target_fill_rate else []
        rows += [np.ones(len(stock))] if self.system.target_no_stockout else []
        return np.array(rows).reshape(len(rows), len(stock))

    def lattice(self, step: float) -> tuple[Demands, Prices]:
        """An approximation in steps of so many units, to guide a search."""
        if step == 1:
            return self.demands, self.prices
        if self._sums is None:
            self._sums = loss_tables(self.demands.chances, self.demands.offsets)
            self._served = np.cumsum(self._service, axis=1)
        least, offsets, chances = _on_lattice(self.demands, self._sums, step)
        demands = self.demands._replace(least=least, offsets=offsets, chances=chances, tail=_LATTICE_TAIL)
        # A point's service is the mean over the units that it stands for.
        last = self._service.shape[1] - 1
        edges = step * np.arange(-1, math.ceil(min(last / step, 1e5)) + 2)
        inside = np.clip(edges, 0, last).astype(int)
        totals = np.where(
            edges < 0, 0, self._served[:, inside] + (edges - inside) * self._service[:, np.minimum(inside + 1, last)]
        )
        return demands, self.prices._replace(step=step, service=np.ascontiguousarray(np.diff(totals, axis=1) / step))

    def can_evaluate(self, quantities: Sequence[int]) -> bool:
        """Whether the quantities of a tree come round together soon enough to be listed."""
        if not self.is_tree:
            return True
        ratios = [q // quantities[self.order[0]] for q in quantities]
        by_lead_time = [ratios[item] for item in self.steps.items[self.steps.ends[-2] :]]
        before, after = accumulate(by_lead_time, math.lcm), list(accumulate(reversed(by_lead_time), math.lcm))[::-1]
        rows = max(map(math.gcd, before, after[1:]))
        return after[0] <= MAX_CYCLE and rows * (max(quantities) + 20 * self.deviation) <= _MAX_TABLE

    def require_evaluable(self, quantities: Sequence[int]) -> None:
        """Or else say why not."""
        if not self.can_evaluate(quantities):
            raise InputError("these quantities take too long to come round together for an exact cost; use `simulate`")


def _passes(tree: Assembly) -> list[list[tuple[int, float]]]:
    """For each item, from the top down: all that go into it by falling total lead time, and the time to the next."""
    totals, receivers = tree.total_lead_times, tree.receivers
    within: list[list[int]] = [[] for _ in receivers]
    for item in reversed(tree.order):
        owner = item
        while owner >= 0:
            within[owner].append(item)
            owner = receivers[owner]
    passes = []
    for root in reversed(tree.order):
        times: list[Fraction] = [*(totals[item] for item in within[root]), totals[receivers[root]]]
        passes.append([(item, float(a - b)) for item, (a, b) in zip(within[root], pairwise(times), strict=True)])
    return passes


@kernel
def _on_lattice(demands: Demands, losses: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each demand, rounded at random to a multiple of `step` so as to keep its mean."""
    count = len(demands.least)
    least, offsets = np.empty(count, np.int64), np.zeros(count + 1, np.int64)
    chances = np.empty(int(len(losses) / step) + 4 * count)
    for j in range(count):
        loss, at = losses[demands.offsets[j] : demands.offsets[j + 1]], offsets[j]
        point, above_before = math.floor(demands.least[j] / step), 1.0
        least[j] = point
        while above_before > 0:
            x = point * step - demands.least[j]
            above = (_loss_at(loss, x) - _loss_at(loss, x + step)) / step  # the chance of a higher point
            above = 0.0 if above < _LATTICE_TAIL else min(above, above_before)
            point += 1
            if at == offsets[j] and above > 1 - _LATTICE_TAIL:
                least[j] = point
            else:
                chances[at], at, above_before = above_before - above, at + 1, above
        offsets[j + 1] = at
    demands.effort[0] += 25_000 + 20 * offsets[count]
    return least, offsets, chances[: offsets[count]]


@kernel
def _loss_at(loss: np.ndarray, x: float) -> float:
    i = int(x)
    if x < 0:
        return loss[0] - x
    return loss[i] + (x - i) * (loss[i + 1] - loss[i]) if i + 1 < len(loss) else 0.0
