"""The paper's model with costs per order, as a series of problems with costs per batch.

A stage's orders per batch are concave in its quantity. So the chord between two quantities lies below them in that
range, and above them outside it. Under a chord, an order's cost is a cost per batch plus a constant. See "A cost per
order" in docs/mathematics/algorithms.md.
"""

import heapq
import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate
from typing import NamedTuple

from ...model.lot_rules import NO_MAXIMUM, LotRules
from ...model.lot_search import any_quantities
from ...model.problem.kinds import ChainProblem
from ...model.problem.order_costs import OrdersPerBatch
from ..budget import Budget
from ..solver import Answer, Solver
from .heuristics import HEURISTICS
from .optimal import optimal
from .prepared import PreparedChain, to_quantities, to_ratios
from .refined import refined
from .solver import SerialSolver
from .state import SearchState


class _Range(NamedTuple):
    """Of one stage's quantity. Both ends belong to it."""

    low: int
    high: int = NO_MAXIMUM

    def chord(self, orders_per_batch: OrdersPerBatch) -> tuple[float, float]:
        """Its value at q = 0, and its slope."""
        at_low = orders_per_batch(self.low)
        slope = 0.0 if self.high == NO_MAXIMUM else (orders_per_batch(self.high) - at_low) / (self.high - self.low)
        return max(at_low - slope * self.low, 0.0), slope  # rounding may leave a hair less than 0

    def excess(self, orders_per_batch: OrdersPerBatch, q: int) -> float:
        """By how much the orders per batch are above its chord."""
        if not self.low < q < self.high:
            return 0.0
        at_zero, slope = self.chord(orders_per_batch)
        return orders_per_batch(q) - at_zero - slope * q


_Ranges = Mapping[int, _Range]  # for each stage that has a cost per order
_ORDER_AT_EVERY_OCCASION = _Range(0, 1)  # its chord makes the cost of orders the same for every quantity
_ORDER_FOR_EACH_BATCH = _Range(NO_MAXIMUM)


def chain_solver(problem: ChainProblem, budget: Budget) -> Solver:
    """The solver for a chain under echelon control and without targets."""
    return PerOrderSolver(problem, budget) if problem.order_costs else SerialSolver(problem, budget)


