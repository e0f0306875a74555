"""The verdict's logic, and the paper's tables."""

import pandas as pd
import pytest
from pipeline import ROOT, copy_project, snakemake
from reference import chain
from typesetting import assert_tables_fit

from serial_inventory import solve
from serial_inventory.files.records import read_csv
from serial_inventory.paper import contents
from serial_inventory.paper.digits import agrees
from serial_inventory.paper.experiments.tie_rounding import count_by_coding
from serial_inventory.paper.inputs import Inputs
from serial_inventory.paper.judging import check, claims
from serial_inventory.paper.judging.causes import CUT_OFF, SUBSCRIPT
from serial_inventory.paper.judging.findings import Finding, Suspicion, cells
from serial_inventory.paper.judging.verdict import Verdict

PUBLISHED = ROOT / "config/published"
TABLES = ["table1", "table2", "table3", "table4"]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("project"))
    snakemake(folder, "tables", "extension_tables", "figure6", root=folder)
    return folder


def surprises_in_tables(folder):
    inputs = Inputs([*PUBLISHED.iterdir(), *folder.glob("results/studies/*/cases/*")])
    judged = [claims.judge(*pair) for pair in cells.statements_and_findings(inputs)]
    assert len(judged) == 40 * 15 + 32 * 2
    recorded = [row for row in read_csv(PUBLISHED / "differences.csv") if row["id"].startswith("table")]
    return check.surprises(judged, recorded)


@pytest.mark.parametrize("name", TABLES[:2])
@pytest.mark.slow
def test_all_forty_optima_match_the_paper(project, name):
    ours, theirs = (pd.read_csv(folder / f"{name}.csv") for folder in (project / "results/tables", PUBLISHED))
    assert list(ours) == list(theirs)
    # One cost is exactly 33.59875 and is printed as 33.5988, so the last bits of the difference must not decide.
    assert (ours - theirs).filter(like="optimal").abs().round(12).max(axis=None) <= 5e-5


@pytest.mark.slow
def test_the_tables_differ_from_the_paper_only_as_recorded(project):
    assert surprises_in_tables(project) == []
    assert "Printed as 33.7707." in (project / "results/tables/table2.md").read_text()


@pytest.mark.slow
def test_a_broken_solver_turns_the_check_red(tmp_path):
    broken = copy_project(tmp_path)
    solver = broken / "src/serial_inventory/model/problem/kinds.py"
    solver.write_text(solver.read_text().replace("k * rate for k", "1.0001 * k * rate for k"))
    snakemake(broken, "results/studies/group1/summary.csv", "results/studies/group2/summary.csv", root=broken)
    found = "\n".join(surprises_in_tables(broken))
    assert "table1.1.optimal_cost is differs" in found
    assert "but is recorded as erratum at 71.107" in found


def test_the_tolerance_follows_the_printed_digits():
    assert agrees("0.07", 0.0666)
    assert not agrees("0.070", 0.0666)
    assert agrees("b = 10 or 50; q = (2, 3.0)", {"b": {50, 10}, "q": [2.4, 3.04]})
    assert not agrees("b = 50", {"b": {10, 50}})
    assert not agrees("b = 50", {"k": 50})
    assert not agrees("holds", False)
    assert not agrees("1", float("nan"))


def test_a_cause_counts_only_if_it_gives_the_printed_value():
    def status(value, assumed):
        return claims.judge({"published": "2.5"}, Finding("x", value, suspicions=(Suspicion(CUT_OFF, assumed),)))[
            "status"
        ]

    assert [status(2.54, 0), status(3, 2.5), status(3, 2.6), status(None, 0)] == [
        "reproduced",
        "erratum",
        "differs",
        "not_checkable",
    ]


def test_the_cause_has_columns_of_its_own_and_findings_are_counted_once():
    def claim(name, cause):
        return claims.judge({"id": name, "published": "2.5"}, Finding(name, 3, "Ours.", (Suspicion(cause, 2.51),)))

    rows = [claim("a", CUT_OFF), claim("observation3", SUBSCRIPT), claim("c", CUT_OFF)]
    assert list(rows[0].values())[-4:] == ["Ours.", CUT_OFF.headline, "rounding", "2.51"]
    verdict = Verdict.of(rows)
    assert list(verdict.findings.items()) == [(SUBSCRIPT, [rows[1]]), (CUT_OFF, [rows[0], rows[2]])]
    assert "With fixed costs, a shorter chain is cheaper." in verdict.fallen


@pytest.mark.slow
def test_figure_6_is_the_papers(project):
    gaps = pd.read_csv(project / "results/figures/figure6.csv").set_index(["scenario", "stages"]).gap
    ours = gaps[1, 2], gaps[1, 64], gaps[1].mean(), gaps[2].max()
    assert all(map(agrees, ("0.011", "1.476", "0.54", "2.96"), ours))


def test_codings_of_the_clustering_differ_only_on_ties():
    def counts(h, k):
        system = chain(5, 50, h, [0.5, 2, 2], k)
        return {coding.heuristic1 for coding in count_by_coding([system], [solve(system, "heuristic1").cost])}

    assert counts([0.1, 1, 0.1], [10, 10, 100]) == {1}
    assert counts([0.1, 0.1, 0.1], [100, 100, 100]) == {0, 1}


@pytest.mark.slow
def test_every_table_fits_a_default_article_page(project, tmp_path):
    tables = sorted(project.glob("results/tables/*.tex")) + sorted(project.glob("results/extensions/*.tex"))
    assert len(tables) == len(contents.TABLES) + len(contents.EXTENSION_TABLES)
    assert "continued" not in "".join(path.read_text() for path in tables)
    assert_tables_fit(tmp_path, *tables)
