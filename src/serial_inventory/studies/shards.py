"""The compute step: a shard's cases go to joblib workers, and their results into one Parquet file."""

import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from joblib import Parallel, delayed

from ..files.atomic import replacing
from ..workers import workers
from . import grids, plugins, store
from .plan import Plan
from .spans import span_of, spans, spare_of

# A task should outweigh the cost of sending it to a worker. A stochastic case takes milliseconds or more, and a
# deterministic one about a microsecond.
_STOCHASTIC_PER_TASK = 16
_DETERMINISTIC_PER_TASK = 2**16
_DETERMINISTIC_PER_ROUND = 4 * _DETERMINISTIC_PER_TASK  # the most whose results wait in memory
_SECONDS_PER_REPORT = 10


def compute_shard(
    path: Path, study_label: dict[bytes, bytes], grid: Path, plan: Plan, worker: str, version: str, threads: int
) -> None:
    """Compute the cases that the file's name stands for, unless an interrupted run already has.

    Snakemake deletes an output whose end it did not see. So until the next step has taken it, a finished shard has a
    second, hidden name.

    Args:
        path: the shard to write.
        study_label: from `store.label`.
        grid: the study's grid file: Parquet, or JSON if the study is deterministic.
        plan: what to compute for each case: one of `Plan.parts`, or the whole plan of a deterministic study.
        worker: the function that solves a batch of cases, as `module:name`.
        version: any text that changes when the code, a method's parameters or its inputs do.
        threads: the number of workers.
    """
    label = store.shard_label(study_label, path) | {b"version": version.encode()}
    for method in plan.own_methods:
        label[store.METHOD_KEY] = method.version.encode()
        plugins.require_unchanged(method)
    spare = spare_of(path)
    with replacing(path) as scratch:
        with suppress(OSError, pa.ArrowException):
            if store.bears(pq.read_schema(spare), label):
                scratch.hardlink_to(spare)
                return
        spare.unlink(missing_ok=True)
        start, stop = span_of(path)
        results = _deterministic_results if grid.suffix == ".json" else _stochastic_results
        batches = results(workers(threads), worker, grid, plan, start, stop)
        store.write(scratch, label, _with_progress(batches, path, total=stop - start))
        for method in plan.own_methods:  # its workers may have imported it, and it may have read its inputs, later on
            plugins.require_unchanged(method)
        with suppress(OSError):  # without hard links, such a shard is computed again
            spare.hardlink_to(scratch)


def _with_progress(batches: Iterator[pa.RecordBatch], shard: Path, total: int) -> Iterator[pa.RecordBatch]:
    """Pass the batches on, and now and then say how many of the shard's `total` cases are done."""
    done = 0
    last_report = time.monotonic()
    for batch in batches:
        done += batch.num_rows
        if time.monotonic() > last_report + _SECONDS_PER_REPORT:
            last_report = time.monotonic()
            print(f"{shard}: {done:,} of {total:,} cases", file=sys.stderr)
        yield batch


def _stochastic_results(
    pool: Parallel, worker: str, grid: Path, plan: Plan, start: int, stop: int
) -> Iterator[pa.RecordBatch]:
    """Yield the results of the cases from `start` up to `stop`, in order."""
    batches = grids.read_batches(grid, start, stop, _STOCHASTIC_PER_TASK)
    results = pool(delayed(_call)(worker, grids.cases_in(rows), plan) for rows in batches)
    return map(pa.RecordBatch.from_pylist, results)


def _deterministic_results(
    pool: Parallel, worker: str, grid: Path, plan: Plan, start: int, stop: int
) -> Iterator[pa.RecordBatch]:
    """Yield the parameters and results of the cases from `start` up to `stop`, in order."""
    axes = grids.read_axes(grid)
    # One round of tasks at a time, or fast workers would pile up results faster than they are written.
    for round_start, round_stop in spans(start, stop, _DETERMINISTIC_PER_ROUND):
        tasks = [
            delayed(_call)(worker, axes, task_start, task_stop, plan)
            for task_start, task_stop in spans(round_start, round_stop, _DETERMINISTIC_PER_TASK)
        ]
        for columns in list(pool(tasks)):
            yield pa.record_batch(columns)


def _call(function: str, *arguments: Any) -> Any:
    """The workers import the solvers, so that a job that only hands out work need not."""
    return resolve_name(function)(*arguments)
