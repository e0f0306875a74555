"""The verdict's logic, and the paper's tables."""

import pandas as pd
import pytest
from pipeline import ROOT, copy_project, snakemake

from serial_inventory.files.records import read_csv
from serial_inventory.paper import check, claims
from serial_inventory.paper.digits import agrees
from serial_inventory.paper.findings import Cause, Finding, cells

PUBLISHED = ROOT / "config/published"
TABLES = ["table1", "table2", "table3", "table4"]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("project"))
    snakemake(folder, "tables", root=folder)
    return folder


def surprises_in_tables(folder, monkeypatch):
    monkeypatch.chdir(folder)
    judged = [claims.judge(*pair) for pair in cells.statements_and_findings(PUBLISHED)]
    assert len(judged) == 40 * 15 + 32 * 2
    recorded = [row for row in read_csv(PUBLISHED / "differences.csv") if row["id"].startswith("table")]
    return check.surprises(judged, recorded)


@pytest.mark.parametrize("name", TABLES[:2])
def test_all_forty_optima_match_the_paper(project, name):
    ours, theirs = (pd.read_csv(folder / f"{name}.csv") for folder in (project / "results/tables", PUBLISHED))
    assert list(ours) == list(theirs)
    assert (ours - theirs).filter(like="optimal").abs().max(axis=None) <= 5e-5


def test_the_tables_differ_from_the_paper_only_as_recorded(project, monkeypatch):
    assert surprises_in_tables(project, monkeypatch) == []
    assert "Printed as 33.7707." in (project / "results/tables/table2.md").read_text()


def test_a_broken_solver_turns_the_check_red(tmp_path, monkeypatch):
    broken = copy_project(tmp_path)
    solver = broken / "src/serial_inventory/solvers/serial/prepared.py"
    solver.write_text(solver.read_text().replace("k * rate for k", "1.0001 * k * rate for k"))
    snakemake(broken, "results/studies/group1/summary.csv", "results/studies/group2/summary.csv", root=broken)
    found = "\n".join(surprises_in_tables(broken, monkeypatch))
    assert "table1.1.optimal_cost is differs" in found
    assert "but is recorded as erratum at 71.107" in found


def test_the_tolerance_follows_the_printed_digits():
    assert agrees("0.07", 0.0666)
    assert not agrees("0.070", 0.0666)
    assert agrees("1; 2 3", [[1], [2, 3]])
    assert not agrees("1; 2 3", [[1, 2], [3]])
    assert not agrees("true", False)
    assert not agrees("1", float("nan"))


def test_a_cause_counts_only_if_it_gives_the_printed_value():
    def status(value, assumed):
        return claims.judge({"published": "2.5"}, Finding("x", value, causes=(Cause(assumed, "Why."),)))["status"]

    assert [status(2.54, 0), status(3, 2.5), status(3, 2.6), status(None, 0)] == [
        "reproduced",
        "erratum",
        "differs",
        "not_checkable",
    ]


def test_latex_compiles_and_fits_the_page(project, compile_latex):
    tables = [path.read_text() for path in sorted(project.glob("results/tables/*.tex"))]
    assert "Overfull" not in compile_latex(*tables)
