"""The small experiments that the claims need, and that no study's grid holds."""

import math
from dataclasses import replace

import numpy as np
import pyarrow.parquet as pq

from ..model.assembly import Assembly
from ..model.build import build_convergent
from ..model.convergent import ConvergentNetwork
from ..model.demand import CompoundPoisson
from ..model.translation import equivalent_chain
from ..solvers.api import evaluate, solve
from ..solvers.clustering import clusters
from ..solvers.constant.lot_sizes import LotSizes, lot_sizes
from ..solvers.serial.prepared import PreparedChain
from ..solvers.serial.single_stage import SingleStage
from ..studies import SAME
from ..studies.cases import Case
from ..studies.grids import read_cases
from ..studies.paths import folder_of, shards_in
from . import worked_example
from .curves import Curves, asymptotic_slopes
from .evidence import BaseStockCost, Evidence, OneCluster, Slopes, WorkedExample
from .tie_rounding import count_by_coding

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


def collect() -> Evidence:
    """Run every experiment."""
    group1 = [build_convergent(case.stages) for case in _cases("group1")]
    trees = [build_convergent(case.stages) for case in _cases("assembly")]
    tree_sizes = [_lot_sizes(tree, method) for tree in trees for method in ("heuristic", "power-of-two")]
    return Evidence(
        example=_example(),
        slopes=_slopes(),
        group3_readings=_group3_readings(),
        group1=[_one_cluster(network) for network in group1],
        deterministic_quantities=[_lot_sizes(network, "optimal").order_quantities.tolist() for network in group1],
        single_stage=_single_stages(group1),
        no_fixed_costs=_without_fixed_costs(),
        assembly_errors=[100 * (sizes.cost / sizes.lower_bound - 1) for sizes in tree_sizes],
        tie_codings=count_by_coding(group1, _optimal_costs("group1")),
    )


def _cases(study: str) -> list[Case]:
    return read_cases(folder_of(study) / "grid.parquet")


def _optimal_costs(study: str) -> list[float]:
    return [cost for shard in shards_in(study) for cost in pq.ParquetFile(shard).read(["optimal_cost"])[0].to_pylist()]


def _lot_sizes(network: ConvergentNetwork, method: str) -> LotSizes:
    return lot_sizes(
        demand_rate=network.demand.units_per_time,
        echelon_holding_costs=network.echelon_holding_costs,
        fixed_costs=network.fixed_costs,
        method=method,
        feeds=[item + 1 or None for item in network.receivers] if isinstance(network, Assembly) else None,
    )


def _example() -> WorkedExample:
    chain, q = worked_example.CHAIN, worked_example.Q2
    near, far = worked_example.lower_bounds(), worked_example.lower_bounds(-100, 100)
    costs = worked_example.costs_by_multiple(200)
    h, lead_times = chain.echelon_holding_costs, chain.lead_times
    misprint = chain.demand.units_per_time * sum(h[i] * sum(lead_times[i:2]) for i in (1, 2))  # D̃_2 for D̃_{i−1}
    chen = Curves(chain, [q, q]).cost(3, near["y"], chen=True)
    return WorkedExample(
        points=len(near["y"]),
        above_as_printed=int((near["lower_G_3"] + misprint > near["G_3"] + 1e-9).sum()),
        above_as_corrected=int((near["lower_G_3"] > near["G_3"] + 1e-9).sum()),
        above_chen=int((near["lower_G_3"] > chen + 1e-9).sum()),
        best_n=[int(costs["n"][costs[key].argmin()]) for key in ("C_3", "lower_C_3")],
        q=q,
        increment=costs["I_3"][5] - costs["I_3"][4],
        limit=(costs["lower_I_3"][-1] - costs["lower_I_3"][-100]) / 99,
        slopes=_right_and_left(np.diff(far["I_3_n3"])),
        gaps=_right_and_left(far["I_3_n3"] - far["I_3_n2"]),
        lower_slopes=_right_and_left(np.diff(far["lower_I_3_n3"])),
        lower_gaps=_right_and_left(far["lower_I_3_n3"] - far["lower_I_3_n2"]),
    )


def _right_and_left(values: np.ndarray) -> list[float]:
    return [values[-1], values[0]]


def _slopes() -> Slopes:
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
    holding = sum(chain.echelon_holding_costs[:3])
    shortage = 3 * (chain.backorder_cost + chain.local_holding_costs[3])
    return Slopes(correct=list(asymptotic_slopes(chain, range(3))), last_term=holding / (1 + holding / shortage) / 2)


def _group3_readings() -> list[dict]:
    cases = _cases("group3")
    networks, first = (
        [build_convergent(case.stages) for case in cases],
        np.array([case.name == "table1" for case in cases]),
    )
    rows = []
    for sizes, demand in SIZE_READINGS.items():
        chains = [replace(network, demand=demand(network.demand.rate)) for network in networks]
        best = np.array([solve(chain).cost for chain in chains])
        for merge_ties in (True, False):
            costs = np.array([solve(chain, "heuristic1", merge_ties=merge_ties).cost for chain in chains])
            errors = 100 * (costs / best - 1)
            row = {"reading": f"{sizes}, ties {'merged' if merge_ties else 'apart'}"}
            for table, part in ("table1", errors[first]), ("table2", errors[~first]):
                row |= {f"{table}.mean": part.mean(), f"{table}.max": part.max()}
            rows.append(row | {"optimal": int((errors <= SAME).sum())})
    return rows


def _one_cluster(chain: ConvergentNetwork) -> OneCluster:
    prepared = PreparedChain(equivalent_chain(chain))
    q = SingleStage.of(prepared, range(chain.stages)).best_quantity()
    own = [[j + 1 for j in cluster] for cluster in clusters(chain.fixed_costs, chain.echelon_holding_costs)]
    return OneCluster(own, q, prepared.cost([q] + [1] * (chain.stages - 1)))


def _single_stages(networks: list[ConvergentNetwork]) -> list[list[float]]:
    distinct = dict.fromkeys(map(_first_stage, networks))
    return [[solve(one).policy.order_quantities[0], _lot_sizes(one, "relaxed").order_quantities[0]] for one in distinct]


def _first_stage(network: ConvergentNetwork) -> ConvergentNetwork:
    return replace(
        network,
        echelon_holding_costs=network.echelon_holding_costs[:1],
        lead_times=network.lead_times[:1],
        fixed_costs=network.fixed_costs[:1],
    )


def _without_fixed_costs() -> list[BaseStockCost]:
    costs = []
    for case in _cases("group4"):
        if case.name == "scenario2":
            free = replace(build_convergent(case.stages), fixed_costs=[0] * len(case.stages))
            measures = evaluate(free, solve(free).policy)
            costs.append(BaseStockCost(measures.cost, measures.transit_cost))
    return costs
