"""Lower bounds under a service target, and for a tree that is no chain. They leave out lot rules."""

import math
from collections.abc import Iterator

import numpy as np

from ...model.errors import InputError
from ...model.notices import Concern, Notice
from ...model.problem.kinds import ChainProblem, TreeProblem
from ...model.tree import path_to_end, purchased_items
from ..clustering import chain_ratios
from ..pmfs.convolution import convolve
from ..pmfs.table import probabilities_of
from ..serial.bound import induced_penalty
from ..serial.prepared import PreparedChain
from . import tuning
from .points import ProblemArrays
from .prepared import PreparedProblem


def constrained_bound(problem: ChainProblem | TreeProblem) -> float:
    """No policy of the problem's class that meets its targets costs less."""
    if isinstance(problem, TreeProblem):
        bound = sum(constrained_bound(path) for path in _paths(problem) if _excess_of(path) is None)
    elif problem.customers.has_target:
        bound = _RewardBound(problem).best()
    else:
        bound = induced_penalty(PreparedChain(problem), reallocate=True)  # a local policy is an echelon one too
    return max(0.0, bound - problem.cost_offset)  # no cost is negative


def bound_notices(problem: ChainProblem | TreeProblem) -> tuple[Notice, ...]:
    """Say so if the bound leaves out paths of a tree that exceed the limits. No cost is negative, so it still holds."""
    if not isinstance(problem, TreeProblem):
        return ()
    reasons = [reason for reason in map(_excess_of, _paths(problem)) if reason]
    if not reasons:
        return ()
    text = (
        f"the lower bound leaves out {len(reasons)} of the paths from a purchased item to the end item, so the gap is "
        f"wider than it need be; the policy and its cost are not affected. On such a path, {reasons[0]}"
    )
    return (Notice(Concern.COMPARISON, text),)


def _excess_of(path: ChainProblem) -> str | None:
    """In words, the limit that a path exceeds, if any."""
    try:
        path.require_within_limits()
    except InputError as error:
        return str(error)
    return None


def _paths(tree: TreeProblem) -> Iterator[ChainProblem]:
    """One chain from each purchased item to the end item.

    Each item's costs are shared among its chains, in proportion to the holding costs of their purchased items.
    """
    h = tree.holding_costs
    paths = {leaf: path_to_end(tree.receivers, leaf)[::-1] for leaf in purchased_items(tree.receivers)}
    for leaf, path in paths.items():
        shares = {item: h[leaf] / sum(h[other] for other in paths if item in paths[other]) for item in path}
        yield ChainProblem(
            customers=tree.customers._replace(backorder_cost=tree.customers.backorder_cost * shares[path[0]]),
            holding_costs=[h[item] * shares[item] for item in path],
            fixed_costs=[tree.fixed_costs[item] * shares[item] for item in path],
            lead_time_demands=[tree.lead_time_demands[item] for item in path],
        )


class _RewardBound:
    """The induced-penalty bound, with the strictest target replaced by a reward for service.

    A policy that meets the target costs at least its cost plus reward × (target − service), for any reward. That
    penalty is not convex, so each stage is bounded as if it could take any set of positions, and not only a window.
    """

    def __init__(self, chain: ChainProblem) -> None:
        self._prepared = PreparedProblem(chain)
        arrays = self._prepared.arrays
        self._target = int(arrays.targets.argmax())
        (cluster_ratios,) = chain_ratios(np.array([chain.ordering_costs]), arrays.holding[None], False)
        self._ordering = arrays.holding * cluster_ratios  # reallocated
        self._largest_quantity = math.sqrt(2 * cluster_ratios[-1]) / arrays.targets[self._target]  # about
        stock = 1 + self._prepared.deviation + self._largest_quantity
        self._typical_reward = (chain.shortage_price + arrays.holding.sum()) * stock

    def best(self) -> float:
        """Find about the best reward on a lattice, and return its bound in whole units."""
        from scipy.optimize import minimize_scalar  # slow to import

        spread = self._prepared.deviation + tuning.QUANTITY_SPREAD * self._largest_quantity
        coarse = self._prepared.on_lattice(max(1.0, spread / tuning.BOUND_POINTS))
        found = minimize_scalar(
            lambda log_reward: -self._bound(coarse, log_reward),
            bounds=tuning.LOG_REWARD_RANGE,
            options={"xatol": tuning.LOG_REWARD_TOLERANCE},
        )
        return -found.fun if coarse.step == 1 else self._bound(self._prepared.arrays, found.x)

    def _bound(self, arrays: ProblemArrays, log_reward: float) -> float:
        """The bound for the reward that is e^`log_reward` times the typical one.

        Each penalty is a table. Left of it, the penalty falls at the rate `fall`; right of it, it is flat.
        """
        reward = self._typical_reward * math.exp(log_reward)
        service = arrays.service[self._target]
        total = reward * (arrays.targets[self._target] - service[-1])
        first = -1  # the position at which the table starts
        fall = arrays.shortage * arrays.step
        penalty = reward * (service[-1] - np.concatenate([[0], service]))
        penalty[0] += fall

        for stage, pmf in enumerate(arrays.subtrees.pmfs):
            h = arrays.holding[stage] * arrays.step
            ordering = self._ordering[stage] / arrays.step
            demand = probabilities_of(arrays.demands, pmf)

            # W(y) = h (y − E[D]) + E penalty(y − D), with room for a batch on either side.
            margin = 2  # positions beyond those at which the penalty bends, so that W is straight at both ends
            if ordering:
                margin += math.ceil(self._largest_quantity / arrays.step)
            distances = np.arange(len(demand) - 1 + margin, 0, -1)
            extended = np.concatenate([penalty[0] + fall * distances, penalty, np.full(len(distances), penalty[-1])])
            convolved, _ = convolve(extended, demand, arrays.demands.allow_fft)
            expected_penalty = convolved[len(demand) - 1 : len(extended)]  # where all of y − D is in the table
            least_demand = arrays.demands.least[pmf]
            mean_above_least = (demand * np.arange(len(demand))).sum()
            first += least_demand - margin
            positions = first + np.arange(len(expected_penalty))
            w = expected_penalty + h * (positions - least_demand - mean_above_least)
            fall -= h

            # The stage's cost c is that of its best set of positions. It is held below W at the table's ends, so
            # that no position outside could lower it.
            by_count = (ordering + np.cumsum(np.sort(w))) / np.arange(1, len(w) + 1)
            cost = min(by_count.min(), w[0], w[-1])
            total += cost
            penalty = np.maximum(np.minimum.accumulate(w) - cost, 0)
            penalty = penalty[: 1 + np.argmin(penalty)]
        return float(total)
