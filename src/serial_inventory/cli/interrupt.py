"""Ctrl-C, which compiled code and the compiler may wrap in another error, swallow, or crash on."""

import _thread
import signal
import threading
import traceback
from types import FrameType
from typing import Self


class Interrupt:
    """A block that Ctrl-C ends quietly. Afterwards, `heard` says whether it did."""

    heard = False
    _retry: threading.Timer | None = None

    def __enter__(self) -> Self:
        is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        self._listens = is_default and threading.current_thread() is threading.main_thread()
        if self._listens:
            signal.signal(signal.SIGINT, self._hear)
        return self

    def __exit__(self, *_: object) -> bool:
        was_listening, self._listens = self._listens, False
        if self._retry:
            self._retry.join()
        if was_listening:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        return self.heard

    def check(self) -> None:
        """Raise it now, if it came and was swallowed or put off."""
        if self.heard:
            raise KeyboardInterrupt

    def _hear(self, _: int, frame: FrameType | None) -> None:
        self.heard = True
        if not self._listens:
            return
        if not _is_returning_from_kernel(frame):
            raise KeyboardInterrupt
        self._retry = threading.Timer(0.01, _thread.interrupt_main)
        self._retry.start()


def _is_returning_from_kernel(frame: FrameType | None) -> bool:
    """numba runs some Python to build a kernel's arrays and named tuples, and crashes if that raises."""
    codes = [outer.f_code for outer, _ in traceback.walk_stack(frame)]
    return codes[0].co_filename == "<string>" or any(code.co_name == "_numba_unpickle" for code in codes)
