"""What the second release wrote still opens, and what was written against it still runs.

A later release may find cheaper policies or correct an approximation, but it never changes an exact cost.
README.md gives the rules in full.
"""

from pathlib import Path

import pandas as pd
import pytest
from pinned import (
    EXACT,
    POLICY,
    assert_methods_do_as_well,
    assert_output_holds,
    assert_paper_paths_are_planned,
    assert_paths_are_written,
    assert_policies_perform_as_they_did,
    assert_program_holds,
    assert_same_summaries,
    assert_solved_output_holds,
    assert_study_holds,
    combinations,
    copy_studies,
    of_each_study,
    pinned_policies,
    records_in,
    studies_of,
)
from pipeline import rules_run, snakemake

from serial_inventory import CompoundPoisson, Distribution, Policy, evaluate, solve_all

V2 = Path(__file__).parent / "v2"
CONFIG = ("--configfile", V2 / "config.yaml")
PINNED = pinned_policies(V2)
STUDY_GAP = {"swept": 1e-4}  # as in config.yaml


def test_the_program(tmp_path):
    assert_program_holds(V2, tmp_path)


# Every combination of network, demand, control and rule.


@pytest.mark.parametrize("name", PINNED)
def test_a_pinned_policy_performs_as_it_did(name):
    assert_policies_perform_as_they_did(combinations(V2)[name], PINNED[name])


@pytest.mark.parametrize("name", PINNED)
@pytest.mark.sampled(every=5)
def test_every_method_does_as_well_as_it_did(name):
    assert_methods_do_as_well(combinations(V2)[name], PINNED[name])


# The command's outputs.


@pytest.mark.parametrize(
    ("source", "ending"), [("chains.csv", "csv"), ("chains.csv", "xlsx"), ("chains_for_json.csv", "json")]
)
def test_solve_writes_what_it_wrote(run, source, ending):
    assert run((V2 / source).read_bytes(), "-o", f"out.{ending}")[0] == 0
    assert_solved_output_holds(f"out.{ending}", V2 / f"solved.{ending}")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_solve_with_units_and_a_history_writes_what_it_wrote(run, ending):
    assert run((V2 / "spares.csv").read_bytes(), "--history", str(V2 / "sales.csv"), "-o", f"out.{ending}")[0] == 0
    assert_solved_output_holds(f"out.{ending}", V2 / f"spares_solved.{ending}")


@pytest.mark.filterwarnings("ignore:.*columns not used")
def test_solve_all_returns_what_it_returned(tmp_path):
    solve_all(V2 / "chains.csv").to_csv(tmp_path / "out.csv", index=False)
    assert_solved_output_holds(tmp_path / "out.csv", V2 / "solve_all.csv")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize(
    ("command", "options", "stem"), [("evaluate", (), "evaluated"), ("simulate", ("--customers", "50000"), "simulated")]
)
def test_evaluate_and_simulate_write_what_they_wrote(run, command, options, stem, ending):
    assert run((V2 / "solved.csv").read_bytes(), *options, "-o", f"out.{ending}", command=command)[0] == 0
    out_of_step = ["lamp"] if command == "simulate" else []  # see README.md
    assert_output_holds(f"out.{ending}", V2 / f"{stem}.{ending}", wrong=out_of_step)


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
    assert_output_holds("evaluated.csv", V2 / f"{prefix}evaluated.csv")
    assert run(content, "-o", "solved.csv")[0] == 0
    assert_solved_output_holds("solved.csv", V2 / f"{prefix}solved.csv")


# The workflow.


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


def costs_with_listed_sizes(case, methods):
    return {f"{method}_cost": cost_with_listed_sizes(case, method) for method in ("optimal", *methods)}


def assert_studies_hold(folder):
    for study in studies_of(V2):
        new, old = folder / "results/studies" / study, V2 / "studies" / study
        corrections = costs_with_listed_sizes if study == "networks" else None
        assert_study_holds(new, old, STUDY_GAP.get(study, 0), corrections)


@pytest.mark.slow
def test_the_config_gives_the_same_studies(tmp_path):
    snakemake(tmp_path, *CONFIG)
    assert_paths_are_written(V2, tmp_path)
    assert_studies_hold(tmp_path)


@pytest.mark.slow
def test_stored_grids_are_computed_as_they_are(tmp_path):
    copy_studies(V2, tmp_path, "*.csv", "cases")
    rules = ("compile", "compute", "join", "summarise")
    output = snakemake(tmp_path, *of_each_study(V2, "summary.csv"), *CONFIG, "--allowed-rules", *rules)
    assert rules_run(output) == set(rules)
    assert_studies_hold(tmp_path)


@pytest.mark.slow
def test_stored_shards_are_summarised_as_they_are(tmp_path):
    copy_studies(V2, tmp_path, "*.csv")
    output = snakemake(tmp_path, *of_each_study(V2, "summary.csv"), *CONFIG, "--allowed-rules", "summarise")
    assert rules_run(output) == {"summarise"}
    assert_same_summaries(V2, tmp_path)


@pytest.mark.slow
def test_stored_summaries_are_presented_as_they_are(tmp_path):
    copy_studies(V2, tmp_path)
    output = snakemake(tmp_path, *of_each_study(V2, "report.html"), *CONFIG, "--allowed-rules", "compare", "present")
    assert rules_run(output) == {"compare", "present"}


@pytest.mark.slow
def test_the_default_run_plans_the_same_paths(tmp_path):
    assert_paper_paths_are_planned(V2, tmp_path)
