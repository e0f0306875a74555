"""Quantities and offsets in the steps of a lattice and back in units, and offsets from which to start a descent.

A quantity is *small* if it is below half of the largest step allowed, as where a stage has no fixed cost and orders
single units. The lattice counts it as one step. The step need only divide the other quantities, which are *large*.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.tree import NO_RECEIVER
from .prepared import PreparedProblem

Quantities = tuple[int, ...]
Offsets = tuple[float, ...]  # in units; those from a lattice need not be whole


class CoarseQuantities(NamedTuple):
    """Nested quantities in units, a lattice's step in units, and the quantities in such steps."""

    in_units: Quantities
    step: float
    in_steps: np.ndarray


def large_quantities(quantities: Sequence[int], largest_step: float) -> list[int]:
    """Those that a lattice's step should divide."""
    return [q for q in quantities if 2 * q >= largest_step]


def share_a_step(quantities: Sequence[int], largest_step: float) -> bool:
    """Whether the large quantities have a large common factor. In a chain they always do, but branches may not."""
    if largest_step == 1:
        return True
    large = large_quantities(quantities, largest_step)
    return not large or 2 * math.gcd(*large) >= largest_step


def coarsened(prepared: PreparedProblem, quantities: Quantities, largest_step: float) -> CoarseQuantities:
    """Choose a step that divides the large quantities; or only the least of them, if they do not share one."""
    if largest_step == 1:
        return CoarseQuantities(quantities, 1.0, np.array(quantities))
    large = large_quantities(quantities, largest_step)
    step = largest_step
    if large:
        scale = math.gcd(*large) if share_a_step(quantities, largest_step) else min(large)
        step = scale / math.ceil(scale / largest_step)
    return CoarseQuantities(quantities, step, np.array(nested_in_steps(prepared, quantities, step)))


def nested_in_steps(prepared: PreparedProblem, quantities: Sequence[int], step: float) -> list[int]:
    """Each quantity as a whole number of steps, rounded to a multiple of its receiver's."""
    in_steps = [1] * len(quantities)
    for item in prepared.order:
        receiver = prepared.receivers[item]
        below = 1 if receiver == NO_RECEIVER else in_steps[receiver]
        in_steps[item] = below * max(1, round(quantities[item] / step / below))
    return in_steps


def offsets_in_steps(prepared: PreparedProblem, coarse: CoarseQuantities, offsets: Offsets) -> np.ndarray:
    """The nearest offsets that the control allows on the lattice, with the echelon reorder points as far apart."""
    in_steps = np.zeros(len(offsets), np.int64)
    for item in prepared.order[1:]:
        receiver = prepared.receivers[item]
        below = int(coarse.in_steps[receiver])
        offset = (offsets[item] + coarse.in_units[receiver]) / coarse.step - below
        grain = below if prepared.arrays.is_local else 1
        in_steps[item] = max(round(offset / grain) * grain, -coarse.in_steps[item])
    return in_steps


def offsets_in_units(prepared: PreparedProblem, coarse: CoarseQuantities, in_steps: np.ndarray) -> Offsets:
    """The inverse of `offsets_in_steps`."""
    offsets = [0.0] * len(in_steps)
    for item in prepared.order[1:]:
        receiver = prepared.receivers[item]
        distance = int(in_steps[item] + coarse.in_steps[receiver]) * coarse.step
        offsets[item] = distance - coarse.in_units[receiver]
    return tuple(offsets)


def natural_offsets(prepared: PreparedProblem, q: Quantities) -> Offsets:
    """Those under which each echelon reorder point is its lead time's mean demand above its receiver's."""
    by_item = zip(prepared.problem.lead_time_demands, prepared.receivers, strict=True)
    return tuple(0.0 if receiver == NO_RECEIVER else demand.mean - q[receiver] for demand, receiver in by_item)


def carried_over(prepared: PreparedProblem, offsets: Offsets, old: Quantities, new: Quantities) -> Offsets:
    """Offsets for new quantities, which keep the echelon reorder points about as far apart as with the old ones."""
    carried = [0.0] * len(offsets)
    for item in prepared.order[1:]:
        receiver = prepared.receivers[item]
        distance = offsets[item] + old[receiver]
        carried[item] = max(distance - new[receiver], -new[item])
    return tuple(carried)