class PerOrderSolver(SerialSolver):
    """The heuristics take every batch for an order. All methods report the true cost."""

    @cached_property
    def _prepared(self) -> PreparedChain:
        """Under the least costs per batch. Its pmfs and its best reorder points hold under any."""
        return PreparedChain(self._problem.with_least_batch_costs(), self._budget)

    def _answer(self, ratios: Sequence[int], lower_bound: float = 0.0, stopped: bool = False) -> Answer:
        """Add the cost of ordering that the prepared chain leaves out."""
        answer, quantities = super()._answer(ratios, lower_bound, stopped), to_quantities(ratios)
        left_out = self._problem.true_ordering_cost(quantities) - self._prepared.problem.true_ordering_cost(quantities)
        return answer._replace(cost=answer.cost + left_out)

    def _heuristic(self, name: str, merge_ties: bool) -> Answer:
        ratios = HEURISTICS[name](self._prepared.repriced(self._problem.with_batches_as_orders()), merge_ties)
        return self._answer(ratios, self.lower_bound(reallocate=True))

    def _refined(self, merge_ties: bool) -> Answer:
        """Let each stage in turn order at every occasion, if that is cheaper. End with the tangents at the best."""
        found_under = partial(self._refined_under, merge_ties=merge_ties)
        stages = list(self._problem.order_costs)
        ranges = dict.fromkeys(stages, _ORDER_FOR_EACH_BATCH)
        best = found_under(ranges)
        # Quantities nest, so a stage may gain only together with others: first try all those up to each one.
        for changed in [*(stages[:count] for count in range(2, len(stages) + 1)), *([stage] for stage in stages)]:
            if self._budget.out_of_time:
                break
            is_undone = len(changed) == 1 and ranges[changed[0]] == _ORDER_AT_EVERY_OCCASION
            trial = ranges | dict.fromkeys(changed, _ORDER_FOR_EACH_BATCH if is_undone else _ORDER_AT_EVERY_OCCASION)
            found = found_under(trial)
            if found.cost < best.cost:
                best, ranges = found, trial
        if not self._budget.out_of_time:
            q = best.policy.quantities
            found = found_under({stage: _Range(q[stage] - 1, q[stage]) for stage in stages})
            best = min(best, found, key=lambda answer: answer.cost)
        ratios = to_ratios(best.policy.quantities)
        return self._answer(ratios, self.lower_bound(reallocate=True), stopped=self._budget.out_of_time)

    def _refined_under(self, ranges: _Ranges, merge_ties: bool = True) -> Answer:
        plain, _ = self._under_chords(ranges)
        return self._answer(refined(self._prepared.repriced(plain), merge_ties))

    def _optimal(self, merge_ties: bool) -> Answer:
        """Branch and bound over the ranges, with the least bound first."""
        offset = self._problem.cost_offset
        start = self._refined_under(dict.fromkeys(self._problem.order_costs, _ORDER_FOR_EACH_BATCH))
        state = SearchState(
            budget=self._budget,
            gap=self._budget.limits.gap,
            cost_offset=offset,
            ratios=to_ratios(start.policy.quantities),
            cost=start.cost + offset,
        )
        waiting = [(-math.inf, [(stage, _Range(0)) for stage in self._problem.order_costs])]
        while waiting and not state.finished:
            bound, ranges = heapq.heappop(waiting)
            for own_bound, part in self._examine(dict(ranges), state):
                heapq.heappush(waiting, (max(bound, own_bound), list(part.items())))
            state.note_open(waiting[0][0] if waiting else math.inf)
        bound = max(state.lower_bound - offset, self.lower_bound(reallocate=True))
        return self._answer(state.ratios, bound, stopped=not state.has_reached_gap)

    def _examine(self, ranges: _Ranges, state: SearchState) -> list[tuple[float, _Ranges]]:
        """Solve the problem under these ranges' chords. Return the parts that stay open, each with a bound."""
        plain, constant = self._under_chords(ranges)
        rules = _with_minima(plain.lot_rules, ranges, plain.receivers)
        if rules and not any_quantities(rules):
            return []
        prepared = self._prepared.repriced(replace(plain, lot_rules=rules))
        prepared.budget = replace(self._budget, watch=None)  # the bounds of this part are not those of the whole
        found = optimal(prepared, to_beat=state.cost - constant)
        self._budget.nodes = prepared.budget.nodes
        bound = min(found.lower_bound + constant, state.cost)
        if found.cost < state.cost - constant:
            q = to_quantities(found.ratios)
            state.offer(found.ratios, self._answer(found.ratios).cost + state.cost_offset)
            if found.has_reached_gap and not state.closes(bound) and (parts := self._halves(ranges, q)):
                return [(bound, part) for part in parts]
        if not found.has_reached_gap:
            return [(bound, ranges)]
        state.note_closed(bound)
        return []

    def _under_chords(self, ranges: _Ranges) -> tuple[ChainProblem, float]:
        """The problem with only costs per batch, and the constant that its costs lack."""
        problem = self._problem
        chords = {j: ranges[j].chord(cost.orders_per_batch) for j, cost in problem.order_costs.items()}
        rate = problem.demand.units_per_time
        constant = math.fsum(rate * problem.order_costs[j].cost * slope for j, (_, slope) in chords.items())
        plain = problem.with_batch_costs({j: at_zero for j, (at_zero, _) in chords.items()})
        return replace(plain, cost_offset=problem.cost_offset - constant), constant

    def _halves(self, ranges: _Ranges, q: Sequence[int]) -> list[_Ranges]:
        """Cut the range whose chord understates the cost of these quantities the most; nothing if none does."""
        costs = self._problem.order_costs
        understated = {j: x.cost * ranges[j].excess(x.orders_per_batch, q[j]) / q[j] for j, x in costs.items()}
        stage = max(understated, key=understated.__getitem__)
        if understated[stage] <= 0:
            return []
        low, high = ranges[stage]
        middle = _cut(costs[stage].orders_per_batch, ranges[stage], q[stage])
        halves = (_nested({**ranges, stage: half}) for half in (_Range(low, middle), _Range(middle + 1, high)))
        return list(filter(None, halves))


def _cut(orders_per_batch: OrdersPerBatch, within: _Range, q: int) -> int:
    """Where the chord is furthest off. An unbounded range is cut where the tangent at its start reaches 1, or at q."""
    low, high = within
    if high == NO_MAXIMUM:
        at_low = orders_per_batch(low)
        steps = (1 - at_low) / max(orders_per_batch(low + 1) - at_low, math.ulp(1))
        return min(max(q, low + math.ceil(steps)), orders_per_batch.top - 1)
    _, slope = within.chord(orders_per_batch)
    inside = range(low + 1, high - 1)
    return low + 1 + bisect_left(inside, True, key=lambda x: orders_per_batch(x + 1) - orders_per_batch(x) <= slope)


def _nested(ranges: _Ranges) -> _Ranges | None:
    """The ranges, less what nested quantities cannot reach; None if nothing is left."""
    lows = list(accumulate((own.low for own in ranges.values()), max))
    highs = list(accumulate((own.high for own in reversed(list(ranges.values()))), min))[::-1]
    if any(low > high for low, high in zip(lows, highs, strict=True)):
        return None
    return {j: _Range(min(low, high - 1), high) for j, low, high in zip(ranges, lows, highs, strict=True)}


def _with_minima(rules: LotRules | None, ranges: _Ranges, receivers: tuple[int, ...]) -> LotRules | None:
    """The lot rules, and the ranges' lower ends too. That only saves time: it keeps the search on coarse lattices."""
    stages = len(receivers)
    rules = rules or LotRules(
        minima=(1,) * stages, maxima=(NO_MAXIMUM,) * stages, multiples=(1,) * stages, nested_on=receivers
    )
    minima = tuple(max(least, ranges[j].low) if j in ranges else least for j, least in enumerate(rules.minima))
    rules = replace(rules, minima=minima)
    return rules if rules.restricted else None
