"""Simulators that follow sampled units, and not customers.

First come, first served, so the nth unit that a stage gets is the nth that it passes on. A unit is shipped to a stage
at its first review after the stage has ordered it and every supplier has it. That gives the time A(n) at which it
reaches the retailer's shelf, to set against the time T(n) at which it is demanded. By Little's law, a mean stock is the
flow times the mean time that a unit waits.
"""

import math
from typing import NamedTuple

import numpy as np

from serial_inventory import Assembly, Chain, Distribution, Policy

from . import layout, tuning
from .demand_path import DemandPath
from .layout import Retailer
from .timing import Timing


class Totals(NamedTuple):
    """What one replication adds up at one retailer.

    Attributes:
        units: the number of sampled units.
        cost: their holding and backorder costs and their costs per order, at all stages.
        served: how many of them were on the shelf before they were demanded.
        time: the time from each sampled customer to the next customer. It is 0 without a target for no stockout.
        time_in_stock: the part of that time during which no customer waited.
    """

    units: float
    cost: float
    served: float
    time: float
    time_in_stock: float


class Sample(NamedTuple):
    """The times of sampled units at a retailer. The first `uniform` are any units, and the rest end their orders."""

    uniform: int
    demanded: np.ndarray  # T(n)
    next_demanded: np.ndarray  # T(n + 1), only for the units that end their orders


def _take_sample(path: DemandPath, retailer: Retailer, spacing: float, low: int, high: int) -> list[np.ndarray]:
    """Return units sampled uniformly from `low` to `high`, and the last units of customers sampled likewise."""
    units = path.sample_units(spacing)
    last_units = path.sample_last_units(spacing) if retailer.target_no_stockout else np.empty(0, np.int64)
    return [group[(low <= group) & (group <= high)] for group in (units, last_units)]


def _add_up(
    retailer: Retailer, holding_cost: float, sample: Sample, arrived: np.ndarray, upstream_costs: np.ndarray
) -> Totals:
    """Add up a retailer's sample.

    Args:
        holding_cost: the retailer's local rate.
        arrived: A(n) for each sampled unit.
        upstream_costs: what it cost to hold each sampled unit at the other stages, and its share of costs per order.
    """
    early, early_last = np.split(sample.demanded - arrived, [sample.uniform])
    cost = upstream_costs[: sample.uniform].sum()
    cost += holding_cost * np.maximum(early, 0).sum()
    cost += retailer.backorder_cost * np.maximum(-early, 0).sum()
    # Until the next customer comes, someone waits just as long as the latest unit demanded has not arrived.
    gaps = sample.next_demanded - sample.demanded[sample.uniform :]
    waiting = np.clip(-early_last, 0, gaps)
    return Totals(
        units=sample.uniform,
        cost=cost,
        served=np.count_nonzero(early > 0),
        time=gaps.sum(),
        time_in_stock=(gaps - waiting).sum(),
    )


def _trigger(units: np.ndarray, start: int, reorder_point: int, quantity: int) -> np.ndarray:
    """Return, for each unit, the unit whose demand sets off its batch, at a stage whose position began at `start`."""
    batches_before = (units - start - 1) // quantity
    return start + batches_before * quantity - reorder_point


