"""From the `methods` of a study's config to checked `Method` values and their labels."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model.errors import InputError, unknown
from ..model.fields import FIELDS
from ..model.names import DETERMINISTIC_METHODS, METHODS
from . import ALONE, IGNORE_TIMING, LOCAL, TIES_APART
from .cases import PER_RETAILER
from .locations import portable
from .plan import BENCHMARK_PART, SHARED_PART, Method
from .plugins import function_of, located_method

_BUILT_IN = {
    "deterministic": DETERMINISTIC_METHODS,
    "stochastic": (
        *METHODS,
        *(method + TIES_APART for method in METHODS if method != "optimal"),
        LOCAL,
        ALONE,
        IGNORE_TIMING,
    ),
}
_LABELS = {
    "heuristic1": "Heuristic I",
    "heuristic2": "Heuristic II",
    "heuristic1-ties-apart": "Heuristic I, ties apart",
    "heuristic2-ties-apart": "Heuristic II, ties apart",
    "power-of-two": "Power of two",
    "eoq": "EOQ",
    "refined": "Refined",
}
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
# With one of these names, a method's columns would be taken for others, as in `backorder_cost`.
_COSTS = [field.removesuffix("_cost") for field in FIELDS if field.endswith("_cost")]
_TAKEN = {BENCHMARK_PART, SHARED_PART, "error_above", *_COSTS, *(PER_RETAILER + cost for cost in _COSTS)}


def load_method(entry: str | Callable | dict, model: str, folders: Sequence[str]) -> tuple[Method, str]:
    """Read one entry, and return the method and its label.

    The user's own method is imported, so that a bad one is refused before any result is deleted.
    """
    given: dict = entry if isinstance(entry, dict) else {}
    function = function_in(entry)
    if not (isinstance(function, str) or callable(function)):
        raise InputError("a method needs a function, as module:function, or the name of a built-in one")
    usual_name = function if isinstance(function, str) else getattr(function, "__name__", "")
    if callable(function) and not usual_name.isidentifier() and "name" not in given:
        raise InputError('this function has no name of its own, so give it as {"name": ..., "function": ...}')
    method = Method(name=given.get("name", usual_name), function=function, parameters=given.get("parameters", {}))

    if method.is_own and model == "stochastic":
        method = _with_files(method, given.get("inputs", ()), folders)
    elif function not in _BUILT_IN[model]:
        advice = ". Your own goes by module:function" if model == "stochastic" and "." in str(function) else ""
        raise InputError(unknown("method", function, _BUILT_IN[model]) + advice)
    elif "parameters" in given or "inputs" in given:
        raise InputError(f"the built-in method {function} takes no parameters or inputs")
    if method.name != function:
        _check_name(method.name, model)
    return method, given.get("label", _LABELS.get(method.name, method.name))


def function_in(entry: str | Callable | dict) -> Any:
    """An entry's function, as it was given."""
    return entry.get("function", entry.get("name")) if isinstance(entry, dict) else entry


def require_distinct(methods: list[Method], labels: list[str]) -> None:
    """Refuse methods that would share a folder, also where file names ignore case, or a label."""
    for kind, values in ("name", [method.part.lower() for method in methods]), ("label", labels):
        for index, value in enumerate(values):
            if value in values[:index]:
                shown = methods[index].name if kind == "name" else value
                raise InputError(f"two methods have the {kind} {shown!r}; give each a {kind} of its own")


def _check_name(name: str, model: str) -> None:
    """A name that the user has chosen."""
    if not _NAME.fullmatch(name):
        raise InputError(f"a method's name takes letters, digits, . - and _ only, not {name!r}; a label takes any text")
    if name.lower() in _TAKEN or name in _BUILT_IN[model]:
        raise InputError(f"the name {name!r} is taken by a built-in method or a column")


def _with_files(method: Method, inputs: Sequence[str], folders: Sequence[str]) -> Method:
    """Find an own method's module and inputs, and check that it takes its parameters."""
    method = replace(method, folders=list(folders))
    function = function_of(method)
    try:
        inspect.signature(function).bind("network", **method.parameters)
    except TypeError as error:
        raise InputError(f"method {method.name} cannot be called with a network and its parameters: {error}") from None
    except ValueError:  # a compiled function need not tell its signature
        pass

    files = []
    for name in inputs:
        # Every file of that name counts, since only the method knows which one it opens.
        found = [portable(Path(folder, name)) for folder in folders if Path(folder, name).is_file()]
        if not found:
            raise InputError(f"method {method.name}: no file {name} is beside the config or in the current folder")
        files += found
    return located_method(replace(method, inputs=list(dict.fromkeys(files))))
