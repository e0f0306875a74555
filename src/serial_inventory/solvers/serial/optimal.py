"""The optimal nested (r, nq) policy, by branch and bound with no cap on the quantities."""

import math
from typing import Literal, NamedTuple

import numpy as np

from .bound import reallocated
from .heuristics import heuristic1
from .prepared import PreparedChain
from .refined import refined
from .search import Boxes, advance

GAP = 1e-11  # a proof holds to this relative gap, which is above the arithmetic's noise
AUTO_WORK = 5 * 10**9  # array entries that the "auto" budget allows: up to about a minute

Budget = int | Literal["auto"] | None


class Proof(NamedTuple):
    """The best ratios found, and what is known about the rest."""

    ratios: list[int]
    lower_bound: float
    proved: bool
    nodes: int


def optimal(prepared: PreparedChain, max_nodes: Budget = None) -> Proof:
    """Search until the best policy is proved optimal, or `max_nodes` boxes of policies have been bounded."""
    chain, stages = prepared.arrays, prepared.chain.stages
    shared = np.array([reallocated(chain, stage) for stage in range(stages)])
    start = heuristic1(prepared)
    best, cost = np.array(start), prepared.cost(start)
    node_work = len(chain.chances) + stages * (math.prod(start) + 100)
    if max_nodes == "auto":
        max_nodes = AUTO_WORK // node_work
    nodes_per_run = max(10, 10**6 // node_work)  # short runs of the kernel let Python hear Ctrl-C

    boxes, size = _all_policies(stages), 1
    nodes, polished = 0, False
    while size and nodes != max_nodes:
        budget = nodes_per_run if max_nodes is None else min(nodes_per_run, max_nodes - nodes)
        size, cost, examined = advance(chain, shared, boxes, size, best, cost, GAP, budget)
        nodes += examined
        if size > len(boxes.depths) - 8:
            boxes = Boxes(*(np.concatenate([rows, rows]) for rows in boxes))
        if size and not polished:  # a search that is not over at once repays a better start
            polished, start = True, refined(prepared)
            if prepared.cost(start) < cost * (1 - GAP):
                cost, best[:] = prepared.cost(start), start
    floor = float(boxes.floors[:size].min(initial=cost))
    return Proof(best.tolist(), floor, floor >= cost * (1 - GAP), nodes)


def _all_policies(stages: int, room: int = 64) -> Boxes:
    """A stack whose first box confines no ratio."""
    lows, highs = np.ones((2, room, stages), np.int64)
    return Boxes(lows, highs, np.zeros(room, np.int64), np.full(room, -math.inf))
