"""`results/report.html`: the verdict, the evidence, every table and figure, and where they came from."""

from functools import partial
from pathlib import Path

import pandas as pd
import yaml

from ...files.atomic import write_text
from ...files.records import read_csv
from ...report.comparison import Comparison
from ...report.pages import write_page
from ...runner import ROOT
from .. import results
from ..contents import EXTENSION_TABLES, FIGURES, PRINTED_TABLES, TABLES
from ..displays import extensions, tables
from ..experiments.evidence import Evidence
from ..inputs import Inputs
from ..judging.findings.groups import group4_readings
from ..judging.verdict import Verdict
from . import page_tables, provenance
from .exhibits import exhibits


def write_report(inputs: Inputs, titles: dict[str, dict], config: dict, page: Path, snapshot: Path) -> None:
    """Write the page, and the config to `snapshot`. `titles` has the `title` and the `labels` of every study."""
    write_text(snapshot, yaml.safe_dump(config, sort_keys=False, default_flow_style=None))

    verdict = Verdict.of(read_csv(inputs.file("claims.csv")))
    evidence = Evidence.read(inputs.file("evidence.json"))
    group3 = pd.DataFrame(evidence.group3_readings).set_index("reading")
    group4 = group4_readings(results.cases(inputs, "group4"))
    timing_errors = pd.read_csv(inputs.file("extensions/timing.csv"))
    paper_tables = {}
    for name in TABLES:
        paper_tables[name] = tables.formatted(name, tables.rows_of(name, inputs), inline=name in PRINTED_TABLES)

    write_page(
        page,
        "paper/report.html",
        verdict=verdict,
        listing=partial(page_tables.listing, verdict.claims),
        grounds=page_tables.grounds,
        explained=page_tables.explained,
        exhibits=exhibits,
        tie_codings=page_tables.tie_codings(evidence.tie_codings),
        group3=page_tables.readings(verdict.claims, group=3, statistics=group3),
        group4=page_tables.readings(verdict.claims, group=4, statistics=group4),
        coverage=results.summary(inputs, "simulation"),
        simulated=page_tables.simulated(inputs),
        tables=paper_tables,
        extensions={name: extensions.formatted(name, inputs) for name in EXTENSION_TABLES},
        figures=FIGURES,
        pictures={name: inputs.file(f"{figure.folder}/{name}.png") for name, figure in FIGURES.items()},
        timing=timing_errors.agg(["mean", "max"]).to_dict(),
        studies=[study_section(inputs, name, **words) for name, words in titles.items()],
        versions=provenance.versions(),
        commit=provenance.commit(ROOT),
        config=config,
    )


def study_section(inputs: Inputs, name: str, title: str, labels: dict[str, str]) -> dict:
    """What the page shows of one study: its `title`, its summary as a `table`, and its `figure`."""
    csvs = [inputs.file(f"studies/{name}/{file}") for file in ("summary.csv", "statistics.csv")]
    (table,) = Comparison.read(title, csvs, labels).summary()
    return {"title": title, "table": table, "figure": inputs.file(f"studies/{name}/errors.png")}
