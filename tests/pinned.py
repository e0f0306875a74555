"""Comparing what the code gives now with what a release gave."""

import numpy as np
import pytest

UNPROMISED = ("nodes", "optimal_nodes", "note")  # the length of a search, and wording


def assert_holds(new, old, where="", tolerance=1e-9):
    """Keys may be added. All else is as it was, by default to the nine digits that costs are good for."""
    if isinstance(old, dict):
        for key in old:
            assert key in new, f"{where}.{key}"
            # Heuristics now have a lower bound too.
            if key not in UNPROMISED and not (key in ("lower_bound", "gap") and old[key] is None):
                assert_holds(new[key], old[key], f"{where}.{key}", tolerance)
    elif isinstance(old, list | np.ndarray):
        assert len(new) == len(old), where
        for i, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{where}[{i}]", tolerance)
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=tolerance, abs=tolerance, nan_ok=True), where
    else:
        assert new == old, where


def assert_table_holds(new, old, tolerance=1e-9):
    """Columns may be added. The others keep their order and their values."""
    assert [column for column in new if column in old] == list(old)
    assert_holds(new.to_dict("records"), old.to_dict("records"), tolerance=tolerance)
