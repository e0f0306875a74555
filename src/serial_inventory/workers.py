"""Worker processes that do not outlive the process that they work for."""

import os
import threading
import time
from typing import Any

_SECONDS_BETWEEN_LOOKS = 0.2


def workers(count: int, return_as: str = "generator") -> Any:
    """joblib's `Parallel`. Its own workers would wait for minutes after their caller was killed."""
    from joblib import Parallel

    return Parallel(n_jobs=count, return_as=return_as, initializer=end_with, initargs=(os.getpid(),))


def end_with(parent: int) -> None:
    """End this process as soon as its parent has gone. A kernel that is running finishes first."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    if os.name == "posix":  # where an orphan gets a new parent
        threading.Thread(target=watch, daemon=True).start()
