"""One task for every chain, here or on joblib workers."""

import os
import signal
import threading
from collections.abc import Iterable, Iterator
from multiprocessing import current_process
from typing import Protocol, TypeVar

from ..model.errors import InputError, InternalError, Location
from ..workers import workers
from .tasks import Task, Watch


class Located(Protocol):
    """A chain of a file, in any form."""

    def location(self, stage: int | None = None) -> Location:
        """Where it stands, or where the stage with this number does."""


C = TypeVar("C", bound=Located)
R = TypeVar("R")


def results_of(
    entries: Iterable[C | InputError], count: int, task: Task[C, R], jobs: int, watch: Watch | None = None
) -> Iterator[tuple[int, R | InputError]]:
    """Yield each entry's place, from 0, with its result or its error, as soon as that is ready.

    Args:
        count: the number of entries, which are read only as they are needed.
        jobs: the most worker processes to use. With one, all is done here, and `watch` is told of each search.
    """
    processes = min(jobs, count, os.cpu_count() or 1)
    if processes <= 1 or current_process().daemon:  # a worker of a `multiprocessing.Pool` may not start processes
        return ((place, _run(task, entry, watch)) for place, entry in enumerate(entries))
    from joblib import delayed

    calls = (delayed(_run_in_worker)(place, task, entry, os.getpid()) for place, entry in enumerate(entries))
    return workers(processes, return_as="generator_unordered")(calls)


def _run_in_worker(place: int, task: Task[C, R], entry: C | InputError, caller: int) -> tuple[int, R | InputError]:
    """The same as `_run`, with the place, since workers finish in any order. `caller` is the id of its process.

    The caller hears Ctrl-C and ends its worker processes, so they ignore it. But where the caller is itself a worker,
    joblib runs this in the caller's own process, whose signals are not ours to change.
    """
    if os.getpid() != caller and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    return place, _run(task, entry, None)


def _run(task: Task[C, R], entry: C | InputError, watch: Watch | None) -> R | InputError:
    """An error is returned with its place in the file, so that the other chains go on."""
    if isinstance(entry, InputError):
        return entry
    try:
        return task.run(entry, watch)
    except InputError as error:
        return error.at(entry.location(error.stage))
    except InternalError as error:
        return InputError(str(error)).at(entry.location())
