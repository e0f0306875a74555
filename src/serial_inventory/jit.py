"""The one way a function is compiled."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile on first call, and keep the machine code on disk wherever a folder is writable.

    There is no fast-math: results do not depend on the processor's vector width.
    """
    try:
        compiled = numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # the package and the home folder are both read-only
        return numba.njit(function, **_OPTIONS)
    # numba stamps the machine code with the function's own file, and so would miss an edit to a callee in another.
    compiled._cache._cache_file._source_stamp = _source_digest(function.__module__.split(".")[1])
    return compiled


def inner(function: F) -> F:
    """Compile a function as part of the kernels that call it, which is quicker. Python itself runs it uncompiled."""
    return register_jitable(no_cpython_wrapper=True, **_OPTIONS)(function)


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, if code that is not on disk has to be compiled within the block."""
    once = cache(announce)

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            if isinstance(started.data["dispatcher"], CPUDispatcher):  # and not a kernel's call back to Python
                once()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def _source_digest(subpackage: str) -> str:
    """A digest of all that a kernel of `solvers` or `simulation` can call."""
    files = [Path(__file__), *sorted(Path(__file__).with_name(subpackage).rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
