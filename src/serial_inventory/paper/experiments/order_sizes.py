"""Group 3 under each way to read "the mean demand size is 5", which is all that the paper says of its order sizes."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...model.demand import CompoundPoisson
from ...model.rows.build import build_convergent
from ...solvers.api import solve
from ...studies.cases import Case
from ..comparison import is_optimal, percent_above

# The probability of each size. Poisson(4) is cut off at 30, beyond which less than 1e-15 is left.
_ONE_PLUS_POISSON = {1 + n: math.exp(-4) * 4**n / math.factorial(n) for n in range(30)}
_UNIFORM = dict.fromkeys(range(1, 10), 1 / 9)

# Each reading gives the demand for the paper's λ. The study itself uses the first.
SIZE_READINGS: dict[str, Callable[[float], CompoundPoisson]] = {
    "geometric from 1": lambda rate: CompoundPoisson(rate, 5),
    # One order in 6 is then empty, and the other 5 are geometric from 1 with mean 6.
    "geometric from 0": lambda rate: CompoundPoisson(rate * 5 / 6, 6),
    "1 + Poisson(4)": lambda rate: CompoundPoisson(rate, sizes=_ONE_PLUS_POISSON),
    "uniform on 1 to 9": lambda rate: CompoundPoisson(rate, sizes=_UNIFORM),
    "always 5": lambda rate: CompoundPoisson(rate, sizes={5: 1}),
    "geometric, λ counting units": lambda rate: CompoundPoisson(rate / 5, 5),
}
_MERGES_TIES = {"ties merged": True, "ties apart": False}


def statistics_by_reading(cases: list[Case]) -> list[dict]:
    """Solve Group 3's cases afresh, and return a row of statistics for each reading and each rule for ties."""
    networks = [build_convergent(case.stages) for case in cases]
    tables = np.array([case.name for case in cases])
    rows = []
    for sizes, demand_at in SIZE_READINGS.items():
        chains = [replace(network, demand=demand_at(network.demand.rate)) for network in networks]
        optimal_costs = np.array([solve(chain).cost for chain in chains])
        for ties, merge_ties in _MERGES_TIES.items():
            costs = np.array([solve(chain, "heuristic1", merge_ties=merge_ties).cost for chain in chains])
            errors = percent_above(costs, optimal_costs)
            rows.append({"reading": f"{sizes}, {ties}", **_printed_statistics(errors, tables)})
    return rows


def _printed_statistics(errors: np.ndarray, tables: np.ndarray) -> dict[str, float]:
    """The five figures that §4.1 prints, from each case's error and the name of the table that has its parameters."""
    statistics = {}
    for table in ("table1", "table2"):
        statistics[f"{table}.mean"] = errors[tables == table].mean()
        statistics[f"{table}.max"] = errors[tables == table].max()
    statistics["optimal"] = int(np.count_nonzero(is_optimal(errors)))
    return statistics
