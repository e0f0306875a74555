"""Wrote the results in this folder. It was run once, in an empty folder, by the Python of an installed d7b90e3."""

import csv
import io
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd

from serial_inventory import read_chains, replay, solve_all

HERE = Path(__file__).parent
SECOND = runpy.run_path(HERE.parent / "v2/write.py")  # whose tables of policies and lists of paths have the same form
command = SECOND["command"]


def write_policies():
    networks = read_chains(HERE / "combinations.csv")
    rows = [row for name, network in networks.items() for row in SECOND["policies_of"](name, network)]
    pd.DataFrame(rows).to_csv(HERE / "policies.csv", index=False)


def write_outputs():
    sales = "--history", HERE / "sales.csv"
    for ending in ("csv", "xlsx", "json"):
        command("solve", HERE / "chains.csv", "-o", HERE / f"solved.{ending}")
        command("evaluate", HERE / "solved.csv", "-o", HERE / f"evaluated.{ending}")
        command("simulate", HERE / "solved.csv", "--customers", "50000", "-o", HERE / f"simulated.{ending}")
        command("solve", HERE / "stores.csv", *sales, "-o", HERE / f"stores_solved.{ending}")
        command("simulate", HERE / "stores_solved.csv", *sales, "--replay", "-o", HERE / f"stores_replayed.{ending}")
    command("solve", HERE / "chains.csv", "-o", HERE / "solved.tsv")
    command("evaluate", HERE / "stores_solved.csv", "-o", HERE / "stores_evaluated.csv")
    command("solve", HERE / "master/master.csv", "-o", HERE / "master_solved.json")
    solve_all(HERE / "stores.csv", history=HERE / "sales.csv").to_csv(HERE / "solve_all.csv", index=False)
    replay(HERE / "stores_solved.csv", HERE / "sales.csv").to_csv(HERE / "replay.csv", index=False)


def demands_in(export, options):
    """A row for each item. The headers of its demand name the history's period."""
    history = "--history", HERE / "exports" / export, *options.split()
    printed = command("solve", HERE / "items.csv", *history, "--format", "csv")
    for row in csv.DictReader(io.StringIO(printed.lstrip("\ufeff"))):
        (header,) = (header for header in row if header.startswith("demand_mean"))
        per = header.removeprefix("demand_mean (per ").removesuffix(")")
        demand = {"per": per, "mean": row[header], "sd": row[f"demand_sd (per {per})"]}
        yield {"export": export, "sku": row["sku"], **demand, "cost": row["cost"]}


def write_demands():
    exports = pd.read_csv(HERE / "exports.csv", keep_default_na=False).to_dict("records")
    rows = [row for export in exports for row in demands_in(**export)]
    pd.DataFrame(rows).to_csv(HERE / "demands.csv", index=False)


def write_lines(name, lines):
    (HERE / name).write_text("".join(f"{line}\n" for line in sorted(lines)))


def write_names(name, option):
    """A rule's line starts with its name. `compile` is the workflow's own: it only writes hidden files."""
    names = {line.split()[0] for line in command("reproduce", option).splitlines() if line.strip()}
    write_lines(name, names - {"compile"})


def write_studies():
    write_names("rules.txt", "--list-rules")
    write_names("targets.txt", "--list-target-rules")
    listed = [line.split("\t")[0] for line in command("reproduce", "--summary").splitlines()]
    planned = [path for path in listed if path.startswith("results/")]
    write_lines("paper_paths.txt", filter(SECOND["is_promised"], planned))
    command("reproduce", "--cores", "1", "--configfile", HERE / "config.yaml")
    written = [path.as_posix() for path in Path("results").rglob("*") if path.is_file()]
    write_lines("paths.txt", filter(SECOND["is_promised"], written))
    presented = shutil.ignore_patterns("*.md", "*.tex", "*.html", "*.png", ".*")
    shutil.copytree("results/studies", HERE / "studies", ignore=presented)


if __name__ == "__main__":
    write_policies()
    write_outputs()
    write_demands()
    (HERE / "program.json").write_bytes(subprocess.check_output([sys.executable, HERE / "program.py"]))
    write_studies()
