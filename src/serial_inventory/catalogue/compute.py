"""One task for every chain, here or on joblib workers."""

import os
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing import parent_process

from ..files.chain_file import Entry
from ..model.distribution import Distribution
from ..model.errors import InputError
from ..model.networks import AnyNetwork
from ..model.policy import Policy
from ..simulation.estimates import simulate
from ..solvers.budget import Budget, Limits
from ..solvers.evaluation import evaluate
from ..solvers.methods import solve_within
from .result import Result, Today

Outcome = tuple[int, Result | InputError]  # with the chain's place among the others
Watch = Callable[[str, float, float], None]  # hears a chain's name, its best cost so far and its lower bound


@dataclass(frozen=True)
class Solve:
    """Find a policy."""

    method: str
    limits: Limits
    merge_ties: bool = True
    with_measures: bool = True  # a distribution network always has them


@dataclass(frozen=True)
class Simulate:
    """Estimate the measures of the chain's own policy."""

    customers: int | None
    seed: int


Task = Solve | Simulate | None  # None evaluates the chain's own policy


def outcomes(
    entries: Iterable[Entry | InputError], count: int, task: Task, jobs: int, watch: Watch | None = None
) -> Iterator[Outcome]:
    """Yield each chain's result, or its error, as soon as it is ready."""
    workers = min(jobs, count, os.cpu_count() or 1)
    if workers <= 1:
        return ((place, _compute(entry, task, watch)) for place, entry in enumerate(entries))
    from joblib import Parallel, delayed

    from ..studies.warm_up import compile_kernels

    compile_kernels("simulation" if isinstance(task, Simulate) else "stochastic")  # once, not in every worker
    calls = (delayed(_in_worker)(place, entry, task) for place, entry in enumerate(entries))
    return Parallel(workers, return_as="generator_unordered")(calls)


def _in_worker(place: int, entry: Entry | InputError, task: Task) -> Outcome:
    if parent_process():  # the main process hears Ctrl-C, and ends the workers
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    return place, _compute(entry, task)


def _compute(entry: Entry | InputError, task: Task, watch: Watch | None = None) -> Result | InputError:
    if isinstance(entry, InputError):
        return entry
    system, policy = entry.system, entry.policy
    try:
        if isinstance(task, Solve):
            budget = Budget(task.limits, partial(watch, entry.name) if watch else None)
            solution = solve_within(budget, system, task.method, task.merge_ties)
            is_measured = task.with_measures or isinstance(system, Distribution)
            measures = evaluate(system, solution.policy) if is_measured else None
            return Result(entry, solution.policy, solution, measures, _today(system, policy) if policy else None)
        assert policy
        if task:
            return Result(entry, policy, None, simulate(system, policy, customers=task.customers, seed=task.seed))
        return Result(entry, policy, None, evaluate(system, policy))
    except InputError as error:
        return error.at(entry.location(error.stage))


def _today(system: AnyNetwork, policy: Policy) -> Today:
    """Exactly if it can be, and otherwise by simulation, as when local quantities are not nested."""
    with suppress(InputError):
        exact = evaluate(system, policy)
        return Today(exact.cost, exact.fill_rate)
    try:
        run = simulate(system, policy)
    except InputError as error:
        return Today(0.0, 0.0, [f"today's policy is not compared: {error}"])
    return Today(run.cost.mean, run.fill_rate.mean, [f"today's cost is simulated, to within {run.cost.half_width:.2g}"])
