"""Uses every public name, argument and attribute that the third release added, and prints the values as JSON.

The values under `exact` and `distribution` must stay as they are. Those under `plans` come from a search, which a later
release may do better. Where a rule is all that is promised, the program records whether it held.
"""

import dataclasses
import json
import pickle
import warnings
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import serial_inventory
from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    Distribution,
    Estimate,
    InputError,
    LotSizes,
    Network,
    Normal,
    Performance,
    Poisson,
    Policy,
    Solution,
    best_policy,
    evaluate,
    lot_sizes,
    lower_bound,
    plots,
    read_chains,
    replay,
    simulate,
    solve,
    solve_all,
    stage_costs,
)

HERE = Path(__file__).parent
NAMES = ("Estimate", "LotSizes", "Network", "Performance", "Solution", "replay")
MEASURES = ("cost", "ordering_cost", "holding_cost", "transit_cost", "backorder_cost", "on_hand", "backorders")
MEASURES += ("fill_rate", "no_stockout", "retailer_backorders", "retailer_fill_rates", "retailer_no_stockouts")
PLOTS = ("network", "cost_split", "service_curve", "quantity_curve", "stock_trace")

PLAIN = {
    "demand": Poisson(3),
    "backorder_cost": 20,
    "echelon_holding_costs": [1, 0.7, 0.4],
    "lead_times": [1, 1, 3],
    "fixed_costs": [4, 7, 30],
}
REVIEWS = {"review_periods": [1, 1, 2]}
LATE_END_ITEM = {"lead_time_sds": [0.3, 0, 0]}
NETWORKS = {
    "reviewed chain": Chain(**PLAIN, review_periods=[None, 1, 2]),
    "late chain": Chain(**PLAIN | {"demand": CompoundPoisson(1.5, 2)}, lead_time_sds=[0.3, None, 1]),
    "local chain": Chain(**PLAIN, **REVIEWS, lead_time_sds=[0, 0.2, 0.5], control="local", target_fill_rate=0.9),
    "assembly": Assembly(**PLAIN, **REVIEWS, **LATE_END_ITEM, feeds=[None, 1, 1]),
    "local assembly": Assembly(**PLAIN, **REVIEWS, **LATE_END_ITEM, feeds=[None, 1, 1], control="local"),
    "distribution": Distribution(
        supplied_by=[3, 3, None],
        demands=[Poisson(2), Poisson(1), None],
        backorder_costs=[10, 15, None],
        local_holding_costs=[1, 1.5, 0.5],
        lead_times=[1, 0.5, 2],
        fixed_costs=[2, 2, 20],
        review_periods=[1, 2, 2],
        lead_time_sds=[0.2, None, 0.4],
    ),
}
POLICY = Policy(reorder_points=[6, 10, 22], order_quantities=[4, 8, 16])
TILLS = {
    "history": HERE / "tills.xlsx",
    "history_columns": {"item": "Ref", "date": "Booked", "quantity": "Out", "location": "Till"},
    "history_sheet": "final",
    "history_dates": "dmy",
}


def attributes(value, *names):
    return {name: getattr(value, name) for name in names}


