"""`results/report.html`: the verdict, the evidence, every table and figure, and where they came from."""

import json
import platform
import subprocess
from collections import Counter
from importlib import metadata
from pathlib import Path

import pandas as pd
import yaml

from .. import __version__
from ..files.atomic import write_text
from ..files.records import read_csv
from ..files.tables import Noted, Table
from ..report.pages import write_page
from ..report.study_page import Section
from ..studies.paths import folder_of
from . import extensions, results, tables
from .contents import EXTENSION_TABLES, FIGURES, PRINTED_TABLES, TABLES
from .digits import decimals, rounded
from .evidence import Evidence, TieCoding
from .findings.groups import group4_readings
from .verdict import Claim, Verdict

_PACKAGES = ("snakemake", "numpy", "numba", "joblib", "pandas", "pyarrow", "matplotlib")
_INPUTS = ("parameters", "stages", "holding_costs", "deterministic.fixed_costs", "demand_rates", "local_cost")


def write_report(path: Path, published: Path, titles: dict[str, str], config: dict) -> None:
    """Write the page, and beside it the config. `titles` names every study of the run."""
    verdict = Verdict.of(read_csv(results.RESULTS / "claims.csv"))
    claims = verdict.claims
    write_text(results.RESULTS / "config.yaml", yaml.safe_dump(config, sort_keys=False, default_flow_style=None))
    evidence = Evidence.read(results.RESULTS / "evidence.json")
    write_page(
        path,
        "paper/report.html",
        verdict=verdict,
        listing=lambda *prefixes: _listing([c for name, c in claims.items() if name.startswith(prefixes)]),
        explained=_explained,
        tie_codings=_tie_codings(evidence.tie_codings),
        group3=_readings(claims, "group3", pd.DataFrame(evidence.group3_readings).set_index("reading")),
        group4=_readings(claims, "group4", group4_readings(results.cases("group4"))),
        coverage=results.summary("simulation"),
        simulated=_simulated(),
        tables={
            name: tables.formatted(name, tables.rows_of(name, published), inline=name in PRINTED_TABLES)
            for name in TABLES
        },
        extensions={name: extensions.formatted(name) for name in EXTENSION_TABLES},
        figures=FIGURES,
        timing=pd.read_csv(results.RESULTS / "extensions/timing.csv").agg(["mean", "max"]).to_dict(),
        studies=[Section.of(folder_of(name), title) for name, title in titles.items()],
        versions={"Python": platform.python_version(), "serial-inventory": __version__}
        | {name: metadata.version(name) for name in _PACKAGES},
        commit=_commit(published.resolve().parents[1]),
        config=config,
    )


def _listing(claims: list[Claim]) -> Table:
    rows = [
        [
            c["description"],
            c["status"].replace("_", " "),
            c["published"],
            rounded(c["computed"], c["published"]),
        ]
        for c in claims
        if c["status"] != "reproduced" or not c["id"].endswith(_INPUTS)
    ]
    return Table(["Claim", "Status", "Printed", "Recomputed"], rows, text_columns=2)


def _explained(claims: list[Claim]) -> Table:
    """The claims that one cause explains."""
    rows = [
        [
            _described(claim),
            claim["published"],
            rounded(claim["computed"], claim["published"]),
            rounded(claim["cause_value"], claim["published"]),
        ]
        for claim in claims
    ]
    return Table(["Claim", "Printed", "Recomputed", "Assuming the cause"], rows, text_columns=1)


def _described(claim: Claim) -> str | Noted:
    text = f"{claim['where']}: {claim['description']}"
    return Noted(text, claim["note"]) if claim["note"] else text


def _tie_codings(codings: list[TieCoding]) -> Table:
    counts = Counter((coding.heuristic1, coding.heuristic2) for coding in codings)
    examples = {(coding.heuristic1, coding.heuristic2): coding.coding for coding in reversed(codings)}
    return Table(
        ["For example (clustering, ratio, precision)", "Codings", "Heuristic I", "Heuristic II"],
        [[examples[pair], str(counts[pair]), *map(str, pair)] for pair in sorted(counts)],
        f"Cases of Group 1 in which each heuristic is optimal, under {len(codings)} ways to code the clustering. All "
        "mean to merge ties, and differ only in rounding.",
        text_columns=1,
    )


def _readings(claims: dict[str, Claim], group: str, readings: pd.DataFrame) -> Table:
    printed = [claims[f"{group}.{key}"] for key in readings.columns]
    rows = [
        [name, *(f"{x:.{decimals(claim['published'])}f}" for x, claim in zip(values, printed, strict=True))]
        for name, values in readings.iterrows()
    ]
    return Table(
        ["Reading", *(claim["description"] for claim in printed)],
        [["As printed", *(claim["published"] for claim in printed)], *rows],
        f"Group {group[-1]} under each reading tried. The first reading is the one that this report uses.",
        text_columns=1,
    )


def _simulated() -> Table:
    """The corrected rows and the worst case of Group 1, exact and simulated."""
    cases, runs = (
        results.cases("group1").set_index("case"),
        results.having(results.simulations(), study="group1"),
    )
    worst = cases.heuristic1_error.groupby(cases.backorder_cost).idxmax()
    shown = runs[runs.case.isin(worst) | (runs.case.map(cases.heuristic1_error) <= 2.5)]
    rows = []
    for run in shown.itertuples():
        case = cases.loc[run.case]
        lists = (
            " ".join(f"{x:g}" for x in case[key]) for key in ("fixed_costs", "echelon_holding_costs", "lead_times")
        )
        excess, margin = (100 * x / case.optimal_cost for x in (run.simulated_cost - case.optimal_cost, run.half_width))
        rows.append(
            [
                "b = {:g}; k = {}; h = {}; L = {}".format(case.backorder_cost, *lists),
                "Optimal" if run.method == "optimal" else "Heuristic I",
                f"{run.exact_cost:.2f}",
                f"{run.simulated_cost:.2f} ± {run.half_width:.2f}",
                f"{100 * (run.exact_cost / case.optimal_cost - 1):.2f}",
                f"{excess:.2f} ± {margin:.2f}",
            ]
        )
    return Table(
        ["Case", "Policy", "Exact cost", "Simulated", "Error (%)", "Simulated"],
        rows,
        "The corrected rows of Tables 3 and 4, and Group 1's worst case for each b, with 95% intervals.",
        text_columns=2,
    )


def _commit(root: Path) -> str:
    if not (root / ".git").exists():
        origin = json.loads(metadata.distribution("serial-inventory").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id", "not recorded")
    try:
        command = ["git", "-C", str(root), "describe", "--always", "--dirty", "--abbrev=40"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "not recorded"
