"""Who supplies whom, worked out from a network's public arguments. Stages are indices from 0.

The audit draws no `quantities_per` and no names, and always puts the end item or the warehouse first. Only for a tree
with reviews under echelon control does it ask the network for the equivalent chain, which defines the policies.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from serial_inventory import Assembly, Chain, CompoundPoisson, Distribution, Network, Normal, Performance

Demand = CompoundPoisson | Normal


@dataclass(frozen=True)
class Retailer:
    """A stage that has customers. A backorder cost or a target that was not given is 0."""

    stage: int
    demand: Demand
    backorder_cost: float
    target_fill_rate: float
    target_no_stockout: float


def retailers_of(network: Network) -> list[Retailer]:
    """Return the stages that have customers: the end item, or all but the warehouse."""
    if not isinstance(network, Distribution):
        end_item = Retailer(
            stage=0,
            demand=network.demand,
            backorder_cost=network.backorder_cost,
            target_fill_rate=network.target_fill_rate or 0.0,
            target_no_stockout=network.target_no_stockout or 0.0,
        )
        return [end_item]
    return [
        Retailer(
            stage=stage,
            demand=network.demands[stage],
            backorder_cost=network.backorder_costs[stage] or 0.0,
            target_fill_rate=network.target_fill_rates[stage] or 0.0,
            target_no_stockout=network.target_no_stockouts[stage] or 0.0,
        )
        for stage in range(1, network.stages)
    ]


def service_of(performance: Performance, retailer: Retailer) -> tuple[float, float]:
    """Return a retailer's fill rate and its share of time with no stockout."""
    if performance.retailer_fill_rates:
        return performance.retailer_fill_rates[retailer.stage], performance.retailer_no_stockouts[retailer.stage]
    return performance.fill_rate, performance.no_stockout


def flows(network: Network) -> list[float]:
    """Return the mean number of units that pass through each stage in a unit of time."""
    rates = {retailer.stage: retailer.demand.units_per_time for retailer in retailers_of(network)}
    return [rates.get(stage, sum(rates.values())) for stage in range(network.stages)]


def listed_sizes(demand: Demand) -> tuple[tuple[int, float], ...]:
    """Return each order size with its probability; or nothing, if they are not listed."""
    return (isinstance(demand, CompoundPoisson) and demand.sizes) or ()


def common_factor(demand: Demand) -> int:
    """Return the largest number that divides every order size."""
    return math.gcd(*dict(listed_sizes(demand))) or 1


def variance_per_time(demand: Demand) -> float:
    """Return the variance of the demand in one unit of time."""
    if isinstance(demand, Normal):
        return demand.sd**2
    if sizes := listed_sizes(demand):
        return demand.rate * sum(size**2 * probability for size, probability in sizes)
    return demand.units_per_time * (2 * demand.mean_size - 1)  # a geometric size has E[size²] = μ (2μ − 1)


def receivers_of(network: Chain | Assembly) -> dict[int, int]:
    """Return the receiver of each stage but the end item. A receiver always has the lower index."""
    if isinstance(network, Chain):
        return {stage: stage - 1 for stage in range(1, network.stages)}
    return {stage: network.feeds[stage] - 1 for stage in range(1, network.stages)}


def total_lead_times(network: Chain | Assembly) -> list[Fraction]:
    """Return M_j, each stage's lead time plus those downstream. They are whole days, so ties are exact."""
    totals = [Fraction(time).limit_denominator(10**6) for time in network.lead_times]
    for stage, receiver in receivers_of(network).items():
        totals[stage] += totals[receiver]
    return totals


def nested_on(network: Network) -> dict[int, int]:
    """Return, for each stage that has one, the stage of whose quantity its own must be a multiple; downstream first."""
    if isinstance(network, Distribution):
        return {}
    if not _runs_as_a_chain(network):
        return receivers_of(network)
    return {stage: before for before, stage in pairwise(_by_total_lead_time(network))}


def _runs_as_a_chain(network: Chain | Assembly) -> bool:
    """Say whether it is a tree whose items keep to each other in order of total lead time."""
    return isinstance(network, Assembly) and network.control == "echelon" and not late_components(network)


def _by_total_lead_time(network: Assembly) -> list[int]:
    """Return the stages in the order of the equivalent chain, with ties broken as docs/mathematics/model.md says."""
    if network.review_periods:
        return list(network.chain_order)
    receivers = receivers_of(network)
    totals = total_lead_times(network)

    def rank(stage: int) -> tuple:
        """Return the key by which a stage is sorted."""
        h = network.echelon_holding_costs[stage]
        k = cost_of_one_batch(network, stage)
        ratio = k / h if h else math.inf
        return totals[stage], ratio, h, k, network.lead_times[stage], stage

    order = [0]
    while len(order) < network.stages:
        ready = [stage for stage, receiver in receivers.items() if receiver in order and stage not in order]
        order.append(min(ready, key=rank))
    return order


def periods_of(network: Network) -> list[float]:
    """Return each stage's review period, once it has taken on a longer one from downstream. The drawn ones nest."""
    periods = [period or 0.0 for period in network.review_periods or [0] * network.stages]
    if isinstance(network, Distribution):
        periods[0] = max(periods[0], min(periods[1:]))
    for stage, below in nested_on(network).items():
        periods[stage] = max(periods[stage], periods[below])
    return periods


def waits_for(network: Chain | Assembly) -> dict[int, float]:
    """Return, for each stage in `nested_on`, the mean time from its shipment until the stage below it may follow."""
    if _runs_as_a_chain(network) and network.review_periods:
        return dict(zip(network.chain_order, network.chain_lead_times, strict=True))
    totals = total_lead_times(network)
    return {stage: float(totals[stage] - totals[below]) for stage, below in nested_on(network).items()}


def cost_per_order(network: Network, stage: int) -> float:
    """Return a stage's; 0 if it has none."""
    return (network.costs_per_order and network.costs_per_order[stage]) or 0.0


def cost_of_one_batch(network: Network, stage: int) -> float:
    """Return what a stage pays for an order of one batch."""
    return network.fixed_costs[stage] + cost_per_order(network, stage)


def late_components(network: Network) -> dict[int, float]:
    """Return the deviation of each random lead time of a tree, but for the end item's."""
    if not isinstance(network, Assembly):
        return {}
    return {stage: sd for stage, sd in enumerate(network.lead_time_sds or ()) if stage and sd}


def lot_rules_of(network: Network, stage: int) -> tuple[int, int]:
    """Return a stage's minimum and its pack size. Each is 1 if it has none."""
    minimum = network.min_quantities[stage] if network.min_quantities else None
    pack = network.quantity_multiples[stage] if network.quantity_multiples else None
    return minimum or 1, pack or 1
