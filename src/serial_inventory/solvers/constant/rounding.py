"""Policies that round the relaxed quantities to integer ratios. Every array has one row per case."""

import math

import numpy as np

from ...jit import kernel

_EXPONENT_BITS = 0x7FF << 52


def nearest_power_of_two(quantities: np.ndarray) -> np.ndarray:
    """The 2^x within a factor √2 of each quantity: scale up by √2, and clear the mantissa."""
    bits = (quantities * math.sqrt(2)).view(np.int64)
    bits &= _EXPONENT_BITS
    return bits.view(np.float64)


@kernel
def nearest_multiples(relaxed: np.ndarray, receivers: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The paper's heuristic: n + 1 times the quantity below beats n times once Q passes √(n (n + 1))."""
    q = np.empty(relaxed.shape)
    for case in range(len(q)):
        q[case, order[0]] = relaxed[case, order[0]]
        for i in range(1, len(order)):
            below = q[case, receivers[order[i]]]
            wanted = relaxed[case, order[i]] / below
            n = np.floor(wanted)
            q[case, order[i]] = below * (n + (wanted * wanted > n * (n + 1) * (1 + 1e-12)))
    return q


@kernel
def best_base(rate: np.ndarray, h: np.ndarray, k: np.ndarray, relaxed: np.ndarray) -> np.ndarray:
    """Roundy (1985): as the base moves through a factor of 2, the rounding changes once per cluster.

    Each of those patterns is tried at its own best scale, where it costs √(2λ Σk/m Σhm) for multiples m.
    """
    cases, stages = relaxed.shape
    q, multiples = np.empty((cases, stages)), np.empty(stages)
    for case in range(cases):
        best = math.inf
        for pivot in range(stages):
            ordering = holding = 0.0
            for j in range(stages):
                wanted, m = relaxed[case, j] / relaxed[case, pivot], 1.0
                while m > wanted:
                    m /= 2
                while 2 * m <= wanted:
                    m *= 2
                multiples[j] = m
                ordering += k[case, j] / m
                holding += h[case, j] * m
            if ordering * holding < best:
                best, scale = ordering * holding, math.sqrt(2 * rate[case] * ordering / holding)
                for j in range(stages):
                    q[case, j] = scale * multiples[j]
    return q
