"""The compiled recursion, the bound built on it, and the search built on both.

They share a file because they call each other. docs/algorithms.md has the arguments.

Every cost function here is convex and piecewise linear, and is stored by its kinks: `mass[i]` is the
change of slope at `start + i`. The penalty that a stage passes upstream is Σ mass(x) (x − y)⁺, so an
expectation over demand is a convolution of non-negative numbers, and nothing is lost to cancellation.
Kernels use plain loops, which compile several times faster than array expressions, and cast literals
to int64, so that a callee is compiled only once.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from ..jit import kernel

TIE = 1e-12  # costs this near each other, relatively, are equal
UNBOUNDED = 2**62
FFT_WIDTH = 100  # a direct convolution with anything narrower is faster


class Problem(NamedTuple):
    """A chain as arrays, counted in units of the order sizes' common factor."""

    holding: np.ndarray  # h_j
    weights: np.ndarray  # what h_j amounts to when backorders are allowed
    ordering: np.ndarray  # k_j λ μ
    shortage: float  # b + h'_1
    means: np.ndarray  # E[D_j]
    least: np.ndarray  # the first value in D_j's support
    offsets: np.ndarray  # D_j's probabilities are chances[offsets[j] : offsets[j + 1]]
    chances: np.ndarray
    tail: float  # mass that may be cut from either end of a function
    allow_fft: bool


