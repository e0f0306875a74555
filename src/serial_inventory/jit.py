"""The one way a function is compiled.

With `NUMBA_DISABLE_JIT=1`, every kernel runs as plain Python, so that it can be debugged and its coverage measured.
"""

import hashlib
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event, serialize
from numba.core.registry import CPUDispatcher
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_SEAL_BYTES = 32  # those of a SHA-256 digest


def kernel(function: F) -> F:
    """Compile on first call, and keep the machine code on disk wherever that is possible and safe.

    There is no fast-math: results do not depend on the processor's vector width.
    """
    try:
        compiled = numba.njit(function, cache=True, **_OPTIONS)
        _replace_cache_files(compiled, function)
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


class _CacheFiles:
    """A kernel's machine code on disk, in one file for each signature and processor.

    numba's own files will not do. It stamps them with the kernel's own source file, and so misses an edit to a callee
    in another. It writes a shared index and then the code, without a lock, so that jobs which start together may load
    each other's. And it fails the call if a file is damaged or the disk is full, where compiling again would serve.
    """

    def __init__(self, folder: Path, name: str, stamp: bytes) -> None:
        self._folder = folder
        self._name = name
        self._stamp = stamp

    def load(self, key: tuple) -> Any:
        """The code that was saved under this key, or None if there is none that is whole and of today's source."""
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        code = stored[_SEAL_BYTES:]
        return pickle.loads(code) if stored[:_SEAL_BYTES] == self._seal(code) else None

    def save(self, key: tuple, data: Any) -> None:
        """Write the code whole or not at all."""
        code = serialize.dumps(data)
        with suppress(OSError), tempfile.TemporaryDirectory(dir=self._folder) as scratch:
            written = Path(scratch, "code")
            written.write_bytes(self._seal(code) + code)
            written.replace(self._path(key))

    def _seal(self, code: bytes) -> bytes:
        return hashlib.sha256(self._stamp + code).digest()

    def _path(self, key: tuple) -> Path:
        """The ending is numba's, so that whatever clears its cache clears this too."""
        variant = hashlib.sha256(repr((sys.implementation.cache_tag, key)).encode()).hexdigest()[:16]
        return self._folder / f"{self._name}-{variant}.nbi"


def _replace_cache_files(compiled: Any, function: Callable) -> None:
    """numba has no public way to do this. Raises AttributeError if its private names have changed."""
    numbas_cache = compiled._cache
    if not hasattr(numbas_cache, "_cache_file"):
        raise AttributeError("_cache_file")
    _, subpackage, *_ = function.__module__.split(".")
    name = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
    numbas_cache._cache_file = _CacheFiles(Path(numbas_cache.cache_path), name, _stamp(subpackage))


@cache
def _stamp(subpackage: str) -> bytes:
    """A digest of numba's version, and of all that a kernel of `solvers` or `simulation` can call."""
    files = [Path(__file__), *sorted(Path(__file__).with_name(subpackage).rglob("*.py"))]
    return hashlib.sha256(numba.__version__.encode() + b"".join(file.read_bytes() for file in files)).digest()
