"""Uses every public name, argument and flag of the second release, and prints the values as JSON.

The values under `exact` and `distribution` must stay as they are. Those under `plans` come from a search, which a later
release may do better. Where a rule is all that is promised, the program records whether it held.
"""

import contextlib
import dataclasses
import io
import json
import pickle
import warnings
from importlib.metadata import entry_points
from pathlib import Path

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

import serial_inventory
from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    Distribution,
    InputError,
    Normal,
    Poisson,
    Policy,
    best_policy,
    evaluate,
    lot_sizes,
    lower_bound,
    plots,
    read_chains,
    simulate,
    solve,
    solve_all,
    stage_costs,
)
from serial_inventory.model.policy import Performance
from serial_inventory.solvers.solution import Solution

HERE = Path(__file__).parent
NAMES = "Assembly Chain CompoundPoisson Distribution InputError Normal Poisson Policy best_policy evaluate lot_sizes"
NAMES += " lower_bound plots read_chains simulate solve solve_all stage_costs"
MEASURES = ("cost", "ordering_cost", "holding_cost", "transit_cost", "backorder_cost", "on_hand", "backorders")
MEASURES += ("fill_rate", "no_stockout", "retailer_backorders", "retailer_fill_rates", "retailer_no_stockouts")
SOLUTION = ("method", "policy", "cost", "proved", "lower_bound", "nodes", "stopped", "echelon_cost", "local_cost")
SOLUTION += ("policy_class",)
SHARED = ("stages", "control", "local_holding_costs", "lead_times", "fixed_costs")
SHARED += ("min_quantities", "max_quantities", "quantity_multiples")
OF_CHAINS = ("backorder_cost", "echelon_holding_costs", "quantities_per", "target_fill_rate", "target_no_stockout")
OF_DISTRIBUTIONS = ("supplied_by", "backorder_costs", "target_fill_rates", "target_no_stockouts")

PLAIN = {
    "demand": Poisson(3),
    "backorder_cost": 20,
    "echelon_holding_costs": [1, 0.7, 0.4],
    "lead_times": [1, 1, 2.5],
    "fixed_costs": [10, 7, 60],
}
LOT_RULES = {"min_quantities": [6, None, None], "max_quantities": [None, None, 64], "quantity_multiples": [2, None, 8]}
RULED = PLAIN | LOT_RULES | {"quantities_per": [1, 2, 1], "target_fill_rate": 0.9, "target_no_stockout": 0.85}
CHAIN = Chain(**PLAIN)
NETWORKS = {
    "chain": Chain(**RULED, control="echelon"),
    "local chain": Chain(**PLAIN | {"demand": Normal(mean=6, sd=1.5)}, control="local"),
    "assembly": Assembly(**PLAIN, feeds=[None, 1, "top"], names=["top", "left", "right"]),
    "local assembly": Assembly(**RULED, feeds=[None, 1, 1], control="local"),
    "distribution": Distribution(
        supplied_by=[3, 3, None],
        demands=[Poisson(2), CompoundPoisson(0.5, 2), None],
        backorder_costs=[10, None, None],
        local_holding_costs=[1, 1.5, 0.5],
        lead_times=[1, 0.5, 2],
        fixed_costs=[5, 5, 20],
        target_fill_rates=[None, 0.9, None],
        target_no_stockouts=[0.8, None, None],
        **LOT_RULES,
    ),
}
POLICY = Policy(reorder_points=[3, 6, 10], order_quantities=[8, 16, 32])
ONE_STAGE = {
    "stage": 1,
    "demand_mean": 6,
    "backorder_cost": 9,
    "local_holding_cost": 1,
    "lead_time": 2,
    "fixed_cost": 5,
}


def attributes(value, *names):
    return {name: getattr(value, name) for name in names}


def about_demand(demand):
    if demand is None:
        return None
    own = ("mean", "sd") if isinstance(demand, Normal) else ("sizes",)
    return attributes(demand, "name", "rate", "mean_size", "units_per_time", *own)