class ConvergentSimulator:
    """Simulates a chain or an assembly, in which a unit's times depend on one demanded unit for each stage.

    Attributes:
        memories: the length of one replication, in memories.
        draws_per_replication: about how many random times one replication draws.
        transit_cost: per unit of time. It is the same under every policy.
    """

    def __init__(self, network: Chain | Assembly, policy: Policy) -> None:
        self._network = network
        self._r = policy.reorder_points
        self._q = policy.order_quantities
        self._receivers = layout.receivers_of(network)
        [self._retailer] = layout.retailers_of(network)
        demand = network.demand

        # No unit sets off an order for a unit further away than this, so samples so far apart are about independent.
        self._reach = sum(map(abs, self._r)) + 2 * sum(self._q) + math.ceil(demand.mean_size)
        self._spacing = float(self._reach)
        self.draws_per_replication = tuning.CHAIN_SAMPLES * (network.stages + 1)
        if layout.listed_sizes(demand):
            self._spacing = min(self._spacing, tuning.CUSTOMERS_PER_SAMPLE * demand.mean_size)
            self.draws_per_replication += tuning.CHAIN_SAMPLES * tuning.CUSTOMERS_PER_SAMPLE
        self._span = math.ceil(tuning.CHAIN_SAMPLES * self._spacing)
        self.memories = self._span / self._reach
        self.transit_cost = demand.units_per_time * sum(
            network.local_holding_costs[stage] * network.lead_times[receiver]
            for stage, receiver in self._receivers.items()
        )

    def replicate(self, random: np.random.Generator) -> tuple[list[Totals], int]:
        """Run one independent replication. Return the end item's totals, and the number of random times drawn."""
        network = self._network
        path = DemandPath(network.demand, self._span + 2 * self._reach, random)
        uniform, last = _take_sample(path, self._retailer, self._spacing, self._reach + 1, self._reach + self._span)
        units = np.concatenate([uniform, last])

        # The path begins at a random place in the common cycle of the quantities.
        skipped = layout.common_factor(network.demand) * int(random.integers(min(math.lcm(*self._q), 2**50)))
        triggers = [self._triggers(stage, units + skipped) - skipped for stage in range(network.stages)]
        paying = [stage for stage in range(network.stages) if layout.cost_per_order(network, stage)]
        triggers += [self._triggers(stage, units + skipped - self._q[stage]) - skipped for stage in paying]
        demanded, next_demanded, *times = path.times(units, last + 1, *triggers)
        ordered, ordered_before = times[: network.stages], times[network.stages :]

        timing = Timing(network, random)
        lateness = [timing.lateness(stage, len(units)) for stage in range(network.stages)]
        shipped = self._shipping_times(ordered, timing, lateness)
        arrived = [shipped[stage] + network.lead_times[stage] + lateness[stage] for stage in range(network.stages)]
        upstream_costs = np.zeros(len(units))
        for stage, receiver in self._receivers.items():
            upstream_costs += network.local_holding_costs[stage] * (shipped[receiver] - arrived[stage])
        for stage, before in zip(paying, ordered_before, strict=True):
            orders = timing.chance_of_new_order(stage, ordered[stage] - before)
            upstream_costs += layout.cost_per_order(network, stage) * orders / self._q[stage]
        sample = Sample(len(uniform), demanded, next_demanded)
        totals = _add_up(self._retailer, network.local_holding_costs[0], sample, arrived[0], upstream_costs)
        return [totals], path.draws

    def _triggers(self, stage: int, units: np.ndarray) -> np.ndarray:
        """Return, for each of the customers' units, the one whose demand makes this stage order it."""
        if self._network.control == "echelon":
            return _trigger(units, 0, self._r[stage], self._q[stage])

        # A stage numbers units as it is asked for them, and it was never asked for what began downstream of it.
        downstream = self._downstream_of(stage)
        own_units = units - sum(map(self._local_start, downstream))
        triggers = _trigger(own_units, self._local_start(stage), self._r[stage], self._q[stage])
        for receiver in downstream:
            start = self._local_start(receiver)
            triggers = _trigger(triggers + start, start, self._r[receiver], self._q[receiver])
        return triggers

    def _local_start(self, stage: int) -> int:
        """Return a stage's first local position. With those downstream, it adds up to a whole number of its batches.

        So the batches of all stages begin at the same units, as docs/mathematics/model.md assumes.
        """
        downstream = sum(map(self._local_start, self._downstream_of(stage)))
        highest = self._r[stage] + self._q[stage]
        return highest - (highest + downstream) % self._q[stage]

    def _downstream_of(self, stage: int) -> list[int]:
        """Return the stages from this one's receiver to the end item."""
        if stage not in self._receivers:
            return []
        return [self._receivers[stage], *self._downstream_of(self._receivers[stage])]

    def _shipping_times(self, ordered: list[np.ndarray], timing: Timing, lateness: list) -> list[np.ndarray]:
        """Return when each unit leaves for each stage, from when each stage ordered it.

        A stage waits for its suppliers. Under echelon control, unless a component is late, it waits for the next stage
        in order of total lead time, which has itself waited for all those after it.
        """
        delays = layout.waits_for(self._network)
        shipped = [timing.next_review(stage, times) for stage, times in enumerate(ordered)]
        for stage, below in reversed(layout.nested_on(self._network).items()):
            ready = shipped[stage] + delays[stage] + lateness[stage]
            shipped[below] = np.maximum(shipped[below], timing.next_review(below, ready))
        return shipped


