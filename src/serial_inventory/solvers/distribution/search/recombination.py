"""A move that changes the quantities of all the retailers at once, each in its own way.

A retailer's own cost depends much on its own quantity, and little on those of the others. So one evaluation of the
network can try another quantity at every retailer, and a few give each retailer a choice.
"""

import math
from collections.abc import Iterator

import numpy as np

from .. import tuning
from ..quantities import Quantities, staggered
from .points import Candidate, PointSearch


def recombined(points: PointSearch, origin: Candidate) -> Iterator[Quantities | None]:
    """Yield proposals that keep the quantities' common factor; and if that is a coarse one, others that do not.

    None is yielded after each evaluation on the way, so that a search can pause there.
    """
    factor = math.gcd(*origin.quantities)
    yield from _in_multiples_of(factor, points, origin)
    if factor > max(1, tuning.COARSE_FACTOR * min(origin.quantities[1:])):
        yield from _in_multiples_of(1, points, origin)


def _in_multiples_of(factor: int, points: PointSearch, origin: Candidate) -> Iterator[Quantities | None]:
    """Yield the quantities in which each retailer has its cheapest of those tried; then the same, but for the rises.

    A retailer's own cost leaves out the harm that larger batches do to the warehouse and to the others. So these are
    only proposals, and the second is the safer one.
    """
    trials = [origin.quantities]
    for rung, share in enumerate(tuning.RECOMBINATION_SHARES, start=1):
        for direction in (1, -1):
            trial = staggered(points.costs.problem, origin.quantities, factor, direction, least_steps=rung, share=share)
            step_divides_origin = math.gcd(*origin.quantities) % math.gcd(*trial) == 0
            if step_divides_origin and trial not in trials:
                trials.append(trial)
    costs = []
    for of_trial in points.stage_costs(trials, near=origin):
        costs.append(of_trial)
        yield None

    by_trial = np.array(costs)  # its axes are the trial, the warehouse's reorder point and the stage
    by_trial[1:, :, 0] = np.inf  # the warehouse's own cost is taken to stay as it is
    best_point = by_trial.min(axis=0).sum(axis=1).argmin()
    chosen = [trials[trial][stage] for stage, trial in enumerate(by_trial[:, best_point].argmin(axis=0))]
    yield tuple(chosen)
    yield tuple(map(min, chosen, origin.quantities))
