"""`read_chains` and `solve_all`: what the command does, for scripts and notebooks."""

import os
import warnings
from collections.abc import Iterator, Mapping
from typing import Literal, TypeVar

import pandas as pd

from ..files.chain_file import ChainFile, Entry
from ..files.columns import Column
from ..files.history import History
from ..files.sheets import Sheet, sheet_of
from ..model.checks import whole
from ..model.errors import InputError, unknown
from ..model.names import METHODS
from ..model.networks import AnyNetwork, require_network
from ..solvers.budget import Limits
from . import rows
from .compute import Solve, outcomes

File = str | os.PathLike[str]
Errors = Literal["raise", "warn"]
T = TypeVar("T")


def read_chains(
    source: File | pd.DataFrame,
    *,
    history: File | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    errors: Errors = "raise",
) -> dict[str, AnyNetwork]:
    """Read a chain file, or a DataFrame with the same columns. What the command would note becomes a warning.

    Args:
        source: the path of a CSV file or a workbook, or a DataFrame.
        history: a file of past sales, which gives each chain's demand.
        control: `echelon` or `local`, for every chain.
        sheet: the sheet of a workbook.
        encoding: the code page of a text file that is not Unicode.
        errors: `warn` leaves out a bad chain with a warning, where `raise` would raise `InputError`.

    Returns:
        Each `Chain`, `Assembly` or `Distribution` by its name, which is "" if there is no `chain` column.
    """
    entries = list(_sound(iter(_opened(source, history, control, sheet, encoding, False)), errors))
    for entry in entries:
        for text in entry.warnings:
            warnings.warn(f"{entry.location()}: {text}", stacklevel=2)
    return {entry.name: entry.system for entry in entries}


def solve_all(
    source: File | pd.DataFrame | Mapping[str, AnyNetwork],
    method: str = "optimal",
    *,
    jobs: int = 1,
    gap: float = 0.0,
    time_limit: float | None = None,
    keep_quantities: bool = False,
    history: File | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    errors: Errors = "raise",
) -> pd.DataFrame:
    """Solve many chains as the command does. Without a `time_limit`, each gets at most about a minute's work.

    The arguments that are not listed here are those of `solve` and `read_chains`.

    Args:
        source: a file or a DataFrame, or networks by name.
        jobs: the number of worker processes.
        keep_quantities: choose only the reorder points, for the source's `order_quantity`.

    Returns:
        One row per stage: the source's columns, the policy, its measures, and any `warnings`.
    """
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    task = Solve(method, Limits(gap, time_limit, None if time_limit else "auto"))
    jobs = whole(jobs, "the number of jobs", 1, 2**20)
    if not isinstance(source, Mapping):
        chains = _opened(source, history, control, sheet, encoding, keep_quantities)
        header, entries = chains.columns, list(_sound(iter(chains), errors))
    elif any((history, control, sheet, encoding, keep_quantities)):
        raise InputError("history, control, sheet, encoding and keep_quantities are for a file or a DataFrame")
    else:
        header = [Column("chain", "chain"), Column("stage", "stage")]
        entries = [_entry(name, require_network(network)) for name, network in source.items()]
    found = dict(outcomes(entries, len(entries), task, jobs))
    results = _sound((found[place] for place in sorted(found)), errors)
    names, table = rows.joined(header, list(map(rows.piece, results)))
    given = ([None if cell == "" else str(cell) if isinstance(cell, str) else cell for cell in row] for row in table)
    return pd.DataFrame(given, columns=names)


def _opened(
    source: File | pd.DataFrame,
    history: File | None,
    control: str | None,
    sheet: str | None,
    encoding: str | None,
    keep_quantities: bool,
) -> ChainFile:
    chains = ChainFile(
        _path_or_sheet(source),
        history=History(os.fspath(history), encoding) if history else None,
        control=control,
        sheet=sheet,
        encoding=encoding,
        keep_quantities=keep_quantities,
    )
    for note in chains.notes:
        warnings.warn(f"{chains.label}: {note}", stacklevel=3)
    return chains


def _path_or_sheet(source: File | pd.DataFrame) -> str | Sheet:
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    if not isinstance(source, pd.DataFrame):
        raise InputError(f"expected a path or a DataFrame, not {type(source).__name__}")
    frame = (source.reset_index() if any(source.index.names) else source).astype(object)
    return sheet_of(list(frame.columns), frame.where(frame.notna(), None).to_numpy().tolist())


def _entry(name: str, network: AnyNetwork) -> Entry:
    cells = [[name, j + 1] for j in range(network.stages)]
    return Entry(name, None, [], network, None, [""] * network.stages, cells, [], False)


def _sound(items: Iterator[T | InputError], errors: Errors) -> Iterator[T]:
    if errors not in ("raise", "warn"):
        raise InputError(unknown("value of errors", errors, ("raise", "warn")))
    for item in items:
        if not isinstance(item, InputError):
            yield item
        elif errors == "raise":
            raise item
        else:
            warnings.warn(f"left out: {item}", stacklevel=3)
