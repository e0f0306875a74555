"""The cost and service of a policy under either control, in a chain or a tree."""

from collections.abc import Sequence

import numpy as np

from ...model.notices import Concern, Notice
from ...model.policy import Performance
from ...model.problem.kinds import ChainProblem, ProblemPolicy, TreeProblem
from ...model.tree import NO_RECEIVER, downstream_first
from ..serial.evaluation import Stock, mean_of, performance_of, stock_in_chain
from ..solver import Answer
from .prepared import PreparedProblem
from .tree_levels import tree_deficit
from .tuning import NOTABLE_MISS


def evaluate_constrained(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> Performance[float]:
    """The exact measures of a nested policy. Its targets are not checked."""
    return performance_of(problem, policy.quantities, _stock_under(problem, policy))


def meeting_targets(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> Answer:
    """Shift the policy up until the exact evaluation, which has the last word, finds no target missed."""
    while True:
        performance = evaluate_constrained(problem, policy)
        if not problem.customers.missed_targets(performance.fill_rate, performance.no_stockout):
            return Answer(policy, performance.cost)
        r = list(policy.reorder_points)
        for item, receiver in enumerate(problem.receivers):
            if problem.control == "echelon" or receiver == NO_RECEIVER:
                r[item] += 1
        policy = ProblemPolicy(r, policy.quantities)


def lump_notices(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> tuple[Notice, ...]:
    """Warn if the policy meets its fill rate only because its law of demand takes no account of lumps."""
    demand = problem.customers.demand
    target = problem.customers.target_fill_rate
    if not target or demand.unseen_lumps <= 0:
        return ()
    levels, probabilities, _ = _stock_under(problem, policy)
    fill_rate = mean_of(np.clip(levels - demand.unseen_lumps, 0, 1), probabilities)
    if fill_rate >= target - NOTABLE_MISS:
        return ()
    text = (
        f"{demand.name} demand takes no account of lumps, with which the fill rate would be about {fill_rate:.1%}, so "
        "the target is not assured; to plan for them, set demand_distribution to compound-poisson"
    )
    return (Notice(Concern.UNFIT, text),)


def _stock_under(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> Stock:
    """The end item's levels and every item's mean stock, under either control."""
    if problem.control == "local":
        policy = _as_echelon_policy(policy, problem.receivers)
    return _stock_in_tree(problem, policy) if isinstance(problem, TreeProblem) else stock_in_chain(problem, policy)


def _as_echelon_policy(local: ProblemPolicy, receivers: Sequence[int]) -> ProblemPolicy:
    """The echelon reorder points that place the same orders as these local ones.

    A stage's own position moves in steps of its receiver's quantity q, so its local point R counts only down to a
    multiple of that. Then r = R + q + the receiver's echelon point.
    """
    r = list(local.reorder_points)
    q = local.quantities
    for item in downstream_first(receivers)[1:]:
        receiver = receivers[item]
        effective = r[item] - r[item] % q[receiver]
        r[item] = effective + q[receiver] + r[receiver]
    return ProblemPolicy(r, q)


def _stock_in_tree(tree: TreeProblem, policy: ProblemPolicy) -> Stock:
    """An item's stock is its echelon level, less all that has gone on: its receiver's level and what is on the way."""
    prepared = PreparedProblem(tree)
    prepared.require_evaluable(policy.quantities)
    q = np.array(policy.quantities)
    r = np.array(policy.reorder_points)
    mean_levels = np.empty(tree.stages)
    first, probabilities = tree_deficit(prepared.arrays.demands, prepared.arrays.subtrees, q, r, mean_levels)
    levels = -np.arange(first, first + len(probabilities))

    on_hand = []
    for item, receiver in enumerate(tree.receivers):
        if receiver == NO_RECEIVER:
            on_hand.append(mean_of(np.maximum(levels, 0), probabilities))
        else:
            gone_on = mean_levels[receiver] + tree.lead_time_demands[receiver].mean
            on_hand.append(max(0.0, float(mean_levels[item] - gone_on)))  # rounding may leave a hair less than 0
    return Stock(levels, probabilities, on_hand)
