"""Heuristic I's order quantities, with reorder points between the newsvendor bounds of Shang and Song (2003)."""

import math

from serial_inventory import Policy, SingleStage, lead_time_demand, solve


def policy(chain, w=0.5):
    """Put each reorder point the share `w` of the way from its lower bound to its upper one, rounded down."""
    quantities = solve(chain, "heuristic1").policy.order_quantities
    points = []
    for j, q in enumerate(quantities, start=1):
        low, high = bounds(chain, j, q)
        points.append(low + math.floor(w * (high - low)))
    return Policy(reorder_points=points, order_quantities=quantities)


def bounds(chain, j, q):
    """The best reorder points of two single stages that stand for stages 1 to j, and order q at a time."""
    h = chain.echelon_holding_costs
    demand = lead_time_demand(chain, j, cumulative=True)  # over L_1 + … + L_j
    shortage = chain.backorder_cost + sum(h[j:])  # b + h'_{j+1}
    dear = SingleStage(demand, holding_cost=sum(h[:j]), backorder_cost=shortage)  # stock is as dear as at stage 1
    cheap = SingleStage(demand, holding_cost=h[j - 1], backorder_cost=shortage)  # or as cheap as at stage j
    return dear.reorder_point(q), cheap.reorder_point(q)
