"""Networks as the solvers see them: in one unit of stock, and in the solvers' order of stages.

`translation.py` makes them. Costs are per unit of time, and holding and backorder costs are per unit of stock.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import accumulate
from typing import NamedTuple, Self

from .. import limits
from ..customers import Customers
from ..demand import Demand
from ..demand.lead_time import LeadTimeDemand
from ..errors import InputError
from ..lot_rules import LotRules
from ..timing.durations import Duration
from ..timing.times import Timing
from ..timing.tree_calendar import TreeCalendar
from ..tree import in_line, path_to_end
from ..words import beyond
from .order_costs import OrderCost, WarehouseOrderCost

_UNLIKELY = 1e-15  # about the probability at which a pmf is cut


class ProblemPolicy(NamedTuple):
    """A policy in a problem's unit and order. Its reorder points are echelon or local, as the problem's control is."""

    reorder_points: Sequence[int]
    quantities: Sequence[int]


@dataclass(frozen=True, kw_only=True)
class ConvergentProblem:
    """What the problems of a chain and of a tree share.

    Attributes:
        holding_costs: h_j, the echelon rates.
        fixed_costs: k_j, per batch.
        order_costs: by stage, where an order can hold several batches. Elsewhere such a cost is part of k_j.
        lead_time_demands: D_j.
        lot_rules: None if no quantity is restricted.
        transit_cost: of the stock between stages, which is the same under every policy.
        waiting_cost: of the stock that waits on a shelf only for a review, which is the same too.
        cost_offset: by how much the paper's cost (3) exceeds the true cost. It charges for transit over the times
            of the D_j. With reviews, or in the equivalent chain of an assembly, those are not the true lead times.
    """

    customers: Customers
    control: str = "echelon"
    holding_costs: Sequence[float]
    fixed_costs: Sequence[float]
    order_costs: Mapping[int, OrderCost] = field(default_factory=dict)
    lead_time_demands: Sequence[LeadTimeDemand]
    lot_rules: LotRules | None = None
    transit_cost: float = 0.0
    waiting_cost: float = 0.0
    cost_offset: float = 0.0

    @property
    def stages(self) -> int:
        """N."""
        return len(self.holding_costs)

    @property
    def demand(self) -> Demand:
        """That of its customers."""
        return self.customers.demand

    @property
    def cost_rates(self) -> float:
        """b + Σ h_j, which sets the size of rounding errors."""
        return self.customers.backorder_cost + sum(self.holding_costs)

    @property
    def ordering_costs(self) -> list[float]:
        """K_j = k_j λμ. Batches of q cost stage j K_j / q. A cost per order counts as if each batch were an order."""
        rate = self.demand.units_per_time
        return [k * rate for k in self.with_batches_as_orders().fixed_costs]

    def true_ordering_cost(self, quantities: Sequence[int]) -> float:
        """What all the stages truly pay for their batches and orders."""
        rate = self.demand.units_per_time
        return sum(self.cost_of_batch(stage, q) * rate / q for stage, q in enumerate(quantities))

    def cost_of_batch(self, stage: int, quantity: int) -> float:
        """Its fixed cost, and its share of the cost of the orders."""
        per_order = self.order_costs.get(stage)
        return self.fixed_costs[stage] + (per_order.cost * per_order.orders_per_batch(quantity) if per_order else 0)

    def with_batch_costs(self, orders_per_batch: Mapping[int, float]) -> Self:
        """The problem without costs per order, in which a stage pays for so many orders with each batch instead."""
        if not self.order_costs:
            return self
        fixed_costs = list(self.fixed_costs)
        for stage, per_order in self.order_costs.items():
            fixed_costs[stage] += per_order.cost * orders_per_batch[stage]
        return replace(self, fixed_costs=fixed_costs, order_costs={})

    def with_batches_as_orders(self) -> Self:
        """The one in which no policy is cheaper than it truly is. It is right for large quantities."""
        return self.with_batch_costs(dict.fromkeys(self.order_costs, 1.0))

    def with_least_batch_costs(self) -> Self:
        """The one in which no policy is dearer than it truly is. It is right for single units."""
        return self.with_batch_costs({j: cost.orders_per_batch(1) for j, cost in self.order_costs.items()})


@dataclass(frozen=True, kw_only=True)
class ChainProblem(ConvergentProblem):
    """A chain, from the stage that has the customers up.

    Attributes:
        stands_for_tree: whether it is the equivalent chain of an assembly with branches.
    """

    stands_for_tree: bool = False

    @property
    def receivers(self) -> tuple[int, ...]:
        """For each stage, the one that it supplies."""
        return in_line(self.stages)

    @property
    def chain(self) -> "ChainProblem":
        """Itself, so that code for chains and trees alike can ask for the equivalent chain."""
        return self

    @cached_property
    def local_holding_costs(self) -> list[float]:
        """h'_j = h_j + … + h_N."""
        return list(accumulate(reversed(self.holding_costs)))[::-1]

    @cached_property
    def cumulative_demands(self) -> list[LeadTimeDemand]:
        """D̃_j = D_1 + … + D_j."""
        return list(accumulate(self.lead_time_demands, LeadTimeDemand.followed_by))

    @property
    def total_demand(self) -> LeadTimeDemand:
        """D̃_N."""
        return self.cumulative_demands[-1]

    @cached_property
    def shortage_price(self) -> float:
        """The backorder cost; or a higher one, under which a newsvendor would just meet the targets."""
        target = self.customers.strictest_target
        return max(self.customers.backorder_cost, self.local_holding_costs[0] * target / (1 - target))

    @cached_property
    def cost_ratio(self) -> float:
        """b + h'_1 over the least positive cost rate. It says how far into a tail of demand a decision can lie."""
        rates = (self.shortage_price, *self.holding_costs)
        return sum(rates) / min(rate for rate in rates if rate > 0)

    @cached_property
    def allows_fft(self) -> bool:
        """Whether the noise of an FFT stays far below 1e-9 of the cost.

        The noise is near 1e-16 of b + h'_1 times the deviation of D̃_N. The cost is at least of the order of
        min(h_j, b) times the deviation of D̃_j, for every j.
        """
        if self.cost_ratio <= limits.MAX_FFT_COST_RATIO:
            return True
        b = self.shortage_price
        by_stage = zip(self.holding_costs, self.cumulative_demands, strict=True)
        least_cost = max(min(h, b) * demand.deviation for h, demand in by_stage)
        noise_scale = (b + self.local_holding_costs[0]) * self.total_demand.deviation
        return noise_scale <= limits.MAX_FFT_COST_RATIO * least_cost

    def without_targets(self, backorder_cost: float) -> "ChainProblem":
        """The paper's model of this chain: echelon control, and this backorder cost in place of any targets."""
        return replace(self, customers=Customers(self.demand, backorder_cost), control="echelon")

    def require_within_limits(self) -> None:
        """Refuse, before anything is allocated, a chain too large to compute or too lopsided for doubles."""
        b = self.shortage_price
        local = self.local_holding_costs
        ordering_from = list(accumulate(reversed(self.ordering_costs)))[::-1]  # K_j + … + K_N
        eoq = max(math.sqrt(2 * k * (1 / h + 1 / b)) for k, h in zip(ordering_from, local, strict=True))
        total = self.total_demand

        span = "the total lead time and any review periods" if total.is_mixture else "the total lead time"
        _require_few_units(f"mean demand over {span}", total.mean, limits.MAX_LEAD_TIME_DEMAND)
        _require_few_units("the standard deviation of lead-time demand", total.deviation, limits.MAX_DEMAND_DEVIATION)
        _require_few_units("the order quantity that the costs imply", eoq, limits.MAX_IMPLIED_QUANTITY)
        _require_at_most("the ratio of holding cost to backorder cost", local[0] / b, 1 / limits.MIN_BACKORDER_RATIO)
        _require_at_most("the ratio of the largest cost rate to the least", self.cost_ratio, limits.MAX_COST_RATIO)
        if total.is_mixture:
            require_tabulable(total)
            if not self.allows_fft:
                what = "with review periods or random lead times, the ratio of the largest cost rate to the least"
                _require_at_most(what, self.cost_ratio, limits.MAX_FFT_COST_RATIO)
        if not self.allows_fft:
            what = "with shortages so much dearer than stock, the order size or deviation of demand"
            _require_few_units(what, max(total.deviation, self.demand.order_scale), limits.MAX_DIRECT_SPREAD)


