"""Worker processes that do not outlive the process that they work for."""

import ctypes
import os
import signal
import sys
import threading
import time
from typing import Any

_SECONDS_BETWEEN_LOOKS = 0.2
_PR_SET_PDEATHSIG = 1  # from linux/prctl.h


def workers(count: int, return_as: str = "generator") -> Any:
    """joblib's `Parallel`. Its own workers would wait for minutes after their caller was killed."""
    from joblib import Parallel

    # Linux would end them with the thread that starts them, and other threads may go on to use the same workers.
    initializer = end_with if threading.current_thread() is threading.main_thread() else None
    return Parallel(n_jobs=count, return_as=return_as, initializer=initializer, initargs=(os.getpid(),))


def end_with(parent: int) -> None:
    """End this process as soon as its parent has gone. Except on Linux, a running kernel finishes first."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.name == "posix":  # where an orphan gets a new parent. On Linux, for one that has gone already.
        threading.Thread(target=watch, daemon=True).start()


def end_workers() -> None:
    """joblib would use them again, with the modules that they have loaded."""
    from joblib.externals.loky import get_reusable_executor

    get_reusable_executor(reuse=True).shutdown()
