"""Policies that round the relaxed quantities Q_j to quantities q_j with integer ratios.

The costs and the quantities have a row for each case and a column for each stage.
"""

import math

import numpy as np

from ...jit import inner, kernel
from .tuning import ROUND_UP_MARGIN

_EXPONENT_BITS = 0x7FF << 52  # a 64-bit float has 11 bits of exponent, above 52 bits of mantissa


def nearest_power_of_two(quantities: np.ndarray) -> np.ndarray:
    """Return the power of two that is within a factor of √2 of each quantity.

    That is the largest power of two up to √2 times the quantity. Clearing the mantissa of a positive float rounds it
    down to a power of two exactly, with no logarithm.
    """
    scaled = quantities * math.sqrt(2)
    bits = scaled.view(np.int64)
    bits &= _EXPONENT_BITS
    return bits.view(np.float64)


@kernel
def nearest_multiples(relaxed: np.ndarray, receivers: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Return the quantities of the paper's heuristic.

    The end item keeps its relaxed quantity. Going upstream, each stage takes the whole multiple of its receiver's
    quantity that costs its own cluster least.

    Args:
        relaxed: the relaxed quantities Q_j.
        receivers: the stage that each stage supplies, counted from 0.
        order: the stages, beginning with the end item, and each after the one that it supplies.
    """
    cases, stages = relaxed.shape
    quantities = np.empty((cases, stages))
    end_item = order[0]
    for case in range(cases):
        quantities[case, end_item] = relaxed[case, end_item]
        for rank in range(1, stages):
            stage = order[rank]
            below = quantities[case, receivers[stage]]
            quantities[case, stage] = below * _cheapest_whole_ratio(relaxed[case, stage] / below)
    return quantities


@inner
def _cheapest_whole_ratio(ideal: float) -> float:
    """Return the whole number n, as a float, that costs least when the best real ratio is `ideal`.

    The cost is proportional to ideal / n + n / ideal, so n + 1 beats n once ideal² passes n (n + 1).
    """
    n = np.floor(ideal)
    if ideal * ideal > n * (n + 1) * (1 + ROUND_UP_MARGIN):
        return n + 1
    return n


@kernel
def best_base(rate: np.ndarray, h: np.ndarray, k: np.ndarray, relaxed: np.ndarray) -> np.ndarray:
    """Return the quantities of Roundy's (1985) 98% policy: powers of two times the best base quantity.

    As the base moves through a factor of 2, the rounding changes once for each cluster. So each pattern of multiples
    m_j arises from taking some stage's relaxed quantity as the base, and rounding the others down. A pattern costs
    √(2λ Σk/m Σhm) at its own best base, which is √(2λ Σk/m / Σhm). The cheapest pattern is kept.

    Args:
        rate: the demand rate λ of each case.
        h: the echelon holding costs h_j.
        k: the fixed costs k_j.
        relaxed: the relaxed quantities Q_j.
    """
    cases, stages = relaxed.shape
    quantities = np.empty((cases, stages))
    multiples = np.empty(stages)
    for case in range(cases):
        least_product = math.inf
        for pivot in range(stages):
            ordering = 0.0  # Σk/m
            holding = 0.0  # Σhm
            for stage in range(stages):
                multiple = _power_of_two_up_to(relaxed[case, stage] / relaxed[case, pivot])
                multiples[stage] = multiple
                ordering += k[case, stage] / multiple
                holding += h[case, stage] * multiple
            if ordering * holding < least_product:
                least_product = ordering * holding
                base = math.sqrt(2 * rate[case] * ordering / holding)
                for stage in range(stages):
                    quantities[case, stage] = base * multiples[stage]
    return quantities


@inner
def _power_of_two_up_to(limit: float) -> float:
    """Return the largest power of two that is at most the positive number `limit`. It may be a fraction."""
    power = 1.0
    while power > limit:
        power /= 2
    while 2 * power <= limit:
        power *= 2
    return power