def about(network):
    """The kind of a network, and its documented attributes."""
    found = attributes(network, *SHARED) | {"warnings": len(network.warnings)}
    found["kinds"] = [kind.__name__ for kind in (Chain, Assembly, Distribution) if isinstance(network, kind)]
    if isinstance(network, Distribution):
        return found | attributes(network, *OF_DISTRIBUTIONS) | {"demands": list(map(about_demand, network.demands))}
    if isinstance(network, Assembly):
        found |= attributes(network, "feeds", "names")
    return found | attributes(network, *OF_CHAINS) | {"demand": about_demand(network.demand)}


def as_a_value(value, **change):
    """Whether it can be copied, compared, hashed and pickled, and is frozen."""
    copy = dataclasses.replace(value)
    changed = dataclasses.replace(value, **change)
    thawed = pickle.loads(pickle.dumps(value))
    return {
        "equal": copy == value == thawed,
        "same hash": hash(copy) == hash(value) == hash(thawed),
        "same type": type(copy) is type(changed) is type(thawed) is type(value),
        "changed differs": changed != value,
        "frozen": raised(setattr, value, *change.popitem(), kind=AttributeError) is not None,
    }


def raised(function, *arguments, kind=InputError, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return error
    return None


def estimates(value):
    if isinstance(value, tuple):
        return list(map(estimates, value))
    return value and [value.mean, value.half_width]


def behaviour(network):
    """All that does not depend on a search."""
    exact = evaluate(network, POLICY)
    run = simulate(network, POLICY, customers=50_000, seed=3)
    slower = dataclasses.replace(network, lead_times=[1, 2, 3])
    return {
        "about": about(network),
        "value": as_a_value(network, lead_times=[1, 2, 3]),
        "replaced": evaluate(system=slower, policy=POLICY).cost,
        "pickled after use": evaluate(pickle.loads(pickle.dumps(network)), POLICY).cost,
        "exact": attributes(exact, *MEASURES, "warnings"),
        "simulated": {name: estimates(getattr(run, name)) for name in MEASURES},
        "types": [isinstance(exact, Performance), isinstance(run, Performance)],
        "seeded": simulate(system=network, policy=POLICY, customers=50_000, seed=3) == run,
    }


def result_types():
    best = solve(CHAIN)
    exact = evaluate(CHAIN, POLICY)
    near = solve(CHAIN, gap=0.01)
    hurried = solve(CHAIN, "optimal", max_nodes=1)
    timed = solve(system=CHAIN, method="optimal", gap=0.0, time_limit=600, max_nodes="auto", merge_ties=True)
    return {
        "solution": attributes(best, "method", "cost", "proved", "stopped", "echelon_cost", "local_cost", "label"),
        "type": isinstance(best, Solution),
        "fields": [
            [field.name for field in dataclasses.fields(Solution) if field.name in SOLUTION],
            [field.name for field in dataclasses.fields(Performance) if field.name in (*MEASURES, "warnings")],
        ],
        "values": [
            as_a_value(best, cost=1.0),
            as_a_value(exact, cost=1.0),
            as_a_value(POLICY, reorder_points=[0, 0, 0]),
        ],
        "texts": [isinstance(best.proof, str), isinstance(best.policy_class, str), f"{best.cost:.4f}" in str(best)],
        "notebook": f"{best.cost:.4f}" in best._repr_html_(),
        "gap": [near.gap <= 0.01, near.stopped, near.lower_bound <= best.cost <= near.cost * (1 + 1e-9)],
        "max_nodes": [hurried.stopped, hurried.proved, hurried.nodes, hurried.lower_bound <= best.cost],
        "time_limit": [timed.cost, timed.proved, timed.stopped],
        "stage costs": stage_costs(CHAIN, [8, 16, 32]),
    }


def demands():
    models = [
        Normal(6, 1.5),
        CompoundPoisson.matching(12, 6),
        CompoundPoisson.matching(mean=4, sd=2),
        CompoundPoisson(rate=2, sizes=[(1, 0.75), (5, 0.25)]),
    ]
    return [about_demand(model) | {"pickled": pickle.loads(pickle.dumps(model)) == model} for model in models]


def errors():
    found = [
        InputError("wrong"),
        InputError("wrong", 2),
        InputError(message="wrong", stage=3),
        raised(Chain, **PLAIN | {"lead_times": [1, -1, 1]}),
        raised(dataclasses.replace, NETWORKS["distribution"], fixed_costs=[5, 5, -1]),
        raised(Policy, reorder_points=[1, 1], order_quantities=[1, 0]),
        raised(Normal, -1, 1),
        raised(solve, NETWORKS["distribution"], "heuristic2"),
    ]
    return [[error.stage, isinstance(error, ValueError), pickle.loads(pickle.dumps(error)).stage] for error in found]


def constant_demand():
    costs = {"echelon_holding_costs": [0.5, 0.5, 1], "fixed_costs": [40, 5, 2]}
    found = lot_sizes(demand_rate=[0, 20, 3], supplied_by=[None, 1, 1], method="best-base", **costs)
    parts = "order_quantities", "cost", "lower_bound", "relaxed_quantities", "clusters"
    return {name: getattr(found, name).tolist() for name in parts}


def pictures():
    """Whether each plot draws on the axes that it is given, or on new ones, and returns them."""
    matplotlib.use("agg")
    names = ["a", "b", "c"]
    options = {
        "network": {"names": names},
        "cost_split": {},
        "service_curve": {},
        "quantity_curve": {},
        "stock_trace": {"names": names, "seed": 1},
    }
    found = {}
    for name, keywords in options.items():
        plot = getattr(plots, name)
        first, second = Figure().subplots(2)
        found[name] = [
            plot(CHAIN, POLICY).has_data(),
            plot(NETWORKS["assembly"], POLICY, first) is first,
            plot(system=NETWORKS["distribution"], policy=POLICY, ax=second, **keywords) is second,
            first.has_data() and second.has_data(),
        ]
    return found


def one_stage(changes, *dropped, **keywords):
    """The chain that is read from `ONE_STAGE`, with some columns changed or added, and some dropped."""
    row = {name: value for name, value in (ONE_STAGE | changes).items() if name not in dropped}
    return read_chains(pd.DataFrame([row]), **keywords)[""]


def aliases():
    found = {"mean_demand": one_stage({"mean_demand": 7}, "demand_mean").demand.units_per_time}
    for alias in ("demand_sd", "demand_std", "demand_stdev", "Demand SD"):
        found[alias] = about_demand(one_stage({alias: 2}).demand)
    for alias in ("min_quantity", "moq", "minimum_order_quantity"):
        found[alias] = one_stage({alias: 20}).min_quantities
    for alias in ("quantity_multiple", "pack_size"):
        found[alias] = one_stage({alias: 6}).quantity_multiples
    for kind in ("normal", "compound-poisson", "poisson"):
        found[kind] = about_demand(one_stage({"demand_mean": 4, "demand_sd": 2, "demand_distribution": kind}).demand)
    for share in ("0.98", "98%", "98"):
        found[share] = one_stage({"target_fill_rate": share}, "backorder_cost").target_fill_rate
    stages = {"stage": [1, 2, 3], "name": ["hub", "a", "b"], "supplier": ["ACME", "hub", "hub"]}
    retailers = {"demand_mean": [None, 1, 2], "backorder_cost": [None, 9, 9]}
    found["supplier"] = about(read_chains(pd.DataFrame(ONE_STAGE | stages | retailers))[""])
    return found


def units_of_time():
    found = {}
    for unit in ("hour", "day", "week", "month", "quarter", "year"):
        row = {
            "stage": 1,
            f"demand_mean (per {unit})": 6,
            f"demand_sd [per {unit}]": 1,
            f"backorder_cost ($/unit/{unit})": 9,
            f"echelon_holding_cost per {unit}": 1,
            f"lead_time_{unit}s": 2,
            "fixed_cost": "$5",
        }
        chain = read_chains(pd.DataFrame([row]))[""]
        found[unit] = [chain.demand.mean, chain.demand.sd, chain.backorder_cost, *chain.local_holding_costs]
        found[unit] += chain.lead_times
    return found


def histories():
    """The yearly demand that each layout of a sales history gives."""
    texts = {
        "weeks": "chain,week 1,week 2,week 3,week 4\nx,5,,9,14",
        "dates": "chain,2025-03-03,2025-03-10,2025-03-17\nx,5,6,7",
        "months": "chain,Jan 2025,Feb 2025,Mar 2025\nx,50,20,90",
        "quarters": "chain,2025 Q1,2025 Q2,2025 Q3\nx,50,20,90",
        "long": "sku,day,qty\nx,1 Mar 2025,4\nx,2 Mar 2025,1\nx,5 Mar 2025,9",
        "day first": "item,date,units\nx,12/04/2025,4\nx,13/04/2025,1\nx,15/04/2025,9",
        "month first": "product,date,sales\nx,04/12/2025,4\nx,04/13/2025,1\nx,04/15/2025,9",
        "unnamed": "date,demand\n2025-03-01,4\n2025-03-02,1\n2025-03-04,9",
    }
    timed = {"backorder_cost (per year)": 9, "local_holding_cost (per year)": 1, "lead_time (days)": 2}
    untimed = "demand_mean", "backorder_cost", "local_holding_cost", "lead_time"
    path = Path("history.csv")
    found = {}
    for layout, text in texts.items():
        path.write_text(text)
        found[layout] = about_demand(one_stage(timed, *untimed, history=path).demand)
    path.write_text("chain,1,2,3,4\nx,5,0,9,14")
    found["numbered, without units"] = about_demand(one_stage({}, "demand_mean", history=path).demand)
    return found


def write_other_files():
    """A workbook with two sheets of chains, text in an old code page, and a file with one bad chain."""
    with pd.ExcelWriter("book.xlsx") as book:
        pd.DataFrame([ONE_STAGE]).to_excel(book, sheet_name="spring", index=False)
        pd.DataFrame([ONE_STAGE | {"demand_mean": 9, "order_quantity": 7}]).to_excel(
            book, sheet_name="autumn", index=False
        )
    pd.DataFrame([ONE_STAGE | {"chain": "чай"}]).to_csv("koi.csv", index=False, encoding="koi8-r")
    rows = [ONE_STAGE | {"chain": "good"}, ONE_STAGE | {"chain": "bad", "lead_time": -1}]
    pd.DataFrame(rows).to_csv("mixed.csv", index=False)


def reading():
    spares = read_chains(source=HERE / "spares.csv", history=HERE / "sales.csv", control="local", errors="raise")
    return {
        "chains": {name: about(network) for name, network in read_chains(str(HERE / "chains.csv")).items()},
        "spares": {name: about(network) for name, network in spares.items()},
        "frame": read_chains(pd.read_csv(HERE / "chains.csv")) == read_chains(HERE / "chains.csv"),
        "sheet": read_chains("book.xlsx", sheet="autumn")[""].demand.rate,
        "encoding": list(read_chains("koi.csv", encoding="koi8-r")),
        "errors": [list(read_chains("mixed.csv", errors="warn")), raised(read_chains, "mixed.csv") is not None],
        "aliases": aliases(),
        "units": units_of_time(),
        "histories": histories(),
    }


def solving_all():
    """Each of these is a heuristic's policy or a proved optimum."""
    frames = {
        "mapping": solve_all({"a": CHAIN, "b": CHAIN}, "heuristic1", jobs=2),
        "frame": solve_all(source=pd.DataFrame([ONE_STAGE]), method="optimal", gap=0.0, time_limit=600),
        "sheet": solve_all("book.xlsx", sheet="autumn", keep_quantities=True),
        "history": solve_all(HERE / "spares.csv", history=HERE / "sales.csv", control="echelon"),
        "encoding": solve_all("koi.csv", encoding="koi8-r"),
        "errors": solve_all("mixed.csv", errors="warn"),
    }
    return {name: frame[["stage", "method", "cost"]].to_dict("list") for name, frame in frames.items()}


def main(*arguments):
    """Run the command quietly, and return its exit status."""
    (script,) = entry_points(group="console_scripts", name="serial-inventory")
    with contextlib.redirect_stderr(io.StringIO()), contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO())):
        return script.load()(list(map(str, arguments)))


