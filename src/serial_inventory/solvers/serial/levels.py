"""The stock levels of a chain under any nested policy: equations (2)–(3), from the top stage down.

Pmfs here are of a *deficit*, which is minus a level or a position, so that demand adds to it.
"""

import numpy as np

from ...jit import inner, kernel
from ..pmfs.table import PmfTable, add_demand, fold_tails, mean_from


@kernel
def chain_deficit(
    demands: PmfTable,
    pmf_of_stage: np.ndarray,
    q: np.ndarray,
    r: np.ndarray,
    spacing: int,
    mean_levels: np.ndarray,
    on_hand: np.ndarray,
) -> tuple[int, np.ndarray]:
    """The pmf of minus stage 1's level: its least value, and the probabilities from there on.

    Args:
        pmf_of_stage: the index of each D_j in `demands`.
        q: the quantities.
        r: the echelon reorder points.
        spacing: the top stage's position is always a multiple of this, which divides its quantity.
        mean_levels: is filled with each stage's mean echelon level.
        on_hand: is filled with the mean stock of each stage but the first.
    """
    top = len(q) - 1
    first = -r[top] - q[top]
    probabilities = np.zeros(q[top])  # the top position is uniform on r + 1, …, r + q
    for i in range(-first % spacing, q[top], spacing):
        probabilities[i] = spacing / q[top]

    for j in range(top, -1, -1):
        if j < top:
            first, probabilities, on_hand[j + 1] = _position_below(first, probabilities, r[j], q[j])
        first, probabilities = add_demand(demands, pmf_of_stage[j], first, probabilities)
        first, probabilities = fold_tails(first, probabilities, demands.tail)
        mean_levels[j] = -mean_from(first, probabilities)
    return first, probabilities


@inner
def _position_below(first: int, probabilities: np.ndarray, r: int, q: int) -> tuple[int, np.ndarray, float]:
    """A stage's position is its supplier's level, less as many batches of q as bring it down to r + q or below.

    Takes the deficit of that level. Returns the deficit of the position, and the mean stock left with the supplier.
    """
    fullest = -r - q
    if first >= fullest:
        return first, probabilities, 0.0
    folded = np.zeros(max(first + len(probabilities) - fullest, q))
    too_full = min(fullest - first, len(probabilities))  # the number of levels above r + q
    place = (first - fullest) % q
    held_back = fullest + place - first
    mean_held_back = 0.0
    for i in range(too_full):
        folded[place] += probabilities[i]
        mean_held_back += held_back * probabilities[i]
        place += 1
        if place == q:
            place = 0
            held_back -= q
    for i in range(too_full, len(probabilities)):
        folded[i - too_full] += probabilities[i]
    return fullest, folded, mean_held_back
