"""One retailer's part of the lower bound: (5) and the fill rate β in (6) of docs/mathematics/distribution.md."""

import math
from typing import NamedTuple

import numpy as np

from ....jit import inner, kernel
from ....model.demand.lead_time import LeadTimeDemand
from ....model.demand.tuning import TRUNCATION
from ....model.problem.kinds import ChainProblem
from ...pmfs.service import fill_rates_by_position
from .. import tuning
from .cells import cells_for, economic_quantity


class Prices(NamedTuple):
    """What retailers are charged for having a batch shipped in parts. Each entry of the arrays is one set of prices.

    Attributes:
        per_time: θ, for each unit of time in which a retailer has been sent only a part of a batch.
        from_warehouse: c₀, the part of the price c of each such spell that comes out of the warehouse's fixed cost.
        from_retailers: c₁, the rest of c, which comes out of every retailer's fixed cost.
    """

    per_time: np.ndarray
    from_warehouse: np.ndarray
    from_retailers: np.ndarray


class _Flow(NamedTuple):
    """What the kernel needs to know of a retailer. Amounts are in lots of the common factor of its order sizes.

    Attributes:
        fixed_cost: k.
        lots_per_time: m.
        customers_per_time: λ.
        visit_probability: v.
        least_quantity: the least Q that its lot rules allow, as `greatest_quantity` is the greatest.
    """

    fixed_cost: float
    lots_per_time: float
    customers_per_time: float
    visit_probability: float
    least_quantity: float
    greatest_quantity: float


def usual_quantity(retailer: ChainProblem, allowed: range) -> float:
    """Return roughly what the retailer would order if it were alone, in units. It only sets the scale of grids."""
    demand = retailer.demand
    ordering = retailer.fixed_costs[0] * demand.units_per_time
    quantity = economic_quantity(ordering, retailer.holding_costs[0], retailer.shortage_price)
    return max(min(quantity, allowed[-1]), allowed[0], demand.mean_size)


class RetailerPart:
    """A retailer's stock and service at each position Y, and the least cost that they allow."""

    def __init__(self, retailer: ChainProblem, allowed: range) -> None:
        """Tabulate them for a retailer, given as a chain of one stage, that may order the quantities `allowed`."""
        customers = retailer.customers
        self._lot = retailer.demand.common_factor
        demand = retailer.demand.in_lots(self._lot)
        lead_time_demand = LeadTimeDemand(demand, retailer.lead_time_demands[0].time)
        self._holding_cost = retailer.holding_costs[0]
        self._backorder_cost = customers.backorder_cost
        self._flow = _Flow(
            fixed_cost=float(retailer.fixed_costs[0]),
            lots_per_time=demand.units_per_time,
            customers_per_time=demand.rate,
            # Memoryless orders stop at any given position with probability 1/mean size. For others, 1 is safe.
            visit_probability=1 / demand.mean_size if demand.has_memoryless_sizes else 1.0,
            least_quantity=allowed[0] / self._lot,
            greatest_quantity=allowed[-1] / self._lot,
        )

        pmf = lead_time_demand.pmf(TRUNCATION).probabilities
        no_stockouts = np.cumsum(pmf)
        fill_rates = fill_rates_by_position(demand, pmf, demand.largest_order(), allow_fft=True)
        self._quantity = usual_quantity(retailer, allowed) / self._lot
        self._spread = lead_time_demand.deviation + demand.variance_per_time / demand.units_per_time
        self._cells = cells_for(pmf, len(fill_rates), tuning.REACH * self._quantity)

        # Each target, with the best of its measure of service in each cell.
        self._targets = []
        self.least_fill_rate = 0.0
        if customers.target_fill_rate:
            self._targets.append((customers.target_fill_rate, self._cells.greatest(fill_rates)))
            self.least_fill_rate = customers.target_fill_rate
        if customers.target_no_stockout:
            self._targets.append((customers.target_no_stockout, self._cells.greatest(no_stockouts)))
            implied = _implied_fill_rate(*self._targets[-1], self._cells.least(fill_rates))
            self.least_fill_rate = max(self.least_fill_rate, implied)

    def least_costs(self, prices: Prices, shared_holding_cost: float, shared_backorder_cost: float = 0) -> np.ndarray:
        """Compute (5) for each set of prices: the least that the retailer pays per unit of time, with those charges.

        Args:
            prices: for batches that are shipped in parts.
            shared_holding_cost: α, the part of its holding cost rate that another term of the bound pays.
            shared_backorder_cost: the same for its backorder cost rate.
        """
        holding_per_lot = self._lot * (self._holding_cost - shared_holding_cost)
        backorder_per_lot = self._lot * (self._backorder_cost - shared_backorder_cost)
        costs = holding_per_lot * self._cells.on_hand + backorder_per_lot * self._cells.backorders

        # If a policy meets a target, reward × (target − service) is at most 0 on average. So it may be added to G.
        tables = [costs[None]]
        for target, service in self._targets:
            least = tuning.LEAST_SHARE * self._quantity
            greatest = tuning.GREATEST_SHARE * (self._quantity + self._spread / (1 - target))
            rewards = holding_per_lot * least * (greatest / least) ** np.linspace(0, 1, tuning.GRID_VALUES)
            tables.append(costs + rewards[:, None] * (target - service))
        all_costs = np.concatenate(tables)
        order = np.argsort(all_costs, axis=1, kind="stable")
        return _least_costs(np.take_along_axis(all_costs, order, axis=1), self._cells.sizes[order], self._flow, prices)


