"""Compiling takes ten seconds or more, and a small chain needs less than one without it. So that is tried first."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from ..catalogue.result import Result
from ..catalogue.tasks import Evaluate, Solve, Task, Watch
from ..files.chain_file import Entry
from ..jit import as_plain_python, before_compiling
from ..model.errors import InputError

# The seconds that a whole file may spend in plain Python. If that is not enough, they are lost.
_PATIENCE = 2.0


class _GiveUp(BaseException):
    """Ends a try. It is no `Exception`, so that no solver takes it for an error of its own."""


class FirstRun:
    """A task that compiles only if it must. Kernels give the same results either way, so only the time differs.

    Args:
        announce: is called before any code is compiled.
    """

    def __init__(self, task: Task, announce: Callable[[], None]) -> None:
        self._task = task
        self._announce = announce
        # A simulation is never short, and a search with a time limit would get less far.
        may_run_plain = isinstance(task, Evaluate) or (isinstance(task, Solve) and task.limits.time_limit is None)
        has_timer = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
        self._seconds_left = _PATIENCE if may_run_plain and has_timer else 0.0

    def run(self, entry: Entry, watch: Watch | None) -> Result:
        """Do the task for one chain: with the machine code on disk; or else as plain Python; or else by compiling."""
        with suppress(_GiveUp):
            return self._run_compiled(entry, watch, give_up_for=self._seconds_left)
        # Compiled code lets a division by 0, an overflow or the logarithm of 0 pass, and plain Python may not.
        try:
            return self._run_plain(entry, watch)
        except InputError:
            raise
        except (_GiveUp, ArithmeticError, ValueError):
            self._seconds_left = 0.0
        return self._run_compiled(entry, watch, give_up_for=0.0)

    def _run_compiled(self, entry: Entry, watch: Watch | None, give_up_for: float) -> Result:
        """Give up if something must be compiled within so many seconds. After that, too much work would be lost."""
        give_up_until = time.monotonic() + give_up_for

        def give_up_or_announce() -> None:
            if time.monotonic() < give_up_until:
                raise _GiveUp
            self._announce()

        with before_compiling(give_up_or_announce):
            return self._task.run(entry, watch)

    def _run_plain(self, entry: Entry, watch: Watch | None) -> Result:
        """The try before this one has imported the solver, as `as_plain_python` needs."""
        with self._time_limit(), as_plain_python(), np.errstate(all="ignore"):
            return self._task.run(entry, watch)

    @contextmanager
    def _time_limit(self) -> Iterator[None]:
        """Give up when the seconds that are left have been used. Only this process's own time counts."""

        def give_up(*_: object) -> None:
            raise _GiveUp

        previous = signal.signal(signal.SIGVTALRM, give_up)
        signal.setitimer(signal.ITIMER_VIRTUAL, self._seconds_left)
        try:
            yield
        finally:
            self._seconds_left, _ = signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, previous)
