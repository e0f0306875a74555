"""Quantities for a warehouse and its retailers, without any evaluation of the network as a whole."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.chain import Chain
from ...model.demand import CompoundPoisson, Demand, Normal, is_overdispersed
from ...model.distribution import Distribution
from ...model.fields import LOT_RULES
from ...model.lot_rules import around
from ...model.policy import Policy
from ..constant.warehouse import Warehouse
from ..serial.heuristics import SingleStage
from ..serial.prepared import PreparedChain
from .costs import Quantities

WAREHOUSE_SERVICE = 0.95  # for which a warehouse that plans alone holds stock


def clustered(network: Distribution) -> Quantities:
    """The paper's two steps: cluster by cost ratios, then solve one single-stage problem for each cluster.

    The clusters are Roundy's. A retailer that would order more often than the warehouse pays only its echelon holding
    cost, and one that would order less often pays its local cost. Those between share the warehouse's cycle.
    """
    steady, shops = _steady(network), network.shops
    intervals, (upper, own) = steady.relaxed(), _holding_costs(network)
    rates, fixed = steady.rates, steady.fixed_costs[1:]
    sooner, shared = intervals[1:] < intervals[0], intervals[1:] == intervals[0]
    served = sooner | shared if (sooner | shared).any() else ~sooner
    cycle = (
        _single_stage(
            _together([shop.demand for shop, is_served in zip(shops, served, strict=True) if is_served]),
            float(np.average([shop.shortage_price for shop in shops], weights=rates * served)),
            float(np.average(upper + own * shared, weights=rates * served)),
            network.lead_times[network.warehouse]
            + float(np.average([x.lead_times[0] for x in shops], weights=rates * served)),
            steady.fixed_costs[0] + fixed[shared].sum(),
        )
        / rates[served].sum()
    )
    wanted = [cycle * rates.sum()]
    for i, shop in enumerate(shops):
        holding, shortage = (
            (own[i], shop.shortage_price + upper[i]) if sooner[i] else (own[i] + upper[i], shop.shortage_price)
        )
        wanted.append(
            cycle * rates[i]
            if shared[i]
            else _single_stage(shop.demand, shortage, holding, shop.lead_times[0], fixed[i])
        )
    return rounded(network, wanted)


def steady_quantities(network: Distribution, power_of_two: bool) -> Quantities:
    """Those of Roundy's bound for constant demand, or of his 98% policy."""
    steady = _steady(network)
    return rounded(network, steady.quantities(steady.best_base() if power_of_two else steady.relaxed()).tolist())


def rounded(network: Distribution, wanted: Sequence[float], step: int = 1) -> Quantities:
    """The nearest quantities that keep the lot rules, and are multiples of `step` wherever those allow.

    The warehouse's is a multiple of what the retailers' have in common, since it then holds no odd remainders.
    """

    def nearest(stage: int, quantity: float, step: int) -> int:
        return around(network.allowed(stage, step) or network.allowed(stage), quantity)[0]

    own = [nearest(stage, q, step) for stage, q in zip(network.retailers, wanted[1:], strict=True)]
    return nearest(network.warehouse, wanted[0], math.gcd(*own)), *own


def planned_alone(network: Distribution) -> Policy:
    """Each site finds its own best policy, as if it were always supplied at once."""
    from ..methods import solve

    warehouse = network.warehouse
    rules = {field: getattr(network, field) for field in LOT_RULES.values()}
    sites = list(network.shops)
    sites.insert(
        warehouse,
        Chain(
            demand=_together([shop.demand for shop in network.shops]),
            target_no_stockout=WAREHOUSE_SERVICE,
            echelon_holding_costs=[network.local_holding_costs[warehouse]],
            lead_times=[network.lead_times[warehouse]],
            fixed_costs=[network.fixed_costs[warehouse]],
            **{field: values[warehouse : warehouse + 1] for field, values in rules.items() if values},
        ),
    )
    policies = [solve(site).policy for site in sites]
    return Policy(
        reorder_points=[x.reorder_points[0] for x in policies],
        order_quantities=[x.order_quantities[0] for x in policies],
    )


def _holding_costs(network: Distribution) -> tuple[np.ndarray, np.ndarray]:
    """The warehouse's part of each retailer's holding cost, and the retailer's own."""
    local = np.array([network.local_holding_costs[j] for j in network.retailers])
    upper = np.minimum(network.local_holding_costs[network.warehouse], local)
    return upper, local - upper


def _steady(network: Distribution) -> Warehouse:
    """A stage with no fixed cost gets a trace of one, so that it has an interval."""
    fixed = np.array([network.fixed_costs[j] for j in (network.warehouse, *network.retailers)])
    rates = np.array([shop.demand.units_per_time for shop in network.shops])
    return Warehouse(rates, *_holding_costs(network), np.maximum(fixed, 1e-12 * (fixed.max() or 1e-12)))


def _together(demands: Sequence[Demand]) -> Demand:
    mean, sd = sum(x.units_per_time for x in demands), math.sqrt(sum(x.variance_per_time for x in demands))
    return CompoundPoisson.matching(mean, sd) if is_overdispersed(mean, sd) else Normal(mean, sd)


def _single_stage(demand: Demand, shortage: float, holding: float, lead_time: float, fixed: float) -> float:
    chain = Chain(
        demand=demand,
        backorder_cost=shortage,
        echelon_holding_costs=[holding],
        lead_times=[lead_time],
        fixed_costs=[fixed],
    )
    prepared = PreparedChain(chain)
    return SingleStage.of(prepared, range(1)).best_quantity() * prepared.unit
