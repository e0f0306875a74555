"""The grid step: write a study's cases, and read back the part that a shard needs."""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ..files.atomic import replacing, write_text
from ..model.fields import FIELDS
from . import FORMAT_VERSION
from .cases import LINKS, PER_RETAILER, Case, column_of, stored_fields
from .sources import DeterministicGrid, File, Source

_GROUP = 4096  # cases per row group


def write_grid(source: Source, path: Path) -> None:
    """Write one row per case as Parquet, or a deterministic grid's axes as JSON."""
    if isinstance(source, DeterministicGrid):
        write_text(path, json.dumps({"format_version": FORMAT_VERSION, "axes": source.axes()}, indent=1) + "\n")
        return
    fields = stored_fields(source.fields())
    columns = [("case", pa.int64()), ("name", pa.string()), *((column_of(field), _type_of(field)) for field in fields)]
    if "supplied_by" in fields:
        columns += [(PER_RETAILER + field, pa.list_(_type_of(field))) for field in fields if FIELDS[field].chain_wide]
    if isinstance(source, File):
        columns.append(("file_warnings", pa.string()))
    schema = pa.schema(columns, metadata={"format_version": str(FORMAT_VERSION)})
    rows = (case.to_row(fields) for case in source.cases())
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema) as writer:
        while group := list(islice(rows, _GROUP)):
            writer.write_table(pa.Table.from_pylist(group, schema))


def _type_of(field: str) -> pa.DataType:
    if field in LINKS:
        return pa.list_(pa.int64())
    value = pa.float64() if FIELDS[field].kind == "number" else pa.string()
    return value if FIELDS[field].chain_wide else pa.list_(value)


def read_axes(path: Path) -> dict[str, list[float]]:
    """A deterministic grid."""
    return json.loads(path.read_text())["axes"]


def read_batches(path: Path, start: int, stop: int, size: int) -> Iterator[pa.RecordBatch]:
    """Yield the rows from `start` up to `stop`, at most `size` at a time."""
    with pq.ParquetFile(path) as grid:
        for group in range(start // _GROUP, (stop - 1) // _GROUP + 1):
            first = max(start, group * _GROUP)
            yield from grid.read_row_group(group).slice(first % _GROUP, stop - first).to_batches(size)


def cases_in(rows: pa.RecordBatch | pa.Table) -> list[Case]:
    """The cases that some rows of a grid or a shard store."""
    return [Case.from_row(row) for row in rows.to_pylist()]


def read_cases(path: Path) -> list[Case]:
    """All cases of a grid."""
    with pq.ParquetFile(path) as grid:
        return cases_in(grid.read())
