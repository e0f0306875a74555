"""The whole network as one stage, whose stock can serve any retailer's customers.

It is (7) of docs/mathematics/distribution.md.
"""

import math

import numpy as np

from ....model.demand.lead_time import LeadTimeDemand
from ....model.demand.pmf import Pmf
from ....model.demand.tables import sum_of_all
from ....model.demand.tuning import TRUNCATION
from ....model.problem.kinds import DistributionProblem
from ...effort import new_meter
from ...pmfs.lattice import contract, loss_tables
from ...pmfs.table import PmfTable
from .. import tuning
from .cells import cells_for


class PooledNetwork:
    """Its lead-time demand adds up each retailer's demand in the time τ₀ + τ, on a lattice if volumes are large."""

    def __init__(self, problem: DistributionProblem, largest_quantity: float) -> None:
        """Tabulate its stock and backorders, for quantities of the warehouse up to about this many units."""
        lot = math.gcd(*(retailer.demand.common_factor for retailer in problem.retailers))
        demands = []
        for retailer, upstream in zip(problem.retailers, problem.warehouse.times, strict=True):
            time = upstream.followed_by(retailer.lead_time_demands[0].time)
            demands.append(LeadTimeDemand(retailer.demand.in_lots(lot), time))
        step = max(1, int(sum(demand.deviation for demand in demands) / tuning.POOLED_STEPS))
        pmfs, lost_means = zip(*(_on_lattice(demand, step) for demand in demands), strict=True)
        _, pmf = sum_of_all([Pmf(0, pmf) for pmf in pmfs])  # a shift of the values changes no least cost
        self._lost_units = lot * sum(lost_means)
        self._units_per_step = lot * step
        self._cells = cells_for(pmf, len(pmf), largest_quantity / self._units_per_step)

    def least_costs(self, quantities: np.ndarray, holding_cost: float, backorder_cost: float) -> np.ndarray:
        """Return the mean of the Q₀ least values of H, per unit of time, for each Q₀ and these cost rates per unit."""
        costs = self._units_per_step * (holding_cost * self._cells.on_hand + backorder_cost * self._cells.backorders)
        positions = quantities / self._units_per_step
        order = np.argsort(costs)
        sizes = np.minimum(self._cells.sizes[order], positions.max())  # no more are taken from a cell without end
        counts = np.append(0, np.cumsum(sizes))
        sums = np.append(0, np.cumsum(sizes * costs[order]))
        # Stock is the position less the mean demand, plus backorders. So a mean that the lattice lost has added to it.
        return np.interp(positions, counts, sums) / positions - holding_cost * self._lost_units


def _on_lattice(demand: LeadTimeDemand, step: int) -> tuple[np.ndarray, float]:
    """Replace the demand by a variable whose loss function is nowhere higher.

    Returns:
        Its probabilities, at points `step` apart; and by how much its mean is below the demand's.
    """
    pmf = demand.pmf(TRUNCATION)
    if step == 1:
        return pmf.probabilities, 0.0
    table = PmfTable.of([pmf], tail=TRUNCATION, allow_fft=True, meter=new_meter())
    means = np.array([demand.mean])
    deviations = np.array([demand.deviation])
    origins, _, probabilities = contract(table, loss_tables(table), means, deviations, float(step))
    mean = origins[0] + step * (probabilities @ np.arange(len(probabilities)))
    return probabilities, demand.mean - mean
