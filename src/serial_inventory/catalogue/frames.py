"""`read_chains`, `solve_all` and `replay`: what the command does, for scripts and notebooks."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, Literal, TypeAlias, TypeVar

import pandas as pd

from ..files.chain_file import ChainFile, OwnPolicy
from ..files.columns import Column
from ..files.dataframes import frame_of
from ..files.entries import Entry
from ..files.options import NAMES, Options
from ..forecasting.options import split_options
from ..model.checks import whole
from ..model.errors import InputError, unknown
from ..model.fields import Stage
from ..model.network import Network, require_network
from ..solvers.budget import Limits
from ..solvers.choice import require_method
from . import imports, rows
from .compute import C, results_of
from .imports import require_system
from .opening import Wishes, entries_of
from .price import catalogue_target
from .result import Result
from .tasks import Replay, Solve, Task
from .totals import Tally

Table: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Errors = Literal["raise", "warn"]
T = TypeVar("T")
_MOST_JOBS = 2**20  # far more than any machine has cores


def read_chains(
    source: Table,
    *,
    history: Table | Sequence[Table] | None = None,
    history_columns: Mapping[str, str] | None = None,
    history_where: str | Sequence[str] | None = None,
    history_missing: str | Sequence[str] | None = None,
    history_period: str | None = None,
    history_from: str | date | None = None,
    history_until: str | date | None = None,
    history_dates: str | None = None,
    history_sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    set: Mapping[str, object] | None = None,
    decimal: str | None = None,
    control: str | None = None,
    forecast: Table | None = None,
    horizon: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    errors: Errors = "raise",
    **forecast_options: Any,
) -> dict[str, Network]:
    """Read a chain file, or a DataFrame with the same columns. What the command would note becomes a warning.

    Messages give options as the command takes them: `--history-where` is `history_where` here, and so on.

    Args:
        source: the path of a CSV file or a workbook, or a DataFrame.
        history: a file or a DataFrame of past sales, which gives each chain's demand; or a list of them.
        history_columns: the header of any of its `item`, `date`, `quantity`, `location`, `year` and `month`. An empty
            one says that there is none; each row of a history without quantities is one unit.
        history_where: keeps only some rows, as in `"type=sale,issue"` or `"status!=void"`. All of a list must hold.
        history_missing: rows like these mark periods whose demand is not known, as in `"stock=0"`.
        history_period: of which its rows or columns are totals, such as `"week"` or `"4 weeks"`.
        history_from: the first day that counts.
        history_until: the last.
        history_dates: `dmy`, `mdy` or `ymd`, for dates such as 03/04/25.
        history_sheet: its sheet in a workbook.
        columns: the source's own headers for our columns, as in `{"item": "Part", "lead_time (days)": "LT"}`.
        set: values for the rows that have none, as in `{"target_fill_rate": 0.95}`.
        decimal: `.` or `,`, the decimal mark of both files.
        control: `echelon` or `local`, for every chain.
        forecast: `"auto"`, or a file or a DataFrame in a history's layouts. Demand is then that which is to come.
        horizon: the time until the next plan; by default `"4 weeks"`.
        sheet: the sheet of a workbook.
        encoding: the code page of a text file that is not Unicode.
        errors: `warn` leaves out a bad chain with a warning, where `raise` would raise `InputError`.
        forecast_options: `forecast_columns`, `_where`, `_period`, `_dates` and `_sheet`, as for a history.

    Returns:
        Each `Chain`, `Assembly` or `Distribution` by its name, which is "" if there is no `chain` column.
    """
    options = {name: value for name, value in locals().items() if name in (*NAMES, "forecast", "horizon")}
    reading, outlook = split_options(options | forecast_options)
    chains = ChainFile(source, reading)
    found = entries_of(chains, outlook, is_planning=False)
    warn_of(chains)
    entries = list(_without_errors(found, errors))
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
    catalogue_fill_rate: float | str | None = None,
    erp: str | None = None,
    warehouse: str | None = None,
    errors: Errors = "raise",
    **options: Any,
) -> pd.DataFrame:
    """Solve many chains as the command does. Without a `time_limit`, each gets at most about a minute's work.

    The arguments that are not listed here are those of `solve`.

    Args:
        source: a file or a DataFrame; networks by name; or a list of them, whose `chain` is then their number from 1.
        jobs: the number of worker processes.
        keep_quantities: choose only the reorder points, for the source's `order_quantity`.
        catalogue_fill_rate: one target for all the units together, such as 0.95. A chain's own target is a floor.
        erp: `odoo` (version 18), `odoo17`, `odoo19` or `erpnext`, for the table that it imports in place of ours.
        warehouse: its name there, for the rows that name none.
        options: `history`, `forecast` and the rest of those of `read_chains`, as is `errors`.

    Returns:
        One row per stage: the source's columns, the policy, its measures, and any `warnings`.
    """
    solve, jobs = solving(method, gap, time_limit, jobs)
    goal = catalogue_target(catalogue_fill_rate)
    reading, outlook = split_options(options)
    require_system(erp, warehouse)
    if isinstance(source, Network):
        raise InputError("solve_all takes a list of networks; for one network, use solve")
    if isinstance(source, Sequence) and not isinstance(source, str):
        source = dict(enumerate(source, start=1))
    if isinstance(source, Mapping):
        if keep_quantities or goal or erp or any(vars(reading).values()):
            raise InputError(
                "keep_quantities, history, control and the other options of reading are for a file or a DataFrame"
            )
        has_names = any(any(require_network(network).names or ()) for network in source.values())
        header = [Column(name, name) for name in ("chain", "stage", "name") if has_names or name != "name"]
        entries = [_entry(name, require_network(network), has_names) for name, network in source.items()]
    else:
        chains = ChainFile(
            source,
            reading,
            keep_quantities=keep_quantities,
            own_policy=OwnPolicy.OPTIONAL if reading.history else OwnPolicy.IGNORED,
            default_target=goal,
            reads_places=bool(erp),
        )
        header = chains.columns
        found = entries_of(chains, outlook, is_planning=True)
        warn_of(chains)
        entries = list(_without_errors(found, errors))
    task, wished = Wishes(goal, erp, warehouse).applied(solve, entries, header, jobs, tell=lambda _: None)
    results = computed(list(_without_errors(wished, errors)), task, jobs, errors)
    totals = Tally()
    for result in results:
        totals.add(result)
        for warning in result.warnings if erp else ():  # for which its table has no column
            warnings.warn(f"{result.entry.location()}: {warning}", stacklevel=2)
    for note in totals.notes():
        warnings.warn(note, stacklevel=2)
    if erp:
        return frame_of(*imports.table_of(erp, [rule for result in results for rule in result.rules]))
    return _frame(header, results)


def replay(
    source: Table, history: Table | Sequence[Table], *, errors: Errors = "raise", **options: Any
) -> pd.DataFrame:
    """Play each chain's policy on its sales as they happened. The arguments are those of `read_chains`.

    Args:
        source: chains with a `reorder_point` and an `order_quantity`, such as the result of `solve_all`.
        history: their sales.

    Returns:
        One row per stage: the source's columns, and the cost and service that the policy would have had.
    """
    reading = Options.of(options | {"history": history})
    if not reading.history:
        raise InputError("a replay needs a history")
    chains = ChainFile(source, reading, own_policy=OwnPolicy.NEEDED, is_replay=True)
    warn_of(chains)
    return _frame(chains.columns, computed(list(_without_errors(chains, errors)), Replay(), 1, errors))


def solving(method: str, gap: float, time_limit: float | None, jobs: int) -> tuple[Solve, int]:
    """Check a user's arguments, and return the task and the number of jobs."""
    require_method(method)
    solve = Solve(method, Limits(gap, time_limit, max_nodes=None if time_limit else "auto"))
    return solve, whole(jobs, "the number of jobs", 1, _MOST_JOBS)


def warn_of(chains: ChainFile) -> None:
    """Warn of what the command would say about the files."""
    for text in [*chains.notes, *(doubt.text for doubt in chains.doubts)]:
        warnings.warn(text, stacklevel=3)


def computed(entries: Sequence[C | InputError], task: Task[C, T], jobs: int, errors: Errors) -> list[T]:
    """Do the task for each entry, and return the results in their order."""
    by_place = dict(results_of(entries, len(entries), task, jobs))
    return list(_without_errors((by_place[place] for place in sorted(by_place)), errors))


def _frame(header: list[Column], results: list[Result]) -> pd.DataFrame:
    """The results under the source's columns."""
    return frame_of(*rows.table_of(header, list(map(rows.rows_of, results))))


def _entry(name: str | int, network: Network, has_names: bool) -> Entry:
    """A network that comes from no file. Its rows have only its name, and the stage's number and perhaps name."""
    names = list(network.names or [""] * network.stages)
    return Entry(
        name=str(name),
        network=network,
        stages=[Stage(name=own) for own in names],
        cells=[[name, j + 1, names[j]] if has_names else [name, j + 1] for j in range(network.stages)],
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
