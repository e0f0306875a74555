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


def step(function: Callable[..., None], *arguments: str) -> str:
    """A rule's shell command, which calls `function` with arguments such as "input.grid" or "threads".

    The command holds a digest of all the code that the function imports, so Snakemake reruns it after an edit.
    """
    inspect.signature(function).bind(*arguments)
    version = code_version(function)
    values = " ".join(version if argument == VERSION else f"{{{argument}:q}}" for argument in arguments)
    return f"step {{log:q}} {function.__module__}:{function.__name__} {values}  # version {version}"


def encode(value: Any) -> str:
    """A rule's parameter as text: lists, dicts and dataclasses of them."""
    return json.dumps(value, default=lambda part: {"@": f"{part.__module__}:{type(part).__name__}", **vars(part)})


def call(target: str, texts: Sequence[str]) -> None:
    """Run the function that `step` named, with each argument as the type that it declares."""
    function = _find(target)
    kinds = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]
    kinds += kinds[-1:] * len(texts)  # for *arguments
    function(*map(_decode, texts, kinds))


def _decode(text: str, kind: Any) -> Any:
    if kind in (str, int, Path):
        return kind(text)
    return json.loads(text, object_hook=lambda fields: _find(fields.pop("@"))(**fields) if "@" in fields else fields)


def _find(name: str) -> Any:
    module, attribute = name.split(":")
    return getattr(import_module(module), attribute)
