"""`read_chains`, `solve_all` and `replay`: what the command does, for scripts and notebooks."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypeVar

import pandas as pd

from ..files.chain_file import ChainFile, Entry
from ..files.columns import Column
from ..files.dataframes import frame_of, sheet_of
from ..files.history.source import HistorySource
from ..files.sheets import Sheet
from ..model.checks import whole
from ..model.errors import InputError, unknown
from ..model.network import Network, require_network
from ..solvers.budget import Limits
from ..solvers.choice import require_method
from . import rows
from .compute import results_of
from .tasks import Replay, Solve, Task

Table: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Errors = Literal["raise", "warn"]
T = TypeVar("T")
_MOST_JOBS = 2**20  # far more than any machine has cores


def read_chains(
    source: Table,
    *,
    history: Table | None = None,
    history_columns: Mapping[str, str] | None = None,
    history_sheet: str | None = None,
    history_dates: str | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    errors: Errors = "raise",
) -> dict[str, Network]:
    """Read a chain file, or a DataFrame with the same columns. What the command would note becomes a warning.

    Args:
        source: the path of a CSV file or a workbook, or a DataFrame.
        history: a file or a DataFrame of past sales, which gives each chain's demand.
        history_columns: the header of any of its `item`, `date`, `quantity` and `location`.
        history_sheet: its sheet in a workbook.
        history_dates: `dmy`, `mdy` or `ymd`, for dates such as 03/04/25.
        control: `echelon` or `local`, for every chain.
        sheet: the sheet of a workbook.
        encoding: the code page of a text file that is not Unicode.
        errors: `warn` leaves out a bad chain with a warning, where `raise` would raise `InputError`.

    Returns:
        Each `Chain`, `Assembly` or `Distribution` by its name, which is "" if there is no `chain` column.
    """
    sales = _history(history, history_columns, history_sheet, history_dates)
    chains = _open(source, history=sales, control=control, sheet=sheet, encoding=encoding)
    entries = list(_without_errors(chains, errors))
    for entry in entries:
        for notice in entry.notices:
            warnings.warn(f"{entry.location()}: {notice.text}", stacklevel=2)
    return {entry.name: entry.network for entry in entries}


def solve_all(
    source: Table | Mapping[Any, Network] | Sequence[Network],
    method: str = "optimal",
    *,
    jobs: int = 1,
    gap: float = 0.0,
    time_limit: float | None = None,
    keep_quantities: bool = False,
    history: Table | None = None,
    history_columns: Mapping[str, str] | None = None,
    history_sheet: str | None = None,
    history_dates: str | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    errors: Errors = "raise",
) -> pd.DataFrame:
    """Solve many chains as the command does. Without a `time_limit`, each gets at most about a minute's work.

    The arguments that are not listed here are those of `solve` and `read_chains`.

    Args:
        source: a file or a DataFrame; networks by name; or a list of them, whose `chain` is then their number from 1.
        jobs: the number of worker processes.
        keep_quantities: choose only the reorder points, for the source's `order_quantity`.

    Returns:
        One row per stage: the source's columns, the policy, its measures, and any `warnings`.
    """
    require_method(method)
    task = Solve(method, Limits(gap, time_limit, max_nodes=None if time_limit else "auto"))
    jobs = whole(jobs, "the number of jobs", 1, _MOST_JOBS)
    sales = _history(history, history_columns, history_sheet, history_dates)
    if isinstance(source, Network):
        raise InputError("solve_all takes a list of networks; for one network, use solve")
    if isinstance(source, Sequence) and not isinstance(source, str):
        source = dict(enumerate(source, start=1))
    if isinstance(source, Mapping):
        if any((sales, control, sheet, encoding, keep_quantities)):
            raise InputError("history, control, sheet, encoding and keep_quantities are for a file or a DataFrame")
        has_names = any(any(require_network(network).names or ()) for network in source.values())
        header = [Column(name, name) for name in ("chain", "stage", "name") if has_names or name != "name"]
        entries = [_entry(name, require_network(network), has_names) for name, network in source.items()]
    else:
        chains = _open(
            source, history=sales, control=control, sheet=sheet, encoding=encoding, keep_quantities=keep_quantities
        )
        header = chains.columns
        entries = list(_without_errors(chains, errors))
    return _frame(header, entries, task, jobs, errors)


def replay(
    source: Table,
    history: Table,
    *,
    history_columns: Mapping[str, str] | None = None,
    history_sheet: str | None = None,
    history_dates: str | None = None,
    control: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    errors: Errors = "raise",
) -> pd.DataFrame:
    """Play each chain's policy on its sales as they happened. The arguments are those of `read_chains`.

    Args:
        source: chains with a `reorder_point` and an `order_quantity`, such as the result of `solve_all`.
        history: their sales.

    Returns:
        One row per stage: the source's columns, and the cost and service that the policy would have had.
    """
    sales = _history(history, history_columns, history_sheet, history_dates)
    if sales is None:
        raise InputError("a replay needs a history")
    chains = _open(
        source, history=sales, control=control, sheet=sheet, encoding=encoding, needs_policy=True, keeps_sales=True
    )
    return _frame(chains.columns, list(_without_errors(chains, errors)), Replay(), 1, errors)


def _frame(header: list[Column], entries: list[Entry], task: Task, jobs: int, errors: Errors) -> pd.DataFrame:
    """Do the task for each entry, and return the results under the source's columns."""
    by_place = dict(results_of(entries, len(entries), task, jobs))
    results = _without_errors((by_place[place] for place in sorted(by_place)), errors)
    return frame_of(*rows.table_of(header, list(map(rows.rows_of, results))))


def _history(
    table: Table | None, columns: Mapping[str, str] | None, sheet: str | None, dates: str | None
) -> HistorySource | None:
    """The arguments about a history as one value, or None if there is no history."""
    if isinstance(table, pd.Series):
        table = table.to_frame()
    if isinstance(table, pd.DataFrame) or table:
        return HistorySource(_path_or_sheet(table), columns or {}, sheet, dates)
    if columns or sheet or dates:
        raise InputError("history_columns, history_sheet and history_dates need a history")
    return None


def _open(source: Table, **options: Any) -> ChainFile:
    """Open the source with these options of `ChainFile`, and warn of what the command would note about it."""
    chains = ChainFile(_path_or_sheet(source), **options)
    for note in chains.notes:
        warnings.warn(f"{chains.label}: {note}", stacklevel=3)
    return chains


def _path_or_sheet(table: Table) -> str | Sheet:
    """A table as the readers take it."""
    return os.fspath(table) if isinstance(table, str | os.PathLike) else sheet_of(table)


def _entry(name: str | int, network: Network, has_names: bool) -> Entry:
    """A network that comes from no file. Its rows have only its name, and the stage's number and perhaps name."""
    names = list(network.names or [""] * network.stages)
    return Entry(
        name=str(name),
        file=None,
        rows=[],
        network=network,
        policy=None,
        stage_names=names,
        cells=[[name, j + 1, names[j]] if has_names else [name, j + 1] for j in range(network.stages)],
        notices=[],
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
