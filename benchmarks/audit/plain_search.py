"""A local search that knows nothing of the solvers: it only calls `evaluate`.

A move changes some quantities, or one reorder point upstream. Bisection then finds the retailers' reorder points.
"""

import contextlib
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from serial_inventory import Distribution, InputError, Network, Performance, Policy, evaluate

from . import layout, tuning


class Candidate(NamedTuple):
    """A policy that keeps the lot rules and meets the targets, and its cost per unit of time."""

    policy: Policy
    cost: float


class OutOfWork(Exception):
    """The search from one start has used its evaluations or its time."""


@dataclass
class Bracket:
    """The search for the least shift of a retailer's stock, in units, that gives enough service.

    Attributes:
        step: shifts are multiples of this.
        stride: how far to look next, while only one side is known.
        too_low: the highest shift known to give too little.
        enough: the lowest shift known to give enough.
    """

    step: int
    stride: int
    too_low: int | None = None
    enough: int | None = None

    @property
    def is_closed(self) -> bool:
        """Whether `enough` is the answer."""
        return self.too_low is not None and self.enough is not None and self.enough - self.too_low <= self.step

    def next_shift(self, shift: int, is_enough: bool) -> int:
        """Record what a shift gave, and return the one to try next. Once closed, that is the answer."""
        if is_enough:
            self.enough = shift
        else:
            self.too_low = shift
        if self.too_low is None or self.enough is None:
            stride = self.stride
            self.stride *= 2
            return shift - stride if is_enough else shift + stride
        steps_between = max(0, self.enough - self.too_low) // self.step
        return self.enough - steps_between // 2 * self.step


