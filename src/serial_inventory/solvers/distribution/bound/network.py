"""A lower bound on the cost of any local (r, nq) policy in a distribution network that keeps its rules and targets.

Each retailer's costs are bounded as those of a single stage. A share of them may instead be bounded for the network as
a whole, where it grows with the warehouse's quantity Q₀. "The lower bound" in docs/mathematics/distribution.md has the
argument and the equations. All results are costs per unit of time.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ....model.lot_rules import ANY_QUANTITY
from ....model.problem.kinds import DistributionProblem
from .. import tuning
from .cells import economic_quantity
from .pooled import PooledNetwork
from .retailer import Prices, RetailerPart, usual_quantity


class _QuantityRanges(NamedTuple):
    """Ranges that together hold every quantity that the warehouse may order: the least and greatest of each."""

    least: np.ndarray
    greatest: np.ndarray


class _PooledRates(NamedTuple):
    """The parts of every retailer's cost rates per unit that the pooled network pays."""

    holding_cost: float
    backorder_cost: float


def distribution_bound(problem: DistributionProblem) -> float:
    """Return (8): the cost of transit, and the least over Q₀ of the best bound on the other costs."""
    stages = range(len(problem.retailers) + 1)
    allowed = [problem.lot_rules.allowed(stage) if problem.lot_rules else ANY_QUANTITY for stage in stages]
    usual_quantities = np.array(list(map(usual_quantity, problem.retailers, allowed[1:])))
    prices = _prices(problem, usual_quantities)
    ranges = _quantity_ranges(problem, allowed[0], usual_quantities)

    # These arrays have a row for each range of Q₀, and a column for each set of prices.
    costs = _inventory_costs(problem, allowed[1:], ranges.least, prices)
    refunds = _views_of_warehouse(problem)
    ordering = (problem.warehouse.fixed_cost - refunds * prices.from_warehouse) * _total_demand(problem)
    costs += np.minimum(ordering / ranges.least[:, None], ordering / ranges.greatest[:, None])
    costs -= refunds * prices.per_time
    return float(problem.transit_cost + problem.waiting_cost + costs.max(axis=1).min())


def _inventory_costs(
    problem: DistributionProblem, allowed: list[range], quantities: np.ndarray, prices: Prices
) -> np.ndarray:
    """Add up the retailers' parts (5), and the network's part (6) or (7), whichever gives more.

    Args:
        problem: the network.
        allowed: each retailer's quantities.
        quantities: values of Q₀. A result holds for any greater Q₀ too.
        prices: for batches that are shipped in parts.

    Returns:
        An array with a row for each of `quantities`, and a column for each set of prices.
    """
    pooled_rates = _pooled_rates(problem)
    beside_pooled = np.zeros((len(pooled_rates), len(prices.per_time)))
    costs = np.zeros((len(quantities), len(prices.per_time)))
    cycles = quantities / _total_demand(problem)

    for retailer, its_quantities in zip(problem.retailers, allowed, strict=True):
        part = RetailerPart(retailer, its_quantities)
        best = part.least_costs(prices, shared_holding_cost=0)
        if part.least_fill_rate > 0:
            aged_stock = retailer.demand.units_per_time * part.least_fill_rate**2 * cycles / 2  # (6)
            for share in tuning.WAITING_HOLDING_SHARES:
                rate = share * min(problem.warehouse.holding_cost, retailer.holding_costs[0])
                best = np.maximum(best, part.least_costs(prices, rate) + rate * aged_stock[:, None])
        costs += best
        for row, rates in enumerate(pooled_rates):
            beside_pooled[row] += part.least_costs(prices, *rates)

    if pooled_rates:
        pooled = PooledNetwork(problem, quantities[-1])
        for rates, of_retailers in zip(pooled_rates, beside_pooled, strict=True):
            costs = np.maximum(costs, of_retailers + pooled.least_costs(quantities, *rates)[:, None])
    return costs


def _pooled_rates(problem: DistributionProblem) -> list[_PooledRates]:
    """Return the rates to try for the pooled network. There are none unless every retailer has a backorder cost."""
    backorder_cost = min(retailer.customers.backorder_cost for retailer in problem.retailers)
    if backorder_cost == 0 or _views_of_warehouse(problem) > 1:
        return []
    holding_cost = _least_holding_cost(problem)
    return [
        _PooledRates(holding_share * holding_cost, backorder_share * backorder_cost)
        for holding_share, backorder_share in tuning.POOLED_SHARES
    ]


def _prices(problem: DistributionProblem, usual_quantities: np.ndarray) -> Prices:
    """Return a grid of prices around those that would just keep retailers with these quantities from split batches."""
    holding_costs = np.array([retailer.holding_costs[0] for retailer in problem.retailers])
    demands = np.array([retailer.demand.units_per_time for retailer in problem.retailers])
    batch_costs = holding_costs * usual_quantities  # of holding one batch for a unit of time
    cycle_costs = batch_costs * usual_quantities / (2 * demands)  # of holding one, half on average, until it is sold

    per_time = batch_costs.max() * np.array(tuning.TIME_PRICES)
    from_retailers = np.median(cycle_costs) * np.array(tuning.RETAILERS_SPELL_PRICES)
    if _views_of_warehouse(problem) > 1:
        from_retailers = np.zeros(1)  # their refund would have to be made for each view
    least = tuning.LEAST_SHARE * cycle_costs.min()
    greatest = tuning.GREATEST_SHARE * cycle_costs.max()
    from_warehouse = np.geomspace(least, greatest, tuning.GRID_VALUES)
    # The bound often has a kink where the price is a fixed cost.
    fixed_costs = {problem.warehouse.fixed_cost, max(retailer.fixed_costs[0] for retailer in problem.retailers)}
    grid = itertools.product(per_time, [0, *from_warehouse, *fixed_costs], from_retailers)
    return Prices(*np.array(list(grid)).T.copy())


def _quantity_ranges(problem: DistributionProblem, allowed: range, usual_quantities: np.ndarray) -> _QuantityRanges:
    """Divide the warehouse's allowed quantities into narrow ranges, and a last one for all that are far too large."""
    total_demand = _total_demand(problem)
    holding_cost = _least_holding_cost(problem)
    shortage_price = min(retailer.shortage_price for retailer in problem.retailers)
    economic = economic_quantity(problem.warehouse.fixed_cost * total_demand, holding_cost, shortage_price)
    far_too_large = tuning.REACH * max(economic, usual_quantities.sum(), allowed[0])

    firsts = [0]  # the index in `allowed` at which each range starts
    while allowed[firsts[-1]] < far_too_large:
        first = firsts[-1] + math.ceil(tuning.GROWTH * allowed[firsts[-1]] / allowed.step)
        if first >= len(allowed):
            break
        firsts.append(first)
    least = [allowed[first] for first in firsts]
    greatest = [allowed[first - 1] for first in firsts[1:]] + [allowed[-1]]
    return _QuantityRanges(least=np.array(least, float), greatest=np.array(greatest, float))


def _views_of_warehouse(problem: DistributionProblem) -> int:
    """Count the laws of τ₀. Pooling, and the limits on spells, hold only among retailers that see the same one."""
    return len(set(problem.warehouse.times))


def _least_holding_cost(problem: DistributionProblem) -> float:
    """Return the least that it costs to hold a unit for a unit of time, at any stage."""
    return min(problem.warehouse.holding_cost, *(retailer.holding_costs[0] for retailer in problem.retailers))


def _total_demand(problem: DistributionProblem) -> float:
    """Return M, the mean units that all the retailers sell in a unit of time."""
    return sum(retailer.demand.units_per_time for retailer in problem.retailers)
