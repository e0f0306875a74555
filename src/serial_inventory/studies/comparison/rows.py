"""Reading the columns of many shards as one table."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ..cases import FILE_WARNINGS
from ..spans import span_of

_BLOCK = 2**16  # rows


@dataclass(frozen=True)
class Rows:
    """The rows of these shards, which are in order."""

    shards: list[Path]

    @cached_property
    def columns(self) -> list[str]:
        """Their names."""
        return pq.read_schema(self.shards[0]).names

    @cached_property
    def parameters(self) -> list[str]:
        """The names of the columns that describe a case, which come before its results."""
        before_results = self.columns[: self.columns.index("benchmark_cost")]
        return [name for name in before_results if name not in ("case", FILE_WARNINGS)]

    def blocks(self, columns: Iterable[str]) -> Iterator[pa.Table]:
        """Yield some columns, a block at a time. Blocks ignore where shards end, so sums over them do too."""
        names = list(dict.fromkeys(columns))
        pending: list[pa.RecordBatch] = []
        for shard in self.shards:
            with pq.ParquetFile(shard) as file:
                for group in range(file.num_row_groups):
                    pending += file.read_row_group(group, names, use_threads=False).to_batches()
                    while sum(map(len, pending)) >= _BLOCK:
                        rows = pa.Table.from_batches(pending)
                        yield rows.slice(length=_BLOCK)
                        pending = rows.slice(offset=_BLOCK).to_batches()
        if any(map(len, pending)):
            yield pa.Table.from_batches(pending)

    def case(self, number: int) -> dict:
        """The whole row of one case."""
        shard = next(shard for shard in self.shards if number < span_of(shard)[1])
        offset = number - span_of(shard)[0]
        with pq.ParquetFile(shard) as file:
            group = 0
            while offset >= (size := file.metadata.row_group(group).num_rows):
                offset -= size
                group += 1
            return file.read_row_group(group, use_threads=False).slice(offset, 1).to_pylist()[0]
