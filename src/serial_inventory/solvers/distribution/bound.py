"""A lower bound on the cost of any local (r, nq) policy in a distribution network.

The costs other than transit are split between each retailer alone and the network as a whole. Each of those is a single
stage, and is given the least cost that any way of ordering could reach. "The lower bound" in docs/distribution.md has
the argument and equation (4). All results are costs per unit of time.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...model.demand import demand_in_lots
from ...model.lead_time_demand import LeadTimeDemand
from ...model.problem import ChainProblem, DistributionProblem
from ..pmfs.convolution import convolve
from ..pmfs.service import fill_rate_at
from ..pmfs.tabulate import pmf_of
from ..pmfs.tuning import TRUNCATION
from . import tuning


def distribution_bound(problem: DistributionProblem) -> float:
    """Return the cost of transit, plus the best bound from a few ways to split the other costs."""
    retailers = [_RetailerAlone(chain) for chain in problem.retailers]
    warehouse_holding_cost = problem.warehouse.holding_cost
    warehouse_fixed_cost = problem.warehouse.fixed_cost
    warehouse_lead_time = problem.warehouse.lead_time

    table_positions = sum(retailer.table_width(retailer.lead_time + warehouse_lead_time) for retailer in retailers)
    if table_positions > tuning.MOST_TABLE_POSITIONS:
        return problem.transit_cost

    # No retailer is charged more per shipment than its own fixed cost, so setting more aside would be wasted.
    most_set_aside = min(warehouse_fixed_cost, max(retailer.fixed_cost for retailer in retailers))
    less_set_aside = min(most_set_aside, tuning.RETAILERS_FIXED_COST_SHARE * warehouse_fixed_cost)

    # The first split leaves the network as a whole out.
    bounds = [sum(retailer.least_cost(most_set_aside) for retailer in retailers)]

    pooled_holding_cost = min(warehouse_holding_cost, *(retailer.holding_cost for retailer in retailers))
    least_backorder_cost = min(retailer.backorder_cost for retailer in retailers)
    if least_backorder_cost > 0:
        whole = _PooledNetwork(retailers, warehouse_lead_time)
        for share in tuning.POOLED_BACKORDER_SHARES:
            pooled_backorder_cost = share * least_backorder_cost
            for set_aside in {most_set_aside, less_set_aside}:
                of_whole = whole.least_cost(
                    warehouse_fixed_cost - set_aside, pooled_holding_cost, pooled_backorder_cost
                )
                of_retailers = sum(
                    retailer.least_cost(set_aside, pooled_holding_cost, pooled_backorder_cost) for retailer in retailers
                )
                bounds.append(of_whole + of_retailers)
    return float(problem.transit_cost + max(bounds))


class _RetailerAlone:
    """One retailer as a single stage that may be sent any amount at any time.

    Its tables have one entry for each position y, as `_stock_tables` lays them out. They are built on first use.
    """

    def __init__(self, chain: ChainProblem) -> None:
        """Take the retailer's data from a chain of one stage."""
        self.demand = chain.demand
        self.lead_time = chain.lead_time_demands[0].time
        self.holding_cost = chain.holding_costs[0]
        self.fixed_cost = chain.fixed_costs[0]
        self.backorder_cost = chain.customers.backorder_cost
        self._shortage_price = chain.shortage_price
        # Of two targets only the higher is used. Dropping the other can only lower the bound.
        self._target = chain.customers.strictest_target
        self._target_is_fill_rate = self._target == chain.customers.target_fill_rate

    def table_width(self, time: float) -> float:
        """Return a number of positions with ample room for an order quantity and the spread of demand in this time."""
        demand = self.demand
        quantity = _economic_quantity(demand.units_per_time * self.fixed_cost, self.holding_cost, self._shortage_price)
        return (
            tuning.TABLE_QUANTITIES * quantity
            + tuning.TABLE_DEVIATIONS * math.sqrt(demand.variance_per_time * time)
            + tuning.TABLE_ORDER_SIZES * demand.mean_size
        )

    def least_cost(self, set_aside: float, pooled_holding_cost: float = 0, pooled_backorder_cost: float = 0) -> float:
        """Bound the retailer's part of the cost from below.

        Args:
            set_aside: the part of the warehouse's fixed cost that may be charged for each shipment to a retailer.
            pooled_holding_cost: the part of its holding cost rate that the network as a whole pays.
            pooled_backorder_cost: the same for its backorder cost rate.
        """
        on_hand, backorders, service = self._tables
        costs = (self.holding_cost - pooled_holding_cost) * on_hand
        costs += (self.backorder_cost - pooled_backorder_cost) * backorders
        ordering = min(self.fixed_cost, set_aside) * self.demand.rate
        # Geometric orders stop at any given position with probability 1/mean size. For listed sizes, 1 is a safe value.
        visit_probability = 1.0 if self.demand.sizes else 1 / self.demand.mean_size

        bound = _least_cycle_cost(costs, ordering, visit_probability)
        if service is None:
            return bound

        # For a policy that meets the target, reward × (target − service) is at most 0 on average. So adding it gives a
        # lower bound for any reward, and the best is kept.
        typical_cost = bound + costs.mean()
        for reward in typical_cost * np.geomspace(tuning.LEAST_REWARD, tuning.GREATEST_REWARD, tuning.REWARD_COUNT):
            rewarded_costs = costs + reward * (self._target - service)
            least_above_table = costs[-1] - reward * (1 - self._target)  # service may still rise there, at most to 1
            rewarded_bound = min(_least_cycle_cost(rewarded_costs, ordering, visit_probability), least_above_table)
            bound = max(bound, rewarded_bound)
        return bound

    @cached_property
    def _tables(self) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """The mean stock, the mean backorders and, if there is a target, its measure of service, at each position."""
        pmf = pmf_of(LeadTimeDemand(self.demand, self.lead_time), TRUNCATION).probabilities
        margin = math.ceil(self.table_width(self.lead_time) / 2)
        on_hand, backorders = _stock_tables(pmf, margin)
        if not self._target:
            return on_hand, backorders, None

        # The level is the position less the lead-time demand, and a negative level gives no service.
        levels = np.arange(len(on_hand))
        service_by_level = fill_rate_at(self.demand, levels) if self._target_is_fill_rate else np.ones(len(levels))
        service_from_least_demand, _ = convolve(service_by_level, pmf, True)
        service = np.append(np.zeros(margin), service_from_least_demand)[: len(on_hand)]
        return on_hand, backorders, service


