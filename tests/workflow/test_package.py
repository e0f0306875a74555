"""What a reader of the repository is told about the results is so."""

import re
import runpy

import pytest
from pipeline import ROOT

from serial_inventory.paper.contents import EXTENSION_TABLES, FIGURES, TABLES

MAP = (ROOT / "results/README.md").read_text()
# Each row of its two tables: what it is, the target, the studies, the rules, the code and the files.
ROWS = [[re.findall(r"`(.*?)`", cell) for cell in line.split("|")[1:-1]] for line in MAP.splitlines()]
BY_TARGET = {row[1][0]: row for row in ROWS if len(row) == 6 and row[1]}


def test_the_map_has_every_table_and_figure_with_its_studies_and_files():
    for name, table in TABLES.items():
        assert (BY_TARGET[name][2], BY_TARGET[name][5]) == ([table.study], [f"tables/{name}.*"])
    for name, figure in FIGURES.items():
        assert (BY_TARGET[name][2], BY_TARGET[name][5]) == ([*figure.studies], [f"{figure.folder}/{name}.*"])
    assert BY_TARGET["extension_tables"][5] == [f"extensions/{name}.*" for name in EXTENSION_TABLES]


def test_the_map_names_only_rules_and_code_that_exist():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    for _, _, _, its_rules, code, _ in BY_TARGET.values():
        assert all(f"rule {name}:" in rules for name in its_rules)
        assert all((ROOT / "src/serial_inventory/paper" / name).is_file() for name in code)


@pytest.mark.parametrize(
    ("other", "is_same"),
    [("a,b\nx,1.0000000001\n", True), ("a,b\nx,1.000001\n", False), ("a,b\ny,1\n", False), ("a,b\n", False)],
)
def test_expected_numbers_go_stale_unless_they_differ_only_by_rounding(tmp_path, other, is_same):
    same_numbers = runpy.run_path(str(ROOT / "workflow/scripts/expected.py"))["same_numbers"]
    (tmp_path / "one.csv").write_text("a,b\nx,1\n")
    (tmp_path / "other.csv").write_text(other)
    assert same_numbers(tmp_path / "one.csv", tmp_path / "other.csv") == is_same