class RetailerOrders(NamedTuple):
    """A retailer's part of a replication.

    Attributes:
        times: when it ordered each batch.
        sample: the sampled units that were demanded within the measured time.
        batches: the index of each sampled unit's batch.
        behind: how many units of that batch follow the sampled one.
        draws: the number of random times drawn.
    """

    times: np.ndarray
    sample: Sample
    batches: np.ndarray
    behind: np.ndarray
    draws: int


class DistributionSimulator:
    """Simulates a warehouse and its retailers. It draws every batch, since all queue at the warehouse.

    It has the attributes of `ConvergentSimulator`.
    """

    def __init__(self, network: Distribution, policy: Policy) -> None:
        self._network = network
        self._r = policy.reorder_points
        self._q = policy.order_quantities
        self._retailers = layout.retailers_of(network)
        flows = layout.flows(network)
        count = len(self._retailers)

        memory = self._memory(0, flows[0], mean_size=1.0)
        memory += max(self._memory(x.stage, flows[x.stage], x.demand.mean_size) for x in self._retailers)
        batches = memory * sum(flows[x.stage] / self._q[x.stage] for x in self._retailers)
        listed_customers = memory * sum(x.demand.rate for x in self._retailers if layout.listed_sizes(x.demand))
        samples = max(tuning.SAMPLES_PER_MEMORY, batches / count)
        draws_per_memory = batches + listed_customers + samples * count

        self.memories = max(tuning.REPLICATION_MEMORIES, tuning.RETAILER_DRAWS * count / draws_per_memory)
        self.draws_per_replication = draws_per_memory * (self.memories + 2 * tuning.MARGIN_MEMORIES)
        self.transit_cost = network.local_holding_costs[0] * float(np.dot(flows[1:], network.lead_times[1:]))
        self._time_between_samples = memory / samples
        self._begin = tuning.MARGIN_MEMORIES * memory
        self._end = self._begin + self.memories * memory
        self._horizon = self._end + tuning.MARGIN_MEMORIES * memory

    def _memory(self, stage: int, flow: float, mean_size: float) -> float:
        """Return a stage's lead time, or the time in which it turns over its position if that is longer."""
        units = abs(self._r[stage]) + self._q[stage] + mean_size
        return max(self._network.lead_times[stage], units / flow)

    def replicate(self, random: np.random.Generator) -> tuple[list[Totals], int]:
        """Run one independent replication. Return each retailer's totals, and the number of random times drawn."""
        network = self._network
        orders = [self._draw_orders(retailer, random) for retailer in self._retailers]
        counts = [len(own.times) for own in orders]

        # The warehouse numbers units in the order in which it is asked for them.
        times = np.concatenate([own.times for own in orders])
        queue = np.argsort(times, kind="stable")
        queue_times = times[queue]
        asked_so_far = np.cumsum(np.repeat(self._q[1:], counts)[queue])
        last_units = np.empty_like(asked_so_far)
        last_units[queue] = asked_so_far
        last_units_by_retailer = np.split(last_units, np.cumsum(counts)[:-1])
        start = self._draw_start(0, math.gcd(*self._q), random)

        timing = Timing(network, random)
        batches_bought = (asked_so_far - start + self._r[0]) // self._q[0]
        shared_cost = self._order_cost_per_unit(0, queue_times[1:][np.diff(batches_bought) > 0], timing)
        totals = []
        for retailer, own, own_last_units in zip(self._retailers, orders, last_units_by_retailer, strict=True):
            triggers = _trigger(own_last_units[own.batches] - own.behind, start, self._r[0], self._q[0])
            bought = timing.next_review(0, queue_times[np.searchsorted(asked_so_far, triggers)])
            at_warehouse = bought + network.lead_times[0] + timing.lateness(0, len(bought))
            shipped = timing.next_review(retailer.stage, np.maximum(own.times[own.batches], at_warehouse))
            arrived = shipped + network.lead_times[retailer.stage] + timing.lateness(retailer.stage, len(shipped))
            upstream_costs = network.local_holding_costs[0] * (shipped - at_warehouse)
            upstream_costs += shared_cost + self._order_cost_per_unit(retailer.stage, own.times, timing)
            holding_cost = network.local_holding_costs[retailer.stage]
            totals.append(_add_up(retailer, holding_cost, own.sample, arrived, upstream_costs))
        return totals, sum(own.draws for own in orders)

    def _order_cost_per_unit(self, stage: int, needed: np.ndarray, timing: Timing) -> float:
        """Return what a stage pays per order, for each unit of its flow. It needs batches at these rising times."""
        is_measured = (self._begin <= needed[1:]) & (needed[1:] < self._end)
        orders = timing.chance_of_new_order(stage, np.diff(needed))[is_measured].sum()
        units = layout.flows(self._network)[stage] * (self._end - self._begin)
        return layout.cost_per_order(self._network, stage) * orders / units

    def _draw_orders(self, retailer: Retailer, random: np.random.Generator) -> RetailerOrders:
        """Draw a retailer's demand past the horizon, at the units that set off its batches and at sampled ones."""
        demand = retailer.demand
        r = self._r[retailer.stage]
        q = self._q[retailer.stage]
        start = self._draw_start(retailer.stage, math.gcd(q, layout.common_factor(demand)), random)
        deviation = math.sqrt(layout.variance_per_time(demand) * self._horizon)
        enough = math.ceil(demand.units_per_time * self._horizon + tuning.SPARE_DEVIATIONS * deviation)
        length = enough + abs(r) + q

        path = DemandPath(demand, length, random)
        spacing = demand.units_per_time * self._time_between_samples
        uniform, last = _take_sample(path, retailer, spacing, max(start, 0) + 1, enough)
        triggers = np.arange(start - r, length + 1, q)
        times, uniform_times, last_times, next_times = path.times(triggers, uniform, last, last + 1)

        keep_uniform = (self._begin <= uniform_times) & (uniform_times < self._end)
        keep_last = (self._begin <= last_times) & (last_times < self._end)
        units = np.concatenate([uniform[keep_uniform], last[keep_last]])
        demanded = np.concatenate([uniform_times[keep_uniform], last_times[keep_last]])
        sample = Sample(np.count_nonzero(keep_uniform), demanded, next_times[keep_last])
        batches, ahead = np.divmod(units - start - 1, q)
        return RetailerOrders(times=times, sample=sample, batches=batches, behind=q - 1 - ahead, draws=path.draws)

    def _draw_start(self, stage: int, step: int, random: np.random.Generator) -> int:
        """Draw a position as it is in the long run: uniform on the multiples of `step` in the stage's window."""
        lowest = self._r[stage] // step + 1
        return step * (lowest + int(random.integers(self._q[stage] // step)))
