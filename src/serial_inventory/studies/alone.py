"""What a distribution network does if each stage plans for itself. Studies use it as a yardstick."""

import math

from ..model.errors import InputError
from ..model.network import Network
from ..model.policy import Policy
from ..model.rows.build import build_network, stages_of
from ..solvers.api import solve
from . import ALONE

WAREHOUSE_SERVICE = 0.95  # the share of time without a stockout, for which a warehouse that plans alone holds stock


def planned_alone(network: Network) -> Policy:
    """Each stage finds its own best policy, as if it were always supplied at once. It may then miss its targets."""
    if network.warehouse is None:
        raise InputError(f"the method {ALONE} is for distribution networks")
    demands = [customers.demand for customers in network.customers.values()]
    stages = stages_of(network)
    # The warehouse plans as if it served all the retailers' customers itself.
    stages[network.warehouse] = stages[network.warehouse]._replace(
        demand_mean=sum(demand.units_per_time for demand in demands),
        demand_sd=math.sqrt(sum(demand.variance_per_time for demand in demands)),
        target_no_stockout=WAREHOUSE_SERVICE,
    )
    reorder_points = []
    order_quantities = []
    for stage in stages:
        on_its_own = build_network([stage._replace(supplied_by=None)])
        policy = solve(on_its_own).policy
        reorder_points.append(policy.reorder_points[0])
        order_quantities.append(policy.order_quantities[0])
    return Policy(reorder_points=reorder_points, order_quantities=order_quantities)