def command(*arguments):
    """The exit status, and the result for each chain."""
    status = main(*arguments, "--format", "json", "--output", "out.json")
    return status, json.loads(Path("out.json").read_text())


def costs(*arguments):
    status, chains = command(*arguments)
    return [status, {chain["chain"]: chain["cost"] for chain in chains}]


def first_bytes(name):
    """The format follows from the ending of the file's name."""
    status = main("solve", "book.xlsx", "--sheet", "spring", "-o", name)
    return [status, Path(name).read_bytes()[:6].decode("latin-1").lower()]


def commands():
    spares = HERE / "spares.csv", "--history", HERE / "sales.csv"
    return {
        "version": main("--version"),
        "gap": [
            [chain["gap"] <= 1e-4 for chain in command("solve", *spares, "--gap", gap)[1]]
            for gap in ("0.01%", "0.0001")
        ],
        "time-limit": costs("solve", *spares, "--time-limit", 600, "--control", "echelon", "--max-nodes", "none"),
        "keep-quantities": costs("solve", *spares, "--keep-quantities", "--max-nodes", "auto"),
        "method": costs("solve", *spares, "--method", "heuristic2", "--ties-apart", "--jobs", 1),
        "errors": costs("solve", "mixed.csv", "--max-nodes", "1e6"),
        "sheet": costs("solve", "book.xlsx", "--sheet", "autumn"),
        "encoding": costs("solve", "koi.csv", "--encoding", "koi8-r"),
        "evaluate": costs("evaluate", *spares, "--control", "local", "--encoding", "utf-8", "--jobs", 1),
        "simulate": costs("simulate", *spares, "--control", "local", "--customers", 200_000, "--seed", 5, "--jobs", 1),
        "sheet of a policy": [
            main(name, HERE / "solved.xlsx", "--sheet", "none such") for name in ("evaluate", "simulate")
        ],
        "formats": [main("solve", *spares, "--format", name, "-o", "-") for name in ("table", "csv", "json")],
        "endings": [first_bytes(f"plan.{ending}") for ending in ("csv", "tsv", "html")],
    }


