"""Methods of the user's own, named as `module:function`."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..model.errors import InputError


def load_method(name: str, folders: Sequence[str]) -> tuple[Callable, list[str]]:
    """Import a method.

    Args:
        name: as `module:function`.
        folders: where to look for the module, after the installed packages. They stay on `sys.path`.

    Returns:
        The function, and the files whose edits should rerun it: its own, and those of all modules that have been
        loaded from `folders`.
    """
    module_name, _, function_name = name.partition(":")
    new_folders = [folder for folder in folders if folder not in sys.path]
    sys.path.extend(new_folders)
    try:
        module = _import_without_bytecode(module_name)
    except Exception as error:
        raise InputError(f"method {name}: cannot import {module_name}: {type(error).__name__}: {error}") from None
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"method {name}: {module.__file__} has no function {function_name!r}")

    files = _files_loaded_from(folders)
    if module.__file__:
        files.add(module.__file__)
    return function, sorted(files)


def _import_without_bytecode(module_name: str) -> ModuleType:
    """Write no bytecode, which Python would trust after an edit within the same second that keeps the file's size."""
    before = sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    try:
        return import_module(module_name)
    finally:
        sys.dont_write_bytecode = before


def _files_loaded_from(folders: Sequence[str]) -> set[str]:
    """The files of the loaded modules whose top-level module or package lies directly in one of the folders.

    So a virtual environment further down in such a folder does not count.
    """
    files = set()
    for module_name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")  # asking the module could run its `__getattr__`
        if not file:
            continue
        top_level = module_name.partition(".")[0]
        if any(file.startswith(str(Path(folder, top_level))) for folder in folders):
            files.add(file)
    return files
