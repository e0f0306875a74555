"""The one way a function is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first call, and keep the machine code on disk wherever a folder is writable.

    numba's cache misses edits to a callee in another file, so kernels that call each other share a
    file. There is no fast-math: results do not depend on the processor's vector width.
    """
    try:
        return numba.njit(function, cache=True, error_model="numpy")
    except RuntimeError:  # the package and the home folder are both read-only
        return numba.njit(function, error_model="numpy")
