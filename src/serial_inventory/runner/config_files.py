"""Config files, read as they were typed.

Snakemake's own reading follows YAML 1.1, in which `010` is 8, `4:1` is 241, `no` is false, and a repeated key drops
the first. Here every value stays text until the schema says what it is.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ..model.errors import InputError

_NUMBER_WITH_COMMAS = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?|\d+,\d+")
_THOUSANDS_BEYOND_DOUBT = re.compile(r",0\d\d")


class _TextLoader(yaml.SafeLoader):
    """Knows blanks and `<<`, and takes every other scalar for text."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


@dataclass(frozen=True)
class ConfigFile:
    """A file's values, and the line of each."""

    path: Path
    values: dict
    lines: dict[tuple, int]  # by the keys and list indices that lead to a value

    @classmethod
    def read(cls, path: Path) -> "ConfigFile":
        """Read YAML or JSON."""
        try:
            text = path.read_text(encoding="utf-8-sig")
        except (OSError, UnicodeError) as error:
            raise InputError(f"{path}: cannot read it as UTF-8: {getattr(error, 'strerror', error)}") from None
        values, lines = parse(text, str(path))
        if not isinstance(values, dict):
            raise InputError(f"{path}: expected keys and values, such as `paper: false`")
        return cls(path, values, lines)


def parse(text: str, label: str) -> tuple[Any, dict[tuple, int]]:
    """The values in some YAML and their lines, unless it is ambiguous. `label` names it in an error."""
    try:
        as_json = json.loads(text)
    except ValueError:
        as_json = None
    try:
        loader = _TextLoader(text if as_json is None else text.replace("\t", " "))
        root = loader.get_single_node()
        if root is None:
            return None, {}
        lines = dict(_checked_lines(root, (), strict_commas=as_json is None))
        return loader.construct_document(root) if as_json is None else as_json, lines
    except yaml.MarkedYAMLError as error:
        raise InputError(f"{label}, line {error.problem_mark.line + 1}: {error.problem}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{label}: not valid YAML: {error}") from None


def locate(files: Sequence[ConfigFile], keys: Sequence) -> str:
    """The file and line that give the value at these keys, or else the nearest value around it."""
    # One value may stand for a list of one, which then has no index in the file.
    best: tuple[int, str] = (0, "config")
    for file in files:
        found: tuple = ()
        for key in keys:
            if (*found, key) in file.lines:
                found = (*found, key)
            elif key != 0:
                break
        if found and len(found) >= best[0]:
            best = len(found), f"{file.path}, line {file.lines[found]}"
    return best[1]


def _checked_lines(node: yaml.Node, keys: tuple, strict_commas: bool) -> Iterator[tuple[tuple, int]]:
    children: list[tuple[Any, yaml.Node, yaml.Node]] = []  # a key or index, where it stands, and its value
    if isinstance(node, yaml.SequenceNode):
        children = [(i, item, item) for i, item in enumerate(node.value)]
    elif isinstance(node, yaml.MappingNode):
        children = [(str(key.value), key, value) for key, value in node.value]
        for key, _ in node.value:
            key.tag = key.tag.replace(":null", ":str")  # a study may be called null
    if strict_commas and getattr(node, "flow_style", False):
        _refuse_commas_in_numbers(node)
    seen: dict[Any, int] = {}
    for key, place, value in children:
        if key in seen:
            raise _refusal(place, f"{key!r} is given twice: it is also in line {seen[key]}")
        seen[key] = place.start_mark.line + 1
        yield (*keys, key), seen[key]
        yield from _checked_lines(value, (*keys, key), strict_commas)


def _refuse_commas_in_numbers(node: yaml.Node) -> None:
    """`[500, 1,000]` and `[0,5, 2]` are slips, though `[10,100]` is a list of two."""
    items = node.value if isinstance(node, yaml.SequenceNode) else [part for pair in node.value for part in pair]
    runs: list[list[yaml.Node]] = []  # of items with nothing but a comma between them
    for item in items:
        if runs and item.start_mark.index == runs[-1][-1].end_mark.index + 1:
            runs[-1].append(item)
        else:
            runs.append([item])
    for run in runs:
        text = ",".join(str(item.value) for item in run)
        if _NUMBER_WITH_COMMAS.fullmatch(text) and (len(runs) > 1 or _THOUSANDS_BEYOND_DOUBT.search(text)):
            advice = "write a number without commas, and put a space after each comma between values"
            raise _refusal(run[0], f"{text} may be one number or several: {advice}")


def _refusal(node: yaml.Node, cause: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=cause, problem_mark=node.start_mark)
