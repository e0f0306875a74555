"""What the plans of a file come to together: at their price on shortage, against former plans, and in an ERP system."""

import heapq
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..model.network import Network
from ..model.policy import Performance, Policy
from ..model.words import amount, counted
from .result import Measures, Result

_NAMED = 5  # chains


class Service(NamedTuple):
    """A cost, the units that are asked for, and those that are served at once. Those of several chains add up."""

    cost: float
    units: float
    served: float

    @classmethod
    def of(cls, units: float, measures: Measures | Performance[float]) -> "Service":
        """That of one chain."""
        return cls(measures.cost, units, units * measures.fill_rate)

    @classmethod
    def total(cls, services: Iterable["Service"]) -> "Service":
        """That of them all."""
        return cls(*map(math.fsum, zip(cls(0, 0, 0), *services, strict=True)))

    @property
    def fill_rate(self) -> float:
        """Where nothing is asked for, no customer is let down."""
        return self.served / self.units if self.units else 1.0


def units_of(network: Network) -> float:
    """The mean demand of all its customers."""
    return sum(customers.demand.units_per_time for customers in network.customers.values())


class _Pair(NamedTuple):
    """One chain's plan and something else. `change` says how their policies differ, if they do."""

    name: str
    plan: Service
    other: Service
    change: str = ""

    @property
    def saving(self) -> float:
        return self.other.cost - self.plan.cost


class Tally:
    """Gathers results in any order, and words what they come to."""

    def __init__(self) -> None:
        self._period = ""
        self._price: float | None = None
        self._plans: list[Service] = []
        self._former: list[_Pair] = []
        self._in_erp: list[_Pair] = []

    def add(self, result: Result) -> None:
        """Count a result, if it has exact measures."""
        if result.performance is None or result.simulated:
            return
        self._period, self._price = result.period, result.price
        name, units = result.entry.name or "the chain", units_of(result.network)
        plan = Service.of(units, result.performance)
        self._plans.append(plan)
        if result.today and result.former:
            self._former.append(
                _Pair(name, plan, Service.of(units, result.today), _change(result.former, result.policy))
            )
        if result.in_erp:
            self._in_erp.append(_Pair(name, plan, Service.of(units, result.in_erp)))

    def notes(self) -> Iterator[str]:
        """On the price, the changes and the ERP system, where the results have those."""
        if self._price is not None:
            total = Service.total(self._plans)
            yield (
                f"at a price on shortage of {self._price:.4g} per unit and {self._period}, the plans serve "
                f"{total.fill_rate:.2%} of all units at once, and cost {amount(total.cost)} per {self._period}"
            )
        if self._former:
            yield from self._of_changes()
        if self._in_erp:
            yield self._of_erp()

    def _of_changes(self) -> Iterator[str]:
        changed = [pair for pair in self._former if pair.change]
        text = f"{len(changed):,} of the {counted(len(self._former), 'policy', 'policies')} in the file change"
        if not changed:
            yield text
            return
        plan, former = _totals(changed)
        yield (
            f"{text}. On the new demand the former ones would cost {amount(former.cost)} per {self._period}, and serve "
            f"{former.fill_rate:.1%} at once. The new ones serve {plan.fill_rate:.1%}, "
            f"and {_saving(former.cost - plan.cost)}"
        )
        for pair in heapq.nlargest(_NAMED, changed, key=lambda x: (abs(x.saving), x.name)):
            service = f"serve {pair.plan.fill_rate:.1%} in place of {pair.other.fill_rate:.1%}"
            yield f"changed most: {pair.name}, {pair.change}, which {service}, and {_saving(pair.saving)}"

    def _of_erp(self) -> str:
        plan, run = _totals(self._in_erp)
        most = heapq.nlargest(_NAMED, self._in_erp, key=lambda x: (abs(x.other.served - x.plan.served), x.name))
        named = ", ".join(f"{x.name} ({x.plan.fill_rate:.1%} to {x.other.fill_rate:.1%})" for x in most)
        return (
            f"the ERP departs from {counted(len(self._in_erp), 'plan')} of {len(self._plans):,}. "
            f"Such plans then cost about {amount(run.cost)} per {self._period} in place of {amount(plan.cost)}, "
            f"and serve {run.fill_rate:.1%} at once in place of {plan.fill_rate:.1%}. Service changes most for {named}"
        )


def _totals(pairs: list[_Pair]) -> tuple[Service, Service]:
    return Service.total(pair.plan for pair in pairs), Service.total(pair.other for pair in pairs)


def _saving(saving: float) -> str:
    return f"save {amount(saving)}" if saving >= 0 else f"cost {amount(-saving)} more"


def _change(former: Policy, policy: Policy) -> str:
    """In words, at the first stage that changes; nothing if none does."""
    rules = [zip(x.reorder_points, x.order_quantities, strict=True) for x in (former, policy)]
    for stage, ((r0, q0), (r, q)) in enumerate(zip(*rules, strict=True), start=1):
        if (r0, q0) != (r, q):
            place = f" at stage {stage}" if len(policy.reorder_points) > 1 else ""
            pairs = {"reorder point": (r0, r), "quantity": (q0, q)}
            return " and ".join(f"{name} {a:,} to {b:,}" for name, (a, b) in pairs.items() if a != b) + place
    return ""
