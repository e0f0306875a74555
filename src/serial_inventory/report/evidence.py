"""The compute step behind the claims: the small experiments that no study's grid holds."""

import json
import math
from dataclasses import replace

import numpy as np
import pyarrow.parquet as pq

from ..files.atomic import write_text
from ..model.demand import CompoundPoisson
from ..model.system import Assembly, Chain, System
from ..solvers.clustering import clusters
from ..solvers.constant.lot_sizes import LotSizes, lot_sizes
from ..solvers.methods import solve
from ..solvers.serial.curves import Curves, asymptotic_slopes
from ..solvers.serial.evaluation import evaluate
from ..solvers.serial.heuristics import SingleStage
from ..solvers.serial.prepared import PreparedChain
from ..studies import SAME
from ..studies.cases import Case, to_system
from . import results, worked_example

_SHIFTED_POISSON = {1 + n: math.exp(-4) * 4**n / math.factorial(n) for n in range(30)}
# Other ways to read "mean demand size 5". Geometric on 0, 1, … is geometric of mean 6 on 5 orders in 6.
SIZE_READINGS = {
    "geometric from 1": lambda rate: CompoundPoisson(rate, 5),
    "geometric from 0": lambda rate: CompoundPoisson(rate * 5 / 6, 6),
    "1 + Poisson(4)": lambda rate: CompoundPoisson(rate, sizes=_SHIFTED_POISSON),
    "uniform on 1 to 9": lambda rate: CompoundPoisson(rate, sizes=dict.fromkeys(range(1, 10), 1 / 9)),
    "always 5": lambda rate: CompoundPoisson(rate, sizes={5: 1}),
    "geometric, λ counting units": lambda rate: CompoundPoisson(rate / 5, 5),
}


def collect(path: str) -> None:
    """Run every experiment, and store the outcomes as JSON."""
    group1 = _systems("group1")
    evidence = {
        "example": _example(),
        "slopes": _slopes(),
        "group3_readings": _group3_readings(),
        "group1": [_one_cluster(system.chain) for system in group1],
        "deterministic_quantities": [_lot_sizes(system, "optimal").order_quantities.tolist() for system in group1],
        "single_stage": _single_stages(group1),
        "no_fixed_costs": _without_fixed_costs(),
        "assembly_errors": [
            100 * (sizes.cost / sizes.lower_bound - 1)
            for tree in _systems("assembly")
            for sizes in (_lot_sizes(tree, "heuristic"), _lot_sizes(tree, "power-of-two"))
        ],
    }
    write_text(path, json.dumps(evidence))


def _grid(study: str) -> list[Case]:
    return pq.read_table(results.RESULTS / "studies" / study / "grid.parquet").to_pylist()


def _systems(study: str) -> list[System]:
    return list(map(to_system, _grid(study)))


def _lot_sizes(system: System, method: str) -> LotSizes:
    return lot_sizes(
        demand_rate=system.demand.units_per_time,
        echelon_holding_costs=system.echelon_holding_costs,
        fixed_costs=system.fixed_costs,
        method=method,
        feeds=[item + 1 or None for item in system.receivers] if isinstance(system, Assembly) else None,
    )


def _example() -> dict:
    chain, q = worked_example.CHAIN, worked_example.Q2
    near, far = worked_example.lower_bounds(), worked_example.lower_bounds(-100, 100)
    costs = worked_example.costs_by_multiple(200)
    h, lead_times = chain.echelon_holding_costs, chain.lead_times
    misprint = chain.demand.units_per_time * sum(h[i] * sum(lead_times[i:2]) for i in (1, 2))  # D̃_2 for D̃_{i−1}
    chen = Curves(chain, [q, q]).cost(3, near["y"], chen=True)
    found = {
        "points": len(near["y"]),
        "above_as_printed": int((near["lower_G_3"] + misprint > near["G_3"] + 1e-9).sum()),
        "above_as_corrected": int((near["lower_G_3"] > near["G_3"] + 1e-9).sum()),
        "above_chen": int((near["lower_G_3"] > chen + 1e-9).sum()),
        "best_n": [int(costs["n"][costs[key].argmin()]) for key in ("C_3", "lower_C_3")],
        "q": q,
        "increment": costs["I_3"][5] - costs["I_3"][4],
        "limit": (costs["lower_I_3"][-1] - costs["lower_I_3"][-100]) / 99,
    }
    for prefix in ("", "lower_"):
        two, three = far[f"{prefix}I_3_n2"], far[f"{prefix}I_3_n3"]
        found |= {
            f"{prefix}slopes": np.diff(three)[[-1, 0]].tolist(),
            f"{prefix}gaps": (three - two)[[-1, 0]].tolist(),
        }
    return found


def _slopes() -> dict:
    """§3.3's example: four stages with h = 0.25 and b = 9, the first three in a cluster."""
    ones = [1.0] * 4
    chain = replace(
        worked_example.CHAIN,
        backorder_cost=9,
        echelon_holding_costs=[0.25] * 4,
        lead_times=ones,
        fixed_costs=ones,
    )
    # The same cluster, were its terms all to use the local cost of the stage above the cluster.
    holding, shortage = (
        sum(chain.echelon_holding_costs[:3]),
        3 * (chain.backorder_cost + chain.local_holding_costs[3]),
    )
    return {
        "correct": asymptotic_slopes(chain, range(3)),
        "last_term": holding / (1 + holding / shortage) / 2,
    }


def _group3_readings() -> list[dict]:
    grid = _grid("group3")
    systems, first = list(map(to_system, grid)), np.array([case["name"] == "table1" for case in grid])
    rows = []
    for sizes, demand in SIZE_READINGS.items():
        chains = [replace(system, demand=demand(system.demand.rate)) for system in systems]
        best = np.array([solve(chain).cost for chain in chains])
        for merge_ties in (True, False):
            errors = 100 * (np.array([solve(x, "heuristic1", merge_ties=merge_ties).cost for x in chains]) / best - 1)
            row = {"reading": f"{sizes}, ties {'merged' if merge_ties else 'apart'}"}
            for table, part in ("table1", errors[first]), ("table2", errors[~first]):
                row |= {f"{table}.mean": part.mean(), f"{table}.max": part.max()}
            rows.append(row | {"optimal": int((errors <= SAME).sum())})
    return rows


def _one_cluster(chain: Chain) -> dict:
    recursion = PreparedChain(chain)
    q = SingleStage.of(recursion, range(chain.stages)).best_quantity()
    return {
        "clusters": [[j + 1 for j in part] for part in clusters(chain.fixed_costs, chain.echelon_holding_costs)],
        "one_cluster_q": q,
        "one_cluster_cost": recursion.cost([q] + [1] * (chain.stages - 1)),
    }


def _single_stages(systems: list[System]) -> list[list[float]]:
    """The optimal quantity and the EOQ of each distinct first stage, taken alone."""
    fields = ("echelon_holding_costs", "lead_times", "fixed_costs")
    alone = dict.fromkeys(replace(x, **{field: getattr(x, field)[:1] for field in fields}) for x in systems)
    return [[solve(x).policy.order_quantities[0], _lot_sizes(x, "relaxed").order_quantities[0]] for x in alone]


def _without_fixed_costs() -> list[dict]:
    """Scenario 2 of Group 4 with every k = 0, beside the transit cost, which no policy can change."""
    rows = []
    for case in _grid("group4"):
        if case["name"] == "scenario2":
            free = to_system(case | {"fixed_costs": [0] * len(case["fixed_costs"])})
            measures = evaluate(free, solve(free).policy)
            rows.append({"cost": measures.cost, "transit": measures.transit_cost})
    return rows
