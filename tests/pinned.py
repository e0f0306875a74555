"""Comparing what the code gives now with what a release gave. release/README.md gives the rules in full."""

import csv
import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pipeline import snakemake

from serial_inventory import Assembly, Chain, Distribution, Policy, evaluate, lower_bound, read_chains, solve

EXACT = 1e-9  # the accuracy of a cost in a chain or an assembly
QUADRATURE = 1e-7  # and in a distribution network
# A correction would move an approximate value towards the simulated one. Among the pinned policies, the two lie up to
# 4.7% apart in cost and 0.082 in service, and these leave a little more room than that.
NEAR_COST = 0.06  # as a share
NEAR_SERVICE = 0.1  # in a fill rate or a share of time

HEURISTICS = ("heuristic1", "heuristic2", "power-of-two", "eoq")
POLICY = ("reorder_points", "order_quantities")
UNPROMISED = ("nodes", "optimal_nodes", "note")  # the length of a search, and wording
UNPROVED = 0.005  # the share by which a plan without a proof may be dearer, so that no move is kept for one pinned case
WORDING = {"warnings", "policy_class", "file_warnings", "ordering_rule", "replayed_over"}
# What changes in an output of `solve` if a search finds another policy or a better bound.
OF_THE_SEARCH = {"method", "proved", "gap", "cost", "lower_bound", "echelon_cost"}
OF_THE_SEARCH |= {"reorder_point", "order_quantity", "installation_reorder_point"}
OF_THE_SEARCH |= {"ordering_cost", "holding_cost", "total_backorder_cost", "on_hand"}
OF_THE_SEARCH |= {"backorders", "fill_rate", "no_stockout"}
DISTRIBUTIONS = ("soap", "distribution", "distribution, with given quantities")  # in the chain files and the programs


def assert_holds(new, old, where="", tolerance=1e-9):
    """Keys may be added. All else is as it was, by default to the nine digits that costs are good for."""
    if isinstance(old, dict):
        for key in old:
            assert key in new, f"{where}.{key}"
            # Heuristics now have a lower bound too.
            if key not in UNPROMISED and not (key in ("lower_bound", "gap") and old[key] is None):
                assert_holds(new[key], old[key], f"{where}.{key}", tolerance)
    elif isinstance(old, list | np.ndarray):
        assert len(new) == len(old), where
        for i, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{where}[{i}]", tolerance)
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=tolerance, abs=tolerance, nan_ok=True), where
    else:
        assert new == old, where


def assert_table_holds(new, old, tolerance=1e-9):
    """Columns may be added. The others keep their order and their values."""
    assert [column for column in new if column in old] == list(old)
    assert_holds(new.to_dict("records"), old.to_dict("records"), tolerance=tolerance)


def assert_same_keys(new, old):
    """Columns may be added. The others keep their order."""
    assert [key for key in new if key in old] == list(old)


def tolerance_of(name):
    return QUADRATURE if name in DISTRIBUTIONS else EXACT


def slack_of(name, slack):
    """`slack`, here and below, is the share by which a search in a distribution network may end dearer than it did."""
    return slack if name in DISTRIBUTIONS else 0


def assert_no_worse(new, old, tolerance, where, slack=0):
    """A proved optimum keeps its cost and its proof. No other is much dearer, and no bound passes the pinned cost."""
    highest = old["cost"] * (1 + tolerance)
    assert 0 < new["lower_bound"] <= highest, where
    room = 1 + max(slack, UNPROVED)
    assert new["cost"] <= highest * room, where
    if old.get("proved"):
        assert new["proved"], where
        assert new["cost"] == pytest.approx(old["cost"], rel=tolerance), where
    for other_control in ("echelon_cost", "local_cost"):
        if pd.notna(old.get(other_control)):
            assert new[other_control] <= old[other_control] * (1 + tolerance) * room, where


# A release's program.


def printed_by_the_program(release, folder):
    """What it prints now, when run in `folder`, and what it printed then."""
    printed = subprocess.check_output([sys.executable, release / "program.py"], cwd=folder)
    return json.loads(printed), json.loads((release / "program.json").read_text())


def assert_program_holds(release, folder, slack=0):
    new, old = printed_by_the_program(release, folder)
    assert_holds(new["exact"], old["exact"])
    assert_holds(new["distribution"], old["distribution"], tolerance=QUADRATURE)
    for name, pinned in old["plans"].items():
        assert_no_worse(new["plans"][name], pinned, tolerance_of(name), name, slack_of(name, slack))


# The policies that a release found for its combinations.csv.


