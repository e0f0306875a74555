"""In the report, each conclusion and each finding leads to what it rests on."""

import re
from collections import defaultdict
from functools import partial
from itertools import cycle

import pandas as pd
import pytest
from pipeline import ROOT

from serial_inventory.files.records import read_csv
from serial_inventory.files.tables import Table
from serial_inventory.paper.contents import EXTENSION_TABLES, FIGURES, PRINTED_FIGURES, PRINTED_TABLES, TABLES
from serial_inventory.paper.judging.causes import CAUSES
from serial_inventory.paper.judging.verdict import Verdict
from serial_inventory.paper.report import page_tables
from serial_inventory.paper.report.exhibits import exhibits
from serial_inventory.report.pages import write_page

PUBLISHED = ROOT / "config/published"


@pytest.fixture(scope="module")
def verdict():
    """The real statements and statuses, with a few cells of each table. The causes are dealt out in turn."""
    statements = read_csv(PUBLISHED / "statements.csv")
    differences = {row["id"]: row for row in read_csv(PUBLISHED / "differences.csv")}
    cells = ["table1.1.optimal_r1", "table1.1.optimal_q1", "table2.1.optimal_r1"]
    for name in cells + [name for name in differences if name.startswith("table")]:
        statements.append({"id": name, "where": f"Table {name[5]}, row 1", "description": name, "published": "1"})
    causes = cycle(CAUSES)
    rows = []
    for statement in statements:
        row = statement | {"status": "reproduced", "computed": "1", "note": ""} | differences.get(statement["id"], {})
        rows.append(row | {"cause": next(causes).headline if row["status"] == "erratum" else "", "cause_value": "1"})
    return Verdict.of(rows)


@pytest.fixture(scope="module")
def page(verdict, tmp_path_factory):
    """The report's own template, with blanks for the results of the studies."""
    folder = tmp_path_factory.mktemp("report")
    (folder / "blank.png").touch()
    blank = Table(["Blank"], [])
    write_page(
        folder / "report.html",
        "paper/report.html",
        verdict=verdict,
        listing=partial(page_tables.listing, verdict.claims),
        grounds=page_tables.grounds,
        explained=page_tables.explained,
        exhibits=exhibits,
        **dict.fromkeys(["tie_codings", "group3", "group4", "simulated"], blank),
        coverage=pd.DataFrame(1, index=["All"], columns=["policies", "covered", "widest_half_width"]),
        tables={name: Table(["Blank"], [], caption=f"The body of {name}") for name in TABLES},
        extensions=dict.fromkeys(EXTENSION_TABLES, blank),
        figures=FIGURES,
        pictures=dict.fromkeys(FIGURES, folder / "blank.png"),
        timing=defaultdict(lambda: {"mean": 0, "max": 0}),
        studies=[],
        versions={},
        commit="",
        config={},
    )
    return (folder / "report.html").read_text(encoding="utf-8").replace("&#39;", "'").replace("&#x27;", "'")


def links_from(page, text):
    """The targets of the links in the verdict's one item that starts with this text."""
    (item,) = re.findall(rf"<li>{re.escape(text)}(.*?)</li>", page, re.DOTALL)
    return re.findall(r'href="#(\w+)"', item)


def landing(page, anchor):
    """What a link shows: from its target to the end of the first table or figure there."""
    return re.search(rf'id="{anchor}".*?</figure>', page, re.DOTALL)[0]


def test_every_link_has_one_target_in_plain_view(page):
    in_view = re.findall(r' id="([^"]+)"', re.sub(r"<details.*?</details>", "", page, flags=re.DOTALL))
    links = set(re.findall(r'href="#([^"]*)"', page))
    assert {"conclusion10", "finding8", *PRINTED_TABLES, "figure5", "figure6"} <= links
    assert [link for link in links if in_view.count(link) != 1] == []


def test_every_conclusion_and_finding_leads_to_its_own_claims(page, verdict):
    findings = {cause.headline: claims for cause, claims in verdict.findings.items()}
    assert (len(verdict.conclusions), len(findings)) == (10, len(CAUSES))
    for text, claims in (verdict.conclusions | findings).items():
        there = landing(page, links_from(page, text)[0])
        listed = [claim for claim in claims if ".1.optimal_" not in claim["id"]]  # those cells are counted instead
        assert claims
        assert text in there
        assert all(claim["description"] in there for claim in listed)


def test_a_conclusion_also_leads_to_its_tables_and_figures_and_to_the_finding_against_it(page, verdict):
    assert links_from(page, "The optimal policies") == ["conclusion1", "table1", "table2"]
    assert "Table 1: 2 of 2 cells" in landing(page, "conclusion1")
    assert links_from(page, "It loses little")[1:] == ["figure6"]
    assert links_from(page, "Cut holding costs")[1:] == ["table3", "table4"]
    _, finding = links_from(page, "Without fixed costs")
    assert verdict.claims["observation3.no_fixed_costs"]["description"] in landing(page, finding)


def test_a_link_to_a_table_or_a_figure_lands_on_it(page):
    assert all(f"The body of {name}" in landing(page, name) for name in PRINTED_TABLES)
    assert all(FIGURES[name].caption in landing(page, name) for name in PRINTED_FIGURES)
