"""Ctrl-C, which compiled code and the compiler may wrap in another error, or swallow."""

import signal
import threading
from typing import Self


class Interrupt:
    """A block that Ctrl-C ends quietly. Afterwards, `heard` says whether it did."""

    heard = False

    def __enter__(self) -> Self:
        is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        self._listens = is_default and threading.current_thread() is threading.main_thread()
        if self._listens:
            signal.signal(signal.SIGINT, self._hear)
        return self

    def __exit__(self, *_: object) -> bool:
        if self._listens:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        return self.heard

    def check(self) -> None:
        """Raise it again, if it came and was swallowed."""
        if self.heard:
            raise KeyboardInterrupt

    def _hear(self, *_: object) -> None:
        self.heard = True
        raise KeyboardInterrupt