@dataclass(frozen=True, kw_only=True)
class TreeProblem(ConvergentProblem):
    """An assembly to which no chain is equivalent: it has branches, and local control or late components.

    Its items are in order of total lead time, so the end item is the first, and the order of rows cannot change a plan.

    Attributes:
        receivers: for each item, the one that it goes into.
        local_holding_costs: h'_j.
        timing: in tuples, so that it can be the key of a cache.
        chain: a guide, which would be equivalent under echelon control and without lot rules or late components.
    """

    receivers: tuple[int, ...]
    local_holding_costs: Sequence[float]
    timing: Timing
    chain: ChainProblem

    @property
    def has_late_components(self) -> bool:
        """Whether any lead time but the end item's is random."""
        return any(self.timing.deviations[1:])

    @cached_property
    def calendar(self) -> TreeCalendar:
        """Its times exactly, if no component is late."""
        return TreeCalendar(self.timing.lead_times, self.timing.periods, self.receivers)

    def demand_along_path(self, item: int) -> LeadTimeDemand:
        """That in the times of an item and of all those between it and the customers."""
        path = path_to_end(self.receivers, item)
        return reduce(LeadTimeDemand.followed_by, [self.lead_time_demands[j] for j in path])


class Warehouse(NamedTuple):
    """The top stage of a distribution network."""

    holding_cost: float  # h_0
    fixed_cost: float  # k_0
    times: Sequence[Duration]  # τ_0, as each retailer sees it; without reviews, the warehouse's lead time
    order_cost: WarehouseOrderCost | None = None

    @property
    def has_constant_time(self) -> bool:
        """Whether τ_0 is certain, and the same for all retailers."""
        return len(set(self.times)) == 1 and not self.times[0].parts

    @property
    def longest_time(self) -> Duration:
        """The one of those with the greatest mean."""
        return max(set(self.times), key=lambda time: (time.mean, time.variance))


