"""The small experiments that the claims need, and that no study's grid holds.

Those on the cases of a study are here. The others are in `example_probes.py`, `order_sizes.py` and `tie_rounding.py`.
"""

from dataclasses import replace

import pyarrow.parquet as pq

from ...model.convergent import ConvergentNetwork
from ...model.problem.translation import equivalent_chain
from ...model.rows.build import build_convergent
from ...solvers.api import evaluate, solve
from ...solvers.clustering import clusters
from ...solvers.constant.lot_sizes import LotSizes, lot_sizes
from ...solvers.serial.prepared import PreparedChain, to_ratios
from ...solvers.serial.single_stage import SingleStage
from ...studies.cases import Case
from ...studies.grids import read_cases
from ..comparison import percent_above
from ..inputs import Inputs
from .evidence import BaseStockCost, Evidence, OneCluster, SingleStageQuantities
from .example_probes import measure_slopes, measure_worked_example
from .order_sizes import statistics_by_reading
from .tie_rounding import count_by_coding


def collect(inputs: Inputs) -> Evidence:
    """Run every experiment."""
    group1 = _networks(inputs, "group1")
    return Evidence(
        example=measure_worked_example(),
        slopes=measure_slopes(),
        group3_readings=statistics_by_reading(_cases(inputs, "group3")),
        group1=[_one_cluster(chain) for chain in group1],
        deterministic_quantities=_deterministic_quantities(group1),
        single_stage=_single_stages(group1),
        no_fixed_costs=_without_fixed_costs(inputs),
        assembly_errors=_assembly_errors(inputs),
        tie_codings=count_by_coding(group1, _optimal_costs(inputs, "group1")),
    )


def _cases(inputs: Inputs, study: str) -> list[Case]:
    """The cases of a study's grid, in the order of its results."""
    return read_cases(inputs.file(f"{study}/grid.parquet"))


def _networks(inputs: Inputs, study: str) -> list[ConvergentNetwork]:
    """The chain or the assembly tree of each case of a study."""
    return [build_convergent(case.stages) for case in _cases(inputs, study)]


def _optimal_costs(inputs: Inputs, study: str) -> list[float]:
    """The optimal cost of each case of a study. It is read without pandas, which is slow to import."""
    costs = []
    for shard in inputs.shards(study):
        table = pq.ParquetFile(shard).read(columns=["optimal_cost"])
        costs += table["optimal_cost"].to_pylist()
    return costs


def _lot_sizes(network: ConvergentNetwork, method: str) -> LotSizes:
    """Solve §2's problem for a network: the same costs, but constant demand at its mean rate."""
    return lot_sizes(
        demand_rate=network.demand.units_per_time,
        echelon_holding_costs=network.echelon_holding_costs,
        fixed_costs=network.fixed_costs,
        method=method,
        feeds=network.links.get("feeds"),
    )


def _one_cluster(chain: ConvergentNetwork) -> OneCluster:
    """For observation 2: the chain's own clusters, and Heuristic I with all its stages put in one."""
    own_clusters = []
    for cluster in clusters(chain.fixed_costs, chain.echelon_holding_costs):
        own_clusters.append([index + 1 for index in cluster])
    prepared = PreparedChain(equivalent_chain(chain))
    quantity = SingleStage.of(prepared, range(chain.stages)).best_quantity()
    cost = prepared.cost(to_ratios([quantity] * chain.stages))
    return OneCluster(clusters=own_clusters, one_cluster_q=quantity, one_cluster_cost=cost)


def _deterministic_quantities(chains: list[ConvergentNetwork]) -> list[list[float]]:
    """For observation 6: each chain's optimal quantities under constant demand."""
    solved: dict[tuple, list[float]] = {}  # chains that differ only in b and L have the same solution
    quantities = []
    for chain in chains:
        key = (chain.demand.units_per_time, chain.echelon_holding_costs, chain.fixed_costs)
        if key not in solved:
            solved[key] = _lot_sizes(chain, "optimal").order_quantities.tolist()
        quantities.append(solved[key])
    return quantities


def _single_stages(chains: list[ConvergentNetwork]) -> list[SingleStageQuantities]:
    """For observation 6: the optimal quantity and the EOQ of each distinct first stage, taken alone."""
    first_stages: dict[tuple, ConvergentNetwork] = {}
    for chain in chains:
        parameters = (
            chain.demand,
            chain.backorder_cost,
            chain.echelon_holding_costs[0],
            chain.lead_times[0],
            chain.fixed_costs[0],
        )
        if parameters not in first_stages:
            first_stages[parameters] = _first_stage(chain)

    quantities = []
    for stage in first_stages.values():
        optimal = solve(stage).policy.order_quantities[0]
        eoq = _lot_sizes(stage, "relaxed").order_quantities[0]
        quantities.append(SingleStageQuantities(optimal=optimal, eoq=eoq))
    return quantities


def _first_stage(chain: ConvergentNetwork) -> ConvergentNetwork:
    """The chain with every stage above the first removed."""
    return replace(
        chain,
        echelon_holding_costs=chain.echelon_holding_costs[:1],
        lead_times=chain.lead_times[:1],
        fixed_costs=chain.fixed_costs[:1],
    )


def _without_fixed_costs(inputs: Inputs) -> list[BaseStockCost]:
    """For observation 3: the optimal cost of each chain of Group 4's scenario 2, with every k = 0."""
    costs = []
    for case in _cases(inputs, "group4"):
        if case.name == "scenario2":
            chain = replace(build_convergent(case.stages), fixed_costs=[0] * len(case.stages))
            performance = evaluate(chain, solve(chain).policy)
            costs.append(BaseStockCost(cost=performance.cost, transit=performance.transit_cost))
    return costs


def _assembly_errors(inputs: Inputs) -> list[float]:
    """For §5: the percent by which each of §2's two policies exceeds the lower bound, on each random tree."""
    errors = []
    for tree in _networks(inputs, "assembly"):
        for method in ("heuristic", "power-of-two"):
            solution = _lot_sizes(tree, method)
            errors.append(percent_above(solution.cost, solution.lower_bound))
    return errors
