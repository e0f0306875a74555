"""The join step: a shard's parameters and parts, side by side, with each method's error."""

from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ..files.atomic import replacing
from ..model.errors import InputError
from . import SECONDS, grids, plugins, store
from .plan import Method, Plan
from .spans import span_of, spare_of


def join_parts(shard: Path, label: dict[bytes, bytes], grid: Path, parts: list[Path], plan: Plan) -> None:
    """Write one shard of `cases/`.

    Args:
        shard: the file to write.
        label: the metadata of the study's shards, from `store.label`.
        grid: the study's grid file.
        parts: the files of `plan.parts` for the shard's cases, in that order.
        plan: the study's.
    """
    for part, its_plan in zip(parts, plan.parts.values(), strict=True):
        spare_of(part).unlink(missing_ok=True)  # Snakemake has seen it finish, and a damaged one must not come back
        for method in its_plan.own_methods:
            _require_version(part, method)
    same_grid = {store.GRID_KEY: label[store.GRID_KEY]}  # the benchmark may be another study's
    readers = [store.read_checked(part, same_grid) for part in parts]
    with replacing(shard) as scratch:
        store.write(scratch, store.shard_label(label, shard), _joined(grid, span_of(shard)[0], readers, plan))


def _require_version(part: Path, method: Method) -> None:
    """A cluster's job reads the config for itself, so it may have found a later version than the run began with."""
    try:
        version = pq.read_schema(part).metadata[store.METHOD_KEY].decode()
    except (OSError, pa.ArrowException):  # reading its rows will say what is wrong
        return
    try:
        plugins.require_version(method, version)
    except InputError:
        part.unlink()  # or Snakemake would take it for done
        raise


def _joined(grid: Path, start: int, readers: list[Iterator[pa.RecordBatch]], plan: Plan) -> Iterator[pa.RecordBatch]:
    """Yield the rows from the case `start` on. All parts were written alike, so their batches hold the same cases."""
    for parts in zip(*readers, strict=True):
        results = _results(parts, plan)
        for rows in grids.read_batches(grid, start, start + results.num_rows, results.num_rows):
            found = results.slice(length=rows.num_rows)
            yield pa.record_batch(rows.columns + found.columns, names=rows.schema.names + found.schema.names)
            results = results.slice(offset=rows.num_rows)
            start += rows.num_rows


def _results(parts: tuple[pa.RecordBatch, ...], plan: Plan) -> pa.RecordBatch:
    """The columns of all parts, then the errors, and last what is said about each case."""
    # The times stay behind, so that a shard is the same in every run.
    columns = {name: part[name] for part in parts for name in part.schema.names if not name.endswith(SECONDS)}
    del columns["case"], columns["warnings"]
    benchmark = columns["benchmark_cost"].to_numpy()
    for name in plan.names:
        columns[f"{name}_error"] = 100 * (columns[f"{name}_cost"].to_numpy() / benchmark - 1)
    columns["demand_model"] = columns.pop("demand_model")
    by_case = zip(*(part["warnings"].to_pylist() for part in parts), strict=True)
    columns["warnings"] = ["; ".join(_distinct_lines(texts)) for texts in by_case]
    return pa.record_batch(columns)


def _distinct_lines(texts: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(line for text in texts for line in text.splitlines()))
