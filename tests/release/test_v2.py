"""What the second release wrote still opens, and what was written against it still runs.

A later release may find cheaper policies or correct an approximation, but it never changes an exact cost.
README.md gives the rules in full.
"""

import csv
import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from pinned import assert_holds, assert_table_holds
from pipeline import rules_run, snakemake

from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    Distribution,
    Policy,
    evaluate,
    lower_bound,
    read_chains,
    solve,
    solve_all,
)

V2 = Path(__file__).parent / "v2"
CONFIG = ("--configfile", V2 / "config.yaml")
STUDIES = sorted(path.name for path in (V2 / "studies").iterdir())

EXACT = 1e-9  # the accuracy of a cost in a chain or an assembly
QUADRATURE = 1e-7  # and in a distribution network
# A correction would move an approximate value towards the simulated one. Among the pinned policies, the two lie up to
# 4.7% apart in cost and 0.082 in service, and these leave a little more room than that.
NEAR_COST = 0.06  # as a share
NEAR_SERVICE = 0.1  # in a fill rate or a share of time
STUDY_GAP = {"swept": 1e-4}  # as in config.yaml

HEURISTICS = ("heuristic1", "heuristic2", "power-of-two", "eoq")
POLICY = ("reorder_points", "order_quantities")
WORDING = {"warnings", "policy_class", "file_warnings"}
# What changes in an output of `solve` if a search finds another policy or a better bound.
OF_THE_SEARCH = {"method", "proved", "gap", "cost", "lower_bound", "echelon_cost"}
OF_THE_SEARCH |= {"reorder_point", "order_quantity", "installation_reorder_point"}
OF_THE_SEARCH |= {"ordering_cost", "holding_cost", "total_backorder_cost", "on_hand"}
OF_THE_SEARCH |= {"backorders", "fill_rate", "no_stockout"}
DISTRIBUTIONS = ("soap", "distribution", "distribution, with given quantities")  # in chains.csv and program.py


def tolerance_of(name):
    return QUADRATURE if name in DISTRIBUTIONS else EXACT


def assert_no_worse(new, old, tolerance, where):
    """A proved optimum keeps its cost and its proof. No other result is dearer, and no bound passes the pinned cost."""
    highest = old["cost"] * (1 + tolerance)
    assert 0 < new["lower_bound"] <= highest, where
    assert new["cost"] <= highest, where
    if old.get("proved"):
        assert new["proved"], where
        assert new["cost"] == pytest.approx(old["cost"], rel=tolerance), where
    for other_control in ("echelon_cost", "local_cost"):
        if pd.notna(old.get(other_control)):
            assert new[other_control] <= old[other_control] * (1 + tolerance), where


def test_the_program(tmp_path):
    new = json.loads(subprocess.check_output([sys.executable, V2 / "program.py"], cwd=tmp_path))
    old = json.loads((V2 / "program.json").read_text())
    assert_holds(new["exact"], old["exact"])
    assert_holds(new["distribution"], old["distribution"], tolerance=QUADRATURE)
    for name, pinned in old["plans"].items():
        assert_no_worse(new["plans"][name], pinned, tolerance_of(name), name)


# Every combination of network, demand, control and rule.


def pinned_policies():
    """The rows of policies.csv by chain. A row has one policy, its measures, and the methods that gave it."""
    chains = {}
    with (V2 / "policies.csv").open() as file:
        for row in csv.DictReader(file):
            name = row.pop("chain")
            methods = row.pop("methods").split()
            values = {key: json.loads(cell) for key, cell in row.items()}
            chains.setdefault(name, []).append(values | {"methods": methods})
    return chains


PINNED = pinned_policies()


@cache
def combinations():
    return read_chains(V2 / "combinations.csv")


def policy_in(row):
    return Policy(**{key: row[key] for key in POLICY})


def cost_tolerance(network, row):
    if row["approximate"]:
        return NEAR_COST
    return QUADRATURE if isinstance(network, Distribution) else EXACT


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


@pytest.mark.parametrize("name", PINNED)
def test_a_pinned_policy_performs_as_it_did(name):
    network = combinations()[name]
    for row in PINNED[name]:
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


@pytest.mark.parametrize("name", PINNED)
@pytest.mark.sampled(every=5)
def test_every_method_does_as_well_as_it_did(name):
    network = combinations()[name]
    cheapest = min(PINNED[name], key=lambda row: row["cost"])
    highest_bound = cheapest["cost"] * (1 + cost_tolerance(network, cheapest))
    assert lower_bound(network) <= highest_bound
    assert lower_bound(network, reallocate=True) <= highest_bound
    for row in PINNED[name]:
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
            assert_no_worse(new, promised, tolerance, method)
            if method in HEURISTICS and is_echelon_chain(network):
                assert found.policy == policy_in(row), method


