"""Other versions of a network, whose plans are rivals to its own.

Any policy for a stricter one is allowed in the network itself, at the same cost.
"""

import math
from dataclasses import replace

import numpy as np

from serial_inventory import Distribution, Network, Policy

from . import layout, tuning
from .cases import PACKS


def heuristics_for(network: Network) -> list[str]:
    """Return the methods other than the default. In a distribution network, `refined` is the default."""
    if isinstance(network, Distribution):
        return ["heuristic1", "power-of-two", "eoq"]
    return ["refined", "heuristic1", "heuristic2", "power-of-two", "eoq"]


def with_a_rule_added(network: Network, policy: Policy, random: np.random.Generator) -> tuple[str, Network]:
    """Return a description of one more lot rule, and the network with it.

    The rule is mild beside the default's `policy`, since a harsh one could not win. It is a pack where the stage has
    none and a pack is small enough, and otherwise a minimum just above the stage's quantity.
    """
    # Half of the rules go to stage 1, whose quantity bears on all the others.
    stage = 0 if random.random() < 0.5 else int(random.integers(network.stages))
    _, own_pack = layout.lot_rules_of(network, stage)
    packs = [pack for pack in PACKS if pack <= max(policy.order_quantities)]
    if own_pack == 1 and packs:
        argument = "quantity_multiples"
        value = int(random.choice(packs))
    else:
        argument = "min_quantities"
        value = math.floor(policy.order_quantities[stage] * random.uniform(1, 1.3)) + 1
    values = list(getattr(network, argument) or [None] * network.stages)
    values[stage] = value
    return f"{argument} of {value} at stage {stage + 1}", replace(network, **{argument: values})


def with_targets_raised(network: Network) -> Network:
    """Return the network with every target slightly higher."""
    if isinstance(network, Distribution):
        fill_rates = [_raised(target) for target in network.target_fill_rates]
        no_stockouts = [_raised(target) for target in network.target_no_stockouts]
        return replace(network, target_fill_rates=fill_rates, target_no_stockouts=no_stockouts)
    fill_rate = _raised(network.target_fill_rate)
    no_stockout = _raised(network.target_no_stockout)
    return replace(network, target_fill_rate=fill_rate, target_no_stockout=no_stockout)


def with_padded_lead_times(network: Network, deviations: float) -> Network:
    """Return the tree whose late components are always just so many deviations late. Its policies need a new price."""
    late = layout.late_components(network)
    lead_times = [time + deviations * late.get(stage, 0) for stage, time in enumerate(network.lead_times)]
    sds = [None if stage in late else sd for stage, sd in enumerate(network.lead_time_sds)]
    return replace(network, lead_times=lead_times, lead_time_sds=sds)


def _raised(target: float | None) -> float | None:
    """Return a slightly higher target, or None for none."""
    return 1 - tuning.RAISED_TARGET_MISSES * (1 - target) if target else None