def _implied_fill_rate(target: float, no_stockouts: np.ndarray, fill_rates: np.ndarray) -> float:
    """Return a fill rate that every policy reaches if it meets this target for the time without a stockout.

    For any weight w ≥ 0, the mean fill rate is at least the mean of fill rate + w (target − no stockout), and so at
    least its least value in any cell.
    """
    weights = np.geomspace(1, 1 / (1 - target), tuning.GRID_VALUES)
    return max(0.0, (fill_rates + weights[:, None] * (target - no_stockouts)).min(axis=1).max())


@kernel
def _least_costs(costs: np.ndarray, sizes: np.ndarray, flow: _Flow, prices: Prices) -> np.ndarray:
    """Return (5) for each set of prices, at the best of several functions G.

    Args:
        costs: a row for each G, with its values in the cells in rising order.
        sizes: the number of positions in each of those cells.
    """
    best = np.full(len(prices.per_time), -np.inf)
    for row in range(len(costs)):
        cheapest = costs[row, 0]
        depths, areas, widths = _profile(costs[row], sizes[row])
        for j in range(len(best)):
            ordering = (flow.fixed_cost - prices.from_retailers[j]) * flow.lots_per_time
            per_spell = prices.from_warehouse[j] + prices.from_retailers[j]
            depth, area = _best_depth(depths, areas, widths, flow, ordering, prices.per_time[j], per_spell)
            quantity = flow.least_quantity if area > ordering else flow.greatest_quantity
            best[j] = max(best[j], cheapest + depth + (ordering - area) / quantity)
    return best


@inner
def _profile(costs: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Tabulate S, which is piecewise linear in the depth d = C − min G, up to the first cell without end.

    Returns:
        The depth at each kink; S there; and its slope from there on, which is the number of positions with G ≤ C.
    """
    depths = np.zeros(len(costs))
    areas = np.zeros(len(costs))
    widths = np.zeros(len(costs))
    widths[0] = sizes[0]
    i = 0
    while widths[i] < np.inf:
        i += 1
        depths[i] = costs[i] - costs[0]
        areas[i] = areas[i - 1] + widths[i - 1] * (depths[i] - depths[i - 1])
        widths[i] = widths[i - 1] + sizes[i]
    return depths[: i + 1], areas[: i + 1], widths[: i + 1]


@inner
def _best_depth(
    depths: np.ndarray,
    areas: np.ndarray,
    widths: np.ndarray,
    flow: _Flow,
    ordering: float,
    per_time: float,
    per_spell: float,
) -> tuple[float, float]:
    """Return the depth d that makes (5) greatest among those that satisfy (4), and S at that depth.

    Args:
        depths: with `areas` and `widths`, from `_profile`.
        ordering: (k − c₁) m.
        per_time: θ.
        per_spell: c.
    """
    v = flow.visit_probability
    spell_rate = per_spell * flow.customers_per_time  # c λ

    # Bisect for the first kink at which (4) fails, or from which (5) no longer rises.
    low, high = -1, len(depths) - 1
    while high > low + 1:
        i = (low + high) // 2
        spell_gain = (1 - v) * depths[i] + v * areas[i]  # λ P
        is_covered = per_time * spell_gain + spell_rate * depths[i] >= depths[i] * spell_gain
        quantity = flow.least_quantity if areas[i] >= ordering else flow.greatest_quantity
        if is_covered and widths[i] < quantity:
            low = i
        else:
            high = i
    if low < 0:
        return 0.0, 0.0

    # Up to the next kink, λ P = slope × d + intercept. So (4) holds up to the greater root of a quadratic in d.
    slope = 1 - v + v * widths[low]
    intercept = v * (areas[low] - widths[low] * depths[low])
    half_sum = (per_time * slope + spell_rate - intercept) / (2 * slope)
    root = half_sum + math.sqrt(max(half_sum**2 + per_time * intercept / slope, 0.0))
    depth = min(root, depths[high])
    if widths[low] >= flow.least_quantity:  # then (5) falls once S is above the cost of ordering
        depth = min(depth, depths[low] + (ordering - areas[low]) / widths[low])
    return depth, areas[low] + widths[low] * (depth - depths[low])
