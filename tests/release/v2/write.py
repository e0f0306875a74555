"""Wrote the results in this folder. It was run once, in an empty folder, by the Python of an installed 47bead8."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

from serial_inventory import Distribution, evaluate, read_chains, solve, solve_all

HERE = Path(__file__).parent
COMMAND = Path(sys.executable).with_name("serial-inventory")
METHODS = ("optimal", "refined", "heuristic1", "heuristic2", "power-of-two", "eoq")
MEASURES = ("cost", "ordering_cost", "holding_cost", "transit_cost", "backorder_cost", "on_hand", "backorders")
MEASURES += ("fill_rate", "no_stockout", "retailer_backorders", "retailer_fill_rates", "retailer_no_stockouts")


def rounded(value):
    """Twelve digits keep the file small, and are three more than any test compares."""
    if isinstance(value, tuple):
        return list(map(rounded, value))
    return float(f"{value:.12g}") if isinstance(value, float) else value


def policies_of(name, network):
    """A row for each policy that some method gives. The first is the default's."""
    rows = {}
    for method in METHODS:
        if method == "heuristic2" and isinstance(network, Distribution):
            continue
        found = solve(network, method)
        if found.policy not in rows:
            exact = evaluate(network, found.policy)
            values = {
                "reorder_points": found.policy.reorder_points,
                "order_quantities": found.policy.order_quantities,
                "proved": bool(found.proved),
                "approximate": bool(exact.warnings),
                "echelon_cost": found.echelon_cost,
                "local_cost": found.local_cost,
            } | {measure: getattr(exact, measure) for measure in MEASURES}
            cells = {key: json.dumps(rounded(value), separators=(",", ":")) for key, value in values.items()}
            rows[found.policy] = {"chain": name, "methods": ""} | cells
        rows[found.policy]["methods"] = f"{rows[found.policy]['methods']} {method}".strip()
    return list(rows.values())


def write_policies():
    networks = read_chains(HERE / "combinations.csv")
    rows = [row for name, network in networks.items() for row in policies_of(name, network)]
    with (HERE / "policies.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def command(*arguments):
    return subprocess.check_output([COMMAND, *arguments], text=True)


def write_outputs():
    for ending in ("csv", "xlsx", "json"):
        # The release fails to write JSON for a chain or an assembly that it solves under a service target.
        source = "chains_for_json.csv" if ending == "json" else "chains.csv"
        command("solve", HERE / source, "-o", HERE / f"solved.{ending}")
        command("evaluate", HERE / "solved.csv", "-o", HERE / f"evaluated.{ending}")
        command("simulate", HERE / "solved.csv", "--customers", "50000", "-o", HERE / f"simulated.{ending}")
        command("solve", HERE / "spares.csv", "--history", HERE / "sales.csv", "-o", HERE / f"spares_solved.{ending}")
    command("evaluate", HERE / "spares_solved.csv", "-o", HERE / "spares_evaluated.csv")
    solve_all(HERE / "chains.csv").to_csv(HERE / "solve_all.csv", index=False)


def is_promised(path):
    """Logs, checksums and hidden files are the workflow's own."""
    return not ("/logs/" in path or "/." in path or path.endswith(".sha256"))


def write_paths(name, paths):
    (HERE / name).write_text("".join(f"{path}\n" for path in sorted(filter(is_promised, paths))))


def write_studies():
    listed = [line.split("\t")[0] for line in command("reproduce", "--summary").splitlines()]
    write_paths("paper_paths.txt", [path for path in listed if path.startswith("results/")])
    command("reproduce", "--cores", "2", "--configfile", HERE / "config.yaml")
    write_paths("paths.txt", [path.as_posix() for path in Path("results").rglob("*") if path.is_file()])
    presented = shutil.ignore_patterns("*.md", "*.tex", "*.html", "*.png", ".*")
    shutil.copytree("results/studies", HERE / "studies", ignore=presented)


if __name__ == "__main__":
    write_policies()
    write_outputs()
    (HERE / "program.json").write_bytes(subprocess.check_output([sys.executable, HERE / "program.py"]))
    write_studies()
