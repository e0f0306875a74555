"""The optimal nested (r, nq) policy, by branch and bound with no cap on the quantities."""

import math
from typing import Literal, NamedTuple

import numpy as np

from . import kernels
from .bounds import reallocated
from .heuristics import heuristic1
from .recursion import Recursion
from .refined import refined

GAP = 1e-11  # a proof holds to this relative gap, which is above the arithmetic's noise
AUTO_WORK = 5 * 10**9  # array entries that the "auto" budget allows: up to about a minute

Budget = int | Literal["auto"] | None


class Proof(NamedTuple):
    """The best ratios found, and what is known about the rest."""

    ratios: list[int]
    lower_bound: float
    proved: bool
    nodes: int


def optimal(recursion: Recursion, max_nodes: Budget = None) -> Proof:
    """Search until the best policy is proved optimal, or `max_nodes` boxes of policies have been bounded."""
    problem, stages = recursion.problem, recursion.chain.stages
    shared = np.array([reallocated(problem, stage) for stage in range(stages)])
    ratios = heuristic1(recursion)
    cost = recursion.cost(ratios)
    lows, highs = np.ones((2, 64, stages), np.int64)
    search = kernels.Search(lows, highs, np.zeros(64, np.int64), np.full(64, -math.inf), np.array(ratios))
    node_work = len(problem.chances) + stages * (math.prod(ratios) + 100)
    if max_nodes == "auto":
        max_nodes = AUTO_WORK // node_work
    run = max(10, 10**6 // node_work)  # short runs of the kernel let Python hear Ctrl-C
    size, nodes, polished = 1, 0, False
    while size and nodes != max_nodes:
        budget = run if max_nodes is None else min(run, max_nodes - nodes)
        size, cost, examined = kernels.advance(problem, shared, search, size, cost, GAP, budget)
        nodes += examined
        if size > len(search.depths) - 8:
            search = kernels.Search(*(np.concatenate([a, a]) for a in search[:4]), search.best)  # type: ignore[call-arg]
        if size and not polished:  # a search that is not over at once repays a better start
            polished, ratios = True, refined(recursion)
            if recursion.cost(ratios) < cost * (1 - GAP):
                cost, search.best[:] = recursion.cost(ratios), ratios
    floor = float(search.floors[:size].min(initial=cost))
    return Proof(search.best.tolist(), floor, floor >= cost * (1 - GAP), nodes)