class _PooledNetwork:
    """The whole network as a single stage, whose stock can serve any retailer's customers.

    Its lead-time demand adds up each retailer's demand in the time L₀ + L. It counts in steps of the greatest common
    divisor of all order sizes, and is taken to visit every position, which can only lower its cost.
    """

    def __init__(self, retailers: Sequence[_RetailerAlone], warehouse_lead_time: float) -> None:
        """Tabulate the pmf of the lead-time demand."""
        self._step = math.gcd(*(retailer.demand.common_factor for retailer in retailers))
        self._steps_per_time = sum(retailer.demand.units_per_time for retailer in retailers) / self._step
        pmfs = []
        for retailer in retailers:
            demand = demand_in_lots(retailer.demand, self._step)
            pmfs.append(
                pmf_of(LeadTimeDemand(demand, warehouse_lead_time + retailer.lead_time), TRUNCATION).probabilities
            )
        self._pmf = _pmf_of_sum(pmfs)

    def least_cost(self, fixed_cost: float, holding_cost: float, backorder_cost: float) -> float:
        """Bound the stage's cost from below, given its cost per order and its two cost rates per unit."""
        ordering = fixed_cost * self._steps_per_time
        holding_per_step = holding_cost * self._step
        backorder_per_step = backorder_cost * self._step
        margin = math.ceil(_economic_quantity(ordering, holding_per_step, backorder_per_step))
        on_hand, backorders = _stock_tables(self._pmf, margin)
        costs = holding_per_step * on_hand + backorder_per_step * backorders
        return _least_cycle_cost(costs, ordering, visit_probability=1.0)


def _least_cycle_cost(costs: np.ndarray, ordering: float, visit_probability: float) -> float:
    """Compute equation (4), a lower bound on the cost of a single stage under any way of ordering.

    A cycle from one shipment to the next visits one position surely, and each other with at most `visit_probability`.
    At best, those are the n cheapest positions for some n, and the sure one is the cheapest of all.

    Args:
        costs: G(y), the cost per unit of time at each of a range of consecutive positions y.
        ordering: c λ, the cost of a shipment times the rate at which the position moves.
        visit_probability: v.

    Returns:
        The least mean cost over n. It is capped by the costs at the table's ends, so that positions outside the table,
        if they are no cheaper than those, could not lower it.
    """
    rising = np.sort(costs)
    # Entry n − 1 of either array is for a cycle through the n cheapest positions.
    cycle_costs = ordering + (1 - visit_probability) * rising[0] + visit_probability * np.cumsum(rising)
    cycle_visits = 1 + visit_probability * np.arange(len(costs))
    return min((cycle_costs / cycle_visits).min(), costs[0], costs[-1])


def _stock_tables(pmf: np.ndarray, margin: int) -> tuple[np.ndarray, np.ndarray]:
    """Tabulate the mean stock E(y − D)⁺ and the mean backorders E(D − y)⁺ for a demand D with this pmf.

    The position y runs from `margin` below the least value of D to `margin` + 1 above its greatest.
    """
    pmf = np.pad(pmf, (margin, margin + 1))
    at_most = np.cumsum(pmf)  # P(D ≤ y)
    above = np.cumsum(pmf[::-1])[::-1] - pmf  # P(D > y)
    on_hand = np.cumsum(at_most) - at_most  # the sum of P(D ≤ x) over x < y
    backorders = np.cumsum(above[::-1])[::-1]  # the sum of P(D > x) over x ≥ y
    return on_hand, backorders


def _economic_quantity(ordering: float, holding_cost: float, backorder_cost: float) -> float:
    """Return the EOQ with backorders, where `ordering` is the fixed cost times the demand rate."""
    return math.sqrt(2 * ordering * (1 / holding_cost + 1 / backorder_cost))


def _pmf_of_sum(pmfs: list[np.ndarray]) -> np.ndarray:
    """Convolve all the pmfs. Going in pairs, round by round, keeps most of the convolutions short."""
    while len(pmfs) > 1:
        merged = [convolve(pmfs[i], pmfs[i + 1], True)[0] for i in range(0, len(pmfs) - 1, 2)]
        if len(pmfs) % 2 == 1:
            merged.append(pmfs[-1])
        pmfs = merged
    return pmfs[0]
