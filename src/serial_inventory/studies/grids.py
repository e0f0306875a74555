"""The grid step: write a study's cases, and read back the part that a shard needs."""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ..files.atomic import replacing, write_text
from . import FORMAT_VERSION, cases

_GROUP = 4096  # cases per row group


def write_grid(source: str, path: str) -> None:
    """Write one row per case as Parquet, or a deterministic grid's axes as JSON."""
    spec = json.loads(source)
    if path.endswith(".json"):
        grid = {"format_version": FORMAT_VERSION, "axes": cases.axes(spec["grid"][0], "deterministic")}
        return write_text(path, json.dumps(grid, indent=1) + "\n")
    import pyarrow as pa
    import pyarrow.parquet as pq

    schema = pa.schema(
        [("case", pa.int64()), ("name", pa.string()), ("demand_rate", pa.float64())]
        + [("mean_order_size", pa.float64()), ("order_sizes", pa.string()), ("backorder_cost", pa.float64())]
        + [(key + "s", pa.list_(pa.float64())) for key in cases.PER_STAGE]
        + [("feeds", pa.list_(pa.int64()))],
        metadata={"format_version": str(FORMAT_VERSION)},
    )
    remaining = cases.generate(spec)
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema) as writer:
        while group := list(islice(remaining, _GROUP)):
            writer.write_table(pa.Table.from_pylist(group, schema))
    return None


def read_axes(path: str) -> dict[str, list[float]]:
    """A deterministic grid."""
    return json.loads(Path(path).read_text())["axes"]


def read_cases(path: str, start: int, stop: int, size: int) -> Iterator:
    """Yield the cases from `start` up to `stop` as Arrow record batches of at most `size`."""
    import pyarrow.parquet as pq

    with pq.ParquetFile(path) as grid:
        for group in range(start // _GROUP, (stop - 1) // _GROUP + 1):
            first = max(start, group * _GROUP)
            yield from grid.read_row_group(group).slice(first % _GROUP, stop - first).to_batches(size)
