"""What a worker computes: every method's cost and error on a batch of cases."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from ..model.convergent import ConvergentNetwork
from ..model.distribution import Distribution
from ..model.errors import InputError
from ..solvers.budget import Budget, Limits
from ..solvers.job import Job
from ..solvers.solution import Solution
from . import ALONE, IGNORE_TIMING, LOCAL, TIES_APART, plugins
from .activity import working_on
from .alone import planned_alone
from .cases import Case
from .plan import Plan

_BENCHMARK_COLUMNS = {
    "optimum": "optimal_cost",
    "search-bound": "optimal_lower_bound",
    "bound": "bound",
    "reallocated-bound": "reallocated_bound",
}


def solve_cases(cases: list[Case], plan: Plan) -> list[dict]:
    """One record of results for each stochastic case."""
    records = []
    for case in cases:
        try:
            records.append(_solve(case, plan))
        except InputError as error:
            raise InputError(f"{case}: {error}") from None
        except Exception as error:
            raise RuntimeError(f"{case}: {type(error).__name__}: {error}") from error
    return records


def _solve(case: Case, plan: Plan) -> dict:
    """The bounds, and each method's cost, policy and error. The methods share one job, and so its tables."""
    network = case.network()
    description = str(case)
    with working_on(f"the bounds of {description}"):
        job = Job(network, Budget(Limits(plan.gap, plan.time_limit)))
        record: dict = {"bound": job.lower_bound(reallocate=False)}
        record["reallocated_bound"] = job.lower_bound(reallocate=True)
    warnings = network.warnings
    needed = ["optimal", *plan.methods] if plan.benchmark == "optimum" else plan.methods
    for name in dict.fromkeys(needed):
        job.budget.restart()
        with working_on(f"method {name}, {description}"):
            solution = _run_method(name, job, plan)
        if name == "optimal":
            record["optimal_nodes"] = solution.nodes
            record["optimal_proved"] = solution.proved
            record["optimal_lower_bound"] = solution.lower_bound
        record[f"{name}_cost"] = solution.cost
        record[f"{name}_order_quantities"] = solution.policy.order_quantities
        record[f"{name}_reorder_points"] = solution.policy.reorder_points
        warnings += [warning for warning in solution.warnings if warning not in warnings]

    benchmark = record[_BENCHMARK_COLUMNS[plan.benchmark_name]]
    if benchmark <= 0:
        raise InputError(f"the benchmark is {benchmark:g}, so an error in percent has no meaning")
    errors = {f"{name}_error": 100 * (record[f"{name}_cost"] / benchmark - 1) for name in plan.methods}
    about = {"demand_model": network.demand_model, "warnings": "; ".join(warnings)}
    return {"benchmark_cost": benchmark, **record, **errors, **about}


def _run_method(name: str, job: Job, plan: Plan) -> Solution:
    """A method of the solvers, one of those that only studies have, or the user's own."""
    network = job.network
    if ":" in name:
        return _own_solution(name, job, tuple(plan.folders))
    if name == LOCAL:
        if isinstance(network, ConvergentNetwork):
            job = Job(replace(network, control="local"), job.budget)
        return job.solve("optimal")
    if name == ALONE:
        if not isinstance(network, Distribution):
            raise InputError(f"the method {ALONE} is for distribution networks")
        return job.with_policy(planned_alone(network), ALONE)
    if name == IGNORE_TIMING:
        if network.review_periods and network.has_branches and network.control == "echelon":
            raise InputError(f"{IGNORE_TIMING} needs local control here, since reviews change how a tree's items nest")
        untimed = Job(replace(network, review_periods=None, lead_time_sds=None), job.budget)
        return job.with_policy(untimed.solve("optimal").policy, IGNORE_TIMING)
    return job.solve(name.removesuffix(TIES_APART), merge_ties=not name.endswith(TIES_APART))


@cache
def _own_method(name: str, folders: tuple[str, ...]) -> Callable:
    return plugins.load_method(name, folders)


def _own_solution(name: str, job: Job, folders: tuple[str, ...]) -> Solution:
    """The user's method gives quantities, which must keep the lot rules. They get their best reorder points."""
    try:
        quantities = _own_method(name, folders)(job.network)
    except SystemExit as error:
        raise InputError(f"{name} called exit({error.code!r})") from None
    try:
        solution = job.with_quantities(quantities, name)
        if not job.network.allows(solution.policy.order_quantities):
            raise InputError("the quantities break the lot rules")
    except InputError as error:
        raise InputError(f"{name} gave the infeasible answer {quantities!r}: {error}") from None
    return solution