def pinned_policies(release):
    """The rows of policies.csv by chain. A row has one policy, its measures, and the methods that gave it."""
    chains = {}
    with (release / "policies.csv").open() as file:
        for row in csv.DictReader(file):
            name = row.pop("chain")
            methods = row.pop("methods").split()
            values = {key: json.loads(cell) for key, cell in row.items()}
            chains.setdefault(name, []).append(values | {"methods": methods})
    return chains


@cache
def combinations(release):
    return read_chains(release / "combinations.csv")


def policy_in(row):
    return Policy(**{key: row[key] for key in POLICY})


def cost_tolerance(network, row):
    if row["approximate"]:
        return NEAR_COST
    return QUADRATURE if isinstance(network, Distribution) else EXACT


def is_echelon_chain(network):
    return isinstance(network, Chain) and not isinstance(network, Assembly) and network.control == "echelon"


def assert_keeps_rules(network, policy, performance):
    """Or else a cheaper policy would be no better one."""
    no_rules = [None] * network.stages
    rules = (network.min_quantities, network.max_quantities, network.quantity_multiples)
    for quantity, least, most, pack in zip(policy.order_quantities, *(x or no_rules for x in rules), strict=True):
        assert (least or 1) <= quantity <= (most or quantity)
        assert quantity % (pack or 1) == 0
    for measure in ("fill_rate", "no_stockout"):
        if isinstance(network, Distribution):
            targets = getattr(network, f"target_{measure}s") or no_rules
            reached = getattr(performance, f"retailer_{measure}s")
        else:
            targets = [getattr(network, f"target_{measure}")]
            reached = [getattr(performance, measure)]
        assert all(value >= target for value, target in zip(reached, targets, strict=True) if target)


def assert_policies_perform_as_they_did(network, rows):
    for row in rows:
        performance = evaluate(network, policy_in(row))
        if row["approximate"]:
            assert performance.cost == pytest.approx(row["cost"], rel=NEAR_COST)
            for measure in ("fill_rate", "no_stockout", "retailer_fill_rates", "retailer_no_stockouts"):
                assert_holds(getattr(performance, measure), row[measure], measure, NEAR_SERVICE)
            for measure in ("ordering_cost", "transit_cost"):  # these two involve no approximation
                assert_holds(getattr(performance, measure), row[measure], measure, QUADRATURE)
        else:
            assert not performance.warnings
            for measure in row.keys() - {*POLICY, "methods", "proved", "approximate", "echelon_cost", "local_cost"}:
                assert_holds(getattr(performance, measure), row[measure], measure, cost_tolerance(network, row))


def assert_methods_do_as_well(network, rows, slack=0):
    slack = slack if isinstance(network, Distribution) else 0
    cheapest = min(rows, key=lambda row: row["cost"])
    highest_bound = cheapest["cost"] * (1 + cost_tolerance(network, cheapest))
    assert lower_bound(network) <= highest_bound
    assert lower_bound(network, reallocate=True) <= highest_bound
    for row in rows:
        tolerance = cost_tolerance(network, row)
        for method in row["methods"]:
            found = solve(network) if method == "optimal" else solve(network, method)
            performance = evaluate(network, found.policy)
            assert found.cost == pytest.approx(performance.cost, rel=tolerance), method
            assert found.lower_bound <= highest_bound, method
            assert_keeps_rules(network, found.policy, performance)
            # A row's proof, and its cost under the other control, are the default method's.
            promised = row if method == "optimal" else {"cost": row["cost"]}
            new = {key: getattr(found, key) for key in ("cost", "proved", "lower_bound", "echelon_cost", "local_cost")}
            assert_no_worse(new, promised, tolerance, method, slack)
            if method in HEURISTICS and is_echelon_chain(network):
                assert found.policy == policy_in(row), method


# The command's outputs.


def records_in(path):
    """The rows of a table, or the chains of a JSON file."""
    path = Path(path)
    if path.suffix == ".json":
        return json.loads(path.read_text())
    if path.suffix == ".xlsx":
        return pd.read_excel(path).to_dict("records")
    return pd.read_csv(path, sep="\t" if path.suffix == ".tsv" else ",").to_dict("records")


def name_in(record):
    """A table keeps the header under which its input named the chains."""
    return record["chain"] if "chain" in record else record["sku"]


def without(keys, record):
    """A record less some keys, in its stages too."""
    kept = {key: value for key, value in record.items() if key not in keys}
    if "stages" in kept:
        kept["stages"] = [without(keys, stage) for stage in kept["stages"]]
    return kept


def assert_output_holds(path, pinned, free=WORDING, wrong=()):
    """The same columns in the same order, and the same values but in the `free` columns and the `wrong` chains."""
    for new, old in zip(records_in(path), records_in(pinned), strict=True):
        if Path(path).suffix != ".json":  # whose keys are looked up by name
            assert_same_keys(new, old)
        assert set(old) <= set(new)
        if (name := name_in(old)) not in wrong:
            assert_holds(new, without(free, old), name, tolerance_of(name))


