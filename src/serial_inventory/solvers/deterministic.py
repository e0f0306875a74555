"""Order quantities under constant demand (§2), for one case or millions at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..jit import kernel
from ..model.checks import LARGEST, SMALLEST, InputError, unknown
from ..model.names import DETERMINISTIC_METHODS
from ..model.tree import depths, receivers_from
from .clustering import chain_ratios, tree_ratios

_EXPONENT_BITS = 0x7FF << 52


@dataclass(frozen=True)
class LotSizes:
    """Quantities per stage and costs per case, as arrays with the shape of the batch."""

    order_quantities: np.ndarray
    cost: np.ndarray
    lower_bound: np.ndarray  # the optimum when quantities need only not decrease upstream
    relaxed_quantities: np.ndarray  # the quantities that reach it

    @property
    def clusters(self) -> np.ndarray:
        """The optimal partition: each stage's cluster, numbered from 1 in order of quantity."""
        order = np.argsort(self.relaxed_quantities, axis=-1)
        steps = np.diff(np.take_along_axis(self.relaxed_quantities, order, -1), prepend=0) > 0
        return np.take_along_axis(np.cumsum(steps, axis=-1), np.argsort(order, axis=-1), -1)


def lot_sizes(
    *,
    demand_rate: ArrayLike,
    echelon_holding_costs: ArrayLike,
    fixed_costs: ArrayLike,
    method: str = "optimal",
    feeds: Sequence[int | None] | None = None,
) -> LotSizes:
    """Solve problem (DP): minimise Σ k_j λ / q_j + h_j q_j / 2 over integer-ratio quantities.

    The costs' last axis runs over stages, and all other axes broadcast with `demand_rate`.
    method: `optimal` (chains only); `heuristic`, the paper's; `power-of-two`, with a base quantity of 1;
        `best-base`, Roundy's 98% policy; or `relaxed`, which ignores the integer ratios.
    feeds: for an assembly, the number of the item that each one goes into, and None for the end item.

    >>> lot_sizes(demand_rate=50, echelon_holding_costs=[1, 1], fixed_costs=[1, 9]).order_quantities
    array([10., 30.])
    """
    if method not in DETERMINISTIC_METHODS:
        raise InputError(unknown("method", method, DETERMINISTIC_METHODS))
    rate = _numbers(demand_rate, "demand_rate")
    h, k = _numbers(echelon_holding_costs, "echelon_holding_costs"), _numbers(fixed_costs, "fixed_costs")
    try:
        shape = np.broadcast_shapes((*rate.shape, 1), h.shape, k.shape)
    except ValueError:
        shape = ()
    if not (shape and shape[-1] and h.shape[-1:] == k.shape[-1:] == shape[-1:]):
        raise InputError(f"unequal lengths: shapes {rate.shape}, {h.shape} and {k.shape} do not fit together")
    stages = shape[-1]
    h, k = (np.broadcast_to(x, shape).reshape(-1, stages).copy() for x in (h, k))
    rate = np.broadcast_to(rate, shape[:-1]).flatten()
    batch = Batch(rate, h, k, None if feeds is None else receivers_from(feeds, stages))
    quantities = batch.quantities(method)
    return LotSizes(
        quantities.reshape(shape),
        batch.cost(quantities).reshape(shape[:-1])[()],
        batch.cost(batch.relaxed).reshape(shape[:-1])[()],
        batch.relaxed.reshape(shape),
    )


def _numbers(values: ArrayLike, what: str) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers") from None
    valid = (array == 0) | ((array >= SMALLEST) & (array <= LARGEST))
    if not valid.all():
        raise InputError(f"{what} must be finite and not negative, but holds {array[~valid].flat[0]}")
    return array


class Batch:
    """Cases of one shape, one per row, clustered once for all methods."""

    def __init__(self, rate: np.ndarray, h: np.ndarray, k: np.ndarray, receivers: Sequence[int] | None = None) -> None:
        line = list(range(-1, h.shape[1] - 1))
        feeds = line if receivers is None else list(receivers)
        self.rate, self.h, self.k, self.is_chain = rate, h, k, feeds == line
        self.receivers, self.order = np.array(feeds), np.argsort(depths(feeds))
        if not rate.all():
            raise InputError("the demand rate must be positive")
        for item in sorted(set(range(len(feeds))) - set(feeds)):
            if not h[:, item].all():
                raise InputError("a stage that buys from outside needs a positive holding cost", item + 1)
        ratios = chain_ratios(k, h, True) if self.is_chain else tree_ratios(k, h, self.receivers)
        if not ratios[:, self.order[0]].all():
            raise InputError("with no fixed cost, the best quantity would be 0", int(self.order[0]) + 1)
        self.relaxed = _economic_quantities(rate, ratios)

    def quantities(self, method: str) -> np.ndarray:
        """The quantities of one of `DETERMINISTIC_METHODS`."""
        if method == "relaxed":
            return self.relaxed
        if method == "power-of-two":
            return _nearest_power_of_two(self.relaxed)
        if method == "heuristic":
            return _nearest_multiples(self.relaxed, self.receivers, self.order)
        if method == "best-base":
            return _best_base(self.rate, self.h, self.k, self.relaxed)
        if not self.is_chain:
            raise InputError("the exact optimum is for chains; for an assembly use method='best-base'")
        return _best_ratios(self.rate, self.h, self.k, self.relaxed)

    def cost(self, quantities: np.ndarray) -> np.ndarray:
        """Σ C^d_j(q_j) for each case."""
        return _costs(self.rate, self.h, self.k, quantities)


