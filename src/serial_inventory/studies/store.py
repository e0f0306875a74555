"""Shards on disk: each says what it holds, and is checked before a single value of it is used."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ..files.atomic import SCRATCH_ENDING
from ..model.errors import InputError
from . import FORMAT_VERSION
from .plan import Plan
from .spans import SHARD_NAME, SPARE_ENDING, span_of

GRID_KEY = b"grid_sha256"  # in a label
METHOD_KEY = b"method_version"  # in that of a part with the user's own method
_ROWS_PER_GROUP = 4096  # results are written as a row group once there are at least this many
_SELDOM_REPEATED = ("case", "_error", "benchmark_cost")  # the endings of columns that a dictionary would not shrink


def digest_of(grid: Path) -> str:
    """The SHA-256 digest by which shards name their grid."""
    with grid.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def label(study: str, digest: str, plan: Plan) -> dict[bytes, bytes]:
    """The metadata that all shards of a study share, or all of one part. `digest` is the grid's."""
    stored_plan: dict = {"methods": plan.names, "benchmark": plan.benchmark}
    if plan.limited:
        stored_plan["gap"] = plan.gap
        stored_plan["time_limit"] = plan.time_limit
    fields = {
        "format_version": str(FORMAT_VERSION),
        "study": study,
        GRID_KEY.decode(): digest,
        "plan": json.dumps(stored_plan),
    }
    return {key.encode(): value.encode() for key, value in fields.items()}


def shard_label(shared: dict[bytes, bytes], path: Path) -> dict[bytes, bytes]:
    """One shard's metadata: the study's, and its own range of cases."""
    return {**shared, b"cases": path.stem.encode()}


def bears(schema: pa.Schema, label: dict[bytes, bytes]) -> bool:
    """Whether a file's metadata has all of the label."""
    return label.items() <= (schema.metadata or {}).items()


def write(path: Path, label: dict[bytes, bytes], batches: Iterator[pa.RecordBatch]) -> None:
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


def read_checked(shard: Path, label: dict[bytes, bytes]) -> Iterator[pa.RecordBatch]:
    """Yield a shard's rows, a row group at a time. Every column is read, since only that tests its checksums.

    Raises:
        InputError: if the shard is missing or damaged, or does not bear the study's `label` and its own range of cases.
    """
    start, stop = span_of(shard)
    try:
        with pq.ParquetFile(shard, page_checksum_verification=True) as file:
            if not bears(file.schema_arrow, shard_label(label, shard)):
                raise _unusable(shard, "belongs to another study, grid, list of methods or range of cases")
            if file.metadata.num_rows != stop - start:
                raise _unusable(shard, f"has {file.metadata.num_rows:,} cases, not {stop - start:,}")
            for group in range(file.num_row_groups):
                yield from file.read_row_group(group, use_threads=False).to_batches()
    except FileNotFoundError:
        raise InputError(f"the shard {shard} is missing; run again to compute it") from None
    except (OSError, pa.ArrowException) as error:
        raise _unusable(shard, f"is truncated or damaged ({error})") from None


def has_unproved(shard: Path) -> bool:
    """Whether the search's best policy in some case is not proved optimal, as under a service target."""
    with pq.ParquetFile(shard) as file:
        if "optimal_proved" not in file.schema_arrow.names:
            return False
        proved = file.read(["optimal_proved"])["optimal_proved"].to_pylist()
    return False in proved


def remove_stale(folder: Path, shards: list[Path]) -> None:
    """Delete what an earlier grid, shard size or killed job left, so that the folder reads as one table of `shards`.

    Other hidden files are left, since readers skip them. Any other visible file may be the user's, and is refused.
    """
    for path in sorted(set(folder.iterdir()) - set(shards)):
        if path.name.startswith("."):
            if path.suffix in (SPARE_ENDING, SCRATCH_ENDING):
                path.unlink()
        elif SHARD_NAME.fullmatch(path.name):
            path.unlink()
        else:
            raise InputError(f"{path} is not a shard of this study; move it out of the folder")


def _unusable(shard: Path, fault: str) -> InputError:
    return InputError(f"the shard {shard} {fault}; delete it and run again")
