"""Exhaustive search under targets and local control, and in distribution networks. It shares only the exact costs."""

import itertools
import math
from dataclasses import replace

import numpy as np
from reference import random_chain, random_fields

from serial_inventory import Assembly, CompoundPoisson, best_policy, evaluate
from serial_inventory.model.problem.translation import translate
from serial_inventory.solvers.constrained.points import inventory_cost
from serial_inventory.solvers.constrained.prepared import PreparedProblem


def small_system(seed, kind):
    """Two or three stages with a few units of demand in a lead time."""
    rng = np.random.default_rng(seed)
    fields = random_fields(seed, 3 if "tree" in kind else 2 + seed % 2, zeros=False)
    fields |= {
        "demand": CompoundPoisson(rng.uniform(0.5, 2), [1, 1, 1.8][seed % 3]),
        "backorder_cost": rng.uniform(5, 60),
    }
    if "tree" in kind:  # or there would be too many policies to list
        fields["fixed_costs"] = np.minimum(fields["fixed_costs"], 10 * fields["echelon_holding_costs"])
    if "target" in kind:
        name = "target_no_stockout" if seed % 4 == 3 else "target_fill_rate"
        fields |= {name: rng.choice([0.8, 0.85, 0.9, 0.95, 0.98]), "backorder_cost": 2.0 * (seed % 5 == 0)}
    fields["control"] = "local" if "local" in kind else "echelon"
    return Assembly(**fields, feeds=[None, 1, 1]) if "tree" in kind else replace(random_chain(0, 1), **fields)


def least_constrained_cost(network, largest):
    """Every nested quantity up to `largest`, and every offset in a wide window, at its best shift."""
    prepared = PreparedProblem(translate(network).problem)
    edges = [(item, receiver) for item, receiver in enumerate(prepared.receivers) if receiver >= 0]
    best = math.inf
    for q in itertools.product(range(1, largest + 1), repeat=network.stages):
        if any(q[item] % q[receiver] for item, receiver in edges):
            continue
        grains = {item: q[receiver] if network.control == "local" else 1 for item, receiver in edges}
        windows = [range(-q[item], 14 + grain, grain) for item, grain in grains.items()]
        quantities = np.array(q)
        every_offsets = np.array(list(itertools.product([0], *windows)))
        inventory = min(inventory_cost(prepared.arrays, quantities, offsets).cost for offsets in every_offsets)
        best = min(best, inventory + sum(k / x for k, x in zip(prepared.ordering_costs, q, strict=True)))
    return best


def least_distribution_cost(network, *quantities):
    """Every combination of these ranges of quantities, each with all reorder points of the warehouse."""
    return min(evaluate(network, best_policy(network, q)).cost for q in itertools.product(*quantities))