def _nearest_power_of_two(quantities: np.ndarray) -> np.ndarray:
    """The 2^x within a factor √2 of each quantity: scale up by √2, and clear the mantissa."""
    bits = (quantities * math.sqrt(2)).view(np.int64)
    bits &= _EXPONENT_BITS
    return bits.view(np.float64)


@kernel
def _economic_quantities(rate: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """Equation (1), in place."""
    for case in range(len(rate)):
        for j in range(ratios.shape[1]):
            ratios[case, j] = math.sqrt(2 * rate[case] * ratios[case, j])
    return ratios


@kernel
def _costs(rate: np.ndarray, h: np.ndarray, k: np.ndarray, q: np.ndarray) -> np.ndarray:
    costs = np.zeros(len(rate))
    for case in range(len(rate)):
        for j in range(q.shape[1]):
            costs[case] += k[case, j] * rate[case] / q[case, j] + h[case, j] * q[case, j] / 2
    return costs


@kernel
def _nearest_multiples(relaxed: np.ndarray, receivers: np.ndarray, order: np.ndarray) -> np.ndarray:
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
def _best_base(rate: np.ndarray, h: np.ndarray, k: np.ndarray, relaxed: np.ndarray) -> np.ndarray:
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


@kernel
def _best_ratios(rate: np.ndarray, h: np.ndarray, k: np.ndarray, relaxed: np.ndarray) -> np.ndarray:
    """The integer-ratio optimum of each chain, by depth-first search over the ratios between clusters.

    Costs are in units of √(2λ). Clusters with fixed multiples m cost at least √(Σk/m Σhm), and the rest at
    least Σ√(kh). That bound is unimodal in the last ratio, so the search runs outwards from its minimum.
    """
    cases, stages = relaxed.shape
    q, cluster = np.empty((cases, stages)), np.empty(stages, np.int64)
    ks, hs, rest = np.empty(stages), np.empty(stages), np.empty(stages)
    ordering, holding, m = np.empty(stages), np.empty(stages), np.ones(stages)
    down, up = np.empty(stages), np.empty(stages)  # the next ratios to try on each side
    for case in range(cases):
        last = -1
        for j in range(stages):
            if j == 0 or relaxed[case, j] != relaxed[case, j - 1]:
                last += 1
                ks[last] = hs[last] = 0.0
            cluster[j] = last
            ks[last] += k[case, j]
            hs[last] += h[case, j]
        rest[last] = 0.0
        for c in range(last, 0, -1):
            rest[c - 1] = rest[c] + math.sqrt(ks[c] * hs[c])
        ordering[0], holding[0], best, c, arrived = ks[0], hs[0], math.inf, 0, True
        while c >= 0:
            if c == last:
                best = math.sqrt(ordering[c] * holding[c]) * (1 - 1e-14)
                scale = math.sqrt(2 * rate[case] * ordering[c] / holding[c])
                for j in range(stages):
                    q[case, j] = scale * m[cluster[j]]
                c, arrived = c - 1, False
                continue
            if arrived:
                down[c] = np.floor(math.sqrt(ks[c + 1] * holding[c] / (hs[c + 1] * ordering[c])) / m[c])
                up[c] = down[c] + 1
            a, b = ks[c + 1] / m[c], hs[c + 1] * m[c]
            n = up[c]
            if down[c] >= 1 and a * holding[c] < b * ordering[c] * down[c] * up[c]:
                n = down[c]
                down[c] -= 1
            else:
                up[c] += 1
            m[c + 1], ordering[c + 1], holding[c + 1] = m[c] * n, ordering[c] + a / n, holding[c] + b * n
            arrived = math.sqrt(ordering[c + 1] * holding[c + 1]) + rest[c + 1] < best
            c += 1 if arrived else -1
    return q
