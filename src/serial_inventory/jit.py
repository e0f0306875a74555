"""The one way a function is compiled.

With `NUMBA_DISABLE_JIT=1`, every kernel runs as plain Python, so that it can be debugged and its coverage measured.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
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
    """Compile on first call, and keep the machine code on disk wherever that is possible and safe.

    There is no fast-math: results do not depend on the processor's vector width.
    """
    try:
        compiled = numba.njit(function, cache=True, **_OPTIONS)
        _adjust_cache(compiled, _source_digest(subpackage=function.__module__.split(".")[1]))
    except (RuntimeError, AttributeError):  # no folder is writable, or this numba's cache is not the one we know
        return numba.njit(function, **_OPTIONS)
    return compiled


def inner(function: F) -> F:
    """Compile a function as part of the kernels that call it, which is quicker. Python itself runs it uncompiled."""
    return register_jitable(no_cpython_wrapper=True, **_OPTIONS)(function)


@contextmanager
def before_compiling(callback: Callable[[], None]) -> Iterator[None]:
    """Call it whenever code that is not on disk is about to be compiled within the block."""

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            if isinstance(started.data["dispatcher"], CPUDispatcher):  # and not a kernel's call back to Python
                callback()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _adjust_cache(compiled: Any, digest: str) -> None:
    """Make two changes for which numba has no public way. Raises AttributeError if its private names have changed.

    numba stamps the machine code with the function's own file, and so would miss an edit to a callee in another.
    And it fails the call when the disk is too full for the machine code, which need not be kept.
    """
    index = compiled._cache._cache_file
    if not hasattr(index, "_source_stamp"):
        raise AttributeError("_source_stamp")
    index._source_stamp = digest
    save = index.save
    index_file = Path(index._index_path)

    def save_if_there_is_room(*arguments: Any) -> None:
        try:
            save(*arguments)
        except OSError:  # the index is written first, and may now point at the machine code of an older source
            with suppress(OSError):
                index_file.unlink()

    index.save = save_if_there_is_room


@cache
def _source_digest(subpackage: str) -> str:
    """A digest of all that a kernel of `solvers` or `simulation` can call."""
    files = [Path(__file__), *sorted(Path(__file__).with_name(subpackage).rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
