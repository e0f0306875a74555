"""What can be done with one chain of a file: solve it, or evaluate or simulate its own policy."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ..files.chain_file import Entry
from ..model.errors import InputError
from ..model.network import Network, Shape
from ..model.policy import Policy
from ..simulation.estimates import simulate
from ..solvers.api import evaluate
from ..solvers.budget import Budget, Limits
from ..solvers.job import Job
from .result import Result, Today

Watch = Callable[[str, float, float], None]  # is told a chain's name, its incumbent's cost and its lower bound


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
        solution = Job(network, budget).solve(self.method, merge_ties=self.merge_ties, compare_controls=True)
        is_measured = self.with_measures or network.shape is Shape.DISTRIBUTION
        today, remarks = _price(network, entry.policy) if entry.policy else (None, [])
        return Result(
            entry=entry,
            policy=solution.policy,
            solution=solution,
            performance=evaluate(network, solution.policy) if is_measured else None,
            today=today,
            remarks=remarks,
        )


@dataclass(frozen=True)
class Evaluate:
    """Compute the measures of the entry's own policy."""

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do it for one chain."""
        assert entry.policy
        return Result(entry=entry, policy=entry.policy, performance=evaluate(entry.network, entry.policy))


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


Task = Solve | Evaluate | Simulate


def _price(network: Network, policy: Policy) -> tuple[Today | None, list[str]]:
    """Today's policy, and remarks on it: exactly if that can be done, and otherwise by simulation."""
    with suppress(InputError):  # as when local quantities are not nested
        exact = evaluate(network, policy)
        return Today(exact.cost, exact.fill_rate), []
    try:
        run = simulate(network, policy)
    except InputError as error:
        return None, [f"today's policy is not compared: {error}"]
    return Today(run.cost.mean, run.fill_rate.mean), [f"today's cost is simulated, to within {run.cost.half_width:.2g}"]