def plans():
    found = {}
    for name, network in NETWORKS.items():
        found[name] = attributes(solve(network), "cost", "proved", "lower_bound", "echelon_cost", "local_cost")
        policy = best_policy(system=network, order_quantities=POLICY.order_quantities)
        assert policy.order_quantities == POLICY.order_quantities
        bound = max(lower_bound(network), lower_bound(system=network, reallocate=True))
        found[f"{name}, with given quantities"] = {"cost": evaluate(network, policy).cost, "lower_bound": bound}
    for chain in command("solve", HERE / "spares.csv", "--history", HERE / "sales.csv", "--control", "local")[1]:
        found[chain["chain"]] = {key: chain[key] for key in ("cost", "proved", "lower_bound", "echelon_cost")}
    return found


def everything():
    write_other_files()
    networks = {name: behaviour(network) for name, network in NETWORKS.items()}
    distribution = networks.pop("distribution")
    exact = {
        "names": [name for name in NAMES.split() if name in serial_inventory.__all__],
        "networks": networks,
        "results": result_types(),
        "demands": demands(),
        "errors": errors(),
        "constant demand": constant_demand(),
        "plots": pictures(),
        "read_chains": reading(),
        "solve_all": solving_all(),
        "commands": commands(),
    }
    return {"exact": exact, "distribution": distribution, "plans": plans()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # notes on the files
    # Under a service target, the release gives `proved` as a numpy.bool.
    print(json.dumps(everything(), default=lambda scalar: scalar.item()))
