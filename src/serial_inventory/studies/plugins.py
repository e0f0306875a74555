"""Methods of the user's own, named as `module:function`."""

import sys
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..model.errors import InputError
from ..versions import code_of, content_version, digest_of, forget
from .locations import portable
from .plan import Method


def function_of(method: Method) -> Callable:
    """Import a method."""
    if callable(method.function):
        return method.function
    module_name, _, function_name = method.function.partition(":")
    _look_in(method.folders)
    try:
        module = _import_without_bytecode(module_name)
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"method {method.name}: cannot import {module_name}: {cause}") from None
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"method {method.name}: {module.__file__} has no function {function_name!r}")
    return function


def located_method(method: Method) -> Method:
    """Add where a method that has been imported was found, its files of code, and its version."""
    if callable(method.function):
        return method
    top = sys.modules[method.function.partition(":")[0].partition(".")[0]]
    places = getattr(top, "__path__", None) or [getattr(top, "__file__", None)]
    # Snakemake's `sys.path` has folders that a job's has not.
    homes = [str(Path(place).parent) for place in places if place]
    is_ours = __name__.startswith(f"{top.__name__}.")  # every job has this package, wherever the config lies
    return replace(
        method,
        folders=[] if is_ours else list(dict.fromkeys(map(portable, [*method.folders, *homes]))),
        code_files=list(map(portable, code_of(method.function).users_files)),
        version=version_of(method),
    )


def version_of(method: Method) -> str:
    """Of the code that an own method can run and of its inputs, after the name of the Python that reads them."""
    if callable(method.function):
        return ""
    _look_in(method.folders)
    digest = digest_of(code_of(method.function).version, content_version(method.inputs))
    return f"{sys.implementation.cache_tag} {digest}"


def require_version(method: Method, version: str) -> None:
    """Refuse a result of the method that is not of this version. Those of two Pythons cannot be compared."""
    is_comparable = version.partition(" ")[0] == method.version.partition(" ")[0]
    if is_comparable and version != method.version:
        raise InputError(f"the code or an input of the method {method.name} changed during a run; run again")


def require_unchanged(method: Method) -> None:
    """Import the method, and refuse it if it has been edited since the config was read."""
    function_of(method)
    forget()
    require_version(method, version_of(method))


def _look_in(folders: list[str]) -> None:
    """Put them on `sys.path` for good, after the installed packages.

    Snakemake has put some of them first. In the same order as in a job, both find the same modules.
    """
    absolute = [str(Path(folder).absolute()) for folder in folders]
    sys.path[:] = [entry for entry in sys.path if str(Path(entry).absolute()) not in absolute] + absolute


def _import_without_bytecode(module_name: str) -> ModuleType:
    """Write no bytecode, which Python would trust after an edit within the same second that keeps the file's size."""
    before = sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    try:
        return import_module(module_name)
    finally:
        sys.dont_write_bytecode = before
