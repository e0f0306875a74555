"""A move that changes the quantities of all the retailers at once, each in its own way.

A retailer's own cost depends much on its own quantity, and little on those of the others. So one evaluation of the
network can try another quantity at every retailer, and a few give each retailer a choice.
"""

import math
from collections.abc import Iterator

import numpy as np

from ....model.lot_rules import around
from ....model.problem.kinds import DistributionProblem
from .. import tuning
from ..quantities import Quantities, allowed
from .points import Candidate, PointSearch


def recombined(points: PointSearch, origin: Candidate) -> Iterator[Quantities | None]:
    """Yield the quantities in which each retailer has its cheapest of those tried.

    A retailer's own cost leaves out the harm that larger batches do to the warehouse and to the others. So this is
    only a proposal. None is yielded after each evaluation, so that a search can pause.
    """
    problem, q = points.costs.problem, origin.quantities
    others = [
        _staggered(problem, q, direction, least_steps=rung, share=share)
        for rung, share in enumerate(tuning.RECOMBINATION_SHARES, start=1)
        for direction in (1, -1)
    ]
    others += _ways_to_order(problem, q)
    trials = [trial for trial in dict.fromkeys([q, *others]) if math.gcd(*trial) == math.gcd(*q)]
    costs = []
    for of_trial in points.stage_costs(trials, near=origin):
        costs.append(of_trial)
        yield None

    by_trial = np.array(costs)  # its axes are the trial, the warehouse's reorder point and the stage
    by_trial[1:, :, 0] = np.inf  # the warehouse's own cost is taken to stay as it is
    best_point = by_trial.min(axis=0).sum(axis=1).argmin()
    yield tuple(trials[trial][stage] for stage, trial in enumerate(by_trial[:, best_point].argmin(axis=0)))


def _ways_to_order(problem: DistributionProblem, q: Quantities) -> list[Quantities]:
    """Under a cost per order, the least quantity and the economic one compete, with a ridge between them."""
    least, economic = list(q), list(q)
    for stage, retailer in enumerate(problem.retailers, start=1):
        if retailer.order_costs:
            steps = allowed(problem, stage, math.gcd(*q))
            least[stage] = steps[0]
            economic[stage] = around(steps, math.sqrt(2 * retailer.ordering_costs[0] / retailer.holding_costs[0]))[0]
    return [tuple(least), tuple(economic)]


def _staggered(
    problem: DistributionProblem, q: Quantities, direction: int, least_steps: int, share: float
) -> Quantities:
    """Every other retailer's quantity rises and the rest fall, so that the warehouse's orders change little in all.

    Each moves by about this share, and at least by so many of its allowed multiples of the quantities' factor.
    """
    factor = math.gcd(*q)
    moved = [q[0]]
    for stage in range(1, len(q)):
        steps = allowed(problem, stage, factor)
        if (direction > 0) == (stage % 2 == 0):
            wanted = max(q[stage] * (1 + share), q[stage] + least_steps * steps.step)
        else:
            wanted = min(q[stage] / (1 + share), q[stage] - least_steps * steps.step)
        moved.append(around(steps, wanted)[0])
    return tuple(moved)
