"""Lower bounds on the cost of nested (r, nq) policies."""

import numpy as np

from ..model.system import System, require_system
from . import kernels
from .clustering import chain_ratios
from .recursion import Recursion


def lower_bound(system: System, *, reallocate: bool = False) -> float:
    """The induced-penalty bound of Chen and Zheng (1994), which the paper uses for Group 4.

    With `reallocate`, each cluster's fixed costs are first shared in proportion to its holding costs,
    weighted for backorders. That bound is usually far tighter; the larger of the two is a bound too.
    """
    return induced_penalty(Recursion(require_system(system).chain), reallocate) - system.cost_offset


def induced_penalty(recursion: Recursion, reallocate: bool) -> float:
    """`lower_bound` for a prepared chain."""
    problem = recursion.problem
    ordering = reallocated(problem, 0) if reallocate else problem.ordering
    return kernels.bound(problem, ordering, 1.0, 0, 1, -1, np.full(1, problem.shortage))[0]


def reallocated(problem: kernels.Problem, stage: int) -> np.ndarray:
    """Ordering costs, shared out within the clusters formed by `stage` and those above it.

    Cost only ever moves upstream, where quantities are no smaller, so no nested policy becomes dearer.
    """
    ordering, weights = problem.ordering.copy(), problem.weights[stage:]
    # Ties stay apart: merging a near-tie could move a sliver of cost downstream.
    ordering[stage:] = weights * chain_ratios(ordering[None, stage:], weights[None], False)[0]
    return ordering
