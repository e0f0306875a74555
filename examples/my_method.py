"""A method of your own: a chain goes in, and one order quantity per stage comes out."""

import math


def common_quantity(chain):
    """Every stage orders the EOQ with backorders of the chain as a whole."""
    per_unit = 1 / sum(chain.echelon_holding_costs) + 1 / chain.backorder_cost
    quantity = math.sqrt(2 * chain.demand.units_per_time * sum(chain.fixed_costs) * per_unit)
    return [max(1, round(quantity))] * chain.stages
