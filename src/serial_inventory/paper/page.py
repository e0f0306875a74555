"""`results/report.html`: the verdict, the evidence, every table and figure, and where they came from."""

from functools import partial
from pathlib import Path

import pandas as pd
import yaml

from ..files.atomic import write_text
from ..files.records import read_csv
from ..report.pages import write_page
from ..report.section import Section
from ..studies.paths import folder_of
from . import extensions, page_tables, provenance, results, tables
from .contents import EXTENSION_TABLES, FIGURES, PRINTED_TABLES, TABLES
from .evidence import Evidence
from .findings.groups import group4_readings
from .verdict import Verdict


def write_report(path: Path, published: Path, titles: dict[str, str], config: dict) -> None:
    """Write the page, and beside it the config. `titles` names every study of the run."""
    write_text(results.RESULTS / "config.yaml", yaml.safe_dump(config, sort_keys=False, default_flow_style=None))

    verdict = Verdict.of(read_csv(results.RESULTS / "claims.csv"))
    evidence = Evidence.read(results.RESULTS / "evidence.json")
    group3 = pd.DataFrame(evidence.group3_readings).set_index("reading")
    group4 = group4_readings(results.cases("group4"))
    timing_errors = pd.read_csv(results.RESULTS / "extensions/timing.csv")
    paper_tables = {}
    for name in TABLES:
        paper_tables[name] = tables.formatted(name, tables.rows_of(name, published), inline=name in PRINTED_TABLES)
    project = published.resolve().parents[1]  # which holds config/published

    write_page(
        path,
        "paper/report.html",
        verdict=verdict,
        listing=partial(page_tables.listing, verdict.claims),
        explained=page_tables.explained,
        tie_codings=page_tables.tie_codings(evidence.tie_codings),
        group3=page_tables.readings(verdict.claims, group=3, statistics=group3),
        group4=page_tables.readings(verdict.claims, group=4, statistics=group4),
        coverage=results.summary("simulation"),
        simulated=page_tables.simulated(),
        tables=paper_tables,
        extensions={name: extensions.formatted(name) for name in EXTENSION_TABLES},
        figures=FIGURES,
        timing=timing_errors.agg(["mean", "max"]).to_dict(),
        studies=[Section.of(folder_of(name), title) for name, title in titles.items()],
        versions=provenance.versions(),
        commit=provenance.commit(project),
        config=config,
    )
