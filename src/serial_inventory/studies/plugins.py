"""Methods of the user's own, named as `module:function`."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..model.errors import InputError


def load_method(name: str, folders: Sequence[str]) -> Callable:
    """Import a method.

    Args:
        name: as `module:function`.
        folders: where to look for the module, after the installed packages. They stay on `sys.path`.
    """
    module_name, _, function_name = name.partition(":")
    absolute = [str(Path(folder).absolute()) for folder in folders]
    # Snakemake has put some of them first. In the same order as in a job, both find the same modules.
    sys.path[:] = [entry for entry in sys.path if str(Path(entry).absolute()) not in absolute] + absolute
    try:
        module = _import_without_bytecode(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(f"method {name}: cannot import {module_name}: {type(error).__name__}: {error}") from None
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"method {name}: {module.__file__} has no function {function_name!r}")
    return function


def folders_of(name: str) -> list[str]:
    """Where a method that has been loaded was found. Snakemake's `sys.path` has folders that a job's has not."""
    top = sys.modules[name.partition(":")[0].partition(".")[0]]
    places = getattr(top, "__path__", None) or [getattr(top, "__file__", None)]
    return [str(Path(place).parent) for place in places if place]


def _import_without_bytecode(module_name: str) -> ModuleType:
    """Write no bytecode, which Python would trust after an edit within the same second that keeps the file's size."""
    before = sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    try:
        return import_module(module_name)
    finally:
        sys.dont_write_bytecode = before
