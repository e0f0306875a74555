"""What the third release wrote still opens, and what was written against it still runs.

It added review periods, random lead times, sales exports and the replay. README.md gives the rules in full.
"""

from pathlib import Path

import pandas as pd
import pytest
from pinned import (
    assert_holds,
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

from serial_inventory import replay, solve_all

V3 = Path(__file__).parent / "v3"
CONFIG = ("--configfile", V3 / "config.yaml")
SALES = ("--history", str(V3 / "sales.csv"))
PINNED = pinned_policies(V3)
SLACK = 0.01  # a distribution network's search is a heuristic, so a changed one may end this share dearer


@pytest.mark.slow
def test_the_program(tmp_path):
    assert_program_holds(V3, tmp_path, SLACK)


# Reviews and late deliveries in every kind of network, under each control.


@pytest.mark.parametrize("name", PINNED)
def test_a_pinned_policy_performs_as_it_did(name):
    assert_policies_perform_as_they_did(combinations(V3)[name], PINNED[name])


@pytest.mark.parametrize("name", PINNED)
@pytest.mark.sampled(every=7)
def test_every_method_does_as_well_as_it_did(name):
    assert_methods_do_as_well(combinations(V3)[name], PINNED[name], SLACK)


# The command's outputs.


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "json"])
@pytest.mark.sampled(every=3)
def test_solve_writes_what_it_wrote(run, ending):
    assert run((V3 / "chains.csv").read_bytes(), "-o", f"out.{ending}")[0] == 0
    assert_solved_output_holds(f"out.{ending}", V3 / f"solved.{ending}", SLACK)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize(
    ("command", "options", "stem"), [("evaluate", (), "evaluated"), ("simulate", ("--customers", "50000"), "simulated")]
)
def test_evaluate_and_simulate_write_what_they_wrote(run, command, options, stem, ending):
    assert run((V3 / "solved.csv").read_bytes(), *options, "-o", f"out.{ending}", command=command)[0] == 0
    assert_output_holds(f"out.{ending}", V3 / f"{stem}.{ending}")


@pytest.mark.parametrize("name", ["master.csv", "master.xlsx", "strict.xlsx", "master.xls", "master.ods"])
def test_an_item_master_is_solved_as_it_was(run, name):
    assert run((V3 / "master" / name).read_bytes(), "-o", "out.json")[0] == 0
    assert_solved_output_holds("out.json", V3 / "master_solved.json")


STORED = [f"{stem}.{ending}" for stem in ("solved", "evaluated", "simulated") for ending in ("csv", "xlsx")]
STORED += [f"stores_{stem}.{ending}" for stem in ("solved", "replayed") for ending in ("csv", "xlsx")]
STORED += ["solved.tsv"]


@pytest.mark.parametrize("name", STORED)
@pytest.mark.sampled(every=3)
def test_stored_results_are_valid_input(run, name):
    content = (V3 / name).read_bytes()
    prefix = "stores_" if name.startswith("stores_") else ""
    assert run(content, "-o", "evaluated.csv", command="evaluate")[0] == 0
    assert_output_holds("evaluated.csv", V3 / f"{prefix}evaluated.csv")
    assert run(content, "-o", "solved.csv")[0] == 0
    assert_solved_output_holds("solved.csv", V3 / f"{prefix}solved.csv", SLACK)


# Sales histories.


EXPORTS = dict(pd.read_csv(V3 / "exports.csv", keep_default_na=False).to_numpy())  # the options that each needs


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_gives_the_demand_that_it_gave(run, export):
    history = "--history", str(V3 / "exports" / export), *EXPORTS[export].split()
    assert run((V3 / "items.csv").read_bytes(), *history, "-o", "out.csv")[0] == 0
    pinned = [row for row in records_in(V3 / "demands.csv") if row["export"] == export]
    for new, old in zip(records_in("out.csv"), pinned, strict=True):
        demand = {f"demand_{moment} (per {old['per']})": old[moment] for moment in ("mean", "sd")}
        assert_holds(new, {"sku": old["sku"], "cost": old["cost"], **demand})


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.sampled(every=3)
def test_solve_with_sales_by_location_writes_what_it_wrote(run, ending):
    assert run((V3 / "stores.csv").read_bytes(), *SALES, "-o", f"out.{ending}")[0] == 0
    assert_solved_output_holds(f"out.{ending}", V3 / f"stores_solved.{ending}", SLACK)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_a_replay_writes_what_it_wrote(run, ending):
    plan = (V3 / "stores_solved.csv").read_bytes()
    assert run(plan, *SALES, "--replay", "-o", f"out.{ending}", command="simulate")[0] == 0
    assert_output_holds(f"out.{ending}", V3 / f"stores_replayed.{ending}")