def fft_convolve(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Convolve two non-negative arrays, with errors near 1e-16 of the largest term."""
    size = len(a) + len(b) - 1
    padded = min(n for f in (1, 3, 5) if (n := f << ((size - 1) // f).bit_length()) >= size)
    return np.maximum(np.fft.irfft(np.fft.rfft(a, padded) * np.fft.rfft(b, padded), padded)[:size], 0.0)


@kernel
def convolve(a: np.ndarray, b: np.ndarray, allow_fft: bool) -> np.ndarray:
    """Convolve directly, or by FFT where that is allowed and faster."""
    if len(a) < len(b):
        a, b = b, a
    if allow_fft and len(b) > FFT_WIDTH and len(a) * len(b) > 400_000:
        with numba.objmode(result="float64[::1]"):
            result = fft_convolve(a, b)
        return result
    out = np.zeros(len(a) + len(b) - 1)
    padded = np.zeros(len(a) + 6)
    for i in range(len(a)):
        padded[i + 3] = a[i]
    blocked = len(b) - len(b) % 4
    for j in range(0, blocked, 4):  # four terms a pass, since memory traffic sets the pace
        w0, w1, w2, w3, part = b[j], b[j + 1], b[j + 2], b[j + 3], out[j:]
        for i in range(len(a) + 3):
            part[i] += (w0 * padded[i + 3] + w1 * padded[i + 2]) + (w2 * padded[i + 1] + w3 * padded[i])
    for j in range(blocked, len(b)):
        weight, part = b[j], out[j:]
        for i in range(len(a)):
            part[i] += weight * a[i]
    return out


@kernel
def _expect(problem: Problem, j: int, start: int, mass: np.ndarray) -> tuple[int, np.ndarray]:
    """Take a penalty's expectation over D_j, and fold its negligible tails into its end points."""
    out = convolve(mass, problem.chances[problem.offsets[j] : problem.offsets[j + 1]], problem.allow_fft)
    low, high = 0, len(out) - 1
    while low < high and out[low] <= problem.tail:
        out[low + 1] += out[low]
        low += 1
    while low < high and out[high] <= problem.tail:
        out[high - 1] += out[high]
        high -= 1
    return start + problem.least[j] + low, out[low : high + 1]


@kernel
def fix_stage(
    start: int, mass: np.ndarray, h: float, mean: float, step: int, n: int
) -> tuple[float, int, int, np.ndarray]:
    """Equations (6)–(8) for q = n × step, given the expected penalty from the stage below.

    Returns the inventory cost I(r, q), the least optimal r, and the penalty for the stage above.
    """
    shift = (n - 1) * step
    out = np.zeros(len(mass) + shift)
    for i in range(len(mass)):
        out[shift + i] = mass[i] / n
    if n > 1:  # average n copies, `step` apart, as a difference of running sums
        for i in range(len(out) - step - 1, -1, -1):
            out[i] += out[i + step]
        for i in range(len(out) - n * step):
            out[i] -= out[i + n * step]
    # The slope left of r is h less the mass from r up: walk down until that turns negative.
    i, above, penalty = len(out) - 1, out[-1], 0.0
    while i > 0 and above <= h * (1 + TIE):
        penalty += above
        i -= 1
        above += out[i]
    out[i] = above - h
    r = start - shift + i
    return h * (r + (n * step + 1) / 2 - mean) + penalty, r, start - shift, out[: i + 1]


@kernel
def _at(values: np.ndarray, fall: float, rise: float, i: int) -> float:
    """Read a function that is linear beyond both ends of its table."""
    if i < 0:
        return values[0] - i * fall
    if i >= len(values):
        return values[-1] + (i - len(values) + 1) * rise
    return values[i]


@kernel
def relax_stage(
    start: int, mass: np.ndarray, h: float, mean: float, step: int, ordering: float
) -> tuple[float, int, int, np.ndarray]:
    """One stage of the induced-penalty bound, with q any multiple of `step`.

    Returns the stage's least cost c, the best multiple, and the penalty max(W − c, 0) left of W's
    minimum. The best window holds just the points where W < c, so Dinkelbach's iteration finds it.
    """
    if h == 0:
        return 0.0, 1, start, mass
    w = np.empty(len(mass))
    above, penalty, bottom = 0.0, 0.0, len(w) - 1
    for i in range(len(w) - 1, -1, -1):
        penalty += above
        w[i] = h * (start + i + (step + 1) / 2 - mean) + penalty
        above += mass[i]
        if above <= h and i > 0:
            bottom = i - 1
    fall = above - h

    n = max(1, int(math.sqrt(2 * ordering * (1 / h + 1 / fall)) / step))  # start from the EOQ
    first = bottom - int((n - 1) * step * h / above + 0.5)
    level = ordering / step
    for z in range(n):
        level += _at(w, fall, h, first + z * step)
    level /= n
    left, improved = bottom, True
    while improved:
        slack = TIE * abs(level)
        left = right = bottom
        while _at(w, fall, h, left - 1) < level - slack:
            left -= 1
        while _at(w, fall, h, right + 1) < level - slack:
            right += 1
        improved = False
        for first in range(left, min(left + step, right + 1)):
            total, count, i = ordering / step, 0, first
            while i <= right:
                total += _at(w, fall, h, i)
                count += 1
                i += step
            if total < count * (level - slack):
                level, n, improved = total / count, count, True
            elif total <= count * (level + slack):
                n = min(n, count)

    kept = max(left - 1, 0)
    out = np.empty(kept + 2)
    for i in range(kept):
        out[i] = mass[i]
    slope = -h
    for i in range(len(mass) - 1, kept - 1, -1):
        slope += mass[i]
    out[kept + 1] = _at(w, fall, h, left - 1) - level
    out[kept] = slope - out[kept + 1]
    return level, n, start + left - 1 - kept, out


@kernel
def recursion(problem: Problem, ratios: np.ndarray, costs: np.ndarray, points: np.ndarray) -> float:
    """Equations (5)–(11) for q_j = ratios[0] × … × ratios[j]. Fills in C_j and r_j, and returns Σ C_j."""
    start, mass, q, total = numba.int64(-1), np.full(1, problem.shortage), numba.int64(1), 0.0
    for j in range(len(ratios)):
        start, mass = _expect(problem, numba.int64(j), start, mass)
        cost, points[j], start, mass = fix_stage(start, mass, problem.holding[j], problem.means[j], q, ratios[j])
        q *= ratios[j]
        costs[j] = cost + problem.ordering[j] / q
        total += costs[j]
    return total


@kernel
def bound(
    problem: Problem, ordering: np.ndarray, scale: float, stage: int, step: int, start: int, mass: np.ndarray
) -> tuple[float, int]:
    """Bound the cost of `stage` and those above it, with ordering costs `scale × ordering`.

    Takes the penalty from below. Also returns the multiple of `step` that `stage` itself would choose.
    """
    total, choice = 0.0, 1
    for j in range(stage, len(ordering)):
        start, mass = _expect(problem, j, start, mass)
        cost, n, start, mass = relax_stage(start, mass, problem.holding[j], problem.means[j], step, scale * ordering[j])
        total += cost
        if j == stage:
            choice = n
    return total, choice


class Search(NamedTuple):
    """The state of a depth-first branch and bound, which `advance` changes in place.

    An open box confines the first `depth` ratios q_j / q_{j−1} to ranges, and leaves the rest free.
    """

    lows: np.ndarray  # one row per open box
    highs: np.ndarray
    depths: np.ndarray
    floors: np.ndarray  # a lower bound on the cost of every policy in the box
    best: np.ndarray  # the best ratios so far


@kernel
def _push(search: Search, size: int, low: np.ndarray, high: np.ndarray, depth: int, floor: float) -> int:
    if depth > 0 and low[depth - 1] > high[depth - 1]:
        return size
    for j in range(depth):
        search.lows[size, j], search.highs[size, j] = low[j], high[j]
    search.depths[size], search.floors[size] = depth, floor
    return size + 1


@kernel
def _loosest(problem: Problem, shared: np.ndarray, low: np.ndarray, high: np.ndarray, depth: int) -> tuple[int, float]:
    """Guess which range costs the bound the most, and how much they all cost. This only guides branching."""
    q = 1.0
    for j in range(depth):
        q *= low[j]
    above = 0.0
    for j in range(depth, len(shared)):
        above += min(shared[j] / q, math.sqrt(shared[j] * problem.weights[j] / 2))
    loosest, most, total = -1, 0.0, 0.0
    for j in range(depth - 1, -1, -1):
        above += problem.ordering[j] / q
        q /= low[j]
        loss = above * (1 - low[j] / high[j])
        total += loss
        if low[j] < high[j] and loss >= most:
            loosest, most = j, loss
    return loosest, total


@kernel
def advance(
    problem: Problem, shared: np.ndarray, search: Search, size: int, cost: float, gap: float, budget: int
) -> tuple[int, float, int]:
    """Examine up to `budget` of the `size` open boxes, stopping early if the stack is nearly full.

    `shared[j]` holds the ordering costs reallocated among stage j and those above. A box closes when its
    bound is within the relative `gap` of `cost`. Returns the new size and cost, and the boxes examined.
    """
    stages = len(problem.holding)
    low, high = np.empty(stages, np.int64), np.empty(stages, np.int64)
    # The recursion's state after each stage for the ratios last used, which most boxes share.
    known, ratios = 0, np.empty(stages, np.int64)
    starts, inventory = np.full(stages, -1), np.zeros(stages)
    masses = [np.full(1, problem.shortage)] * stages
    nodes = 0
    while 0 < size < len(search.depths) - 4 and nodes < budget:
        size -= 1
        depth, floor = search.depths[size], search.floors[size]
        if floor >= cost * (1 - gap):
            continue
        nodes += 1
        q, scale, value = numba.int64(1), 1.0, 0.0
        for j in range(depth):
            low[j], high[j] = search.lows[size, j], search.highs[size, j]
            if j >= known or ratios[j] != low[j]:
                start, mass = _expect(problem, numba.int64(j), starts[j], masses[j])
                inventory[j], _, starts[j + 1], masses[j + 1] = fix_stage(
                    start, mass, problem.holding[j], problem.means[j], q, low[j]
                )
                known, ratios[j] = j + 1, low[j]
            q *= low[j]
            scale *= 0.0 if high[j] == UNBOUNDED else low[j] / high[j]
            value += inventory[j] + scale * problem.ordering[j] / q
        rest, n = bound(problem, shared[depth], scale, depth, q, starts[depth], masses[depth])
        value += rest
        floor = max(floor, value)
        if floor >= cost * (1 - gap):
            continue

        j, loss = _loosest(problem, shared[depth], low, high, depth)
        if j < 0 and depth == stages - 1:  # one policy, and the last stage's bound is its exact cost
            cost, low[depth] = value, n
            for j in range(stages):
                search.best[j] = low[j]
        elif j >= 0 and (depth == stages - 1 or loss > cost - value):  # split a range
            first = low[j]
            middle = 2 * first - 2 if high[j] == UNBOUNDED else (first + high[j]) // 2
            low[j] = middle + 1
            size = _push(search, size, low, high, depth, floor)
            low[j], high[j] = first, middle
            size = _push(search, size, low, high, depth, floor)
        elif depth > 0 and problem.holding[depth - 1] == 0:  # that stage loses nothing by ordering as much
            low[depth] = high[depth] = 1
            size = _push(search, size, low, high, depth + 1, floor)
        else:  # confine the next ratio, trying the bound's own choice first
            for first, last in ((n + 1, UNBOUNDED), (1, n - 1), (n, n)):
                low[depth], high[depth] = first, last
                size = _push(search, size, low, high, depth + 1, floor)
    return size, cost, nodes
