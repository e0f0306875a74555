"""`simulate`: set up the physical system, run it, and turn batch means into confidence intervals."""

import math
from dataclasses import dataclass

import numpy as np

from ..model.checks import InputError, whole
from ..model.demand import Demand, Normal
from ..model.policy import Performance, Policy
from ..model.system import System, require_system
from . import events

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

    The run is cut into 40 batches, after one more as warm-up. For their means to be nearly independent,
    a batch spans at least ten times the total lead time plus the longest order cycle.

    customers: the customer orders measured; by default a million, or more if the batches need it.
    """
    r, q = require_system(system).rules(policy)
    demand = system.demand
    in_flight = demand.rate * sum(system.chain.lead_times)
    needed = BATCHES * math.ceil(MEMORIES_PER_BATCH * (in_flight + q[-1] / demand.mean_size + 1))
    if customers is None and needed <= LONGEST_DEFAULT:
        customers = max(needed, DEFAULT_CUSTOMERS)
    if customers is None or whole(customers, "the number of customers", 1, 10**13) < needed:
        raise InputError(f"honest intervals for this policy need at least {needed:,} customers: ask for that many")
    random = np.random.default_rng(whole(seed, "the seed", 0, 2**64 - 1))
    network = _network(system, r, q)
    state = _start(network, demand, in_flight)

    totals = np.zeros((BATCHES + 1, events.MEASURES))
    by_item = np.zeros((BATCHES + 1, events.ITEM_MEASURES, system.stages))
    length = math.ceil(customers / BATCHES)
    for batch in range(BATCHES + 1):
        for done in range(0, length, _BLOCK):
            count = min(_BLOCK, length - done)
            gaps = _gaps(demand, random, count)
            events.run(network, state, gaps, _sizes(demand, random, count), totals[batch], by_item[batch])
    return _summarise(system, totals[1:], by_item[1:, :, system.from_chain_order(range(system.stages))])


def _network(system: System, r: list[int], q: list[int]) -> events.Network:
    order, receivers = system.order, system.receivers
    links = [(j, order.index(receivers[item]) if j else -1, system.lead_times[item]) for j, item in enumerate(order)]
    links += [(j, j - 1, system.chain.lead_times[j]) for j, target, _ in links if target != j - 1]
    sources, targets, delays = map(np.array, zip(*links, strict=True))
    return events.Network(np.array(r), np.array(q), sources, targets, delays)


def _start(network: events.Network, demand: Demand, in_flight: float) -> events.State:
    """Start at rest, as if all orders had arrived, with each shelf holding whole batches of the next stage."""
    r, q, factor = network.reorder_points, network.quantities, demand.common_factor
    positions = np.empty_like(r)
    position = (r[-1] + q[-1]) // factor * factor
    position += max(0, (r[-1] - position) // q[-1] + 1) * q[-1]
    for item in reversed(range(len(r))):
        position -= max(0, (position - r[item] - 1) // q[item]) * q[item]
        positions[item] = position
    landed = positions[network.sources] - np.where(network.targets < 0, 0, positions[network.targets])
    # Each shipment holds at least one batch, and traces back to a customer at most a total lead time ago.
    burstiness = max(1.0, demand.variance_per_time / demand.mean) if isinstance(demand, Normal) else 1.0
    customers = in_flight + 12 * math.sqrt(in_flight * burstiness) + 100 * burstiness
    units = customers * demand.mean_size + 12 * math.sqrt(customers * demand.variance_per_time / demand.rate)
    room = int(min(len(r) * customers, units / q[0])) + 100
    links = len(landed)
    moving, heads, counts = np.zeros((3, links), np.int64)
    return events.State(
        positions, landed, moving, np.zeros((links, room)), np.zeros((links, room), np.int64), heads, counts
    )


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


def _summarise(system: System, totals: np.ndarray, by_item: np.ndarray) -> Performance[Estimate]:
    def estimate(sums: np.ndarray, per: np.ndarray = totals[:, events.ELAPSED]) -> Estimate:
        """A ratio of totals, with the delta method's interval."""
        mean = sums.sum() / per.sum()
        error = np.std(sums - mean * per, ddof=1) / per.mean() / math.sqrt(BATCHES)
        return Estimate(float(mean), float(STUDENT_T * error))

    units, system = system.units, system.in_end_items
    local = np.array(system.local_holding_costs)
    # Goods on their way to a stage pay the rates of what was sent: nothing, if bought from outside.
    transit = (by_item[:, events.IN_TRANSIT] * (local - system.echelon_holding_costs)).sum(axis=1)
    ordering = (by_item[:, events.BATCHES] * system.fixed_costs).sum(axis=1)
    holding = (by_item[:, events.ON_HAND] * local).sum(axis=1)
    shortage = totals[:, events.BACKORDERS] * system.backorder_cost
    return Performance(
        cost=estimate(ordering + holding + transit + shortage),
        ordering_cost=estimate(ordering),
        holding_cost=estimate(holding),
        transit_cost=estimate(transit),
        backorder_cost=estimate(shortage),
        on_hand=tuple(estimate(stock) for stock in (by_item[:, events.ON_HAND] * units).T),
        backorders=estimate(totals[:, events.BACKORDERS]),
        fill_rate=estimate(totals[:, events.SERVED], totals[:, events.DEMANDED]),
        no_stockout=estimate(totals[:, events.NO_STOCKOUT]),
    )
