"""The stock levels of an assembly with late components: those of `tree_levels.py`, as a mean over scenarios.

What all items share is not sampled. That is the phase within one of the end item's batches, and the demand that the end
item must cover.
"""

import math

import numpy as np

from ...jit import inner, kernel
from .. import effort
from ..pmfs.convolution import convolve
from ..pmfs.table import PmfTable, add_demand
from .scenarios import Sample

_LONG_CYCLE = 2**36  # so much of a longer one is as good as the whole, and times any quantity it still fits 64 bits


@kernel
def sampled_deficit(
    last_leg: PmfTable,
    sample: Sample,
    step: float,
    receivers: np.ndarray,
    order: np.ndarray,
    q: np.ndarray,
    r: np.ndarray,
    mean_positions: np.ndarray,
) -> tuple[int, np.ndarray]:
    """The pmf of minus the end item's level: its least value, and the probabilities from there on.

    Args:
        last_leg: its first pmf is that of the demand which the end item must cover.
        step: the units in which that pmf, the policy and the results count.
        order: the items, each after its receiver.
        q: the quantities.
        r: the echelon reorder points.
        mean_positions: is filled with each item's mean echelon position, less what its suppliers owe it.
    """
    g = q[order[0]]
    cycle = 1  # in batches of the end item
    for n in q // g:
        cycle = min(cycle * n // math.gcd(cycle, n), _LONG_CYCLE)

    # For each item, the largest deficit of those of its suppliers that have been dealt with; at first there are none.
    of_suppliers = [np.empty(0) for _ in q]
    for item in order[::-1]:
        deficits = _own_deficits(sample, item, 1 / step, -r[item] - 1, g, q[item] // g, cycle)
        owed = _raise(deficits, of_suppliers[item], sample.weights)
        mean_positions[item] = r[item] + (q[item] + 1) / 2 - owed
        of_suppliers[item] = np.empty(0)
        if item != order[0]:
            others = of_suppliers[receivers[item]]
            for i in range(len(others)):
                deficits[i] = max(deficits[i], others[i])
            of_suppliers[receivers[item]] = deficits
    effort.spend(last_leg.meter, sample.demands.size / effort.SAMPLES_PER_CELL)

    first, probabilities = _histogram(deficits, sample.weights)
    first, probabilities = add_demand(last_leg, 0, first, probabilities)
    with_shared_part, _ = convolve(probabilities, np.full(g, 1 / g), last_leg.allow_fft)
    return first - g + 1, with_shared_part


@inner
def _own_deficits(sample: Sample, item: int, per_step: float, highest: int, g: int, n: int, cycle: int) -> np.ndarray:
    """In each scenario, highest − g (ψ mod n) plus the item's demand, where ψ is the phase's place in the cycle.

    That place belongs to the unit that is to be served, so all items share it, and it is independent of demand.
    """
    turns = cycle / n
    demands = sample.demands[item]
    deficits = np.empty(len(demands))
    for i in range(len(demands)):
        turned = sample.phases[i] * turns
        deficits[i] = highest - g * np.floor(n * (turned - np.floor(turned))) + demands[i] * per_step
    return deficits


@inner
def _raise(deficits: np.ndarray, others: np.ndarray, weights: np.ndarray) -> float:
    """Raise each deficit in place to at least the other one, if there are any. Returns the mean rise."""
    mean_rise = 0.0
    for i in range(len(others)):
        raised = max(deficits[i], others[i])
        mean_rise += weights[i] * (raised - deficits[i])
        deficits[i] = raised
    return mean_rise


@inner
def _histogram(values: np.ndarray, weights: np.ndarray) -> tuple[int, np.ndarray]:
    """A pmf with the same mean: a value that is not whole is shared between its two neighbours."""
    least = most = values[0]
    for value in values:
        least = min(least, value)
        most = max(most, value)
    first = math.floor(least)
    probabilities = np.zeros(int(most - first) + 2)
    for i in range(len(values)):
        place = int(values[i] - first)
        above = weights[i] * (values[i] - first - place)
        probabilities[place] += weights[i] - above
        probabilities[place + 1] += above
    return first, probabilities
