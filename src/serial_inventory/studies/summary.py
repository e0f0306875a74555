"""The aggregate step: stream a study's shards into a summary and a distribution of errors."""

from functools import reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from joblib import Parallel, delayed

from ..files.records import write_csv
from ..model.errors import InputError
from . import FORMAT_VERSION, SAME, store
from .paths import shard_paths
from .plan import Plan

LARGEST_ERROR = 1e11  # percent; sums of larger ones could overflow
_DECADES = range(-3, 4)
_STEPS = 10  # thresholds per decade
THRESHOLDS = 10 ** (np.arange(_DECADES[0] * _STEPS, _DECADES[-1] * _STEPS + 1) / _STEPS)


class _Tally(NamedTuple):
    """One method's statistics over some cases. They combine exactly, so the cut into shards changes nothing."""

    total: int  # of the errors, in units of 2⁻⁴⁴
    worst: tuple[float, int]  # the error, and minus its case
    matches: int
    wins: int
    counts: np.ndarray  # by the number of thresholds passed

    @classmethod
    def of(cls, cases: np.ndarray, errors: np.ndarray, rival: np.ndarray) -> "_Tally":
        if not (errors < LARGEST_ERROR).all():
            raise InputError(f"case {cases[(errors < LARGEST_ERROR).argmin()]} has an error above {LARGEST_ERROR:g}%")
        scaled = errors * 2**8  # summed in two parts, so that neither overflows
        whole = scaled.astype(np.int64)
        total = (int(whole.sum()) << 36) + int(((scaled - whole) * 2**36).astype(np.int64).sum())
        passed = np.ceil(_STEPS * (np.log10(np.maximum(errors, 1e-9)) - _DECADES[0]))
        counts = np.bincount(np.clip(passed, 0, len(THRESHOLDS)).astype(int), minlength=len(THRESHOLDS) + 1)
        worst = float(errors.max()), -int(cases[errors.argmax()])
        return cls(total, worst, int((errors <= SAME).sum()), int((errors < rival - SAME).sum()), counts)


def _combine(first: list[_Tally], second: list[_Tally]) -> list[_Tally]:
    return [
        _Tally(a.total + b.total, max(a.worst, b.worst), a.matches + b.matches, a.wins + b.wins, a.counts + b.counts)
        for a, b in zip(first, second, strict=True)
    ]


def _tally_shard(shard: Path, label: dict[bytes, bytes], methods: list[str]) -> list[_Tally]:
    def tallies(batch: pa.RecordBatch) -> list[_Tally]:
        cases, *errors = (column.to_numpy() for column in batch.columns)
        return [_Tally.of(cases, values, errors[0]) for values in errors]

    columns = ["case", *(f"{method}_error" for method in methods)]
    return reduce(_combine, map(tallies, store.read_checked(shard, label, columns)))


def summarise_shards(grid: Path, plan: Plan, size: int, shard_size: int, threads: int) -> None:
    """Write `summary.csv` and `errors.csv` beside the grid."""
    shards = [Path(path) for path in shard_paths(grid.parent, size, shard_size)]
    label = store.label(grid, store.digest_of(grid), plan)
    store.remove_stale(grid.parent / "cases", shards)
    workers = Parallel(n_jobs=threads, return_as="generator")
    parts = workers(delayed(_tally_shard)(shard.absolute(), label, plan.methods) for shard in shards)
    tallies = dict(zip(plan.methods, reduce(_combine, parts), strict=True))

    is_unproved = plan.benchmark_name == "optimum" and any(map(store.has_unproved, shards))
    benchmark = "best-found" if is_unproved else plan.benchmark_name
    above = {method: size - np.cumsum(tally.counts)[:-1] for method, tally in tallies.items()}
    distribution = [
        {"error_above": f"{threshold:.6g}"} | {method: int(counts[i]) for method, counts in above.items()}
        for i, threshold in enumerate(THRESHOLDS)
    ]
    summary = [
        {
            "method": method,
            "benchmark": benchmark,
            "cases": size,
            "mean_error": tally.total / (size << 44),
            "max_error": tally.worst[0],
            "worst_case": -tally.worst[1],
            "matches_benchmark": tally.matches,
            "beats_first_method": tally.wins,
            "format_version": FORMAT_VERSION,
        }
        for method, tally in tallies.items()
    ]
    write_csv(grid.with_name("errors.csv"), distribution)
    write_csv(grid.with_name("summary.csv"), summary)
