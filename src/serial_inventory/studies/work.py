"""What a worker computes: every method's cost and error on a batch of cases."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..model.errors import InputError
from ..model.networks import AnyNetwork, demand_model
from ..model.system import System
from ..solvers.budget import Budget, Limits
from ..solvers.constant.batch import Batch
from ..solvers.evaluation import evaluate
from ..solvers.methods import lower_bound, solve_within, with_quantities
from ..solvers.serial.bound import induced_penalty
from ..solvers.serial.prepared import PreparedChain
from ..solvers.serial.solve import solve_prepared
from ..solvers.solution import Solution
from . import ALONE, LOCAL, TIES_APART, plugins
from .cases import Case
from .study import Plan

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
            records.append(_solve(case.system(), plan))
        except InputError as error:
            raise InputError(f"{case}: {error}") from None
        except Exception as error:
            raise RuntimeError(f"{case}: {type(error).__name__}: {error}") from error
    return records


def _solve(system: AnyNetwork, plan: Plan) -> dict:
    budget = Budget(Limits(plan.gap, plan.time_limit))
    solve = partial(solve_within, budget, system, compare=False)
    if isinstance(system, System) and system.is_textbook:
        prepared = PreparedChain(system.chain, budget)  # shared by all methods
        solve = partial(solve_prepared, prepared, system)
        plain, reallocated = (induced_penalty(prepared, shared) - system.cost_offset for shared in (False, True))
    else:
        plain = reallocated = lower_bound(system)
    record: dict = {"bound": plain, "reallocated_bound": reallocated}
    needed = ["optimal", *plan.methods] if plan.benchmark == "optimum" else plan.methods
    for name in dict.fromkeys(needed):
        budget.restart()
        method = name.removesuffix(TIES_APART)
        if ":" in name:
            solution = _own_solution(name, system, tuple(plan.folders))
        elif name == LOCAL:
            local = replace(system, control="local") if isinstance(system, System) else system
            solution = solve_within(budget, local, "optimal", True, compare=False)
        elif name == ALONE:
            solution = _solve_alone(system)
        else:
            solution = solve(method, merge_ties=method == name)
        if name == "optimal":
            record |= {"optimal_nodes": solution.nodes, "optimal_proved": solution.proved}
            record["optimal_lower_bound"] = solution.lower_bound
        record[f"{name}_cost"] = solution.cost
        record[f"{name}_order_quantities"] = solution.policy.order_quantities
        record[f"{name}_reorder_points"] = solution.policy.reorder_points
    benchmark = record[_BENCHMARK_COLUMNS[plan.benchmark_name]]
    if benchmark <= 0:
        raise InputError(f"the benchmark is {benchmark:g}, so an error in percent has no meaning")
    errors = {f"{name}_error": 100 * (record[f"{name}_cost"] / benchmark - 1) for name in plan.methods}
    warnings = system.warnings + (
        [] if isinstance(system, System) else list(evaluate(system, solution.policy).warnings)
    )
    about = {"demand_model": demand_model(system), "warnings": "; ".join(warnings)}
    return {"benchmark_cost": benchmark, **record, **errors, **about}


def _solve_alone(system: AnyNetwork) -> Solution:
    from ..solvers.distribution.solve import solve_alone

    if isinstance(system, System):
        raise InputError(f"the method {ALONE} is for distribution networks")
    return solve_alone(system)


@cache
def _own_method(name: str, folders: tuple[str, ...]) -> Callable:
    return plugins.load_method(name, folders)[0]


def _own_solution(name: str, system: AnyNetwork, folders: tuple[str, ...]) -> Solution:
    try:
        answer = _own_method(name, folders)(system)
    except SystemExit as error:
        raise InputError(f"{name} called exit({error.code!r})") from None
    try:
        return with_quantities(system, answer, name)
    except InputError as error:
        raise InputError(f"{name} gave the infeasible answer {answer!r}: {error}") from None


def solve_range(axes: dict[str, list[float]], start: int, stop: int, plan: Plan) -> dict[str, np.ndarray]:
    """Columns of parameters and errors for a run of deterministic cases."""
    columns = {"case": np.arange(start, stop)}
    stride = math.prod(map(len, axes.values()))
    for name, values in axes.items():
        stride //= len(values)
        runs = np.arange(start // stride, (stop - 1) // stride + 1)  # of equal values
        lengths = np.diff(np.clip(np.append(runs, runs[-1] + 1) * stride, start, stop))
        columns[name] = np.repeat(np.array(values, float)[runs % len(values)], lengths)
    h, k = (
        np.column_stack([values for name, values in columns.items() if name.startswith(key)])
        for key in ("echelon_holding_cost", "fixed_cost")
    )
    batch = Batch(columns["demand_rate"], h, k)
    cost = cache(lambda method: batch.cost(batch.quantities(method)))
    columns["benchmark_cost"] = benchmark = cost("optimal" if plan.benchmark == "optimum" else "relaxed")
    return columns | {f"{method}_error": 100 * (cost(method) / benchmark - 1) for method in plan.methods}
