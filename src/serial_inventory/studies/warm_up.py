"""Compile each family of kernels once, before jobs that need it start side by side."""

from dataclasses import replace

from ..model.chain import Chain
from ..model.demand import Normal, Poisson
from ..model.distribution import Distribution
from ..model.names import DETERMINISTIC_METHODS, METHODS
from ..model.policy import Policy
from ..simulation.estimates import simulate
from ..solvers.api import evaluate, solve
from ..solvers.constant.lot_sizes import lot_sizes


def compile_kernels(family: str) -> None:
    """Solve a tiny problem with every method of the family, which fills numba's cache."""
    costs = [1.0, 1.0]
    chain = Chain(demand=Poisson(1), backorder_cost=9, echelon_holding_costs=costs, lead_times=costs, fixed_costs=costs)
    if family == "stochastic":
        solve(replace(chain, demand=Poisson(10_000)))  # on lattices
        solve(replace(chain, review_periods=costs, lead_time_sds=costs))
        for method in METHODS:
            evaluate(chain, solve(chain, method).policy)
    elif family == "constrained":
        one_stage: dict = {"echelon_holding_costs": [1.0], "lead_times": [1.0], "fixed_costs": [1.0]}
        solve(replace(chain, demand=Poisson(10_000), target_fill_rate=0.99, control="local"))
        solve(Chain(**one_stage, demand=Poisson(1), target_fill_rate=0.99))
    elif family == "distribution":
        for demand in (Poisson(1), Normal(100, 10)):
            retailers: dict = {"supplied_by": [None, 1], "demands": [None, demand], "backorder_costs": [None, 9]}
            solve(Distribution(**retailers, local_holding_costs=costs, lead_times=costs, fixed_costs=costs), "eoq")
    elif family == "deterministic":
        for method in DETERMINISTIC_METHODS:
            lot_sizes(demand_rate=1, echelon_holding_costs=costs, fixed_costs=costs, method=method)
    else:
        simulate(chain, Policy(reorder_points=[0, 0], order_quantities=[1, 1]), customers=10_000)


if __name__ == "__main__":
    for each in ("stochastic", "constrained", "distribution", "deterministic", "simulation"):
        compile_kernels(each)
