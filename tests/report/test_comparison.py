"""What the tables of a comparison say beyond their numbers."""

import pytest

from serial_inventory.report.comparison import Comparison

ERRORS = {f"{name}_error": "-1" for name in ("mean", "median", "p95", "max")}
IN_BRIEF = {**ERRORS, "worst_case": "0", "matches_benchmark": "2"}


@pytest.mark.parametrize("missed", ["0", "2"])
def test_a_missed_target_is_shown_wherever_it_could_pass_for_a_saving(missed):
    records = {
        "summary": [{"method": "mine", "cases": "2", "benchmark": "best-found", **IN_BRIEF}],
        "statistics": [{"method": "mine", "cases": "2", **ERRORS, "misses_target": missed}],
        "pairs": [{"method": "mine", "other": "eoq", "wins": "2", "ties": "0", "losses": "0"}],
    }
    comparison = Comparison("A study", records, {"mine": "Ours"})
    for (table,) in comparison.summary(), comparison.statistics(), comparison.pairs():
        assert "Ours" in table.markdown()
        assert ("target" in table.markdown()) == (missed != "0")
