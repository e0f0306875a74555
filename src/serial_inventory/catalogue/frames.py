"""`read_chains` and `solve_all`: what the command does, for scripts and notebooks."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, TypeVar

import pandas as pd

from ..files.chain_file import ChainFile, Entry
from ..files.columns import Column
from ..files.dataframes import frame_of, sheet_of
from ..files.history import History
from ..model.checks import whole
from ..model.errors import InputError, unknown
from ..model.network import Network, require_network
from ..solvers.budget import Limits
from ..solvers.choice import require_method
from . import rows
from .compute import results_of
from .tasks import Solve

File = str | os.PathLike[str]
Errors = Literal["raise", "warn"]
T = TypeVar("T")
_MOST_JOBS = 2**20  # far more than any machine has cores


def read_chains(
    source: File | pd.DataFrame,
    *,
    history: File | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    errors: Errors = "raise",
) -> dict[str, Network]:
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
    chains = _open(source, history=history, control=control, sheet=sheet, encoding=encoding, keep_quantities=False)
    entries = list(_without_errors(chains, errors))
    for entry in entries:
        for text in entry.warnings:
            warnings.warn(f"{entry.location()}: {text}", stacklevel=2)
    return {entry.name: entry.network for entry in entries}


def solve_all(
    source: File | pd.DataFrame | Mapping[str, Network],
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
    require_method(method)
    task = Solve(method, Limits(gap, time_limit, max_nodes=None if time_limit else "auto"))
    jobs = whole(jobs, "the number of jobs", 1, _MOST_JOBS)
    if isinstance(source, Mapping):
        if any((history, control, sheet, encoding, keep_quantities)):
            raise InputError("history, control, sheet, encoding and keep_quantities are for a file or a DataFrame")
        header = [Column("chain", "chain"), Column("stage", "stage")]
        entries = [_entry(name, require_network(network)) for name, network in source.items()]
    else:
        chains = _open(
            source, history=history, control=control, sheet=sheet, encoding=encoding, keep_quantities=keep_quantities
        )
        header = chains.columns
        entries = list(_without_errors(chains, errors))

    by_place = dict(results_of(entries, len(entries), task, jobs))
    results = _without_errors((by_place[place] for place in sorted(by_place)), errors)
    names, table = rows.table_of(header, list(map(rows.rows_of, results)))
    return frame_of(names, table)


def _open(
    source: File | pd.DataFrame,
    *,
    history: File | None,
    control: str | None,
    sheet: str | None,
    encoding: str | None,
    keep_quantities: bool,
) -> ChainFile:
    """Open the source, and warn of what the command would note about it as a whole."""
    chains = ChainFile(
        os.fspath(source) if isinstance(source, str | os.PathLike) else sheet_of(source),
        history=History(os.fspath(history), encoding) if history else None,
        control=control,
        sheet=sheet,
        encoding=encoding,
        keep_quantities=keep_quantities,
    )
    for note in chains.notes:
        warnings.warn(f"{chains.label}: {note}", stacklevel=3)
    return chains


def _entry(name: str, network: Network) -> Entry:
    """A network that comes from no file. Its rows have only its name and the stage's number."""
    return Entry(
        name=name,
        file=None,
        rows=[],
        network=network,
        policy=None,
        stage_names=[""] * network.stages,
        cells=[[name, j + 1] for j in range(network.stages)],
        warnings=[],
        per_year=False,
    )


def _without_errors(items: Iterable[T | InputError], errors: Errors) -> Iterator[T]:
    """Yield all but the errors, which are raised or become warnings."""
    if errors not in ("raise", "warn"):
        raise InputError(unknown("value of errors", errors, ("raise", "warn")))
    for item in items:
        if not isinstance(item, InputError):
            yield item
        elif errors == "raise":
            raise item
        else:
            warnings.warn(f"left out: {item}", stacklevel=3)