def is_echelon_chain(network):
    return isinstance(network, Chain) and not isinstance(network, Assembly) and network.control == "echelon"


# The command's outputs.


SIMULATED_OUT_OF_STEP = ("simulated", "lamp")  # see README.md


def records_in(path):
    """The rows of a table, or the chains of a JSON file."""
    path = Path(path)
    if path.suffix == ".json":
        return json.loads(path.read_text())
    return (pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path)).to_dict("records")


def without(keys, record):
    """A record less some keys, in its stages too."""
    kept = {key: value for key, value in record.items() if key not in keys}
    if "stages" in kept:
        kept["stages"] = [without(keys, stage) for stage in kept["stages"]]
    return kept


def assert_same_keys(new, old):
    """Columns may be added. The others keep their order."""
    assert [key for key in new if key in old] == list(old)


def assert_output_holds(path, pinned_name, free=WORDING):
    """The same columns in the same order, and the same values in all but the `free` ones."""
    for new, old in zip(records_in(path), records_in(V2 / pinned_name), strict=True):
        if Path(path).suffix != ".json":  # whose keys are looked up by name
            assert_same_keys(new, old)
        assert set(old) <= set(new)
        if (pinned_name.partition(".")[0], old["chain"]) != SIMULATED_OUT_OF_STEP:
            assert_holds(new, without(free, old), old["chain"], tolerance_of(old["chain"]))


def assert_solved_output_holds(path, pinned_name):
    assert_output_holds(path, pinned_name, free=WORDING | OF_THE_SEARCH)
    for new, old in zip(records_in(path), records_in(V2 / pinned_name), strict=True):
        assert new["method"] in ("optimal", old["method"])
        for record in (new, old):
            record.setdefault("proved", record["method"] == "optimal")
        assert_no_worse(new, old, tolerance_of(old["chain"]), old["chain"])


@pytest.mark.parametrize(
    ("source", "ending"), [("chains.csv", "csv"), ("chains.csv", "xlsx"), ("chains_for_json.csv", "json")]
)
def test_solve_writes_what_it_wrote(run, source, ending):
    assert run((V2 / source).read_bytes(), "-o", f"out.{ending}")[0] == 0
    assert_solved_output_holds(f"out.{ending}", f"solved.{ending}")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_solve_with_units_and_a_history_writes_what_it_wrote(run, ending):
    assert run((V2 / "spares.csv").read_bytes(), "--history", str(V2 / "sales.csv"), "-o", f"out.{ending}")[0] == 0
    assert_solved_output_holds(f"out.{ending}", f"spares_solved.{ending}")


@pytest.mark.filterwarnings("ignore:.*columns not used")
def test_solve_all_returns_what_it_returned(tmp_path):
    solve_all(V2 / "chains.csv").to_csv(tmp_path / "out.csv", index=False)
    assert_solved_output_holds(tmp_path / "out.csv", "solve_all.csv")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize(
    ("command", "options", "stem"), [("evaluate", (), "evaluated"), ("simulate", ("--customers", "50000"), "simulated")]
)
def test_evaluate_and_simulate_write_what_they_wrote(run, command, options, stem, ending):
    assert run((V2 / "solved.csv").read_bytes(), *options, "-o", f"out.{ending}", command=command)[0] == 0
    assert_output_holds(f"out.{ending}", f"{stem}.{ending}")


def test_the_assembly_that_was_simulated_out_of_step_now_agrees_with_its_pinned_exact_cost(run):
    run((V2 / "solved.csv").read_bytes(), "--customers", "50000", "-o", "out.json", command="simulate")
    new, old, exact = (
        next(record for record in records_in(path) if record["chain"] == "lamp")
        for path in ("out.json", V2 / "simulated.json", V2 / "evaluated.json")
    )
    assert abs(new["cost"] - exact["cost"]) < new["cost_half_width"] < abs(old["cost"] - exact["cost"]) / 4


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("stem", ["solved", "evaluated", "simulated", "spares_solved"])
def test_stored_results_are_valid_input(run, stem, ending):
    content = (V2 / f"{stem}.{ending}").read_bytes()
    prefix = "spares_" if stem == "spares_solved" else ""
    assert run(content, "-o", "evaluated.csv", command="evaluate")[0] == 0
    assert_output_holds("evaluated.csv", f"{prefix}evaluated.csv")
    assert run(content, "-o", "solved.csv")[0] == 0
    assert_solved_output_holds("solved.csv", f"{prefix}solved.csv")


