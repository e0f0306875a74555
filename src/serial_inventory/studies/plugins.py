"""Methods of the user's own, named as `module:function`."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

from ..model.errors import InputError


def load_method(name: str, folders: Sequence[str]) -> tuple[Callable, list[str]]:
    """Import a method. Also return its file, and those of the modules it has loaded from `folders`."""
    module_name, _, function_name = name.partition(":")
    sys.path += [folder for folder in folders if folder not in sys.path]
    # Python would trust old bytecode after an edit within the same second that keeps the file's size.
    writes, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        module = import_module(module_name)
    except Exception as error:
        raise InputError(f"method {name}: cannot import {module_name}: {type(error).__name__}: {error}") from None
    finally:
        sys.dont_write_bytecode = writes
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"method {name}: {module.__file__} has no function {function_name!r}")
    files = {module.__file__} if module.__file__ else set()
    for loaded_name, loaded in list(sys.modules.items()):
        file, top = getattr(loaded, "__dict__", {}).get("__file__"), loaded_name.partition(".")[0]
        if file and file.startswith(tuple(str(Path(folder, top)) for folder in folders)):
            files.add(file)
    return function, sorted(files)
