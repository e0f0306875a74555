"""`simulate`: set up the physical system, run it, and turn batch means into confidence intervals."""

import math
from dataclasses import dataclass

import numpy as np

from ..model.checks import whole
from ..model.distribution import Distribution
from ..model.errors import InputError
from ..model.networks import AnyNetwork, links, require_network, shops
from ..model.policy import Performance, Policy
from . import events
from .customers import CustomerStream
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


def simulate(
    system: AnyNetwork, policy: Policy, *, customers: int | None = None, seed: int = 0
) -> Performance[Estimate]:
    """Estimate what `evaluate` computes, by playing out every order and shipment.

    Under local control the quantities need not be nested; a supplier then ships what it has.

    The run is cut into 40 batches, after one more as warm-up. For their means to be nearly independent,
    a batch spans at least ten times the total lead time plus the longest order cycle.

    Args:
        customers: the customer orders measured; by default a million, or more if the batches need it.
    """
    network, state = lay_out(require_network(system), policy)
    random = np.random.default_rng(whole(seed, "the seed", 0, 2**64 - 1))
    stream = CustomerStream({stage: shop.demand for stage, shop in shops(system).items()}, random)
    needed = BATCHES * math.ceil(
        MEMORIES_PER_BATCH * (stream.rate * memory_of(system, network.quantities.tolist()) + 1)
    )
    if customers is None and needed <= LONGEST_DEFAULT:
        customers = max(needed, DEFAULT_CUSTOMERS)
    if customers is None or whole(customers, "the number of customers", 1, 10**13) < needed:
        raise InputError(f"honest intervals for this policy need at least {needed:,} customers: ask for that many")

    totals, elapsed = np.zeros((BATCHES + 1, len(events.Total), len(network.owners))), np.zeros(BATCHES + 1)
    length = math.ceil(customers / BATCHES)
    for batch in range(BATCHES + 1):
        for done in range(0, length, _BLOCK):
            gaps, places, sizes = stream.next(min(_BLOCK, length - done))
            state = events.run(network, state, gaps, places, sizes, totals[batch])
            elapsed[batch] += gaps.sum()
    return _summarise(system, network.quantities, totals[1:, :, : system.stages], elapsed[1:])


def memory_of(system: AnyNetwork, q: list[int]) -> float:
    """The total lead time, and the longest time after which every two stages in a line are as they were."""
    if not isinstance(system, Distribution):
        cycle = max(math.lcm(a, b) for a in set(q) for b in set(q))
        return sum(system.chain.lead_times) + cycle / system.demand.units_per_time
    rates, upper = {j: shop.demand.units_per_time for j, shop in shops(system).items()}, system.warehouse
    cycle = math.lcm(*q) if len(rates) == 1 else q[upper]
    longest = max(cycle / sum(rates.values()), *(q[j] / rate for j, rate in rates.items()))
    return system.lead_times[upper] + max(system.lead_times[j] for j in rates) + longest


def _summarise(
    system: AnyNetwork, quantities: np.ndarray, totals: np.ndarray, elapsed: np.ndarray
) -> Performance[Estimate]:
    def estimate(sums: np.ndarray, per: np.ndarray = elapsed) -> Estimate:
        """A ratio of totals, with the delta method's interval."""
        if not per.any():
            raise InputError("a retailer had no customer at all: simulate more of them")
        mean = sums.sum() / per.sum()
        error = np.std(sums - mean * per, ddof=1) / per.mean() / math.sqrt(BATCHES)
        return Estimate(float(mean), float(STUDENT_T * error))

    def by_retailer(measure: int, per: int | None = None) -> tuple[Estimate | None, ...]:
        return tuple(
            estimate(totals[:, measure, j], elapsed if per is None else totals[:, per, j]) if j in selling else None
            for j in range(system.stages if isinstance(system, Distribution) else 0)
        )

    selling = shops(system)
    at_shops = totals[:, :, list(selling)]
    units = np.array(system.units)
    local, carried = units * system.local_holding_costs, np.zeros(system.stages)
    for supplier, receiver in links(system):  # goods on their way pay the rates of what was sent
        carried[receiver] += local[supplier]
    transit = (totals[:, events.Total.IN_TRANSIT] * carried).sum(axis=1)
    ordering = (totals[:, events.Total.SHIPPED] / quantities * system.fixed_costs).sum(axis=1)
    holding = (totals[:, events.Total.ON_HAND] * local).sum(axis=1)
    shortage = (at_shops[:, events.Total.BACKORDERS] * [shop.backorder_cost for shop in selling.values()]).sum(axis=1)
    overall = at_shops.sum(axis=2)
    return Performance(
        cost=estimate(ordering + holding + transit + shortage),
        ordering_cost=estimate(ordering),
        holding_cost=estimate(holding),
        transit_cost=estimate(transit),
        backorder_cost=estimate(shortage),
        on_hand=tuple(estimate(stock) for stock in (totals[:, events.Total.ON_HAND] * units).T),
        backorders=estimate(overall[:, events.Total.BACKORDERS]),
        fill_rate=estimate(overall[:, events.Total.SERVED], overall[:, events.Total.DEMANDED]),
        no_stockout=estimate(overall[:, events.Total.NO_STOCKOUT] / len(selling)),
        retailer_backorders=by_retailer(events.Total.BACKORDERS),
        retailer_fill_rates=by_retailer(events.Total.SERVED, events.Total.DEMANDED),
        retailer_no_stockouts=by_retailer(events.Total.NO_STOCKOUT),
    )