def assert_solved_output_holds(path, pinned, slack=0):
    assert_output_holds(path, pinned, free=WORDING | OF_THE_SEARCH)
    for new, old in zip(records_in(path), records_in(pinned), strict=True):
        assert new["method"] in ("optimal", old["method"])
        for record in (new, old):
            record.setdefault("proved", record["method"] == "optimal")
        name = name_in(old)
        assert_no_worse(new, old, tolerance_of(name), name, slack_of(name, slack))


# The workflow.


def assert_case_holds(new, old, inputs, methods, gap, slack):
    """One row of a study's cases. `inputs` names the columns of its grid."""
    is_distribution = pd.api.types.is_list_like(old.get("supplied_by"))
    tolerance = QUADRATURE if is_distribution else EXACT
    slack = max(slack if is_distribution else 0, UNPROVED)
    assert_holds(new, {key: old[key] for key in (*inputs, "demand_model") if key not in WORDING})
    solved = [method for method in dict.fromkeys(["optimal", *methods]) if f"{method}_cost" in old]
    for method in solved:
        if method == "ignore-timing" and is_distribution:
            continue  # a better search without the timing may find a plan that is dearer with it
        is_certified = method == "optimal" and gap and old["optimal_lower_bound"] >= (1 - gap) * old["optimal_cost"]
        room = 1 / (1 - gap) if is_certified else 1 + slack
        assert new[f"{method}_cost"] <= old[f"{method}_cost"] * (1 + tolerance) * room, method
        is_chain = not any(pd.api.types.is_list_like(old.get(key)) for key in ("feeds", "supplied_by"))
        if method in HEURISTICS and is_chain and old.get("control") != "local":
            assert_holds(new, {f"{method}_{key}": old[f"{method}_{key}"] for key in ("cost", *POLICY)})
    if old.get("optimal_proved") and not gap:
        assert_holds(new, {key: old[key] for key in ("optimal_proved", "optimal_cost")})
    # The policies of `local` and `alone` lie outside the class for which the bounds hold.
    cheapest = min(old[f"{method}_cost"] for method in solved if method not in ("local", "alone"))
    for bound in old.keys() & {"bound", "reallocated_bound", "optimal_lower_bound", "benchmark_cost"}:
        assert 0 < new[bound] <= cheapest * (1 + tolerance), bound
    for method in methods:
        assert_holds(new[f"{method}_error"], 100 * (new[f"{method}_cost"] / new["benchmark_cost"] - 1), method)


def assert_study_holds(new, old, gap=0, corrections=None, slack=0):
    """`new` and `old` are a study's folders. `corrections(case, methods)` gives what replaces wrong pinned values."""
    grid = pd.read_parquet(old / "grid.parquet")
    assert list(filter(grid.__contains__, pd.read_parquet(new / "grid.parquet"))) == list(grid)
    summaries = [records_in(folder / "summary.csv") for folder in (new, old)]
    for now, before in zip(*summaries, strict=True):
        assert_same_keys(now, before)
        assert_holds(now, {key: before[key] for key in ("method", "cases")})
        is_proved_now = (before["benchmark"], now["benchmark"]) == ("best-found", "optimum")
        assert now["benchmark"] == before["benchmark"] or is_proved_now
    assert_same_keys(*(records_in(folder / "errors.csv")[0] for folder in (new, old)))
    methods = [row["method"] for row in summaries[1]]
    cases = [pd.read_parquet(folder / "cases").to_dict("records") for folder in (new, old)]
    for now, before in zip(*cases, strict=True):
        assert_same_keys(now, before)
        if corrections:
            before.update(corrections(before, methods))
        assert_case_holds(now, before, list(grid), methods, gap, slack)


def studies_of(release):
    return sorted(path.name for path in (release / "studies").iterdir())


def of_each_study(release, name):
    return [f"results/studies/{study}/{name}" for study in studies_of(release)]


def copy_studies(release, folder, *left_out):
    shutil.copytree(release / "studies", folder / "results/studies", ignore=shutil.ignore_patterns(*left_out))


def assert_same_summaries(release, folder):
    for study in studies_of(release):
        for name in ("summary.csv", "errors.csv"):
            assert_table_holds(*(pd.read_csv(x / "studies" / study / name) for x in (folder / "results", release)))


def assert_paths_are_written(release, folder):
    assert [path for path in (release / "paths.txt").read_text().split() if not (folder / path).exists()] == []


def assert_paper_paths_are_planned(release, folder):
    planned = {line.split("\t")[0] for line in snakemake(folder, "--summary").splitlines()}
    assert [path for path in (release / "paper_paths.txt").read_text().split() if path not in planned] == []