@pytest.mark.filterwarnings("ignore::UserWarning")  # notes on the history
def test_solve_all_and_replay_return_what_they_returned(tmp_path):
    solve_all(V3 / "stores.csv", history=V3 / "sales.csv").to_csv(tmp_path / "solve_all.csv", index=False)
    assert_solved_output_holds(tmp_path / "solve_all.csv", V3 / "solve_all.csv", SLACK)
    replay(V3 / "stores_solved.csv", V3 / "sales.csv").to_csv(tmp_path / "replay.csv", index=False)
    assert_output_holds(tmp_path / "replay.csv", V3 / "replay.csv")


# The workflow. Rules may be added, so no test says that only certain ones run.


OWN_METHODS_TRACE = "own_method_was_called"  # the file that own.py leaves in the run's folder


def listed(folder, option, *arguments):
    """The first word of each line. Those of Snakemake's own messages come along."""
    return {line.split()[0] for line in snakemake(folder, option, *arguments).splitlines() if line.strip()}


def run_without(left_out, folder, targets):
    """Make the targets with any rules but some, and return those that ran."""
    allowed = listed(folder, "--list-rules", *CONFIG) - left_out
    return rules_run(snakemake(folder, *targets, *CONFIG, "--allowed-rules", *sorted(allowed)))


def assert_studies_hold(folder):
    for study in studies_of(V3):
        assert_study_holds(folder / "results/studies" / study, V3 / "studies" / study, slack=SLACK)


@pytest.mark.slow
def test_the_config_gives_the_same_studies(tmp_path):
    snakemake(tmp_path, *CONFIG)
    assert (tmp_path / OWN_METHODS_TRACE).exists()
    assert_paths_are_written(V3, tmp_path)
    assert_studies_hold(tmp_path)


@pytest.mark.slow
def test_stored_grids_are_computed_as_they_are(tmp_path):
    copy_studies(V3, tmp_path, "*.csv", "cases")
    assert "compute" in run_without({"grid"}, tmp_path, of_each_study(V3, "summary.csv"))
    assert_studies_hold(tmp_path)


@pytest.mark.slow
def test_stored_shards_are_summarised_without_solving(tmp_path):
    copy_studies(V3, tmp_path, "*.csv")
    assert "summarise" in run_without({"grid", "compute"}, tmp_path, of_each_study(V3, "summary.csv"))
    assert not (tmp_path / OWN_METHODS_TRACE).exists()
    assert_same_summaries(V3, tmp_path)


@pytest.mark.slow
def test_stored_summaries_are_presented_without_solving(tmp_path):
    copy_studies(V3, tmp_path)
    assert "present" in run_without({"grid", "compute", "summarise"}, tmp_path, of_each_study(V3, "report.html"))
    assert not (tmp_path / OWN_METHODS_TRACE).exists()
    assert_paths_are_written(V3, tmp_path)


@pytest.mark.slow
def test_a_plain_run_on_stored_studies_solves_nothing(tmp_path):
    copy_studies(V3, tmp_path)
    for pattern in "grid.*", "cases/*", "*.csv":  # a checkout's dates are in no order
        for path in tmp_path.glob(f"results/studies/*/{pattern}"):
            path.touch()
    assert rules_run(snakemake(tmp_path, *CONFIG)) == {"compare", "present"}
    assert "No times are stored" in (tmp_path / "results/studies/timed/report.html").read_text()


@pytest.mark.slow
def test_the_default_run_plans_the_same_paths(tmp_path):
    assert_paper_paths_are_planned(V3, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(("option", "name"), [("--list-rules", "rules.txt"), ("--list-target-rules", "targets.txt")])
def test_rules_keep_their_names(tmp_path, option, name):
    assert set((V3 / name).read_text().split()) - listed(tmp_path, option) == set()
