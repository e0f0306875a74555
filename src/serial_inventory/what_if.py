"""Policies near a given one, for the curves of a plan's page. Everything here is in the user's units and order."""

import math
from dataclasses import replace

from .model.demand.lead_time import LeadTimeDemand
from .model.network import Network
from .model.policy import Policy
from .model.problem.end_items import policy_in_end_items
from .model.small_batches import small_batches_in
from .model.tree import NO_RECEIVER, downstream_first, path_to_end
from .solvers.api import best_policy

# A batch of q adds q²/12 to the variance of stock. Only its lower part bears on service, so less of it is counted.
_BATCH_VARIANCE_DIVISOR = 50


def with_safety_stock(network: Network, policy: Policy, deviations: float) -> Policy:
    """Add stock where the customers are, about so many deviations of the stock there. They may be negative."""
    shifts = [0] * network.stages
    for j, customers in network.customers.items():
        variance = LeadTimeDemand(customers.demand, network.timing.covered(j)).variance
        variance += policy.order_quantities[j] ** 2 / _BATCH_VARIANCE_DIVISOR
        shift = deviations * math.sqrt(variance + 1)  # the 1 keeps the steps apart for the least demand
        shifts[j] = network.lots[j] * round(shift / network.lots[j])
    if network.control == "echelon":  # every echelon includes that stock
        shifts = [sum(shifts) * units for units in network.units]
    return replace(policy, reorder_points=[r + shift for r, shift in zip(policy.reorder_points, shifts, strict=True)])


def with_scaled_quantities(network: Network, policy: Policy, factor: float) -> Policy:
    """Multiply the quantities as nearly as nesting allows, and choose the best reorder points for them."""
    counted = policy_in_end_items(network, policy).order_quantities
    levels = small_batches_in(network, policy)  # these stages go on ordering up to a level, and so all below them stay
    staying = {j for stage in levels for j in path_to_end(network.nested_on, stage)}
    wanted = [q if j in staying else factor * q for j, q in enumerate(counted)]
    scaled = {j: _nearest_multiple(wanted[j], network.lots[j]) for j in network.customers}
    if network.warehouse is not None:
        scaled[network.warehouse] = _nearest_multiple(wanted[network.warehouse], math.gcd(*scaled.values()))
    for stage in downstream_first(network.nested_on):
        below = network.nested_on[stage]
        if below != NO_RECEIVER:
            scaled[stage] = _nearest_multiple(wanted[stage], scaled[below])
    quantities = [scaled[j] * units for j, units in enumerate(network.units)]
    return best_policy(network, [levels.get(j, q) for j, q in enumerate(quantities)])


def _nearest_multiple(wanted: float, step: int) -> int:
    """The nearest positive multiple of `step`."""
    return step * max(1, round(wanted / step))
