"""The grid step: write down a study's cases. `grids.py` reads them back."""

import json
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ..files.atomic import replacing, write_text
from ..model.fields import FIELDS
from . import FORMAT_VERSION
from .cases import LINKS, PER_RETAILER, column_of, stored_fields
from .grids import CASES_PER_GROUP
from .sources import DeterministicGrid, File, Source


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
        while group := list(islice(rows, CASES_PER_GROUP)):
            writer.write_table(pa.Table.from_pylist(group, schema))


def _type_of(field: str) -> pa.DataType:
    if field in LINKS:
        return pa.list_(pa.int64())
    value = pa.float64() if FIELDS[field].kind == "number" else pa.string()
    return value if FIELDS[field].chain_wide else pa.list_(value)
