"""The aggregate step: stream a study's shards into a summary and a distribution of errors."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np

from ..files.tables import write_csv
from ..model.checks import InputError
from . import FORMAT_VERSION, SAME, shard_paths, store

_DECADES = range(-3, 4)
_STEPS = 10  # thresholds per decade
THRESHOLDS = 10 ** (np.arange(_DECADES[0] * _STEPS, _DECADES[-1] * _STEPS + 1) / _STEPS)


class _Tally:
    """One method's statistics. None of them depends on how the cases were cut into shards."""

    def __init__(self) -> None:
        self.total = Fraction(0)
        self.worst, self.worst_case, self.matches, self.wins = -np.inf, 0, 0, 0
        self.counts = np.zeros(len(THRESHOLDS) + 1, np.int64)

    def add(self, cases: np.ndarray, errors: np.ndarray, rival: np.ndarray) -> None:
        # Whole numbers add exactly, in any order; this keeps 44 binary places of each error.
        fraction, whole = np.modf(errors * 2**8)
        parts = int(whole.astype(np.int64).sum()), int((fraction * 2**36).astype(np.int64).sum())
        self.total += Fraction((parts[0] << 36) + parts[1], 2**44)
        if errors.max() > self.worst:
            self.worst, self.worst_case = float(errors.max()), int(cases[errors.argmax()])
        self.matches += int((errors <= SAME).sum())
        self.wins += int((errors < rival - SAME).sum())
        passed = np.ceil(_STEPS * (np.log10(np.clip(errors, 1e-9, 1e9)) - _DECADES[0]))
        self.counts += np.bincount(np.clip(passed, 0, len(THRESHOLDS)).astype(int), minlength=len(self.counts))


def summarise(grid: str, plan: str, size: str, shard_size: str) -> None:
    """Write `summary.csv` and `errors.csv` beside the grid."""
    folder, spec, count = Path(grid).parent, json.loads(plan), int(size)
    shards = [Path(path) for path in shard_paths(folder, count, int(shard_size))]
    store.remove_stale(folder / "cases", shards)
    tallies = {method: _Tally() for method in spec["methods"]}
    for batch in store.read_checked(grid, plan, shards, ["case", *(f"{method}_error" for method in tallies)]):
        cases, *errors = (column.to_numpy() for column in batch.columns)
        for (method, tally), values in zip(tallies.items(), errors, strict=True):
            if not np.isfinite(values).all():
                raise InputError(f"case {cases[np.isfinite(values).argmin()]}: the error of {method} is not finite")
            tally.add(cases, values, errors[0])
    above = {method: count - np.cumsum(tally.counts)[:-1] for method, tally in tallies.items()}
    write_csv(
        folder / "errors.csv",
        [
            {"error_above": f"{x:.6g}", **{method: int(counts[i]) for method, counts in above.items()}}
            for i, x in enumerate(THRESHOLDS)
        ],
    )
    write_csv(
        folder / "summary.csv",
        [
            {
                "method": method,
                "benchmark": spec["benchmark"],
                "cases": count,
                "mean_error": float(tally.total / count),
                "max_error": tally.worst,
                "worst_case": tally.worst_case,
                "matches_benchmark": tally.matches,
                "beats_first_method": tally.wins,
                "format_version": FORMAT_VERSION,
            }
            for method, tally in tallies.items()
        ],
    )
