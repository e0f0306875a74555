"""What can be done with one chain of a file: solve it, or evaluate, simulate or replay its own policy."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from ..files.entries import Entry
from ..model.errors import InputError
from ..model.network import Network
from ..model.notices import Concern, Notice
from ..model.policy import Performance, Policy
from ..simulation.estimates import simulate
from ..simulation.replay import replay_policy
from ..solvers.api import evaluate, evaluation
from ..solvers.budget import Budget, Limits
from ..solvers.job import Job
from .order_costs import order_notices
from .result import Result, Today
from .rule_costs import rule_notices

Watch = Callable[[str, float, float], None]  # is told a chain's name, its incumbent's cost and its lower bound


class Task(Protocol):
    """Any of the four below."""

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""


@dataclass(frozen=True)
class Solve:
    """Find a policy, and compare it with the entry's own if there is one.

    Attributes:
        with_measures: whether to add the parts of the cost, and the service. A distribution network always has them.
    """

    method: str
    limits: Limits
    merge_ties: bool = True
    with_measures: bool = True

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""
        network = entry.network
        budget = Budget(self.limits, partial(watch, entry.name) if watch else None)
        job = Job(network, budget)
        answer = job.answer(self.method, merge_ties=self.merge_ties, compare_controls=True)
        solution = job.solution(self.method, answer)
        comparisons = [*rule_notices(job, solution, entry.labels), *order_notices(job, solution, entry.labels)]
        is_measured = self.with_measures or network.warehouse is not None
        today, remarks = _price(network, entry.policy) if entry.policy else (None, [])
        if today and entry.policy:
            today = today._replace(replayed=_replayed(entry, entry.policy))
        return Result(
            entry=entry,
            policy=solution.policy,
            solution=solution,
            performance=evaluate(network, solution.policy) if is_measured else None,
            replayed=_replayed(entry, solution.policy),
            today=today,
            remarks=[*remarks, *answer.notices, *comparisons],
        )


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


def _price(network: Network, policy: Policy) -> tuple[Today | None, list[Notice]]:
    """Today's policy, and remarks on it: exactly if that can be done, and otherwise by simulation."""
    with suppress(InputError):  # as when local quantities are not nested
        exact = evaluate(network, policy)
        return Today(exact.cost, exact.fill_rate), []
    try:
        run = simulate(network, policy)
    except InputError as error:
        return None, [Notice(Concern.COMPARISON, f"today's policy is not compared: {error}")]
    remark = Notice(Concern.COMPARISON, f"today's cost is simulated, to within {run.cost.half_width:.2g}")
    return Today(run.cost.mean, run.fill_rate.mean), [remark]
