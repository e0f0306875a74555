"""Where it matters that `fixed_cost` is paid for each batch, though the planner may have meant each order."""

from collections.abc import Collection, Sequence

from ..model.errors import InputError
from ..model.names import SEARCHES
from ..model.network import Network
from ..model.notices import Concern, Notice
from ..model.problem.end_items import policy_in_end_items
from ..model.problem.order_costs import OrderCost, WarehouseOrderCost
from ..model.words import in_a_list
from ..solvers.job import Job, left_out
from ..solvers.solution import Solution

_MANY_BATCHES = 1.1  # in the mean order
_NOTABLE_SAVING = 0.03  # of the plan's cost
_NAMED_STAGES = 4
_ADVICE = "if it is paid once for an order, give it as cost_per_order"


def order_notices(job: Job, solution: Solution, labels: Sequence[str]) -> list[Notice]:
    """Say so if orders often hold several batches, or if a search under a cost per order finds a much cheaper plan."""
    network = job.network
    counted = policy_in_end_items(network, solution.policy).order_quantities
    stages = [j for j, cost in enumerate(network.fixed_costs) if cost and not network.cost_per_order(j)]
    several = []
    hope = 0.0  # roughly the most that ordering up to a level could save: half a batch of stock, less the new orders
    for stage in stages:
        flow, orders, orders_at_a_level = _orders_per_time(network, counted, stage)
        quantity = solution.policy.order_quantities[stage]
        batches = flow * network.units[stage] / quantity
        if batches >= _MANY_BATCHES * orders:
            several.append(f"{batches / orders:,.1f} batches at {labels[stage]}")
        if orders_at_a_level < flow:  # or else every order is for one batch
            stock = network.local_holding_costs[stage] * (quantity - network.lots[stage]) / 2
            hope += max(stock - network.fixed_costs[stage] * (orders_at_a_level - batches), 0)
    if several:
        text = f"fixed_cost is charged for each batch, and the mean order holds {in_a_list(several, _NAMED_STAGES)}"
        return [Notice(Concern.PER_BATCH, f"{text}; {_ADVICE}")]
    if solution.method in SEARCHES and hope > _NOTABLE_SAVING * solution.cost:
        return _compared(job, solution.cost, stages)
    return []


def _orders_per_time(network: Network, quantities: Sequence[int], stage: int) -> tuple[float, float, float]:
    """The end items that pass a stage; its orders under these quantities; and those if it ordered up to a level."""
    cost, period = network.fixed_costs[stage], network.timing.periods[stage]
    customers = network.customers
    demands = [customers[stage].demand] if stage in customers else [x.demand for x in customers.values()]
    flow = sum(demand.units_per_time for demand in demands)
    own = quantities[stage]
    if stage == network.warehouse:
        of_warehouse = WarehouseOrderCost(cost, demands, period).orders_per_batch
        planned, at_a_level = (of_warehouse([q, *(quantities[j] for j in customers)]) for q in (own, 1))
    else:
        planned, at_a_level = map(OrderCost(cost, demands[0], period).orders_per_batch, (own, 1))
    return flow, flow * planned / own, flow * at_a_level


def _compared(job: Job, cost: float, stages: Collection[int]) -> list[Notice]:
    """Solve the job again with these stages' fixed costs as costs per order, and say so if that is much cheaper."""
    network = job.network
    per_batch = [0.0 if j in stages else k for j, k in enumerate(network.fixed_costs)]
    per_order = [k if j in stages else network.cost_per_order(j) for j, k in enumerate(network.fixed_costs)]
    try:
        _, other = job.variant("refined", fixed_costs=per_batch, costs_per_order=per_order)
    except InputError as error:
        return [left_out("the comparison with a cost_per_order in place of the fixed_cost", error)]
    if other.cost >= cost * (1 - _NOTABLE_SAVING):
        return []
    text = f"fixed_cost is charged for each batch; {_ADVICE}, and a plan will cost {other.cost:,.6g}"
    return [Notice(Concern.PER_BATCH, f"{text}, which is {1 - other.cost / cost:.0%} less")]
