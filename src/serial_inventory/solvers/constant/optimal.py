"""The best integer-ratio quantities of a chain, by depth-first search over the ratios between its clusters.

Costs are in units of √(2λ). With multiples m of the first quantity, the best scale then costs √(Σk/m × Σhm).
"""

import math

import numpy as np

from ...jit import kernel


@kernel
def best_ratios(rate: np.ndarray, h: np.ndarray, k: np.ndarray, relaxed: np.ndarray) -> np.ndarray:
    """The optimal quantities of each chain, given those of the relaxed problem, which show its clusters.

    The clusters fixed so far cost at least √(Σk/m × Σhm), and the rest at least Σ√(kh). That bound is
    unimodal in the newest ratio, so the search runs outwards from its minimum.
    """
    cases, stages = relaxed.shape
    quantities, cluster_of = np.empty((cases, stages)), np.empty(stages, np.int64)
    cluster_k, cluster_h, least_above = np.empty(stages), np.empty(stages), np.empty(stages)
    multiple, ordering, holding = np.ones(stages), np.empty(stages), np.empty(stages)  # m, Σk/m and Σhm so far
    next_down, next_up = np.empty(stages), np.empty(stages)  # the ratios still to try on each side
    for case in range(cases):
        last = -1
        for j in range(stages):
            if j == 0 or relaxed[case, j] != relaxed[case, j - 1]:
                last += 1
                cluster_k[last] = cluster_h[last] = 0.0
            cluster_of[j] = last
            cluster_k[last] += k[case, j]
            cluster_h[last] += h[case, j]
        least_above[last] = 0.0
        for c in range(last, 0, -1):
            least_above[c - 1] = least_above[c] + math.sqrt(cluster_k[c] * cluster_h[c])

        ordering[0], holding[0] = cluster_k[0], cluster_h[0]
        best, c, just_arrived = math.inf, 0, True
        while c >= 0:
            if c == last:  # every ratio is fixed, and the bound has shown this policy to be the best so far
                best = math.sqrt(ordering[c] * holding[c]) * (1 - 1e-14)
                scale = math.sqrt(2 * rate[case] * ordering[c] / holding[c])
                for j in range(stages):
                    quantities[case, j] = scale * multiple[cluster_of[j]]
                c, just_arrived = c - 1, False
                continue
            if just_arrived:
                ideal = math.sqrt(cluster_k[c + 1] * holding[c] / (cluster_h[c + 1] * ordering[c])) / multiple[c]
                next_down[c] = np.floor(ideal)
                next_up[c] = next_down[c] + 1
            k_next, h_next = cluster_k[c + 1] / multiple[c], cluster_h[c + 1] * multiple[c]
            if next_down[c] >= 1 and k_next * holding[c] < h_next * ordering[c] * next_down[c] * next_up[c]:
                ratio = next_down[c]
                next_down[c] -= 1
            else:
                ratio = next_up[c]
                next_up[c] += 1
            multiple[c + 1] = multiple[c] * ratio
            ordering[c + 1] = ordering[c] + k_next / ratio
            holding[c + 1] = holding[c] + h_next * ratio
            just_arrived = math.sqrt(ordering[c + 1] * holding[c + 1]) + least_above[c + 1] < best
            c += 1 if just_arrived else -1
    return quantities
