"""What can be done with one chain of a file: solve it, or evaluate, simulate or replay its own policy."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol, TypeVar

from ..files.entries import Entry
from ..model.errors import InputError
from ..model.network import Network
from ..model.notices import Concern, Notice
from ..model.policy import Performance, Policy
from ..model.rows.prices import with_prices
from ..simulation.estimates import simulate
from ..simulation.replay import replay_policy
from ..solvers.api import evaluate, evaluation
from ..solvers.budget import Budget, Limits
from ..solvers.job import Job
from ..solvers.solution import Solution
from .order_costs import order_notices
from .result import Measures, Result
from .rule_costs import rule_notices

Watch = Callable[[str, float, float], None]  # is told a chain's name, its incumbent's cost and its lower bound


# An item's price on shortage is held between these multiples of its holding cost, which the solvers can take.
LEAST_PRICE, MOST_PRICE = 1e-3, 5e4
_LITTLE_SERVICE = 0.5

Chain = TypeVar("Chain", contravariant=True)
Found = TypeVar("Found", covariant=True)


class Task(Protocol[Chain, Found]):
    """What a command does with each chain. It must be picklable, as it may run on a worker."""

    def run(self, entry: Chain, watch: Watch | None, /) -> Found:
        """Do it for one chain."""


@dataclass(frozen=True)
class Solve:
    """Find a policy, and compare it with the entry's own if there is one.

    Attributes:
        with_measures: whether to add the parts of the cost, and the service. Any comparison has them in any case.
        price: on shortage, which is added to the backorder costs while the policy is chosen.
    """

    method: str
    limits: Limits
    merge_ties: bool = True
    with_measures: bool = True
    price: float | None = None

    def policy(self, entry: Entry) -> Policy:
        """Only find it."""
        return Job(self._steering(entry), Budget(self.limits)).solve(self.method, merge_ties=self.merge_ties).policy

    def _steering(self, entry: Entry) -> Network:
        """The network whose costs choose the policy."""
        if self.price is None:
            return entry.network
        holding = [entry.network.local_holding_costs[stage] for stage in entry.network.customers]
        prices = [min(max(self.price, LEAST_PRICE * h), MOST_PRICE * h) for h in holding]
        return entry.build(with_prices(entry.stages, prices))

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""
        network = entry.network
        budget = Budget(self.limits, partial(watch, entry.name) if watch else None)
        job = Job(self._steering(entry), budget)
        answer = job.answer(self.method, merge_ties=self.merge_ties, compare_controls=self.price is None)
        solution = job.solution(self.method, answer)
        comparisons = [*rule_notices(job, solution, entry.labels), *order_notices(job, solution, entry.labels)]
        today, remarks = _today(entry)
        is_measured = self.with_measures or network.warehouse is not None or today or self.price
        performance = evaluate(network, solution.policy) if is_measured else None
        if self.price and performance:
            solution = _without_price(solution, performance.cost)
            comparisons = [notice.after("counting the price on shortage, ") for notice in comparisons]
            remarks += _of_little_service(performance)
        return Result(
            entry=entry,
            policy=solution.policy,
            solution=solution,
            performance=performance,
            replayed=_replayed(entry, solution.policy),
            today=today,
            today_replayed=_replayed(entry, entry.policy) if today and entry.policy else None,
            price=self.price,
            remarks=[*remarks, *answer.notices, *comparisons],
        )


def _without_price(solution: Solution, cost: float) -> Solution:
    """With its true cost. A policy with no more backorders pays no more of the price, so the bound holds for those."""
    bound = max(cost - (solution.cost - solution.lower_bound), 0.0)
    policy_class = f"{solution.policy_class}, with no more backorders"
    return replace(solution, cost=cost, lower_bound=bound, echelon_cost=None, policy_class=policy_class)


def _of_little_service(performance: Performance[float]) -> list[Notice]:
    least = min(x for x in (performance.fill_rate, *performance.retailer_fill_rates) if x is not None)
    text = f"it is dear to hold, so {least:.0%} is served at once; a target_fill_rate of its own would be a floor"
    return [Notice(Concern.UNSERVED, text)] if least < _LITTLE_SERVICE else []


@dataclass(frozen=True)
class Evaluate:
    """Compute the measures of the entry's own policy."""

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""
        assert entry.policy
        performance, remarks = evaluation(entry.network, entry.policy)
        replayed = _replayed(entry, entry.policy)
        return Result(entry=entry, policy=entry.policy, performance=performance, replayed=replayed, remarks=remarks)


@dataclass(frozen=True)
class Simulate:
    """Estimate the measures of the entry's own policy."""

    customers: int | None
    seed: int

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""
        assert entry.policy
        estimates = simulate(entry.network, entry.policy, customers=self.customers, seed=self.seed)
        return Result(entry=entry, policy=entry.policy, performance=estimates, simulated=True)


@dataclass(frozen=True)
class Replay:
    """Play the entry's own policy on its history."""

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""
        assert entry.policy
        assert entry.past
        performance = replay_policy(entry.network, entry.policy, entry.past)
        return Result(entry=entry, policy=entry.policy, performance=performance, is_replay=True)


def _replayed(entry: Entry, policy: Policy) -> Performance[float] | None:
    """How a policy would have done, if the entry has a history to play it on."""
    if entry.past is None or not all(own.sizes.any() for own in entry.past.orders.values()):
        return None
    return replay_policy(entry.network, policy, entry.past)


def _today(entry: Entry) -> tuple[Measures | None, list[Notice]]:
    """How the entry's own policy does, if it has one; and remarks on that."""
    if entry.policy is None:
        return None, []
    try:
        measures, margin = measured(entry.network, entry.policy)
    except InputError as error:
        return None, [Notice(Concern.COMPARISON, f"today's policy is not compared: {error}")]
    remarks = [Notice(Concern.COMPARISON, f"today's cost is simulated, to within {margin:.2g}")] if margin else []
    return measures, remarks


def measured(network: Network, policy: Policy) -> tuple[Measures, float]:
    """Exactly if that can be done, and otherwise by simulation; and the half-width of the cost's interval."""
    with suppress(InputError):  # as when local quantities are not nested
        exact = evaluate(network, policy)
        return Measures(exact.cost, exact.fill_rate), 0.0
    run = simulate(network, policy)
    return Measures(run.cost.mean, run.fill_rate.mean), run.cost.half_width
