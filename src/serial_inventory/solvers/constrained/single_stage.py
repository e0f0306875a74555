"""The optimal policy of one stage under a service target, by trying every quantity that could be the best.

Cost and service are means over the window of positions r + 1, …, r + q. For each q, the best window is the lowest that
meets the targets and that no shift up would make cheaper. It starts at most one below that of q − 1, so one sliding
window finds them all.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from ...model.lot_rules import ANY_QUANTITY
from ...model.problem.kinds import ChainProblem, ProblemPolicy
from ..pmfs.service import fill_rates_by_position
from ..pmfs.tabulate import negligible_tail
from ..precision import EXACTNESS
from ..solver import Answer
from .evaluation import meeting_targets
from .tuning import SLIDING_ROUNDING


class _Stage(NamedTuple):
    """One stage, whose positions count from the least lead-time demand D. Below them all service is 0.

    Attributes:
        ordering: K, a batch's cost times the demand rate, for the quantities 1, 2, …. Above those it stays the same.
        mean: of D, counted likewise.
        on_hand: E(y − D)⁺ at the positions y = 0, 1, …. Above those it rises by one for each.
        fill_rates: at the same positions. Above those it is 1, as are the `no_stockouts`.
        target_fill_rate: 0 if there is none, as is `target_no_stockout`.
    """

    ordering: np.ndarray
    holding_cost: float
    backorder_cost: float
    mean: float
    on_hand: np.ndarray
    fill_rates: np.ndarray
    no_stockouts: np.ndarray
    target_fill_rate: float
    target_no_stockout: float


def single_stage_optimum(problem: ChainProblem) -> Answer:
    """The cheapest policy that keeps the lot rules and meets the targets. Order sizes must have no common factor.

    Where a target is met with nothing to spare, rounding decides whether the exact evaluation agrees. If it does not,
    the search is repeated with a margin, and the first cost remains as the lower bound.
    """
    stage, least = _tabulate(problem)
    allowed = problem.lot_rules.allowed(0) if problem.lot_rules else ANY_QUANTITY

    def best_with(margin: float) -> tuple[Answer, float]:
        lowest, quantity, cost = _best_window(stage, margin, allowed[0], allowed[-1], allowed.step)
        return meeting_targets(problem, ProblemPolicy([least + lowest - 1], [quantity])), cost

    found, least_cost = best_with(margin=-SLIDING_ROUNDING)
    if math.isclose(found.cost, least_cost, rel_tol=EXACTNESS):
        return found._replace(lower_bound=found.cost)
    safer, _ = best_with(margin=SLIDING_ROUNDING)
    return min(found, safer, key=lambda answer: answer.cost)._replace(lower_bound=least_cost)


def _tabulate(problem: ChainProblem) -> tuple[_Stage, int]:
    """The stage as the kernel takes it, and the least lead-time demand."""
    customers = problem.customers
    least, pmf = problem.lead_time_demands[0].pmf(negligible_tail(problem))
    no_stockouts = np.cumsum(pmf)
    fill_rates = no_stockouts
    if customers.target_fill_rate:
        most_stock = customers.demand.largest_order() + 1
        fill_rates = fill_rates_by_position(customers.demand, pmf, most_stock, allow_fft=problem.allows_fft)
    batch_costs = np.array(problem.fixed_costs, float)
    if per_order := problem.order_costs.get(0):
        batch_costs = batch_costs + per_order.cost * per_order.orders_per_batch.table()
    stage = _Stage(
        ordering=customers.demand.units_per_time * batch_costs,
        holding_cost=float(problem.holding_costs[0]),
        backorder_cost=float(customers.backorder_cost),
        mean=float((pmf * np.arange(len(pmf))).sum()),
        on_hand=np.cumsum(no_stockouts) - no_stockouts,
        fill_rates=fill_rates,
        no_stockouts=no_stockouts,
        target_fill_rate=customers.target_fill_rate or 0.0,
        target_no_stockout=customers.target_no_stockout or 0.0,
    )
    return stage, least


@kernel
def _best_window(stage: _Stage, margin: float, least: int, greatest: int, step: int) -> tuple[int, int, float]:
    """The lowest position, the quantity and the cost of the best window, among the quantities in this range.

    Its service must be above each target by `margin`, which may be negative.
    """
    best = (0, 0, np.inf)
    lowest = 0
    costs = 0.0  # these three are sums over the window
    fill_rates = 0.0
    no_stockouts = 0.0
    for q in range(1, greatest + 1):
        if _least_inventory_cost(stage, q) >= best[2]:
            break
        lowest -= 1
        costs += _cost_at(stage, lowest)
        fill_rates += _service_at(stage.fill_rates, lowest)
        no_stockouts += _service_at(stage.no_stockouts, lowest)
        while True:
            rise = _cost_at(stage, lowest + q) - _cost_at(stage, lowest)
            fills_enough = fill_rates >= q * (stage.target_fill_rate + margin)
            is_stocked_enough = no_stockouts >= q * (stage.target_no_stockout + margin)
            if fills_enough and is_stocked_enough and rise >= 0:
                break
            costs += rise
            fill_rates += _service_at(stage.fill_rates, lowest + q) - _service_at(stage.fill_rates, lowest)
            no_stockouts += _service_at(stage.no_stockouts, lowest + q) - _service_at(stage.no_stockouts, lowest)
            lowest += 1
        cost = (stage.ordering[min(q, len(stage.ordering)) - 1] + costs) / q
        if q >= least and (q - least) % step == 0 and cost < best[2]:
            best = (lowest, q, cost)
    return best


@inner
def _least_inventory_cost(stage: _Stage, q: int) -> float:
    """A lower bound on the holding and backorder costs with this quantity or any larger one.

    Both are at least what they would be if D were its mean. A target also needs its share of positions from 0 up.
    """
    h = stage.holding_cost
    b = stage.backorder_cost
    if_steady = h * b / (h + b) * (q - 1.0) ** 2 / (2 * q)
    target = max(stage.target_fill_rate, stage.target_no_stockout) - SLIDING_ROUNDING
    above_mean = max(target * q - 1 - stage.mean, 0.0)
    return max(if_steady, h * above_mean**2 / (2 * q))


@inner
def _cost_at(stage: _Stage, position: int) -> float:
    """h E(y − D)⁺ + b E(D − y)⁺."""
    if position < 0:
        on_hand = 0.0
    elif position < len(stage.on_hand):
        on_hand = stage.on_hand[position]
    else:
        on_hand = position - stage.mean
    return stage.holding_cost * on_hand + stage.backorder_cost * (on_hand - position + stage.mean)


@inner
def _service_at(table: np.ndarray, position: int) -> float:
    """Look up `fill_rates` or `no_stockouts`."""
    if position < 0:
        return 0.0
    return table[position] if position < len(table) else 1.0
