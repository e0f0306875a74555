"""The compute step: a shard's cases go to joblib workers, and their results into one Parquet file."""

import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from joblib import Parallel, delayed

from ..files.atomic import replacing
from . import grids, store
from .cases import Case
from .plan import Plan

_CASES_PER_TASK = 16
_DETERMINISTIC_PER_TASK = 2**16
_ROWS_PER_GROUP = 4096
_SECONDS_PER_REPORT = 10


def compute_shard(grid: Path, digest: str, plan: Plan, path: Path, threads: int, code: bytes) -> None:
    """Compute the cases that the file's name stands for, unless an interrupted run already has.

    Snakemake deletes an output whose end it did not see. So until the study is summarised, a finished
    shard has a second, hidden name, which stands for its grid, its plan and the `code` that computed it.
    """
    label = store.shard_label(store.label(grid, digest, plan), path)
    spare = store.spare_name(path, label, code)
    with replacing(path) as scratch:
        if spare.exists():
            scratch.hardlink_to(spare)
            return
        compute = _deterministic if grid.suffix == ".json" else _stochastic
        workers = Parallel(n_jobs=threads, return_as="generator")
        _write(scratch, label, _reporting(compute(workers, grid, plan, *store.span(path)), path))
        with suppress(OSError):  # without hard links, such a shard is computed again
            spare.hardlink_to(scratch)


def _write(path: Path, label: dict[bytes, bytes], batches: Iterator[pa.RecordBatch]) -> None:
    """Write results as they come, so that memory does not grow with their number."""
    pending = [next(batches)]
    schema = pending[0].schema.with_metadata(label)
    with pq.ParquetWriter(
        path,
        schema,
        use_dictionary=[name for name in schema.names if not name.endswith(("case", "_error", "benchmark_cost"))],
        column_encoding={"case": "DELTA_BINARY_PACKED"},
        write_statistics=["case"],
        write_page_checksum=True,
    ) as writer:
        for batch in batches:
            if sum(map(len, pending)) >= _ROWS_PER_GROUP:
                writer.write_table(pa.Table.from_batches(pending))
                pending.clear()
            pending.append(batch)
        writer.write_table(pa.Table.from_batches(pending))


def _reporting(batches: Iterator[pa.RecordBatch], path: Path) -> Iterator[pa.RecordBatch]:
    (start, stop), done, reported = store.span(path), 0, time.monotonic()
    for batch in batches:
        done += batch.num_rows
        if time.monotonic() > reported + _SECONDS_PER_REPORT:
            reported = time.monotonic()
            print(f"{path}: {done:,} of {stop - start:,} cases", file=sys.stderr)
        yield batch


def _stochastic(workers: Parallel, grid: Path, plan: Plan, start: int, stop: int) -> Iterator[pa.RecordBatch]:
    tasks = grids.read_batches(grid, start, stop, _CASES_PER_TASK)
    results = workers(delayed(_solve_cases)(grids.cases_in(batch), plan) for batch in tasks)
    for batch, records in zip(grids.read_batches(grid, start, stop, _CASES_PER_TASK), results, strict=True):
        found = pa.RecordBatch.from_pylist(records)
        yield pa.record_batch(batch.columns + found.columns, batch.schema.names + found.schema.names)


def _deterministic(workers: Parallel, grid: Path, plan: Plan, start: int, stop: int) -> Iterator[pa.RecordBatch]:
    axes, size = grids.read_axes(grid), _DETERMINISTIC_PER_TASK
    # One round of tasks at a time, or fast workers would pile up results faster than they are written.
    for first in range(start, stop, 4 * size):
        starts = range(first, min(first + 4 * size, stop), size)
        tasks = (delayed(_solve_range)(axes, i, min(i + size, stop), plan) for i in starts)
        yield from map(pa.record_batch, list(workers(tasks)))


# The workers import the solvers, so that a job that only hands out work need not.


def _solve_cases(cases: list[Case], plan: Plan) -> list[dict]:
    from .work import solve_cases

    return solve_cases(cases, plan)


def _solve_range(axes: dict[str, list[float]], start: int, stop: int, plan: Plan) -> dict:
    from .work import solve_range

    return solve_range(axes, start, stop, plan)
