"""What the tables of a comparison say beyond their numbers."""

import pytest

from serial_inventory.files.records import write_csv
from serial_inventory.paper.inputs import Inputs
from serial_inventory.paper.report.page import study_section
from serial_inventory.report.comparison import Comparison
from serial_inventory.report.error_figure import write_error_figure
from serial_inventory.report.style import Style

ERRORS = {f"{name}_error": "-1" for name in ("mean", "median", "p95", "max")}
STYLE = Style(width=3.4, font="STIXGeneral", font_size=9, formats=["svg"], dpi=100)
IN_BRIEF = {**ERRORS, "worst_case": "0", "matches_benchmark": "2"}


@pytest.mark.parametrize("missed", ["0", "2"])
def test_a_missed_target_is_shown_wherever_it_could_pass_for_a_saving(missed, tmp_path):
    records = {
        "summary": [{"method": "mine", "cases": "2", "benchmark": "best-found", **IN_BRIEF}],
        "statistics": [{"method": "mine", "cases": "2", **ERRORS, "misses_target": missed}],
        "pairs": [{"method": "mine", "other": "eoq", "wins": "2", "ties": "0", "losses": "0"}],
        "by_factor": [{"factor": "stages", "level": "3", "method": "mine", "cases": "2", **ERRORS}],
    }
    comparison = Comparison("A study", records, {"mine": "Ours"})
    folder = tmp_path / "studies/s"
    folder.mkdir(parents=True)
    for name, rows in records.items():
        write_csv(folder / f"{name}.csv", rows)
    in_the_report = study_section(Inputs([*folder.iterdir(), folder / "errors.png"]), "s", "A study", {"mine": "Ours"})
    for table in in_the_report["table"], *(getattr(comparison, name)()[0] for name in records):
        assert "Ours" in table.markdown()
        assert ("target" in table.markdown()) == (missed != "0")

    write_csv(tmp_path / "errors.csv", [{"error_above": 1 + i, "mine": 0} for i in range(11)])
    write_error_figure(comparison, tmp_path / "errors.csv", STYLE, [tmp_path / "errors.svg"])
    assert ("Ours (misses targets)" in (tmp_path / "errors.svg").read_text()) == (missed != "0")
