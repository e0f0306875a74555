"""Uses every public name, argument and flag of the first release, and prints the values as JSON."""

import contextlib
import io
import json
from importlib.metadata import entry_points
from pathlib import Path

from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    InputError,
    Poisson,
    Policy,
    best_policy,
    evaluate,
    lot_sizes,
    lower_bound,
    simulate,
    solve,
    stage_costs,
)

HERE = Path(__file__).parent
COSTS = {"echelon_holding_costs": [1, 0.7, 0.4], "fixed_costs": [10, 7, 60]}
MEASURES = ("cost", "ordering_cost", "holding_cost", "transit_cost", "backorder_cost")
MEASURES += ("backorders", "fill_rate", "no_stockout")
METHODS = ("optimal", "refined", "heuristic1", "heuristic2", "power-of-two", "eoq")


def attributes(value, *names):
    return {name: getattr(value, name) for name in names}


def solution(found):
    policy = attributes(found.policy, "reorder_points", "order_quantities")
    return attributes(found, "method", "cost", "proved", "lower_bound", "gap") | policy


def about(system):
    policy = Policy(reorder_points=[3, 6, 10], order_quantities=[8, 16, 32])
    exact = evaluate(system=system, policy=policy)
    run = simulate(system=system, policy=policy, customers=50_000, seed=3)
    hurried = solve(system, max_nodes=2)
    return {
        "system": attributes(system, *COSTS, "backorder_cost", "lead_times", "stages", "local_holding_costs"),
        "demand": attributes(system.demand, "rate", "mean_size", "units_per_time"),
        "methods": [solution(solve(system=system, method=method)) for method in METHODS],
        "ties apart": solution(solve(system, "heuristic1", merge_ties=False)),
        "budgets": [solve(system, max_nodes=budget).cost for budget in (None, "auto")],
        "hurried": [hurried.proved, hurried.nodes, hurried.lower_bound < hurried.cost, hurried.gap > 0],
        "best points": best_policy(system=system, order_quantities=[8, 16, 32]).reorder_points,
        "bounds": [lower_bound(system), lower_bound(system=system, reallocate=True)],
        "exact": attributes(exact, *MEASURES, "on_hand"),
        "simulated": [
            attributes(x, "mean", "half_width") for x in (*attributes(run, *MEASURES).values(), *run.on_hand)
        ],
    }


def library():
    fields = COSTS | {"backorder_cost": 20, "lead_times": [1, 1, 2.5]}
    demands = Poisson(rate=3), CompoundPoisson(rate=1, mean_size=2.5), CompoundPoisson(2, sizes={1: 0.75, 5: 0.25})
    chains = [Chain(demand=demand, **fields) for demand in demands]
    tree = Assembly(demand=Poisson(3), feeds=[None, 1, "top"], names=["top", "left", "right"], **fields)
    sizes = [
        lot_sizes(demand_rate=[3, 50], **COSTS, method=m) for m in ("optimal", "best-base", "heuristic", "relaxed")
    ]
    sizes.append(lot_sizes(demand_rate=3, **COSTS, method="power-of-two", feeds=[None, 1, 1]))
    parts = "order_quantities", "cost", "lower_bound", "relaxed_quantities", "clusters"
    try:
        Poisson(-1)
    except InputError as error:
        refused = isinstance(error, ValueError)
    return {
        "systems": [about(system) for system in (*chains, tree)],
        "tree": attributes(tree, "feeds", "names"),
        "stage costs": stage_costs(chain=chains[0], order_quantities=[8, 16, 32]),
        "lot sizes": [{name: getattr(found, name).tolist() for name in parts} for found in sizes],
        "refused": refused,
    }


def command(*arguments):
    """The exit status, and each chain's cost."""
    (script,) = entry_points(group="console_scripts", name="serial-inventory")
    with contextlib.redirect_stderr(io.StringIO()):
        status = script.load()([*map(str, arguments), "--format", "json", "--output", "out.json"])
    return [status, [chain["cost"] for chain in json.loads(Path("out.json").read_text())]]


def commands():
    return [
        command("solve", HERE / "chains.csv", "--jobs", 2, "--encoding", "utf-8", "--max-nodes", "none"),
        command("solve", HERE / "chains.csv", "--max-nodes", "auto", "-o", "out.json"),
        command("solve", HERE / "chains.csv", "--max-nodes", "1e6"),
        command("solve", HERE / "chains.csv", "--method", "heuristic2", "--ties-apart"),
        command("evaluate", HERE / "solved.xlsx"),
        command("simulate", HERE / "solved.csv", "--customers", 200_000, "--seed", 5),
    ]


if __name__ == "__main__":
    print(json.dumps({"library": library(), "commands": commands()}))