@dataclass(frozen=True, kw_only=True)
class DistributionProblem:
    """A warehouse, which is stage 0, and its retailers, which are the stages from 1, by falling demand.

    Attributes:
        retailers: each as a chain of one stage, with its local holding cost, as if the warehouse never ran out.
        lot_rules: of all stages; None if no quantity is restricted.
        transit_cost: of the stock on its way to the retailers, which is the same under every policy.
        waiting_cost: of the stock that waits at the warehouse only for a retailer's review, which is the same too.
        cost_offset: always 0, as its solver works with the true costs; see `ConvergentProblem`.
    """

    warehouse: Warehouse
    retailers: Sequence[ChainProblem]
    lot_rules: LotRules | None
    transit_cost: float
    waiting_cost: float = 0.0
    cost_offset: float = 0.0

    @property
    def cost_rates(self) -> float:
        """All backorder and holding costs together, which set the size of rounding errors."""
        return self.warehouse.holding_cost + sum(retailer.cost_rates for retailer in self.retailers)

    def with_least_batch_costs(self) -> "DistributionProblem":
        """The problem without costs per order in which no policy is dearer than it truly is."""
        return self.with_batches_as_orders(at_warehouse=False, at_retailers=False)

    def with_batches_as_orders(self, *, at_warehouse: bool = True, at_retailers: bool = True) -> "DistributionProblem":
        """The problem without costs per order. Where False, a batch pays no more than its true share of one."""
        warehouse = self.warehouse
        if warehouse.order_cost and at_warehouse:
            warehouse = warehouse._replace(fixed_cost=warehouse.fixed_cost + warehouse.order_cost.cost)
        retailers = [x.with_batches_as_orders() if at_retailers else x.with_least_batch_costs() for x in self.retailers]
        return replace(self, warehouse=warehouse._replace(order_cost=None), retailers=retailers)


Problem = ChainProblem | TreeProblem | DistributionProblem


def require_tabulable(demand: LeadTimeDemand) -> None:
    """Refuse a demand whose random time would make its pmf too long."""
    shortest, longest = demand.time.extremes(_UNLIKELY)
    what = "the range of demand that review periods and random lead times make possible"
    _require_few_units(what, demand.demand.units_per_time * (longest - shortest), limits.MAX_RANDOM_RANGE)


def _require_at_most(what: str, value: float, limit: float, advice: str = "") -> None:
    if value > limit:
        raise InputError(f"{what} is {beyond(value, limit)}{advice}")


def _require_few_units(what: str, value: float, limit: float) -> None:
    _require_at_most(what, value, limit, "; count in larger units, such as cases or pallets")
