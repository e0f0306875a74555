"""The methods of the study `group1.incentives`, in which each stage chooses for itself. They call only the public API.

From the customers up, a stage takes the best multiple of the quantity below it, and its best reorder point.
Every run loads this module to check the config, so the solvers are imported only where they are used.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from ...model.chain import Chain
from ...model.demand import Demand, Poisson
from ...model.policy import Policy

if TYPE_CHECKING:
    from ...solvers.incentives import Contract


def own_costs(chain: Chain) -> Policy:
    """Each stage minds h_j, b + h'_{j+1} and its own k_j."""
    h = chain.echelon_holding_costs
    return _chosen(chain, [(h[j], chain.backorder_cost + sum(h[j + 1 :]), k) for j, k in enumerate(chain.fixed_costs)])


def contract(chain: Chain, agreed_at: float) -> Policy:
    """Each stage minds the terms that were agreed at this demand rate."""
    return _chosen(chain, [(x.holding_cost, x.backorder_cost, x.fixed_cost) for x in _agreed(chain, agreed_at)])


def old_policy(chain: Chain, agreed_at: float) -> Policy:
    """No stage reacts: each keeps its part of the optimum for this demand rate."""
    terms = _agreed(chain, agreed_at)
    return Policy(reorder_points=[x.reorder_point for x in terms], order_quantities=[x.order_quantity for x in terms])


def _agreed(chain: Chain, rate: float) -> "tuple[Contract, ...]":
    return _contracts(replace(chain, demand=Poisson(rate)))


@cache  # the study has each chain at three rates
def _contracts(chain: Chain) -> "tuple[Contract, ...]":
    from ...solvers.incentives import contracts

    return contracts(chain)


def _chosen(chain: Chain, costs: Iterable[tuple[float, float, float]]) -> Policy:
    """What the stages choose, if each has this holding, backorder and fixed cost."""
    from ...solvers.building_blocks import SingleStage

    points, quantities = [], [1]
    for j, (h, p, k) in enumerate(costs, start=1):
        demand = _demand_in(chain.demand, sum(chain.lead_times[:j]))
        stage = SingleStage(
            demand, holding_cost=h, backorder_cost=p, fixed_cost=k, units_per_time=chain.demand.units_per_time
        )
        quantities.append(stage.best_quantity(multiple_of=quantities[-1]))
        points.append(stage.reorder_point(quantities[-1]))
    return Policy(reorder_points=points, order_quantities=quantities[1:])


@cache
def _demand_in(demand: Demand, time: float) -> Any:
    """SciPy is slow to make a law, and the study has few."""
    from ...solvers.building_blocks import lead_time_demand

    alone = Chain(demand=demand, backorder_cost=1, echelon_holding_costs=[1], lead_times=[time], fixed_costs=[0])
    return lead_time_demand(alone, 1)
