"""Results as data, in plain Python types: rows that follow the input's, and records for JSON."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..files.cells import Cell
from ..files.columns import Column
from ..files.result_fields import COLUMNS, RESULT_FIELDS, RESULTS, ResultField
from ..simulation.estimates import Estimate
from .result import Result

_IN_ROWS = [field for field in RESULT_FIELDS if field.in_rows]


class Rows(NamedTuple):
    """One chain's part of a table. It is much smaller than a `Result`, so that all of a large file's can be kept."""

    cells: list[list[Any]]  # of the input, by stage
    overall: dict[str, Any]  # results that every row repeats, by column
    by_stage: dict[str, list]  # results with a value for each row


def rows_of(result: Result) -> Rows:
    """A result's part of a table."""
    fields = [field for field in _IN_ROWS if result.solution or not field.is_input]
    overall, by_stage = _values(result, fields)
    overall["warnings"] = "; ".join(overall["warnings"])
    return Rows(result.entry.cells, overall, by_stage)


def table_of(header: Sequence[Column], chains: Sequence[Rows]) -> tuple[list[Cell], Iterator[list]]:
    """A header and one row per stage: the input's columns, less any results of an earlier run, and then this run's."""
    present: set[str] = set()
    for chain in chains:
        present.update(chain.overall, chain.by_stage)
    added = [name for name in COLUMNS if name in present]
    stale = {*added, *RESULTS}
    if "method" not in added:  # it still says where the policy came from
        stale.remove("method")
    kept = [i for i, column in enumerate(header) if column.name not in stale]

    def rows() -> Iterator[list]:
        for cells_by_stage, overall, by_stage in chains:
            for j, cells in enumerate(cells_by_stage):
                results = [by_stage[name][j] if name in by_stage else overall.get(name) for name in added]
                yield [cells[i] for i in kept] + results

    return [*(header[i].header for i in kept), *added], rows()


def record_of(result: Result) -> dict[str, Any]:
    """One chain for JSON, with a list of its stages."""
    overall, by_stage = _values(result, RESULT_FIELDS)
    stages = [dict(zip(by_stage, values, strict=True)) for values in zip(*by_stage.values(), strict=True)]
    return overall | {"stages": stages}


def _values(result: Result, fields: Iterable[ResultField]) -> tuple[dict[str, Any], dict[str, list]]:
    """Those of the fields that a result has: the values for the whole network, and the lists by stage."""
    overall: dict[str, Any] = {}
    by_stage: dict[str, list] = {}
    for field in fields:
        has_intervals = field.is_measure and result.simulated
        value = _follow(result, field.overall)
        if value is not None:
            overall[field.name] = _plain(value, field.kind)
            if has_intervals:
                overall[field.half_width] = value.half_width
        values = _follow(result, field.by_stage)
        if values:
            by_stage[field.name] = [_plain(x, field.kind) for x in values]
            if has_intervals:
                by_stage[field.half_width] = [None if x is None else x.half_width for x in values]
    return overall, by_stage


def _follow(result: Result, path: str | None) -> Any:
    """The value at a path of attributes; None if there is no path, or it leads through a None."""
    if path is None:
        return None
    value: Any = result
    for attribute in path.split("."):
        value = getattr(value, attribute)
        if value is None:
            break
    return value


def _plain(value: Any, kind: type) -> Any:
    """A value as a plain `kind`, or a list of them. An estimate gives its mean."""
    if value is None:
        return None
    if isinstance(value, list):
        return [kind(x) for x in value]
    return kind(value.mean if isinstance(value, Estimate) else value)
