"""Policies near a given one: with more or less safety stock, or with other quantities."""

import math
from dataclasses import replace

from ..model.distribution import Distribution
from ..model.networks import AnyNetwork, shops
from ..model.policy import Policy
from .methods import best_policy


def with_safety_stock(system: AnyNetwork, policy: Policy, deviations: float) -> Policy:
    """Add stock where the customers are, in about so many deviations of the stock there. It may be negative."""
    shifts = [0] * system.stages
    for j, shop in shops(system).items():
        variance = shop.demand.variance_per_time * system.lead_times[j] + policy.order_quantities[j] ** 2 / 50
        shifts[j] = round(deviations * math.sqrt(variance + 1))
    if system.control == "echelon":  # every echelon holds that stock
        shifts = [sum(shifts) * units for units in system.units]
    return replace(policy, reorder_points=[r + shift for r, shift in zip(policy.reorder_points, shifts, strict=True)])


def with_scaled_quantities(system: AnyNetwork, policy: Policy, factor: float) -> Policy:
    """Multiply the quantities as nearly as nesting allows, and choose the best reorder points for them."""
    wanted = [factor * q for q in system.quantities_in_end_items(policy.order_quantities)]

    def multiple(stage: int, step: int) -> int:
        return step * max(1, round(wanted[stage] / step))

    if isinstance(system, Distribution):
        own = {j: multiple(j, shop.demand.common_factor) for j, shop in shops(system).items()}
        return best_policy(system, [own.get(j) or multiple(j, math.gcd(*own.values())) for j in range(system.stages)])
    scaled = {-1: system.demand.common_factor}
    for stage in system.order:
        scaled[stage] = multiple(stage, scaled[system.parents[stage]])
    return best_policy(system, [scaled[j] * units for j, units in enumerate(system.units)])
