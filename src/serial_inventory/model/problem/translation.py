"""From a user's network to the solvers' problem, and from their results back. No solver sees the user's units or order.

The solvers' unit of stock is the largest number of end items that divides every order size. So they never meet an
order that cannot occur. In a distribution network each retailer has order sizes of its own, and the unit is one item.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeVar

from ..convergent import ConvergentNetwork
from ..customers import Customers
from ..demand import Demand
from ..demand.lead_time import LeadTimeDemand
from ..errors import InputError
from ..fields import FIELDS
from ..lot_rules import LotRules
from ..network import Network, list_fields
from ..policy import Performance, Policy, whole_quantities
from ..small_batches import (
    SmallBatches,
    in_small_batches,
    rules_for_whole_lots,
    small_batches,
    small_batches_in,
)
from ..timing.durations import Duration
from ..timing.times import Timing
from ..tree import NO_RECEIVER, in_line, path_to_end
from .end_items import policy_in_end_items, quantities_in_end_items, require_nested
from .kinds import ChainProblem, DistributionProblem, Problem, ProblemPolicy, TreeProblem, Warehouse
from .order_costs import OrderCost, WarehouseOrderCost

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Translation:
    """A network, its problem, and the way from the one to the other.

    Attributes:
        order: for each of the problem's stages, its index in the network.
        unit: the problem's unit of stock, in end items.
    """

    network: Network
    problem: Problem
    order: Sequence[int]
    unit: int

    def problem_quantities(self, order_quantities: Sequence[int]) -> list[int]:
        """Check a user's order quantities, and return them in the problem's terms."""
        batches = small_batches(self.network)
        given = enumerate(whole_quantities(order_quantities))
        in_lots = [self.network.lots[j] if q == batches.get(j) else q for j, q in given]
        return self._nested_in_unit(quantities_in_end_items(self.network, in_lots))

    def problem_policy(self, policy: Policy) -> ProblemPolicy:
        """Check a user's policy, and return the one in the problem's terms that places the same orders."""
        counted = policy_in_end_items(self.network, policy)
        points = [counted.reorder_points[j] // self.unit for j in self.order]
        return ProblemPolicy(points, self._nested_in_unit(counted.order_quantities))

    def user_policy(self, policy: ProblemPolicy) -> Policy:
        """A solver's policy, in the user's terms."""
        in_lots = Policy(
            reorder_points=self._in_own_units(self._in_user_order(policy.reorder_points)),
            order_quantities=self._in_own_units(self._in_user_order(policy.quantities)),
        )
        return in_small_batches(self.network, in_lots)

    def user_performance(self, performance: Performance[float]) -> Performance[float]:
        """A solver's measures, in the user's terms. Costs and shares are the same in any unit."""
        stock = zip(self._stock_by_stage(performance.on_hand), _waiting_stock(self.network), strict=True)
        on_hand = self._in_own_units([held + waiting / self.unit for held, waiting in stock])
        return replace(
            performance,
            on_hand=tuple(on_hand),
            backorders=performance.backorders * self.unit,
            retailer_backorders=self._in_user_order(performance.retailer_backorders),
            retailer_fill_rates=self._in_user_order(performance.retailer_fill_rates),
            retailer_no_stockouts=self._in_user_order(performance.retailer_no_stockouts),
        )

    def _nested_in_unit(self, quantities: Sequence[int]) -> list[int]:
        """Check quantities in end items, and put them in the problem's unit and order."""
        require_nested(self.network, quantities)
        if any(q % self.unit for q in quantities):
            raise _misfit(self.unit)
        return [quantities[j] // self.unit for j in self.order]

    def _stock_by_stage(self, on_hand: Sequence[float]) -> list[float]:
        """Each stage's stock in the user's order, from the stock at each of the problem's stages.

        In the equivalent chain of a tree, a component's stock is all that waits between it and its receiver.
        """
        stock = list(self._in_user_order(on_hand))
        if isinstance(self.problem, ChainProblem) and self.problem.stands_for_tree:
            place = self._in_user_order(range(len(on_hand)))
            for supplier, receiver in self.network.edges:
                stock[supplier] = math.fsum(on_hand[place[receiver] + 1 : place[supplier] + 1])
        return stock

    def _in_user_order(self, values: Sequence[T]) -> tuple[T, ...]:
        """Rearrange one value for each of the problem's stages. No values give none."""
        by_stage = dict(zip(self.order, values, strict=False))
        return tuple(by_stage[stage] for stage in range(len(values)))

    def _in_own_units(self, amounts: Sequence) -> list:
        """From amounts in the problem's unit, listed in the user's order."""
        return [x * self.unit * units for x, units in zip(amounts, self.network.units, strict=True)]


def translate(network: Network) -> Translation:
    """The problem of choosing a policy for this network."""
    return _translate(network, _solver_unit(network), small_batches(network))


def translate_policy(network: Network, policy: Policy) -> tuple[Translation, ProblemPolicy]:
    """Check a user's policy, and put it and its network in the solvers' terms.

    Its quantities need not suit the order sizes, so the unit is the largest that divides both.
    """
    counted = policy_in_end_items(network, policy)
    factor = _solver_unit(network)
    unit = math.gcd(factor, *counted.order_quantities)
    translation = _translate(network, unit, small_batches_in(network, policy))
    translated = translation.problem_policy(policy)
    if isinstance(translation.problem, TreeProblem) and math.gcd(factor // unit, math.lcm(*translated.quantities)) > 1:
        raise _misfit(factor)  # some combinations of positions could not be reached, and a tree's cost needs all
    return translation, translated


def equivalent_chain(network: ConvergentNetwork, unit: int = 1, batches: SmallBatches | None = None) -> ChainProblem:
    """A chain itself, or the chain that an assembly amounts to under echelon control (§5), in lots of `unit`.

    With late components it is only a guide. Here and below, `batches` are those for which one lot stands.
    """
    order = network.chain_order
    customers = _customers_in_lots(network.customers[network.end_item], unit)
    holding_costs = _per_unit(network.echelon_holding_costs, network, unit)
    timing = network.chain_timing
    times = list(map(timing.covered, range(network.stages), network.chain_receivers))
    return ChainProblem(
        customers=customers,
        control=network.control,
        holding_costs=[holding_costs[item] for item in order],
        **_ordering(network, order, customers.demand, batches),
        lead_time_demands=[LeadTimeDemand(customers.demand, times[item]) for item in order],
        lot_rules=_lot_rules(network, unit, order, nested_on=in_line(network.stages)),
        transit_cost=_transit_cost(network),
        waiting_cost=_waiting_cost(network),
        cost_offset=_cost_offset(network, times, timing.periods),
        stands_for_tree=network.has_branches,
    )


def retailer_alone(network: Network, retailer: int, batches: SmallBatches | None = None) -> ChainProblem:
    """The retailer with this index as a chain of one stage, in single units and without its lot rules."""
    customers = network.customers[retailer]
    return ChainProblem(
        customers=customers,
        holding_costs=[network.local_holding_costs[retailer]],
        **_ordering(network, [retailer], customers.demand, batches),
        lead_time_demands=[LeadTimeDemand(customers.demand, network.timing.covered(retailer))],
    )


def _solver_unit(network: Network) -> int:
    """The end items in one unit of stock, when a solver chooses the quantities."""
    return network.demand.common_factor if isinstance(network, ConvergentNetwork) else 1


def _translate(network: Network, unit: int, batches: SmallBatches) -> Translation:
    """Choose the kind of problem, and with it the order of the stages."""
    order: Sequence[int]
    problem: Problem
    if not isinstance(network, ConvergentNetwork):
        assert network.warehouse is not None
        order = [network.warehouse, *_by_falling_demand(network)]
        problem = _distribution(network, order, batches)
    else:
        order = network.chain_order
        is_tree = network.has_branches and not network.nests_by_lead_time
        problem = (_tree if is_tree else equivalent_chain)(network, unit, batches)
    return Translation(network=network, problem=problem, order=order, unit=unit)


def _tree(network: ConvergentNetwork, unit: int, batches: SmallBatches) -> TreeProblem:
    """An assembly to which no chain is equivalent, in lots of `unit`. Its items take the order of that chain."""
    order = network.chain_order
    chain = equivalent_chain(network, unit, batches)
    times = list(map(network.timing.covered, range(network.stages), network.receivers))
    local_holding_costs = _per_unit(network.local_holding_costs, network, unit)
    receivers = (NO_RECEIVER, *(order.index(network.receivers[item]) for item in order[1:]))
    return TreeProblem(
        customers=chain.customers,
        control=network.control,
        holding_costs=chain.holding_costs,
        local_holding_costs=[local_holding_costs[item] for item in order],
        fixed_costs=chain.fixed_costs,
        order_costs=chain.order_costs,
        lead_time_demands=[LeadTimeDemand(chain.demand, times[item]) for item in order],
        lot_rules=_lot_rules(network, unit, order, nested_on=receivers),
        transit_cost=chain.transit_cost,
        waiting_cost=chain.waiting_cost,
        cost_offset=_cost_offset(network, times, network.timing.periods),
        receivers=receivers,
        timing=Timing(*(tuple(by_item[item] for item in order) for by_item in network.timing)),
        chain=replace(chain, lot_rules=None),  # the tree's rules need not nest in the chain's order
    )


def _by_falling_demand(network: Network) -> list[int]:
    """The retailers, in an order that follows from their own data, so that the order of rows cannot change a plan."""
    lists = [values for name in list_fields(type(network)) if (values := getattr(network, FIELDS[name].plural))]

    def rank(retailer: int) -> tuple:
        customers = network.customers[retailer]
        return -customers.demand.units_per_time, repr(customers), [values[retailer] or 0 for values in lists]

    return sorted(network.customers, key=rank)


def _distribution(network: Network, order: Sequence[int], batches: SmallBatches) -> DistributionProblem:
    """A distribution network, whose warehouse is the first in `order`."""
    top, *retailers = order
    per_order = network.cost_per_order(top)
    demands = [network.customers[j].demand for j in retailers]
    return DistributionProblem(
        warehouse=Warehouse(
            holding_cost=network.local_holding_costs[top],
            fixed_cost=network.fixed_costs[top],
            times=[network.timing.covered(top, j) for j in retailers],
            order_cost=WarehouseOrderCost(per_order, demands, network.timing.periods[top]) if per_order else None,
        ),
        retailers=[retailer_alone(network, j, batches) for j in retailers],
        lot_rules=_lot_rules(network, 1, order, nested_on=[NO_RECEIVER] * network.stages),
        transit_cost=_transit_cost(network),
        waiting_cost=_waiting_cost(network),
    )


def _ordering(network: Network, order: Sequence[int], demand: Demand, batches: SmallBatches | None) -> dict[str, Any]:
    """The `fixed_costs` and `order_costs` of a problem that has these stages, and counts in the unit of `demand`."""
    fixed_costs = []
    order_costs = {}
    for place, stage in enumerate(order):
        fixed_cost = network.fixed_costs[stage]
        if batches and stage in batches:
            fixed_cost *= network.lots[stage] // batches[stage]
        if per_order := network.cost_per_order(stage):
            period = network.timing.periods[stage]
            if period or demand.mean_size > 1:
                order_costs[place] = OrderCost(per_order, demand, period)
            else:  # every order is for one batch
                fixed_cost += per_order
        fixed_costs.append(fixed_cost)
    return {"fixed_costs": fixed_costs, "order_costs": order_costs}


def _transit_cost(network: Network) -> float:
    """By Little's law, each edge holds its flow times its receiver's lead time. That pays the supplier's local rate."""
    units = network.units
    costs = []
    for (supplier, receiver), sales in zip(network.edges, _sales_by_edge(network), strict=True):
        flow = units[supplier] * sales
        costs.append(network.local_holding_costs[supplier] * flow * network.timing.lead_times[receiver])
    return math.fsum(costs)


def _waiting_cost(network: Network) -> float:
    """Of the stock that waits for reviews, at the local rates."""
    if not network.review_periods:
        return 0.0
    by_stage = zip(_per_unit(network.local_holding_costs, network, 1), _waiting_stock(network), strict=True)
    return math.fsum(rate * stock for rate, stock in by_stage)


def _waiting_stock(network: Network) -> list[float]:
    """Each stage's mean stock that the solvers do not see, since it only waits for a review. It is in end items."""
    stock = [0.0] * network.stages
    if not network.review_periods:
        return stock
    for (supplier, receiver), sales in zip(network.edges, _sales_by_edge(network), strict=True):
        if network.nests_by_lead_time:
            path = path_to_end(network.nested_on, supplier)  # in the equivalent chain, others may lie between the two
            steps = pairwise(path[: path.index(receiver) + 1])
            covered = sum(network.chain_timing.covered(*step).mean for step in steps)
        else:
            covered = network.timing.covered(supplier, receiver).mean
        stock[supplier] += sales * network.timing.waiting_time(supplier, receiver, covered)
    return stock


def _sales_by_edge(network: Network) -> list[float]:
    """The end items that go along each edge in a unit of time. A receiver without customers serves them all."""
    sales = {stage: customers.demand.units_per_time for stage, customers in network.customers.items()}
    all_sales = sum(sales.values())
    return [sales.get(receiver, all_sales) for _, receiver in network.edges]


def _cost_offset(network: ConvergentNetwork, times: Sequence[Duration], periods: Sequence[float]) -> float:
    """The paper's cost starts to charge h_i the time τ_i after an order. In truth that is L_i + T_i / 2 on average."""
    holding_costs = _per_unit(network.echelon_holding_costs, network, 1)
    too_early = (
        holding_costs[item] * (network.timing.lead_times[item] + periods[item] / 2 - time.mean)
        for item, time in enumerate(times)
    )
    return network.demand.units_per_time * math.fsum(too_early)


def _per_unit(costs: Sequence[float], network: Network, unit: int) -> list[float]:
    """From costs for one of each stage's own units, those for what goes into `unit` end items."""
    return [cost * units * unit for cost, units in zip(costs, network.units, strict=True)]


def _customers_in_lots(customers: Customers, unit: int) -> Customers:
    """The same customers, with their orders counted in lots of `unit`."""
    if unit == 1:
        return customers
    demand = customers.demand.in_lots(unit)
    return customers._replace(demand=demand, backorder_cost=customers.backorder_cost * unit)


def _lot_rules(network: Network, unit: int, order: Sequence[int], nested_on: Sequence[int]) -> LotRules | None:
    """The lot rules in a problem's terms; None if every quantity in that unit keeps them."""
    if network.lot_rules is None:
        return None
    rules = rules_for_whole_lots(network).in_units_of([units * unit for units in network.units])
    return rules.rearranged(order, nested_on) if rules.restricted else None


def _misfit(factor: int) -> InputError:
    return InputError(f"every order size is a multiple of {factor}, so the quantities must be too")
