"""What a worker computes under random demand: one part of a study, on a batch of cases."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from ..model.errors import InputError
from ..model.network import changed
from ..model.policy import Policy
from ..solvers.api import evaluate
from ..solvers.budget import Budget, Limits
from ..solvers.job import Job
from ..solvers.solution import Solution
from . import ALONE, IGNORE_TIMING, LOCAL, SECONDS, TIES_APART, plugins
from .activity import working_on
from .alone import planned_alone
from .cases import Case
from .plan import BENCHMARK_PART, Method, Plan

_BENCHMARK_COLUMNS = {
    "optimum": "optimal_cost",
    "search-bound": "optimal_lower_bound",
    "bound": "bound",
    "reallocated-bound": "reallocated_bound",
}


def solve_cases(cases: list[Case], part: Plan) -> list[dict]:
    """One record for each case, for one of `Plan.parts`. It also has the `warnings`, one to a line, and the times."""
    tasks = _tasks_of(part)
    limits = Limits(part.gap, part.time_limit)
    records = []
    for case in cases:
        network = case.network()
        description = str(case)
        record: dict = {"case": case.number}
        warnings: list[str] = []
        for name, task in tasks.items():
            with _naming(f"{'method' if part.methods else 'the'} {name}, {description}"):
                start = time.perf_counter()
                record |= task(Job(network, Budget(limits)))  # a job of its own, so that the times compare
                record[name + SECONDS] = time.perf_counter() - start
            warnings += record.pop("warnings")
        records.append(record | {"warnings": "\n".join(warnings)})
    return records


@contextmanager
def _naming(description: str) -> Iterator[None]:
    """Put it before any error in the block, and leave a note of it in case the block hangs or crashes."""
    try:
        with working_on(description):
            yield
    except InputError as error:
        raise InputError(f"{description}: {error}") from None
    except (Exception, SystemExit) as error:
        raise RuntimeError(f"{description}: {type(error).__name__}: {error}") from error


def _tasks_of(part: Plan) -> dict[str, Callable[[Job], dict]]:
    """By name, the functions that give the part's columns and warnings for one case."""
    if not part.methods:
        return {BENCHMARK_PART: partial(_benchmark, part)}
    return {
        each.name: partial(_own_method, each, plugins.function_of(each)) if each.is_own else partial(_built_in, each)
        for each in part.methods
    }


def _benchmark(plan: Plan, job: Job) -> dict:
    """The bounds, and the optimum if errors are measured from that."""
    record: dict = {"bound": job.lower_bound(reallocate=False), "reallocated_bound": job.lower_bound(reallocate=True)}
    if plan.benchmark == "optimum":
        job.budget.restart()
        record |= _columns("optimal", job.solve("optimal"))
    cost = record[_BENCHMARK_COLUMNS[plan.benchmark_name]]
    if cost <= 0:
        raise InputError(f"it is {cost:g}, so an error in percent has no meaning")
    warnings = [*job.network.warnings, *record.pop("warnings", ())]
    return {"benchmark_cost": cost, **record, "demand_model": job.network.demand_model, "warnings": warnings}


def _columns(name: str, solution: Solution) -> dict:
    """A method's record."""
    of_the_search = {"nodes": solution.nodes, "proved": solution.proved, "lower_bound": solution.lower_bound}
    values = {
        **(of_the_search if name == "optimal" else {}),
        "cost": solution.cost,
        "order_quantities": solution.policy.order_quantities,
        "reorder_points": solution.policy.reorder_points,
    }
    return {f"{name}_{key}": value for key, value in values.items()} | {"warnings": solution.warnings}


def _built_in(method: Method, job: Job) -> dict:
    return _columns(method.name, _solution_of(str(method.function), job))


def _solution_of(name: str, job: Job) -> Solution:
    """A method of the solvers, or one of those that only studies have."""
    network = job.network
    if name == LOCAL:
        if network.control != "local":
            job = Job(changed(network, control="local"), job.budget)
        return job.solve("optimal")
    if name == ALONE:
        return job.with_policy(planned_alone(network), ALONE)
    if name == IGNORE_TIMING:
        if network.review_periods and network.nests_by_lead_time:
            raise InputError(f"{IGNORE_TIMING} needs local control here, since reviews change how a tree's items nest")
        untimed = Job(replace(network, review_periods=None, lead_time_sds=None), job.budget)
        return job.with_policy(untimed.solve("optimal").policy, IGNORE_TIMING)
    return job.solve(name.removesuffix(TIES_APART), merge_ties=not name.endswith(TIES_APART))


def _own_method(method: Method, function: Callable, job: Job) -> dict:
    """A `Policy` is priced as it stands, and order quantities get their best reorder points."""
    network = job.network
    answer = function(network, **method.parameters)
    try:
        if isinstance(answer, Policy):
            performance = evaluate(network, answer)
            warnings = performance.warnings
            solution = Solution(method.name, answer, performance.cost, warnings=warnings, exact=not warnings)
            misses_target = bool(network.missed_targets(performance))
        else:
            solution = job.with_quantities(answer, method.name)
            misses_target = False
        if not network.allows(solution.policy.order_quantities):
            raise InputError("the quantities break the lot rules")
    except InputError as error:
        raise InputError(f"it gave the infeasible answer {answer!r}: {error}") from None
    return _columns(method.name, solution) | {f"{method.name}_misses_target": misses_target}
