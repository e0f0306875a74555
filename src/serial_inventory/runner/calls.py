"""A typed Python call as a shell command, and back.

Jobs are shell commands because `script:` costs more per job, and fails when the interpreter's path has a space.
"""

import inspect
import json
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from .imports import code_version

VERSION = "version"  # as an argument of `step`: the version of the function's code
_CLASS_KEY = "@"  # in the JSON of a dataclass: the key for its class, as `module:name`


def step(function: Callable[..., None], *arguments: str) -> str:
    """Make a rule's shell command, which starts with the shell function of `shell.step_function`.

    The command holds a digest of all the code that the function imports, so Snakemake reruns it after an edit.

    Args:
        function: what the job calls.
        arguments: one for each of its parameters: `VERSION`, or what Snakemake is to fill in, such as "input.grid"
            or "threads".
    """
    inspect.signature(function).bind(*arguments)  # so a rule with too few or too many fails as it is read
    version = code_version(function)
    words = ["step", _placeholder("log"), f"{function.__module__}:{function.__name__}"]
    for argument in arguments:
        if argument == VERSION:
            words.append(version)
        else:
            words.append(_placeholder(argument))
    return f"{' '.join(words)}  # version {version}"


def encode(value: Any) -> str:
    """A rule's parameter as text: lists, dicts and dataclasses of them."""
    return json.dumps(value, default=_dataclass_to_json)


def call(target: str, texts: Sequence[str]) -> None:
    """Run the function that `step` named, with each argument as the type that it declares.

    Args:
        target: the function, as `module:name`.
        texts: its arguments, as the shell passed them.
    """
    function = _find(target)
    kinds = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]
    arguments = []
    for position, text in enumerate(texts):
        kind = kinds[position] if position < len(kinds) else kinds[-1]  # a last `*parameter` takes all the rest
        arguments.append(_decode(text, kind))
    function(*arguments)


def _placeholder(name: str) -> str:
    """`{name:q}`, which Snakemake replaces with the value, quoted for the shell."""
    return "{" + name + ":q}"


def _decode(text: str, kind: Any) -> Any:
    """Read one argument, whose parameter has the type `kind`. All but the simplest types come from `encode`."""
    if kind in (str, int, Path):
        return kind(text)
    return json.loads(text, object_hook=_dataclass_from_json)


def _dataclass_to_json(instance: Any) -> dict[str, Any]:
    """The instance's fields, after the name of its class."""
    class_name = f"{instance.__module__}:{type(instance).__name__}"
    return {_CLASS_KEY: class_name, **vars(instance)}


def _dataclass_from_json(fields: dict[str, Any]) -> Any:
    """Undo `_dataclass_to_json`. A JSON object that names no class stays a dict."""
    if _CLASS_KEY not in fields:
        return fields
    dataclass = _find(fields.pop(_CLASS_KEY))
    return dataclass(**fields)


def _find(name: str) -> Any:
    """Import the function or class that is named as `module:name`."""
    module, attribute = name.split(":")
    return getattr(import_module(module), attribute)
