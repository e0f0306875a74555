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
from ..simulation.events import Amount
from ..simulation.replay import Replay
from .imports import Places, rules_of, stocks_of
from .result import Measures, Result
from .tasks import Evaluate, Solve, Watch, measured

_AMOUNTS = {"odoo19": Amount.UP_TO, "erpnext": Amount.AT_LEAST}
_WORDS = {
    Amount.UP_TO: "Odoo 19 has no multiple, and orders up to its maximum",
    Amount.AT_LEAST: "ERPNext orders only up to its level when one batch is too little",
}
_ORDERS = 200_000  # that are simulated, at all stages together
_STEPS_PER_CUSTOMER = 4  # under continuous review, so that few steps hold two customers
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
        try:
            in_erp, remarks = _departures(result, self.system)
        except InputError as error:
            in_erp, remarks = None, [f"what the system's own rule would cost is not known: {error}"]
        if any(result.policy.reorder_points[j] < 0 for j in entry.network.customers):
            remarks.append("a reorder point is negative, so the system must take customers' orders without stock")
        notices = [*result.remarks, *(Notice(Concern.ERP, text) for text in remarks)]
        return replace(result, rules=rules_of(stocks, result.policy), in_erp=in_erp, remarks=notices)


def _departures(result: Result, system: str) -> tuple[Measures | None, list[str]]:
    """The cost and service under the system's rule, if they differ from the plan's; and the reasons, in words."""
    assert result.performance
    network, days = result.network, result.entry.days
    found = planned = Measures(result.performance.cost, result.performance.fill_rate)
    causes, remarks = [], []
    if system == "erpnext" and days is None:
        remarks.append("ERPNext orders once a night, and the cost of that is not known without units of time")
    elif system == "erpnext" and days and not all(math.isclose(x * days, 1) for x in network.timing.periods):
        network = changed(network, review_periods=[1 / days] * network.stages)
        found, _ = measured(network, result.policy)
        causes.append("ERPNext orders once a night, which --set 'review_period (days)=1' plans for")
    if rule := _AMOUNTS.get(system):
        cost, fill_rate = _effect_of(rule, network, result.policy)
        if cost or fill_rate:
            found = Measures(found.cost + cost, min(max(found.fill_rate + fill_rate, 0), 1))
            causes.append(_WORDS[rule])
    if (
        max(abs(found.cost / (planned.cost or 1) - 1), abs(found.fill_rate - planned.fill_rate)) < _LEAST_CHANGE
        or not causes
    ):
        return None, remarks
    outcome = f"so the plan costs about {amount(found.cost)} in place of {amount(planned.cost)}"
    service = f"and serves {found.fill_rate:.1%} in place of {planned.fill_rate:.1%}"
    return found, [*remarks, f"{'; '.join(causes)}; {outcome}, {service}"]


def _effect_of(rule: Amount, network: Network, policy: Policy) -> tuple[float, float]:
    """What a rule adds to the cost and the fill rate of whole batches, on the same random demand.

    The demand between two reviews comes as one order, upon which the stages order at once.
    """
    demands = {stage: customers.demand for stage, customers in network.customers.items()}
    between_customers = 1 / max(demand.rate for demand in demands.values())
    step = min(filter(None, network.timing.periods), default=between_customers / _STEPS_PER_CUSTOMER)
    count = _ORDERS // network.stages
    random = np.random.default_rng(0)
    orders = {}
    for stage, demand in demands.items():
        so_far = np.maximum.accumulate(np.cumsum(demand.draw_totals(random, np.full(count, step))).round().clip(0))
        orders[stage] = PastOrders((np.arange(count) + 0.5) * step, np.diff(so_far, prepend=0).astype(np.int64))
    replay = Replay(changed(network, review_periods=None), PastDemand(orders, count * step, "", False), runs=1)
    own, batches = (replay.play([policy], amount=x).performance for x in (rule, Amount.BATCHES))
    return own.cost - batches.cost, own.fill_rate - batches.fill_rate