# The workflow.


def assert_case_holds(new, old, inputs, methods, gap):
    """One row of a study's cases. `inputs` names the columns of its grid."""
    tolerance = QUADRATURE if pd.api.types.is_list_like(old.get("supplied_by")) else EXACT
    assert_holds(new, {key: old[key] for key in (*inputs, "demand_model") if key not in WORDING})
    solved = [method for method in dict.fromkeys(["optimal", *methods]) if f"{method}_cost" in old]
    for method in solved:
        slack = gap if method == "optimal" else 0
        assert new[f"{method}_cost"] * (1 - slack) <= old[f"{method}_cost"] * (1 + tolerance), method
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


def cost_with_listed_sizes(case, method):
    """The cost of a pinned policy of the study `networks`, with each geometric order size written out as a table."""
    demands = [
        CompoundPoisson(rate, sizes={size: (1 - 1 / mean) ** (size - 1) / mean for size in range(1, 24)})
        for rate, mean in zip(case["retailer_demand_rate"][1:], case["retailer_mean_order_size"][1:], strict=True)
    ]
    network = Distribution(
        supplied_by=[None] + [1] * len(demands),
        demands=[None, *demands],
        backorder_costs=[None, *case["retailer_backorder_cost"][1:]],
        **{key: list(case[key]) for key in ("local_holding_costs", "lead_times", "fixed_costs")},
    )
    return evaluate(network, Policy(**{key: list(case[f"{method}_{key}"]) for key in POLICY})).cost


def test_listed_sizes_give_the_costs_that_the_release_gave_for_them():
    """So they can stand in for the pinned costs that are wrong; see README.md."""
    cases = pd.read_parquet(V2 / "studies/networks/cases").to_dict("records")
    costs = [cost_with_listed_sizes(case, "optimal") for case in cases]
    assert costs == pytest.approx([24.094909828332412, 27.167484915476514], rel=EXACT)


def assert_study_holds(new, old):
    """Each argument is a study's folder."""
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
        if old.name == "networks":
            before.update(
                {f"{method}_cost": cost_with_listed_sizes(before, method) for method in ("optimal", *methods)}
            )
        assert_case_holds(now, before, list(grid), methods, STUDY_GAP.get(old.name, 0))


def copy_studies(folder, *left_out):
    shutil.copytree(V2 / "studies", folder / "results/studies", ignore=shutil.ignore_patterns(*left_out))


def of_each_study(name):
    return [f"results/studies/{study}/{name}" for study in STUDIES]


@pytest.mark.slow
def test_the_config_gives_the_same_studies(tmp_path):
    snakemake(tmp_path, *CONFIG)
    assert [path for path in (V2 / "paths.txt").read_text().split() if not (tmp_path / path).exists()] == []
    for study in STUDIES:
        assert_study_holds(tmp_path / "results/studies" / study, V2 / "studies" / study)


@pytest.mark.slow
def test_stored_grids_are_computed_as_they_are(tmp_path):
    copy_studies(tmp_path, "*.csv", "cases")
    rules = ("compile", "compute", "summarise")
    output = snakemake(tmp_path, *of_each_study("summary.csv"), *CONFIG, "--allowed-rules", *rules)
    assert rules_run(output) == set(rules)
    for study in STUDIES:
        assert_study_holds(tmp_path / "results/studies" / study, V2 / "studies" / study)


@pytest.mark.slow
def test_stored_shards_are_summarised_as_they_are(tmp_path):
    copy_studies(tmp_path, "*.csv")
    output = snakemake(tmp_path, *of_each_study("summary.csv"), *CONFIG, "--allowed-rules", "summarise")
    assert rules_run(output) == {"summarise"}
    for study in STUDIES:
        for name in ("summary.csv", "errors.csv"):
            assert_table_holds(*(pd.read_csv(x / "studies" / study / name) for x in (tmp_path / "results", V2)))


@pytest.mark.slow
def test_stored_summaries_are_presented_as_they_are(tmp_path):
    copy_studies(tmp_path)
    output = snakemake(tmp_path, *of_each_study("report.html"), *CONFIG, "--allowed-rules", "present")
    assert rules_run(output) == {"present"}


@pytest.mark.slow
def test_the_default_run_plans_the_same_paths(tmp_path):
    planned = {line.split("\t")[0] for line in snakemake(tmp_path, "--summary").splitlines()}
    assert [path for path in (V2 / "paper_paths.txt").read_text().split() if path not in planned] == []
