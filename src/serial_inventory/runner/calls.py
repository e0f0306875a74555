"""A typed Python call as a shell command, and back.

Jobs are shell commands because `script:` costs more per job, and fails when the interpreter's path has a space.
"""

import inspect
import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from . import ROOT

SCRIPT = ROOT / "workflow/scripts/run.py"
# A command names its Python and its script by these variables, so that it stays the same when either moves.
_PYTHON_VARIABLE = "SERIAL_INVENTORY_PYTHON"
_SCRIPT_VARIABLE = "SERIAL_INVENTORY_SCRIPT"
_CLASS_KEY = "@"  # in the JSON of a dataclass: the key for its class, as `module:name`


def run_steps_with(python: str) -> None:
    """Choose the Python for the commands that this process starts."""
    os.environ[_PYTHON_VARIABLE] = python
    os.environ[_SCRIPT_VARIABLE] = str(SCRIPT)


def step(function: Callable[..., None], /, **arguments: str) -> str:
    """A rule's shell command. It ends with the version of the function's code, so an edit reruns the rule."""
    from ..versions import code_of  # which no job needs

    return f"{unversioned_step(function, **arguments)}  # {code_of(name_of(function)).version}"


def unversioned_step(function: Callable[..., None], /, **arguments: str) -> str:
    """The command that calls a function.

    Args:
        function: what the job calls.
        arguments: for each of its parameters, what Snakemake is to fill in, such as "input.grid" or "threads".
    """
    inspect.signature(function).bind(**arguments)  # so a rule with the wrong ones fails as it is read
    flags = " ".join(f"--{name} {{{value}:q}}" for name, value in arguments.items())
    return f'exec "${_PYTHON_VARIABLE}" "${_SCRIPT_VARIABLE}" {{log:q}} {name_of(function)} {flags}'


def name_of(function_or_class: Any) -> str:
    """As `module:name`."""
    return f"{function_or_class.__module__}:{function_or_class.__name__}"


def encode(value: Any) -> str:
    """A rule's parameter as text: lists, dicts and dataclasses of them."""
    return json.dumps(value, default=lambda instance: {_CLASS_KEY: name_of(type(instance)), **vars(instance)})


def call(target: str, words: Sequence[str]) -> None:
    """Run the function that `step` named, with each argument as the type that it declares.

    Args:
        target: the function, as `module:name`.
        words: the rest of the command: a flag for each parameter, and after it the value, or the paths of a list.
    """
    function = resolve_name(target)
    parameters = inspect.signature(function).parameters
    texts: dict[str, list[str]] = {}
    for word in words:
        if word.startswith("--") and word[2:] in parameters:
            values = texts[word[2:]] = []
        else:
            values.append(word)
    function(**{name: _decode(values, parameters[name].annotation) for name, values in texts.items()})


def _decode(texts: list[str], kind: Any) -> Any:
    """Read one argument, whose parameter has the type `kind`. All but the simplest types come from `encode`."""
    if kind == list[Path]:
        return [Path(text) for text in texts]
    (text,) = texts
    if kind in (str, int, Path):
        return kind(text)
    return json.loads(text, object_hook=_dataclass_from_json)


def _dataclass_from_json(fields: dict[str, Any]) -> Any:
    """A JSON object that names no class stays a dict."""
    if _CLASS_KEY not in fields:
        return fields
    dataclass = resolve_name(fields.pop(_CLASS_KEY))
    return dataclass(**fields)
