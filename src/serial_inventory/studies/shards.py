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
from . import grids, store
from .plan import Plan
from .spans import span_of, spans

# A task should outweigh the cost of sending it to a worker. A stochastic case takes milliseconds or more, and a
# deterministic one about a microsecond.
_STOCHASTIC_PER_TASK = 16
_DETERMINISTIC_PER_TASK = 2**16
_DETERMINISTIC_PER_ROUND = 4 * _DETERMINISTIC_PER_TASK  # the most whose results wait in memory
_ROWS_PER_GROUP = 4096  # results are written as a row group once there are at least this many
_SECONDS_PER_REPORT = 10
_SELDOM_REPEATED = ("case", "_error", "benchmark_cost")  # the endings of columns that a dictionary would not shrink


def compute_shard(
    path: Path, study_label: dict[bytes, bytes], grid: Path, plan: Plan, worker: str, code: str, threads: int
) -> None:
    """Compute the cases that the file's name stands for, unless an interrupted run already has.

    Snakemake deletes an output whose end it did not see. So until the study is summarised, a finished
    shard has a second, hidden name, which stands for its grid, its plan and the code that computed it.

    Args:
        path: the shard to write.
        study_label: the metadata of all the study's shards, from `store.label`.
        grid: the study's grid file: Parquet, or JSON if the study is deterministic.
        plan: what to compute for each case.
        worker: the function that solves a batch of cases, as `module:name`.
        code: any text that changes when the package's code or the user's own does.
        threads: the number of workers.
    """
    label = store.shard_label(study_label, path)
    spare = store.spare_name(path, label, code)
    with replacing(path) as scratch:
        if spare.exists():
            scratch.hardlink_to(spare)
            return
        start, stop = span_of(path)
        pool = workers(threads)
        if grid.suffix == ".json":
            batches = _deterministic_results(pool, worker, grid, plan, start, stop)
        else:
            batches = _stochastic_results(pool, worker, grid, plan, start, stop)
        _write(scratch, label, _with_progress(batches, path, total=stop - start))
        with suppress(OSError):  # without hard links, such a shard is computed again
            spare.hardlink_to(scratch)


def _write(path: Path, label: dict[bytes, bytes], batches: Iterator[pa.RecordBatch]) -> None:
    """Write results as they come, so that memory does not grow with their number. `label` is the file's metadata."""
    first = next(batches)
    schema = first.schema.with_metadata(label)
    with pq.ParquetWriter(
        path,
        schema,
        use_dictionary=[name for name in schema.names if not name.endswith(_SELDOM_REPEATED)],
        column_encoding={"case": "DELTA_BINARY_PACKED"},  # consecutive numbers then take almost no room
        write_statistics=["case"],
        write_page_checksum=True,
    ) as writer:
        pending = [first]
        for batch in batches:
            pending_rows = sum(waiting.num_rows for waiting in pending)
            if pending_rows >= _ROWS_PER_GROUP:
                writer.write_table(pa.Table.from_batches(pending))
                pending.clear()
            pending.append(batch)
        writer.write_table(pa.Table.from_batches(pending))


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
    """Yield the grid's rows from `start` up to `stop`, in order, with the columns of their results on the right."""
    rows_to_solve = grids.read_batches(grid, start, stop, _STOCHASTIC_PER_TASK)
    tasks = (delayed(_call)(worker, grids.cases_in(rows), plan) for rows in rows_to_solve)
    results = pool(tasks)
    # The workers run ahead of the results, so the rows are read a second time and need not be kept.
    rows_to_write = grids.read_batches(grid, start, stop, _STOCHASTIC_PER_TASK)
    for rows, records in zip(rows_to_write, results, strict=True):
        found = pa.RecordBatch.from_pylist(records)
        yield pa.record_batch(rows.columns + found.columns, names=rows.schema.names + found.schema.names)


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
