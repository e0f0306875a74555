"""Quantities for a warehouse and its retailers, without any evaluation of the network as a whole."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...model.customers import Customers
from ...model.demand import Demand
from ...model.demand.fields import fitted
from ...model.demand.lead_time import LeadTimeDemand
from ...model.problem.kinds import ChainProblem, DistributionProblem
from ...model.timing.durations import Duration
from ..constant.warehouse import SteadyDistribution
from ..serial.prepared import PreparedChain
from ..serial.single_stage import SingleStage
from .quantities import Quantities, rounded
from .tuning import TRACE_OF_FIXED_COST


def clustered(problem: DistributionProblem) -> Quantities:
    """The paper's two steps: cluster by cost ratios, then solve one single-stage problem for each cluster.

    The clusters are Roundy's. A retailer that would order more often than the warehouse pays only its echelon holding
    cost, and one that would order less often pays its local cost. Those between share the warehouse's cycle.
    """
    steady = _steady(problem)
    intervals = steady.relaxed()
    more_often = intervals[1:] < intervals[0]
    together = intervals[1:] == intervals[0]
    cycle = _warehouse_cycle(problem, steady, more_often, together)

    upstream, own = _holding_costs(problem)
    wanted = [cycle * steady.rates.sum()]
    for i, retailer in enumerate(problem.retailers):
        if together[i]:
            wanted.append(cycle * steady.rates[i])
            continue
        if more_often[i]:
            holding_cost = own[i]
            backorder_cost = retailer.shortage_price + upstream[i]
        else:
            holding_cost = own[i] + upstream[i]
            backorder_cost = retailer.shortage_price
        quantity = _single_stage_quantity(
            retailer.demand,
            lead_time=retailer.lead_time_demands[0].time,
            backorder_cost=backorder_cost,
            holding_cost=holding_cost,
            fixed_cost=steady.fixed_costs[1 + i],
        )
        wanted.append(quantity)
    return rounded(problem, wanted)


def eoq(problem: DistributionProblem) -> Quantities:
    """Those of Roundy's bound for constant demand."""
    steady = _steady(problem)
    return rounded(problem, steady.quantities(steady.relaxed()).tolist())


def power_of_two(problem: DistributionProblem) -> Quantities:
    """Those of Roundy's 98% policy for constant demand."""
    steady = _steady(problem)
    return rounded(problem, steady.quantities(steady.best_base()).tolist())


def uncoordinated(problem: DistributionProblem) -> Quantities:
    """Each stage's own EOQ, at its local holding cost.

    The others have the warehouse order just when some retailers do. Under random demand it cannot, and so it may do
    better with far smaller batches than theirs.
    """
    steady = _steady(problem)
    flows = np.array([steady.rates.sum(), *steady.rates])
    holding_costs = [problem.warehouse.holding_cost, *(retailer.holding_costs[0] for retailer in problem.retailers)]
    return rounded(problem, np.sqrt(2 * steady.fixed_costs * flows / holding_costs).tolist())


# By their names in `model/names.py`.
HEURISTICS: dict[str, Callable[[DistributionProblem], Quantities]] = {
    "heuristic1": clustered,
    "power-of-two": power_of_two,
    "eoq": eoq,
}


def _warehouse_cycle(
    problem: DistributionProblem, steady: SteadyDistribution, more_often: np.ndarray, together: np.ndarray
) -> float:
    """The time between the warehouse's orders, from one stage that pools the retailers for which it holds stock.

    The arrays say which retailers order more often than the warehouse, and which share its cycle.
    """
    is_served = more_often | together
    if not is_served.any():  # it holds stock for none, but still needs a cycle
        is_served = ~is_served
    weights = steady.rates * is_served
    retailers = problem.retailers
    upstream, own = _holding_costs(problem)
    last_leg = np.average([retailer.lead_time_demands[0].time.mean for retailer in retailers], weights=weights)
    quantity = _single_stage_quantity(
        _pooled([retailer.demand for retailer, served in zip(retailers, is_served, strict=True) if served]),
        lead_time=problem.warehouse.longest_time.followed_by(Duration(float(last_leg))),
        backorder_cost=np.average([retailer.shortage_price for retailer in retailers], weights=weights),
        holding_cost=np.average(upstream + own * together, weights=weights),
        fixed_cost=steady.fixed_costs[0] + steady.fixed_costs[1:][together].sum(),
    )
    return quantity / steady.rates[is_served].sum()


def _single_stage_quantity(
    demand: Demand, *, lead_time: Duration, backorder_cost: float, holding_cost: float, fixed_cost: float
) -> int:
    """The optimal quantity of one stage on its own, among the multiples of its order sizes' common factor."""
    lot = demand.common_factor
    in_lots = demand.in_lots(lot)
    chain = ChainProblem(
        customers=Customers(in_lots, float(backorder_cost) * lot),
        holding_costs=[float(holding_cost) * lot],
        fixed_costs=[float(fixed_cost)],
        lead_time_demands=[LeadTimeDemand(in_lots, lead_time)],
    )
    chain.require_within_limits()
    return lot * SingleStage.of(PreparedChain(chain), range(1)).best_quantity()


def _pooled(demands: Sequence[Demand]) -> Demand:
    """One law with the mean and the variance of all these independent demands together."""
    mean = sum(demand.units_per_time for demand in demands)
    return fitted(mean, math.sqrt(sum(demand.variance_per_time for demand in demands)))


def _holding_costs(problem: DistributionProblem) -> tuple[np.ndarray, np.ndarray]:
    """The warehouse's part of each retailer's local holding cost, and the part that the retailer adds."""
    local = np.array([retailer.holding_costs[0] for retailer in problem.retailers])
    upstream = np.minimum(problem.warehouse.holding_cost, local)
    return upstream, local - upstream


def _steady(problem: DistributionProblem) -> SteadyDistribution:
    """The same network under constant demand."""
    rates = np.array([retailer.demand.units_per_time for retailer in problem.retailers])
    fixed_costs = np.array([problem.warehouse.fixed_cost, *(retailer.fixed_costs[0] for retailer in problem.retailers)])
    trace = TRACE_OF_FIXED_COST * (fixed_costs.max() or TRACE_OF_FIXED_COST)
    return SteadyDistribution(rates, *_holding_costs(problem), np.maximum(fixed_costs, trace))
