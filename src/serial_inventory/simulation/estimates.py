"""`simulate`: set up the physical system, run it, and turn batch means into confidence intervals."""

import math
from dataclasses import dataclass

import numpy as np

from ..model.checks import InputError, whole
from ..model.demand import Demand, Normal
from ..model.policy import Performance, Policy
from ..model.system import System, require_system
from . import events
from .layout import lay_out

BATCHES = 40
STUDENT_T = 2.022690920036761  # the 97.5% point with BATCHES − 1 degrees of freedom
MEMORIES_PER_BATCH = 10
DEFAULT_CUSTOMERS = 1_000_000
LONGEST_DEFAULT = 1_000_000_000  # a longer run must be asked for
_BLOCK = 2**16


@dataclass(frozen=True)
class Estimate:
    """A simulated mean, and the half-width of its 95% confidence interval."""

    mean: float
    half_width: float


def simulate(system: System, policy: Policy, *, customers: int | None = None, seed: int = 0) -> Performance[Estimate]:
    """Estimate what `evaluate` computes, by playing out every order and shipment.

    Under local control the quantities need not be nested; a supplier then ships what it has.

    The run is cut into 40 batches, after one more as warm-up. For their means to be nearly independent,
    a batch spans at least ten times the total lead time plus the longest order cycle.

    customers: the customer orders measured; by default a million, or more if the batches need it.
    """
    network, state = lay_out(require_system(system), policy)
    demand = system.demand
    memory = demand.rate * sum(system.chain.lead_times) + _cycle(network.quantities.tolist()) / demand.mean_size
    needed = BATCHES * math.ceil(MEMORIES_PER_BATCH * (memory + 1))
    if customers is None and needed <= LONGEST_DEFAULT:
        customers = max(needed, DEFAULT_CUSTOMERS)
    if customers is None or whole(customers, "the number of customers", 1, 10**13) < needed:
        raise InputError(f"honest intervals for this policy need at least {needed:,} customers: ask for that many")
    random = np.random.default_rng(whole(seed, "the seed", 0, 2**64 - 1))

    totals, elapsed = np.zeros((BATCHES + 1, events.MEASURES, len(network.owners))), np.zeros(BATCHES + 1)
    length, end = math.ceil(customers / BATCHES), system.receivers.index(-1)
    for batch in range(BATCHES + 1):
        for done in range(0, length, _BLOCK):
            count = min(_BLOCK, length - done)
            gaps = _gaps(demand, random, count)
            state = events.run(network, state, gaps, np.full(count, end), _sizes(demand, random, count), totals[batch])
            elapsed[batch] += gaps.sum()
    return _summarise(system, network.quantities, totals[1:, :, : system.stages], elapsed[1:])


def _cycle(quantities: list[int]) -> int:
    """The units of demand after which every two stages are as they were."""
    return max(math.lcm(a, b) for a in set(quantities) for b in set(quantities))


def _gaps(demand: Demand, random: np.random.Generator, count: int) -> np.ndarray:
    """Normal demand can be negative, which no customer can be. So a customer comes whenever its running total
    first reaches the next whole number, and those times are inverse Gaussian."""
    if isinstance(demand, Normal):
        return random.wald(1 / demand.mean, demand.sd**-2, count) if demand.sd else np.full(count, 1 / demand.mean)
    return random.exponential(1 / demand.rate, count)


def _sizes(demand: Demand, random: np.random.Generator, count: int) -> np.ndarray:
    if demand.sizes is not None:
        return random.choice([size for size, _ in demand.sizes], count, p=[p for _, p in demand.sizes])
    return np.ones(count, np.int64) if demand.mean_size == 1 else random.geometric(1 / demand.mean_size, count)


def _summarise(
    system: System, quantities: np.ndarray, totals: np.ndarray, elapsed: np.ndarray
) -> Performance[Estimate]:
    def estimate(sums: np.ndarray, per: np.ndarray = elapsed) -> Estimate:
        """A ratio of totals, with the delta method's interval."""
        mean = sums.sum() / per.sum()
        error = np.std(sums - mean * per, ddof=1) / per.mean() / math.sqrt(BATCHES)
        return Estimate(float(mean), float(STUDENT_T * error))

    at_end = totals[:, :, system.receivers.index(-1)]
    units, system = system.units, system.in_end_items
    local = np.array(system.local_holding_costs)
    # Goods on their way to a stage pay the rates of what was sent: nothing, if bought from outside.
    transit = (totals[:, events.IN_TRANSIT] * (local - system.echelon_holding_costs)).sum(axis=1)
    ordering = (totals[:, events.SHIPPED] / quantities * system.fixed_costs).sum(axis=1)
    holding = (totals[:, events.ON_HAND] * local).sum(axis=1)
    shortage = at_end[:, events.BACKORDERS] * system.backorder_cost
    return Performance(
        cost=estimate(ordering + holding + transit + shortage),
        ordering_cost=estimate(ordering),
        holding_cost=estimate(holding),
        transit_cost=estimate(transit),
        backorder_cost=estimate(shortage),
        on_hand=tuple(estimate(stock) for stock in (totals[:, events.ON_HAND] * units).T),
        backorders=estimate(at_end[:, events.BACKORDERS]),
        fill_rate=estimate(at_end[:, events.SERVED], at_end[:, events.DEMANDED]),
        no_stockout=estimate(at_end[:, events.NO_STOCKOUT]),
    )