def raised(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except InputError as error:
        return error
    return None


def estimates(value):
    if isinstance(value, tuple):
        return list(map(estimates, value))
    return value and [value.mean, value.half_width]


def behaviour(network):
    """All that does not depend on a search."""
    run = simulate(network, POLICY, customers=50_000, seed=3)
    thawed = pickle.loads(pickle.dumps(network))
    changes = {
        "slower": {"lead_times": [1, 2, 4]},
        "other reviews": {"review_periods": [2, 2, 4]},
        "other lateness": {"lead_time_sds": [0.5, 0, 0]},
        "no timing": {"review_periods": None, "lead_time_sds": None},
    }
    return {
        "is a network": isinstance(network, Network),
        "timing": attributes(network, "review_periods", "lead_time_sds"),
        "exact": attributes(evaluate(network, POLICY), *MEASURES),
        "simulated": {name: estimates(getattr(run, name)) for name in MEASURES},
        "equal": dataclasses.replace(network) == network == thawed and hash(thawed) == hash(network),
        "replaced": {name: evaluate(dataclasses.replace(network, **x), POLICY).cost for name, x in changes.items()},
    }


def replacing():
    """`dataclasses.replace` on the values, and the fields, that ../v2/program.py leaves alone."""
    chain = NETWORKS["late chain"]
    changed = [
        dataclasses.replace(chain, demand=dataclasses.replace(Normal(3, 1), sd=0.8)),
        dataclasses.replace(chain, backorder_cost=5, echelon_holding_costs=[2, 1, 1], fixed_costs=[1, 2, 3]),
        dataclasses.replace(chain, control="local", target_no_stockout=0.9, quantity_multiples=[2, 4, 8]),
        dataclasses.replace(NETWORKS["assembly"], feeds=[None, 1, 2]),
    ]
    return {
        "costs": [evaluate(network, POLICY).cost for network in changed],
        "policy": evaluate(chain, dataclasses.replace(POLICY, order_quantities=[2, 8, 8])).cost,
    }


def result_types():
    chain = NETWORKS["late chain"]
    run = simulate(chain, POLICY, customers=50_000)
    return [
        isinstance(solve(chain, "eoq"), Solution),
        isinstance(evaluate(chain, POLICY), Performance),
        isinstance(run, Performance),
        isinstance(run.cost, Estimate),
        isinstance(lot_sizes(demand_rate=50, echelon_holding_costs=[1, 1], fixed_costs=[1, 9]), LotSizes),
    ]


def are_texts(items):
    """Whether each is a string that survives JSON and a pickle."""
    survive = json.loads(json.dumps(items)) == list(items) == list(pickle.loads(pickle.dumps(items)))
    return all(isinstance(item, str) for item in items) and survive


def warning_types():
    shorter_period_upstream = Chain(**PLAIN, review_periods=[2, 1, 2])
    approximate = dataclasses.replace(NETWORKS["distribution"], demands=[Normal(6, 1.5), Normal(4, 1), None])
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        frame = solve_all(HERE / "stores.csv", "eoq", **TILLS)  # whose history is short
        read_chains(HERE / "stores.csv", **TILLS)
    return {
        "network": [bool(shorter_period_upstream.warnings), are_texts(shorter_period_upstream.warnings)],
        "performance": are_texts(evaluate(approximate, POLICY).warnings),
        "solution": are_texts(solve(approximate, "eoq").warnings),
        "none": list(solve(Chain(**PLAIN)).warnings),
        "column": are_texts(frame.warnings.tolist()),
        "notes": any(issubclass(note.category, UserWarning) for note in notes),
    }


def place_of(error):
    place = attributes(error, "file", "row", "chain", "stage")
    is_kept = attributes(pickle.loads(pickle.dumps(error)), *place) == place
    return place | {"the message has the reason": bool(error.reason) and error.reason in str(error), "pickled": is_kept}


def errors():
    frame = pd.read_csv(HERE / "chains.csv")
    frame.loc[3, "lead_time"] = -1
    frame.to_csv("bad.csv", index=False)
    made = InputError("wrong", 2, file="a.csv", row=7, chain="x")
    refused = {
        "periods that do not nest": raised(Chain, **PLAIN, review_periods=[2, 3, 6]),
        "stage costs with reviews": raised(stage_costs, NETWORKS["reviewed chain"], POLICY.order_quantities),
        "no such column": raised(read_chains, HERE / "stores.csv", **TILLS | {"history_columns": {"item": "none"}}),
        "no such sheet": raised(read_chains, HERE / "stores.csv", **TILLS | {"history_sheet": "none"}),
        "no such order": raised(read_chains, HERE / "stores.csv", **TILLS | {"history_dates": "none"}),
        "a replay without a policy": raised(replay, HERE / "stores.csv", HERE / "sales.csv"),
    }
    return {
        "made": place_of(made) | {"reason": made.reason},
        "in Python": place_of(raised(Chain, **PLAIN, lead_time_sds=[0, -1, 0])),
        "in a file": place_of(raised(read_chains, "bad.csv")),
        "in a frame": raised(solve_all, frame).chain,
        "refused": {name: error is not None for name, error in refused.items()},
    }


def pictures():
    """Whether each plot draws a plan with reviews and late deliveries."""
    return [getattr(plots, name)(NETWORKS["local chain"], POLICY, Figure().subplots()).has_data() for name in PLOTS]


def yearly_demands(networks):
    """Of each chain, or of each of its retailers."""
    found = {}
    for name, network in networks.items():
        demands = network.demands if isinstance(network, Distribution) else [network.demand]
        found[name] = [demand and attributes(demand, "name", "rate", "units_per_time") for demand in demands]
    return found


def reading():
    stores = pd.read_csv(HERE / "stores.csv")
    sales = pd.read_csv(HERE / "sales.csv", parse_dates=["date"])
    wide = pd.read_csv(HERE / "exports/column_per_item.csv", parse_dates=["date"], index_col="date")
    by_store = stores.rename(columns={"location": "store"})
    timing = {"review_period (weeks)": 2, "lead_time_stdev (days)": 3}
    timed = read_chains(pd.read_csv(HERE / "items.csv").assign(**timing), history=wide)["A1"]
    return {
        "options": yearly_demands(read_chains(HERE / "stores.csv", **TILLS)),
        "frames": yearly_demands(read_chains(stores, history=sales)),
        "indexed": yearly_demands(read_chains(stores, history=sales.set_index(["sku", "date"]))),
        "a column for each item": yearly_demands(read_chains(HERE / "items.csv", history=wide)),
        "locations headed as in the history": yearly_demands(read_chains(by_store, history=sales)),
        "item master": list(read_chains(HERE / "master/master.csv")),
        "timing in years": attributes(timed, "review_periods", "lead_time_sds"),
    }


def own_columns():
    """Whether the caller's columns come back with their values and types."""
    own = {"code": ["007", "010"], "listed": pd.to_datetime(["2024-05-01", "2025-01-15"]), "active": [True, False]}
    items = pd.read_csv(HERE / "items.csv").assign(**own)
    plan = solve_all(items.set_index("sku"), history=HERE / "exports/rows.csv")
    return {name: plan[name].equals(items[name]) for name in own}


def played(frame):
    return frame[["cost", "on_hand"]].to_dict("list")


def replaying():
    """Every policy here is stored or a proved optimum."""
    policies = pd.read_csv(HERE / "stores_solved.csv")
    plan = pd.read_csv(HERE / "stores.csv").join(policies[["reorder_point", "order_quantity"]])
    with pd.ExcelWriter("book.xlsx") as book:
        plan.assign(reorder_point=0).to_excel(book, sheet_name="draft", index=False)
        plan.to_excel(book, sheet_name="final", index=False)
    plan.assign(name=plan.name.replace("depot", "склад")).to_csv("koi.csv", index=False, encoding="koi8-r")
    one_bad_chain = plan.assign(fixed_cost=plan.fixed_cost.mask(plan.sku == "soap", -1))
    sales = HERE / "sales.csv"
    weeks = HERE / "exports/iso_weeks.csv"
    return {
        "options": played(replay(source=plan, **TILLS)),
        "frames": played(replay(plan, pd.read_csv(sales))),
        "totals": played(replay(solve_all(HERE / "items.csv", history=weeks), weeks)),
        "control": played(replay(plan[plan.sku == "filters"], sales, control="local")),
        "sheet": played(replay("book.xlsx", sales, sheet="final")),
        "encoding": replay("koi.csv", sales, encoding="koi8-r").name.tolist(),
        "errors": replay(one_bad_chain, sales, errors="warn").sku.tolist(),
    }


def plans():
    found = {}
    for name, network in NETWORKS.items():
        found[name] = attributes(solve(network), "cost", "proved", "lower_bound", "echelon_cost", "local_cost")
        policy = best_policy(network, POLICY.order_quantities)
        bound = max(lower_bound(network), lower_bound(network, reallocate=True))
        found[f"{name}, with given quantities"] = {"cost": evaluate(network, policy).cost, "lower_bound": bound}
    for row in solve_all(HERE / "stores.csv", **TILLS).query("stage == 1").to_dict("records"):
        found[row["sku"]] = {key: row[key] for key in ("cost", "lower_bound")}
    return found


def everything():
    networks = {name: behaviour(network) for name, network in NETWORKS.items()}
    distribution = networks.pop("distribution")
    exact = {
        "names": [name for name in NAMES if name in serial_inventory.__all__],
        "networks": networks,
        "replace": replacing(),
        "types": result_types(),
        "warnings": warning_types(),
        "errors": errors(),
        "plots": pictures(),
        "read_chains": reading(),
        "own columns": own_columns(),
        "replay": replaying(),
    }
    return {"exact": exact, "distribution": distribution, "plans": plans()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # notes on the files
    print(json.dumps(everything()))
