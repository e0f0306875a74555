"""From a chain file and its options to its entries, and to the task that is to be done with each."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..files.chain_file import ChainFile
from ..files.columns import Column
from ..files.entries import Entry
from ..forecasting.options import Outlook
from ..model.errors import InputError
from .export import Export
from .imports import Places, importable
from .price import with_price
from .result import Result
from .tasks import Evaluate, Solve, Task

Entries = Iterable[Entry | InputError]
_STEADY = (
    "the service that these plans promise is for steady demand, like that of the history. "
    "`serial-inventory backtest` shows what such plans deliver on later sales, and --forecast auto plans for those"
)


def entries_of(chains: ChainFile, outlook: Outlook, *, is_planning: bool) -> Entries:
    """The chains, with any forecast as their demand. This adds to the file's notes which demand that is."""
    if outlook.is_wanted:
        from ..forecasting.forecaster import Forecaster  # which loads pandas and SciPy

        return Forecaster(chains, outlook).entries()
    if is_planning and chains.history:
        chains.notes.append(_STEADY)
    return chains


class Wishes(NamedTuple):
    """Those that concern all the chains together: one fill rate, and an ERP system with its usual warehouse."""

    goal: float | None = None
    system: str | None = None
    warehouse: str | None = None

    def applied(
        self,
        task: Task[Entry, Result],
        entries: Entries,
        columns: Sequence[Column],
        jobs: int,
        tell: Callable[[str], None],
    ) -> tuple[Task[Entry, Result], Entries]:
        """The task that heeds them; and the entries, with an error for any that cannot. `tell` shows progress."""
        places = Places.of(columns, self.warehouse)
        if self.system:
            entries = importable(list(entries), self.system, places)
        if self.goal and isinstance(task, Solve):
            entries = list(entries)
            task = with_price(task, [x for x in entries if isinstance(x, Entry)], self.goal, jobs, tell)
        if self.system and isinstance(task, Solve | Evaluate):
            task = Export(task, self.system, places)
        return task, entries
