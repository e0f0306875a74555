"""A chain counted in coarse steps, whose costs bound the true ones from below or from above.

Large volumes mean arrays of 10⁴ to 10⁶ points, yet a few hundred give four or five digits: the error is of second
order in the step. See "Coarse lattices" in docs/algorithms.md.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...jit import inner, kernel
from .hull import kinks_of_hull
from .lead_time_demand import TRUNCATION
from .prepared import PreparedChain
from .recursion import ChainArrays, recursion

FINEST = 2.0  # a lattice with a smaller step saves too little, and the chain itself is used
_CALL_EFFORT = 25_000  # of the Python around each lattice


class Lattices:
    """Makes lattices for one chain.

    The scale stage is the first whose quantity can be large: the stages below it have no fixed cost, and order one
    unit at a time. Its quantity is the scale. The ratios above it form the pattern, and a lattice's step divides
    the scale.
    """

    def __init__(self, prepared: PreparedChain, typical_ratios: Sequence[int]) -> None:
        self.prepared, self.fine = prepared, prepared.arrays
        self.scale_stage = scale_stage(prepared)
        self._losses = loss_tables(self.fine.chances, self.fine.offsets)
        chain = prepared.chain
        self._deviations = np.sqrt(chain.demand.variance_per_time * np.array(chain.lead_times)) / prepared.unit
        self._costs, self._points = np.empty(chain.stages), np.empty(chain.stages, np.int64)

        # Measure how the error grows with the step. That only guides the choice of steps: no bound rests on it.
        scale, *pattern = self.from_scale_stage(typical_ratios)
        spread = math.hypot(scale, *self._deviations[: self.scale_stage + 1], *self._deviations / 4)
        points = min(scale // 2 or 1, math.ceil(8 * scale / spread))
        lower, self.typical_cost = (self.cost(scale, pattern, points, above) for above in (False, True))
        width = self.typical_cost - lower - self._window_slack(scale, points)
        self._error_per_square_step = max(width, 1e-12 * self.typical_cost) / 3 * (points / scale) ** 2

    def ratios(self, scale: int, pattern: Sequence[int]) -> list[int]:
        """All the ratios of a policy."""
        return [1] * self.scale_stage + [scale, *pattern]

    def from_scale_stage(self, ratios: Sequence[int]) -> tuple[int, ...]:
        """A policy's scale, and then its pattern."""
        return math.prod(ratios[: self.scale_stage + 1]), *ratios[self.scale_stage + 1 :]

    def points_for(self, scale: int, error: float) -> int:
        """Into how many steps to cut the scale, for a lower bound to fall short by at most about `error`."""
        points = math.ceil(scale * math.sqrt(self._error_per_square_step / error))
        return scale if scale < FINEST * points or error < self._window_slack(scale, points) else points

    def error_at(self, scale: int, points: int) -> float:
        """By about how much the lower bound falls short."""
        if points == scale:
            return 0.0
        return self._error_per_square_step * (scale / points) ** 2 + self._window_slack(scale, points)

    def _window_slack(self, scale: int, points: int) -> float:
        """The most by which a window whose points fall between whole units can cost more than the true one."""
        return self.fine.shortage / (8 * scale) if points > 1 else 0.0

    def coarse(self, scale: int, points: int, above: bool = False) -> tuple[ChainArrays, float]:
        """The chain in steps of `scale` / `points`, and a constant to add to its costs."""
        if points == scale:
            return self.fine, 0.0
        self.fine.effort[0] += _CALL_EFFORT
        step = scale / points
        offsets, chances, origins = _coarse_demands(
            self.fine, self._losses, self._deviations, step, self.scale_stage if above else -1
        )
        fine = self.fine
        arrays = fine._replace(
            holding=fine.holding * step,
            weights=fine.weights * step,
            ordering=fine.ordering / step,
            shortage=fine.shortage * step,
            means=(fine.means - origins) / step,
            least=np.zeros_like(fine.least),
            offsets=offsets,
            chances=chances,
            tail=step * (max(fine.tail, TRUNCATION * fine.shortage) if fine.allow_fft else fine.tail),
        )
        # Each demand is now counted from its origin. That much of it is always in transit, at the rates upstream.
        in_transit = float((origins.cumsum()[:-1] * fine.holding[1:]).sum())
        return arrays, in_transit if above else in_transit - self._window_slack(scale, points)

    def cost(self, scale: int, pattern: Sequence[int], points: int, above: bool = False) -> float:
        """A bound on the cost of one policy. It is exact if there are as many points as units."""
        if points == scale:
            return self.prepared.cost(self.ratios(scale, pattern))
        arrays, constant = self.coarse(scale, points, above)
        return constant + recursion(arrays, np.array(self.ratios(points, pattern)), self._costs, self._points)

    def base_stock_bound(self, step: float) -> float:
        """A bound on the inventory cost of any policy: that of ordering one unit at a time."""
        arrays, constant = self.coarse(max(1, int(step)), 1)
        free = arrays._replace(ordering=np.zeros_like(arrays.ordering))
        return constant + recursion(free, np.ones_like(self._points), self._costs, self._points)


