"""What the tables of a comparison say beyond their numbers."""

import pytest

from serial_inventory.files.records import write_csv
from serial_inventory.paper.inputs import Inputs
from serial_inventory.paper.report.page import study_section
from serial_inventory.report.comparison import Comparison

ERRORS = {f"{name}_error": "-1" for name in ("mean", "median", "p95", "max")}
IN_BRIEF = {**ERRORS, "worst_case": "0", "matches_benchmark": "2"}


@pytest.mark.parametrize("missed", ["0", "2"])
def test_a_missed_target_is_shown_wherever_it_could_pass_for_a_saving(missed, tmp_path):
    records = {
        "summary": [{"method": "mine", "cases": "2", "benchmark": "best-found", **IN_BRIEF}],
        "statistics": [{"method": "mine", "cases": "2", **ERRORS, "misses_target": missed}],
        "pairs": [{"method": "mine", "other": "eoq", "wins": "2", "ties": "0", "losses": "0"}],
    }
    comparison = Comparison("A study", records, {"mine": "Ours"})
    folder = tmp_path / "studies/s"
    folder.mkdir(parents=True)
    for name, rows in records.items():
        write_csv(folder / f"{name}.csv", rows)
    in_the_report = study_section(Inputs([*folder.iterdir(), folder / "errors.png"]), "s", "A study", {"mine": "Ours"})
    for (table,) in comparison.summary(), comparison.statistics(), comparison.pairs(), [in_the_report["table"]]:
        assert "Ours" in table.markdown()
        assert ("target" in table.markdown()) == (missed != "0")
