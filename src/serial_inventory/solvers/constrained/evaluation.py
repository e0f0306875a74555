"""The cost and service of a policy under either control, in a chain or a tree."""

import math
from dataclasses import replace

import numpy as np

from ...model.notices import Concern, Notice
from ...model.policy import Performance
from ...model.problem.kinds import ChainProblem, ProblemPolicy, TreeProblem
from ...model.tree import NO_RECEIVER, downstream_first
from ..serial.evaluation import Stock, mean_of, performance_of, stock_in_chain
from ..solver import Answer, approximations_of
from .points import ProblemArrays, end_deficit
from .prepared import PreparedProblem
from .scenarios import parts_of
from .tuning import NOTABLE_MISS, SAMPLE_PARTS


def evaluate_constrained(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> Performance[float]:
    """The measures of a nested policy, which are exact unless components are late. Its targets are not checked."""
    performance = performance_of(problem, policy.quantities, _stock_under(problem, policy))
    return _with_accuracy(problem, policy, performance)


def meeting_targets(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> Answer:
    """Shift the policy up until the evaluation, which has the last word, finds no target missed."""
    while True:
        performance = performance_of(problem, policy.quantities, _stock_under(problem, policy))
        if not problem.customers.missed_targets(performance.fill_rate, performance.no_stockout):
            notices = approximations_of(_with_accuracy(problem, policy, performance))
            return Answer(policy, performance.cost).with_notices(*notices)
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


def _with_accuracy(
    tree: ChainProblem | TreeProblem, policy: ProblemPolicy, whole: Performance[float]
) -> Performance[float]:
    """If the measures are sampled, add a warning with their 95% intervals, from how the sample's parts differ."""
    if isinstance(tree, ChainProblem) or not tree.has_late_components:
        return whole
    from scipy.special import stdtrit  # slow to import

    prepared = PreparedProblem(tree)
    measures = []
    for sample in parts_of(prepared.arrays.sample):
        stock = _stock_in_tree(tree, policy, prepared.arrays._replace(sample=sample))
        part = performance_of(tree, policy.quantities, stock)
        measures.append((part.cost / (whole.cost or 1), part.fill_rate, part.no_stockout))
    errors = np.std(measures, axis=0, ddof=1) / math.sqrt(SAMPLE_PARTS)
    cost, *service = 100 * stdtrit(SAMPLE_PARTS - 1, 0.975) * errors
    text = (
        "with late components, cost and service are estimated from a sample of lead times and demands: "
        f"the cost to within {cost:.2g}% and the service to {max(service):.2g} points, with 95% confidence"
    )
    return replace(whole, warnings=(text,))


def _stock_under(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> Stock:
    """The end item's levels and every item's mean stock, under either control."""
    if isinstance(problem, ChainProblem):
        return stock_in_chain(problem, _as_echelon_policy(problem, policy))
    prepared = PreparedProblem(problem)
    prepared.require_evaluable(policy.quantities)
    return _stock_in_tree(problem, policy, prepared.arrays)


def _as_echelon_policy(problem: ChainProblem | TreeProblem, policy: ProblemPolicy) -> ProblemPolicy:
    """The echelon reorder points that place the same orders as these, which may be local ones.

    A stage's own position moves in steps of its receiver's quantity q, so its local point R counts only down to a
    multiple of that. Then r = R + q + the receiver's echelon point.
    """
    if problem.control == "echelon":
        return policy
    r = list(policy.reorder_points)
    q = policy.quantities
    for item in downstream_first(problem.receivers)[1:]:
        receiver = problem.receivers[item]
        effective = r[item] - r[item] % q[receiver]
        r[item] = effective + q[receiver] + r[receiver]
    return ProblemPolicy(r, q)


def _stock_in_tree(tree: TreeProblem, policy: ProblemPolicy, arrays: ProblemArrays) -> Stock:
    """An item's stock is its echelon level, less all that has gone on: its receiver's level and what is on the way."""
    r, q = map(np.array, _as_echelon_policy(tree, policy))
    mean_levels = np.empty(tree.stages)
    first, probabilities = end_deficit(arrays, q, r, mean_levels)
    levels = -np.arange(first, first + len(probabilities))

    on_hand = []
    for item, receiver in enumerate(tree.receivers):
        if receiver == NO_RECEIVER:
            on_hand.append(mean_of(np.maximum(levels, 0), probabilities))
        else:
            gone_on = mean_levels[receiver] + tree.lead_time_demands[receiver].mean
            on_hand.append(max(0.0, float(mean_levels[item] - gone_on)))  # rounding may leave a hair less than 0
    return Stock(levels, probabilities, on_hand)