def scale_stage(prepared: PreparedChain) -> int:
    """The first stage with a fixed cost, a lot rule or no holding cost, or else the last."""
    chain, last = prepared.arrays, prepared.rules.binding[0] if prepared.rules else prepared.chain.stages - 1
    return next((j for j in range(last) if chain.ordering[j] > 0 or chain.holding[j] == 0), last)


@kernel
def loss_tables(chances: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """E(D_j − x)⁺ at each x of D_j's support, laid out like the probabilities."""
    losses = np.empty(len(chances))
    for j in range(len(offsets) - 1):
        loss = chance_above = 0.0
        for i in range(offsets[j + 1] - 1, offsets[j] - 1, -1):
            loss += chance_above
            losses[i] = loss
            chance_above += chances[i]
    return losses


@kernel
def _coarse_demands(
    chain: ChainArrays, losses: np.ndarray, deviations: np.ndarray, step: float, widened: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each D_j on the points origin + i × step: its offsets, probabilities and origins.

    For an upper bound, `widened` is the scale stage, whose demand also takes the noise that its window loses to
    the lattice. For a lower bound it is −1.
    """
    stages = len(chain.holding)
    offsets, origins = np.zeros(stages + 1, np.int64), np.empty(stages)
    chances = np.zeros(int(len(losses) / step) + 4 * stages)
    for j in range(stages):
        loss, at = losses[chain.offsets[j] : chain.offsets[j + 1]], offsets[j]
        if widened < 0 and deviations[j] < step:  # by Jensen's inequality, the mean may stand for it
            origins[j], chances[at], offsets[j + 1] = chain.means[j], 1.0, at + 1
            continue
        kinks = kinks_of_hull(_lattice_losses(loss, step, widened >= 0), 1.0)
        first, last = 0, len(kinks) - 1
        while kinks[first] == 0:
            first += 1
        while kinks[last] == 0:
            last -= 1
        origins[j], offsets[j + 1] = chain.least[j] + first * step, at + last - first + 1
        for i in range(first, last + 1):
            chances[at + i - first] = kinks[i]
        if j == widened:  # add ± half a step
            origins[j], offsets[j + 1] = origins[j] - step / 2, offsets[j + 1] + 1
            for i in range(offsets[j + 1] - 1, at - 1, -1):
                chances[i] = (chances[i] + (chances[i - 1] if i > at else 0.0)) / 2
    chain.effort[0] += 25.0 * offsets[stages]
    return offsets, chances[: offsets[stages]], origins


@inner
def _lattice_losses(loss: np.ndarray, step: float, above: bool) -> np.ndarray:
    """Values, in steps, whose straight-line joins lie above the loss function, or below it. The last is 0.

    Chords lie above a convex function. Below it lie the tangents at the middles of the cells.
    """
    values = np.zeros(int((len(loss) - 1) / step) + 2)
    for i in range(len(values) - 1):
        x = i * step
        if above:
            values[i] = _tangent(loss, x, x) / step
        else:
            values[i] = min(_tangent(loss, max(x - step / 2, 0.0), x), _tangent(loss, x + step / 2, x)) / step
        if values[i] <= 0 and not above:
            values[max(i - 1, 0)] = values[i] = 0.0
            return values[: i + 1]
    if not above:
        values[-2] = 0.0
    return values


@inner
def _tangent(loss: np.ndarray, touching: float, x: float) -> float:
    """The value at x of the line that touches the loss function at another point."""
    i = int(touching)
    return loss[i] + (x - i) * (loss[i + 1] - loss[i]) if i + 1 < len(loss) else 0.0
