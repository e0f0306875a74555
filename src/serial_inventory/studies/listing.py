"""The grid step: write down a study's cases. `grids.py` reads them back."""

import json
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet as pq

from ..files.atomic import replacing, write_text
from ..model.fields import FIELDS
from . import FORMAT_VERSION
from .cases import FILE_WARNINGS, LINKS, PER_RETAILER, column_of, stored_fields
from .grids import CASES_PER_GROUP
from .sources import DeterministicGrid

if TYPE_CHECKING:
    from .study import Source


def write_grid(source: "Source", path: Path) -> None:
    """Write one row per case as Parquet, or a deterministic grid's axes as JSON.

    A bad case is refused here, before Snakemake deletes any shard to compute it again.
    """
    source.check()
    if isinstance(source, DeterministicGrid):
        content = {"format_version": FORMAT_VERSION, "axes": source.axes()}
        write_text(path, json.dumps(content, indent=1) + "\n")
        return
    fields = stored_fields(source.fields())
    schema = _schema(fields, with_warnings=FILE_WARNINGS in source.fields())
    rows = (case.checked().to_row(fields) for case in source.cases())
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema) as writer:
        while group := list(islice(rows, CASES_PER_GROUP)):
            writer.write_table(pa.Table.from_pylist(group, schema))


def _schema(fields: list[str], *, with_warnings: bool) -> pa.Schema:
    """The columns of a grid that stores these fields, and perhaps the warnings from reading a chain file."""
    columns = [("case", pa.int64()), ("name", pa.string())]
    for field in fields:
        columns.append((column_of(field), _type_of(field)))
    if "supplied_by" in fields:
        for field in fields:
            if FIELDS[field].chain_wide:
                columns.append((PER_RETAILER + field, pa.list_(_type_of(field))))
    if with_warnings:
        columns.append((FILE_WARNINGS, pa.string()))
    return pa.schema(columns, metadata={"format_version": str(FORMAT_VERSION)})


def _type_of(field: str) -> pa.DataType:
    """The type of a field's column: one value if it is chain-wide, or else a list with a value for each stage."""
    if field in LINKS:
        return pa.list_(pa.int64())
    value_type = pa.float64() if FIELDS[field].kind == "number" else pa.string()
    if FIELDS[field].chain_wide:
        return value_type
    return pa.list_(value_type)
