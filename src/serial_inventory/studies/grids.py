"""Reading a study's grid: all of its cases, or the part that a shard needs."""

import json
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from .cases import Case

CASES_PER_GROUP = 4096  # in a row group of the Parquet file, which is the least that can be read


def read_axes(path: Path) -> dict[str, list[float]]:
    """Read a deterministic grid: the values on each axis, by keys such as `fixed_cost_2`."""
    return json.loads(path.read_text())["axes"]


def read_batches(path: Path, start: int, stop: int, size: int) -> Iterator[pa.RecordBatch]:
    """Yield the rows from `start` up to `stop`, at most `size` at a time."""
    first_group = start // CASES_PER_GROUP
    last_group = (stop - 1) // CASES_PER_GROUP
    with pq.ParquetFile(path) as grid:
        for group in range(first_group, last_group + 1):
            group_start = group * CASES_PER_GROUP
            first_case = max(start, group_start)
            # A slice ends with its group, if that comes before `stop`.
            rows = grid.read_row_group(group).slice(offset=first_case - group_start, length=stop - first_case)
            yield from rows.to_batches(size)


def cases_in(rows: pa.RecordBatch | pa.Table) -> list[Case]:
    """The cases that some rows of a grid or a shard store."""
    return [Case.from_row(row) for row in rows.to_pylist()]


def read_cases(path: Path) -> list[Case]:
    """All cases of a grid."""
    with pq.ParquetFile(path) as grid:
        return cases_in(grid.read())
