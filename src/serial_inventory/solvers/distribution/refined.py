"""A local search over a network's quantities, on its exact cost wherever that is quick enough."""

import heapq
import math
from collections.abc import Iterator

from ...model.distribution import Distribution
from ...model.lot_rules import around
from .costs import Costs, Plan, Quantities
from .heuristics import rounded

EFFORT = 3e9  # after which the search stops
_PATIENCE = 50  # it also stops after so many tries per stage without a gain
_LEAST_TRIES = 12  # if the exact cost allows fewer, the approximation guides the search
_SLACK = 0.003  # quantities that cost this much more than the best still have their neighbours tried
_JAGGED = 0.04  # and this much more, divided by the retailers' mean quantity, since small ones make cost jagged
_FEW = 4  # up to so many retailers, every common factor is tried


def refined(costs: Costs, start: Quantities) -> Plan:
    """The best plan found. Its reorder points are then searched in full, and it is never dearer than `start`'s."""
    network, budget, first = costs.network, costs.budget, costs.best_points(start)
    evaluator, point = costs.evaluator(start)[0], first.warehouse_point // math.gcd(*start)
    if _LEAST_TRIES * evaluator.effort(start, range(point - 2, point + 3)) > EFFORT:
        evaluator = costs.approximate
    best = costs.downhill(evaluator, start, first.warehouse_point, costs.stride(start))
    until, seen, gained_at = budget.effort[0] + EFFORT, {start}, 0
    slack = _SLACK + _JAGGED * (len(start) - 1) / sum(start[1:])
    opened = [(0.0, 0, best, _with_common_factors(network, start)), (best.cost, 1, best, _neighbours(network, start))]
    while opened and opened[0][0] < best.cost * (1 + slack) and budget.effort[0] < until and not budget.spent:
        _, _, plan, neighbours = opened[0]
        quantities = next((q for q in neighbours if q not in seen), None)
        if quantities is None:
            heapq.heappop(opened)
            continue
        seen.add(quantities)
        budget.nodes += 1
        near = plan.warehouse_point - (quantities[0] - plan.quantities[0]) / 3
        found = costs.downhill(evaluator, quantities, near, costs.stride(quantities))
        heapq.heappush(opened, (found.cost, len(seen), found, _neighbours(network, quantities)))
        if found < best:
            best, gained_at = found, len(seen)
        elif len(seen) > gained_at + _PATIENCE * len(start):
            break
        if budget.watch:
            budget.watch(best.cost, 0.0)
    return first if best.quantities == start else min(first, costs.best_points(best.quantities, best.warehouse_point))


def _with_common_factors(network: Distribution, q: Quantities) -> Iterator[Quantities]:
    """Quantities with a common factor often win, and single moves seldom reach them."""
    factor, largest = 1, max(q[1:]) * 3 // 2 if len(q) <= _FEW + 1 else sorted(q[1:])[len(q) // 4]
    while factor <= largest:
        yield rounded(network, q, factor)
        factor += 1 + (factor // 10 if len(q) <= _FEW + 1 else factor)
    if len(q) <= _FEW + 1:  # the warehouse only passes goods on
        for factor in sorted({*q, round(q[0] / 2), round(q[0] / len(q))} - {0}):
            yield rounded(network, [factor] * len(q), factor)


def _neighbours(network: Distribution, q: Quantities) -> Iterator[Quantities]:
    """Moves of the warehouse and of all the retailers together come first, since they matter most."""
    step, order = math.gcd(*q), [network.warehouse, *network.retailers]

    def moved(place: int, direction: int, unit: int, share: float) -> Quantities:
        allowed = network.allowed(order[place], unit) or network.allowed(order[place])
        wanted = q[place] + direction * max(allowed.step, share * q[place])
        return (*q[:place], around(allowed, wanted)[0], *q[place + 1 :])

    for share in (0.12, 0.04):
        for direction in (1, -1):
            yield moved(0, direction, step, share)
            yield rounded(network, [q[0], *(x * (1 + direction * share) for x in q[1:])], step)
    for other in (step + 1 + step // 25, step - 1 - step // 25, 2 * step, step // 2):
        if other > 0:
            if step > 1:
                yield rounded(network, [x // step * other for x in q] if abs(other - step) * 2 < step else q, other)
            yield rounded(network, q, other)
    for place in range(len(q)):
        for direction in (1, -1):
            yield moved(place, direction, step, 0.04)
            if place and len(q) <= _FEW + 1:  # with the warehouse following
                yield rounded(network, moved(place, direction, step, 0.04))
                yield rounded(network, moved(place, direction, 1, 0.0))
            if step > 1 and len(q) <= _FEW + 1:  # which breaks the common factor
                yield moved(place, direction, 1, 0.0)
