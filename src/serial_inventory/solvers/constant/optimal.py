"""The best integer-ratio quantities of a chain, by depth-first search over the ratios between its clusters.

An optimum gives all the stages of a cluster one quantity, so k and h here are a cluster's summed fixed and holding
costs. Let each cluster order a multiple m of the first one's quantity. The best first quantity is then
√(2λ Σk/m / Σhm), and it costs √(2λ Σk/m Σhm). The search leaves the factor √(2λ) out of all costs.

Once the ratios up to some cluster are fixed, those clusters cost at least √(Σk/m Σhm). The clusters above cost at least
Σ√(kh), which is each at its own EOQ. The sum of the two is a lower bound that is unimodal in the newest ratio. So the
search tries that ratio outwards from the bound's minimum, and goes back once the bound reaches the incumbent's cost.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import inner, kernel
from .tuning import LEAST_IMPROVEMENT


class _Clusters(NamedTuple):
    """The clusters of one chain, counted from 0 downstream. The arrays have room for one cluster per stage."""

    of_stage: np.ndarray  # the cluster that each stage is in
    k: np.ndarray  # each cluster's fixed cost
    h: np.ndarray  # each cluster's echelon holding cost
    bound_above: np.ndarray  # Σ√(kh) over the clusters above each one


class _Path(NamedTuple):
    """Where the search stands. Each array has an entry for each cluster, which counts once its multiple is fixed."""

    multiple: np.ndarray  # m
    ordering: np.ndarray  # Σk/m, up to and including this cluster
    holding: np.ndarray  # Σhm, likewise
    next_down: np.ndarray  # the largest untried ratio to the next cluster that is at most the ideal one
    next_up: np.ndarray  # the smallest untried ratio that is above the ideal one


@kernel
def best_ratios(rate: np.ndarray, h: np.ndarray, k: np.ndarray, relaxed: np.ndarray) -> np.ndarray:
    """Return the optimal order quantities of a batch of chains, in the shape of `relaxed`.

    Args:
        rate: the demand rate λ of each chain.
        h: the echelon holding costs h_j, with a row for each chain and a column for each stage.
        k: the fixed costs k_j, in the same shape.
        relaxed: the relaxed quantities Q_j, in the same shape. Neighbours with equal ones form a cluster.
    """
    cases, stages = relaxed.shape
    quantities = np.empty((cases, stages))

    # All cases use the same working arrays, so that the loop allocates nothing.
    clusters = _Clusters(
        of_stage=np.empty(stages, np.int64),
        k=np.empty(stages),
        h=np.empty(stages),
        bound_above=np.empty(stages),
    )
    path = _Path(
        multiple=np.empty(stages),
        ordering=np.empty(stages),
        holding=np.empty(stages),
        next_down=np.empty(stages),
        next_up=np.empty(stages),
    )
    for case in range(cases):
        last = _fill_clusters(clusters, h, k, relaxed, case)

        # This loop is not a function of its own, since handing over the arrays for each case slows short chains.
        path.multiple[0] = 1.0
        path.ordering[0] = clusters.k[0]
        path.holding[0] = clusters.h[0]
        cost_to_beat = math.inf
        c = 0  # the highest cluster whose multiple is fixed
        is_first_visit = True
        while c >= 0:
            if c == last:
                # Every ratio is fixed, so the bound that led here was this policy's cost: it is the new incumbent.
                cost_to_beat = math.sqrt(path.ordering[c] * path.holding[c]) * (1 - LEAST_IMPROVEMENT)
                first_quantity = math.sqrt(2 * rate[case] * path.ordering[c] / path.holding[c])
                for stage in range(stages):
                    quantities[case, stage] = first_quantity * path.multiple[clusters.of_stage[stage]]
                is_promising = False
            else:
                if is_first_visit:
                    _start_at_ideal_ratio(clusters, path, c)
                lower_bound = _fix_next_ratio(clusters, path, c)
                is_promising = lower_bound < cost_to_beat

            if is_promising:
                c += 1
                is_first_visit = True
            else:
                c -= 1
                is_first_visit = False
    return quantities


@inner
def _fill_clusters(clusters: _Clusters, h: np.ndarray, k: np.ndarray, relaxed: np.ndarray, case: int) -> int:
    """Fill `clusters` from the row `case` of the arguments of `best_ratios`, and return the last cluster's index."""
    last = -1
    for stage in range(relaxed.shape[1]):
        if stage == 0 or relaxed[case, stage] != relaxed[case, stage - 1]:
            last += 1
            clusters.k[last] = 0.0
            clusters.h[last] = 0.0
        clusters.of_stage[stage] = last
        clusters.k[last] += k[case, stage]
        clusters.h[last] += h[case, stage]

    clusters.bound_above[last] = 0.0
    for c in range(last, 0, -1):
        clusters.bound_above[c - 1] = clusters.bound_above[c] + math.sqrt(clusters.k[c] * clusters.h[c])
    return last


@inner
def _start_at_ideal_ratio(clusters: _Clusters, path: _Path, c: int) -> None:
    """Begin the ratios from cluster `c` to the next at the whole numbers around the one that minimises the bound."""
    ideal_multiple = math.sqrt(clusters.k[c + 1] * path.holding[c] / (clusters.h[c + 1] * path.ordering[c]))
    path.next_down[c] = np.floor(ideal_multiple / path.multiple[c])
    path.next_up[c] = path.next_down[c] + 1


@inner
def _fix_next_ratio(clusters: _Clusters, path: _Path, c: int) -> float:
    """Extend the path from cluster `c` by the untried ratio with the least lower bound, and return that bound."""
    # At the ratio n, the next cluster adds k / n to Σk/m, and h n to Σhm.
    k = clusters.k[c + 1] / path.multiple[c]
    h = clusters.h[c + 1] * path.multiple[c]

    # The part of Σk/m × Σhm that depends on n is k Σhm / n + h n Σk/m. This compares it at the two ratios.
    down = path.next_down[c]
    up = path.next_up[c]
    if down >= 1 and k * path.holding[c] < h * path.ordering[c] * down * up:
        ratio = down
        path.next_down[c] = down - 1
    else:
        ratio = up
        path.next_up[c] = up + 1

    path.multiple[c + 1] = path.multiple[c] * ratio
    path.ordering[c + 1] = path.ordering[c] + k / ratio
    path.holding[c + 1] = path.holding[c] + h * ratio
    return math.sqrt(path.ordering[c + 1] * path.holding[c + 1]) + clusters.bound_above[c + 1]
