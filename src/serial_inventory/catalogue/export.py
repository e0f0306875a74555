"""Where an ERP system's own rule cannot follow a plan, and what it then costs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..files.entries import Entry
from ..model.demand.history import PastDemand, PastOrders
from ..model.errors import InputError
from ..model.network import Network, changed
from ..model.notices import Concern, Notice
from ..model.policy import Policy
from ..model.words import amount
from ..simulation.estimates import customer_stream
from ..simulation.events import Amount
from ..simulation.replay import Spells
from .imports import Places, rules_of, stocks_of
from .result import Measures, Result
from .tasks import Evaluate, Solve, Watch, measured

_AMOUNTS = {"odoo19": Amount.UP_TO, "erpnext": Amount.AT_LEAST}
_WORDS = {
    Amount.UP_TO: "Odoo 19 has no multiple, and orders up to its maximum",
    Amount.AT_LEAST: "ERPNext orders only up to its level when one batch is too little",
}
_ORDERS = 200_000  # that are simulated, at all stages together
_LEAST_CHANGE = 0.001  # in the fill rate, or as a share of the cost, that counts as a departure


@dataclass(frozen=True)
class Export:
    """Do a task, and add the rules for an ERP system, with what they would give there."""

    task: Solve | Evaluate
    system: str
    places: Places

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""
        stocks = stocks_of(entry, self.system, self.places)
        result = self.task.run(entry, watch)
        policy = _reachable(entry.network, result.policy) if self.system == "erpnext" else result.policy
        try:
            in_erp, remarks = _departures(result, policy, self.system)
        except InputError as error:
            in_erp, remarks = None, [f"what the system's own rule would cost is not known: {error}"]
        if min(policy.reorder_points) < 0:
            remarks.append("a reorder point is negative, so the system must take orders for which there is no stock")
        kind = Concern.ERP if policy == result.policy else Concern.RAISED
        notices = [*result.remarks, *(Notice(kind, text) for text in remarks)]
        return replace(result, rules=rules_of(stocks, policy), in_erp=in_erp, remarks=notices)


def _reachable(network: Network, policy: Policy) -> Policy:
    """ERPNext does not count what a store owes to the next, so that store's position never falls below 0."""
    points = [r if j in network.customers else max(r, 0) for j, r in enumerate(policy.reorder_points)]
    return replace(policy, reorder_points=points)


def _departures(result: Result, policy: Policy, system: str) -> tuple[Measures | None, list[str]]:
    """The cost and service of the exported policy under the system's rule, if they are not the plan's; and why."""
    assert result.performance
    network, days = result.network, result.entry.days
    found = planned = Measures(result.performance.cost, result.performance.fill_rate)
    causes, remarks = [], []
    if policy != result.policy:
        causes.append("ERPNext would never reach a supplier's negative reorder point, which is raised to 0")
    if system == "erpnext" and days is None:
        remarks.append("ERPNext orders once a night, and the cost of that is not known without units of time")
    elif system == "erpnext" and days and not all(math.isclose(x * days, 1) for x in network.timing.periods):
        network = changed(network, review_periods=[1 / days] * network.stages)
        causes.append("ERPNext orders every night, which solving with a review_period of 1 day allows for")
    if causes:
        found, _ = measured(network, policy)
    if rule := _AMOUNTS.get(system):
        cost, fill_rate = _effect_of(rule, network, policy)
        if cost or fill_rate:
            found = Measures(found.cost + cost, min(max(found.fill_rate + fill_rate, 0), 1))
            causes.append(_WORDS[rule])
    is_near = math.isclose(found.cost, planned.cost, rel_tol=_LEAST_CHANGE)
    if is_near and abs(found.fill_rate - planned.fill_rate) < _LEAST_CHANGE and policy == result.policy:
        return None, remarks
    outcome = f"so the plan costs about {amount(found.cost)} in place of {amount(planned.cost)}"
    service = f"and serves {found.fill_rate:.1%} in place of {planned.fill_rate:.1%}"
    return found, [*remarks, f"{'; '.join(causes)}; {outcome}, {service}"]


def _effect_of(rule: Amount, network: Network, policy: Policy) -> tuple[float, float]:
    """What a rule adds to the cost and the fill rate of whole batches, on the same random demand."""
    period = min(filter(None, network.timing.periods), default=None)
    orders, duration = _between_reviews(network, period) if period else _one_by_one(network)
    spells = Spells(changed(network, review_periods=None), PastDemand(orders, duration, "", False), runs=1)
    own, batches = (spells.play([policy], amount=x).performance for x in (rule, Amount.BATCHES))
    return own.cost - batches.cost, own.fill_rate - batches.fill_rate


def _one_by_one(network: Network) -> tuple[dict[int, PastOrders], float]:
    """Random customers by stage, and the time that they span."""
    gaps, places, sizes = customer_stream(network, seed=0).next(_ORDERS)
    times = np.cumsum(gaps)
    return {stage: PastOrders(times[places == stage], sizes[places == stage]) for stage in network.customers}, times[-1]


def _between_reviews(network: Network, period: float) -> tuple[dict[int, PastOrders], float]:
    """Likewise, but the demand of each period comes as one order, upon which the stages can order at once."""
    count = _ORDERS // network.stages
    random = np.random.default_rng(0)
    orders = {}
    for stage, customers in network.customers.items():
        so_far = np.cumsum(customers.demand.draw_totals(random, np.full(count, period))).round()
        sizes = np.diff(np.maximum.accumulate(so_far.clip(0)), prepend=0)  # normal demand can be negative
        orders[stage] = PastOrders((np.arange(count) + 0.5) * period, sizes.astype(np.int64))
    return orders, count * period