class PlainSearch:
    """Searches one network, from its EOQs and from a given policy.

    Args:
        given: the first start. Its cost also sets how finely reorder points are found.
        seconds: the process time allowed for each start.

    Attributes:
        candidates: the policies found so far.
        ran_out_of_time: whether the clock ended a start, so that another run may find something else.
    """

    def __init__(self, network: Network, given: Candidate, seconds: float = tuning.SEARCH_SECONDS) -> None:
        self.candidates: list[Candidate] = []
        self.ran_out_of_time = False
        self._network = network
        self._given = given
        self._seconds = seconds
        self._retailers = layout.retailers_of(network)
        self._nested_on = layout.nested_on(network)
        self._flows = layout.flows(network)
        self._is_echelon = not isinstance(network, Distribution) and network.control == "echelon"
        self._tried: set[Policy] = set()
        self._evaluations_left = 0
        self._deadline = 0.0

    def run(self) -> Candidate | None:
        """Return the cheapest candidate, or None if the work allowed did not suffice for one."""
        for start in (self._given.policy, self._eoq_policy()):
            self._evaluations_left = tuning.SEARCH_EVALUATIONS
            self._deadline = time.process_time() + self._seconds
            with contextlib.suppress(OutOfWork):
                self._descend(start)
        return min(self.candidates, key=lambda candidate: candidate.cost, default=None)

    def _descend(self, start: Policy) -> None:
        """Take every move that saves something, and turn to finer moves when none does."""
        incumbent = self._settle(start)
        if incumbent is None:
            return
        for factor in tuning.SEARCH_FACTORS:
            while True:
                before = incumbent
                neighbours = self._neighbours(incumbent.policy, factor)
                for move in range(len(neighbours)):
                    candidate = self._settle(neighbours[move])
                    if candidate and candidate.cost < incumbent.cost:
                        incumbent = candidate
                        neighbours = self._neighbours(incumbent.policy, factor)
                if incumbent is before:
                    break

    def _eoq_policy(self) -> Policy:
        """Return the policy in which each stage orders its own EOQ, and reorders at its mean lead-time demand."""
        network = self._network
        eoqs = [
            math.sqrt(2 * layout.cost_of_one_batch(network, stage) * flow / network.local_holding_costs[stage])
            for stage, flow in enumerate(self._flows)
        ]
        lead_times = layout.total_lead_times(network) if self._is_echelon else network.lead_times
        points = [round(flow * lead_time) for flow, lead_time in zip(self._flows, lead_times, strict=True)]
        return Policy(reorder_points=points, order_quantities=self._allowed(eoqs))

    def _neighbours(self, policy: Policy, factor: float) -> list[Policy]:
        """Return the policies one move away. Every policy has equally many, in the same order."""
        r = policy.reorder_points
        q = policy.order_quantities
        return [
            *(Policy(reorder_points=points, order_quantities=q) for points in self._moved_points(r, q, factor)),
            *(Policy(reorder_points=r, order_quantities=self._allowed(x)) for x in self._moved_quantities(q, factor)),
        ]

    def _moved_points(self, r: Sequence[int], q: Sequence[int], factor: float) -> Iterator[list[int]]:
        """Yield the reorder points with one upstream point moved, by a share of its quantity and demand's deviation."""
        variance = sum(layout.variance_per_time(retailer.demand) for retailer in self._retailers)
        upstream = [0] if isinstance(self._network, Distribution) else range(1, len(r))
        for stage in upstream:
            scale = q[stage] / 2 + math.sqrt(variance * self._network.lead_times[stage])
            step = q[self._nested_on[stage]] if stage else math.gcd(*q)  # a smaller move may change nothing
            distance = step * max(1, round((factor - 1) * scale / step))
            for change in (-distance, distance):
                moved = list(r)
                moved[stage] += change
                yield moved

    def _moved_quantities(self, q: Sequence[int], factor: float) -> Iterator[list[float]]:
        """Yield the quantities with all, all but the first, or one of them scaled by the factor or its inverse."""
        stages = range(len(q))
        for group in (stages, stages[1:], *([stage] for stage in stages)):
            larger: list[float] = list(q)
            smaller: list[float] = list(q)
            for stage in group:
                step = self._step(stage, q) if len(group) == 1 else 1
                larger[stage] = max(q[stage] * factor, q[stage] + step)
                smaller[stage] = min(q[stage] / factor, q[stage] - step)
            yield larger
            yield smaller

    def _allowed(self, wanted: Sequence[float]) -> list[int]:
        """Round quantities, downstream first, to the nearest that are nested and keep the lot rules."""
        q = [0] * len(wanted)
        unnested = [stage for stage in range(len(q)) if stage not in self._nested_on]
        for stage in (*unnested, *self._nested_on):
            step = self._step(stage, q)
            minimum, _ = layout.lot_rules_of(self._network, stage)
            q[stage] = step * max(round(wanted[stage] / step), math.ceil(minimum / step))
        return q

    def _step(self, stage: int, q: Sequence[int]) -> int:
        """Return the number of which a stage's quantity must be a multiple, given the quantities downstream."""
        _, pack = layout.lot_rules_of(self._network, stage)
        if stage in self._nested_on:
            return math.lcm(pack, q[self._nested_on[stage]])
        factors = [layout.common_factor(x.demand) for x in self._retailers if x.stage == stage]
        return math.lcm(pack, *factors)

    def _settle(self, policy: Policy) -> Candidate | None:
        """Give each retailer the least stock that is enough. Return None if the policy is not new, or is refused.

        No retailer's reorder point affects another, so one evaluation serves the bisections of all.
        """
        if policy in self._tried:
            return None
        self._tried.add(policy)
        brackets = [self._bracket(retailer) for retailer in self._retailers]
        shifts = [0] * len(brackets)
        while True:
            try:
                shifted = self._shifted(policy, shifts)
                performance = self._evaluate(shifted)
            except InputError:  # `evaluate` has limits, which a move may pass
                return None
            enough = [self._is_enough(retailer, performance) for retailer in self._retailers]
            if all(enough):
                self.candidates.append(Candidate(shifted, performance.cost))
                if all(bracket.is_closed for bracket in brackets):
                    return self.candidates[-1]
            shifts = [x.next_shift(*tried) for x, *tried in zip(brackets, shifts, enough, strict=True)]

    def _bracket(self, retailer: layout.Retailer) -> Bracket:
        """Start a retailer's bisection, in steps of stock whose holding cost hardly matters."""
        negligible_cost = tuning.SEARCH_PRECISION * self._given.cost / len(self._retailers)
        negligible_stock = negligible_cost / self._network.local_holding_costs[retailer.stage]
        factor = layout.common_factor(retailer.demand)
        step = factor * max(1, int(negligible_stock / factor))
        return Bracket(step=step, stride=tuning.FIRST_STRIDE * step)

    def _shifted(self, policy: Policy, shifts: Sequence[int]) -> Policy:
        """Raise each retailer's level by its shift, and leave the stock upstream as it is."""
        points = list(policy.reorder_points)
        for retailer, shift in zip(self._retailers, shifts, strict=True):
            stages = range(len(points)) if self._is_echelon else [retailer.stage]
            for stage in stages:
                points[stage] += shift
        return Policy(reorder_points=points, order_quantities=policy.order_quantities)

    def _is_enough(self, retailer: layout.Retailer, performance: Performance) -> bool:
        """Say whether a retailer meets its targets, and more stock would save nothing, by the newsvendor's ratio."""
        fill_rate, no_stockout = layout.service_of(performance, retailer)
        holding_cost = self._network.local_holding_costs[retailer.stage]
        ratio = retailer.backorder_cost / (retailer.backorder_cost + holding_cost)
        return fill_rate >= retailer.target_fill_rate and no_stockout >= max(ratio, retailer.target_no_stockout)

    def _evaluate(self, policy: Policy) -> Performance:
        """Evaluate a policy, or raise `OutOfWork`."""
        if self._evaluations_left == 0:
            raise OutOfWork
        if time.process_time() >= self._deadline:
            self.ran_out_of_time = True
            raise OutOfWork
        self._evaluations_left -= 1
        return evaluate(self._network, policy)
