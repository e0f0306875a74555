"""Config files, read as they were typed.

Snakemake's own reading follows YAML 1.1, in which `010` is 8, `4:1` is 241, `no` is false, and a repeated key drops
the first. Here every value stays text until the schema says what it is. A method's `parameters` have no schema, so
there a number, `true` or `false` is taken for one unless it is quoted.
"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from ..model.errors import InputError

_NUMBER_WITH_COMMAS = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?|\d+,\d+")  # as in 1,000.5, or as in 0,5
_THOUSANDS_BEYOND_DOUBT = re.compile(r",0\d\d")  # nobody lists a value such as 000 or 050
_TYPED_TAG = "!typed"


def _null_and_merge_resolvers() -> dict[str, list]:
    """PyYAML's rules for guessing a scalar's type, by its first character, with only those for blanks and `<<`."""
    kept = {}
    for first_character, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items():
        kept[first_character] = [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
    return kept


class _TextLoader(yaml.SafeLoader):
    """Knows blanks and `<<`, and takes every other scalar for text."""

    yaml_implicit_resolvers = _null_and_merge_resolvers()


def _typed(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> Any:
    """A number or a truth value, if it is written as one."""
    for kind in int, float:
        with suppress(ValueError):
            return kind(node.value)
    return {"true": True, "false": False}.get(node.value.lower(), node.value)


_TextLoader.add_constructor(_TYPED_TAG, _typed)


class _Child(NamedTuple):
    """An item of a list, or a member of a mapping."""

    key: int | str  # an index, in a list
    start: yaml.Node  # where it stands: the key of a member, or the item itself
    value: yaml.Node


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
            reason = getattr(error, "strerror", error)
            raise InputError(f"{path}: cannot read it as UTF-8: {reason}") from None
        values, lines = parse(text, str(path))
        if not isinstance(values, dict):
            raise InputError(f"{path}: expected keys and values, such as `paper: false`")
        return cls(path=path, values=values, lines=lines)


def parse(text: str, label: str) -> tuple[Any, dict[tuple, int]]:
    """Read YAML or JSON, unless it is ambiguous.

    Args:
        text: of a file, or of one `--config` value.
        label: names the text in an error.

    Returns:
        The values, and the line of each, as in `ConfigFile`.
    """
    try:
        json_values = json.loads(text)
    except ValueError:
        json_values = None
    is_json = json_values is not None
    if is_json:
        # JSON is read as YAML too, for its lines and repeated keys. But YAML allows no tabs between values.
        text = text.replace("\t", " ")
    try:
        loader = _TextLoader(text)
        root = loader.get_single_node()
        if root is None:
            return None, {}
        lines = dict(_checked_lines(root, keys=(), strict_commas=not is_json))
        values = json_values if is_json else loader.construct_document(root)
        return values, lines
    except yaml.MarkedYAMLError as error:
        raise InputError(f"{label}, line {error.problem_mark.line + 1}: {error.problem}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{label}: not valid YAML: {error}") from None


def locate(files: Sequence[ConfigFile], keys: Sequence) -> str:
    """Name the file and line that give the value at these keys, or else the nearest value around it.

    Of files that come equally near, the last is named, since its value wins. If none has even the first key, the
    answer is "config".
    """
    place = "config"
    greatest_depth = 0
    for file in files:
        found = _keys_found(file, keys)
        if found and len(found) >= greatest_depth:
            greatest_depth = len(found)
            place = f"{file.path}, line {file.lines[found]}"
    return place


def _keys_found(file: ConfigFile, keys: Sequence) -> tuple:
    """Follow the keys as far as the file has them, and return those followed."""
    found: tuple = ()
    for key in keys:
        if (*found, key) in file.lines:
            found = (*found, key)
        elif key == 0:
            continue  # one value may stand for a list of one, which then has no index in the file
        else:
            break
    return found


def _checked_lines(node: yaml.Node, keys: tuple, *, strict_commas: bool) -> Iterator[tuple[tuple, int]]:
    """Yield the keys and the line of every value within a node, and refuse a key that is given twice.

    Args:
        node: a part of the document.
        keys: the keys and list indices that lead to it.
        strict_commas: whether to refuse commas that may be part of a number.
    """
    if isinstance(node, yaml.MappingNode):
        for key, _ in node.value:
            key.tag = key.tag.replace(":null", ":str")  # a study may be called null
    is_bare_text = isinstance(node, yaml.ScalarNode) and node.style is None and node.tag.endswith(":str")
    if is_bare_text and "methods" in keys and "parameters" in keys[keys.index("methods") :]:
        node.tag = _TYPED_TAG
    is_in_brackets = isinstance(node, yaml.CollectionNode) and node.flow_style
    if strict_commas and is_in_brackets:
        _refuse_commas_in_numbers(node)

    lines: dict[int | str, int] = {}
    for child in _children(node):
        if child.key in lines:
            raise _refusal(child.start, f"{child.key!r} is given twice: it is also in line {lines[child.key]}")
        lines[child.key] = child.start.start_mark.line + 1  # PyYAML counts from 0
        child_keys = (*keys, child.key)
        yield child_keys, lines[child.key]
        yield from _checked_lines(child.value, child_keys, strict_commas=strict_commas)


def _children(node: yaml.Node) -> list[_Child]:
    """What a list or a mapping holds. A scalar holds nothing."""
    if isinstance(node, yaml.SequenceNode):
        return [_Child(key=index, start=item, value=item) for index, item in enumerate(node.value)]
    if isinstance(node, yaml.MappingNode):
        return [_Child(key=str(key.value), start=key, value=value) for key, value in node.value]
    return []


def _refuse_commas_in_numbers(node: yaml.Node) -> None:
    """`[500, 1,000]` and `[0,5, 2]` are slips, though `[10,100]` is a list of two."""
    runs = _unspaced_runs(node)
    spaces_other_commas = len(runs) > 1
    for run in runs:
        text = ",".join(str(item.value) for item in run)
        if not _NUMBER_WITH_COMMAS.fullmatch(text):
            continue
        if spaces_other_commas or _THOUSANDS_BEYOND_DOUBT.search(text):
            advice = "write a number without commas, and put a space after each comma between values"
            raise _refusal(run[0], f"{text} may be one number or several: {advice}")


def _unspaced_runs(node: yaml.Node) -> list[list[yaml.Node]]:
    """Group the items of a list, or a mapping's keys and values, into runs with nothing but a comma between them."""
    if isinstance(node, yaml.SequenceNode):
        items = node.value
    else:
        items = []
        for key, value in node.value:
            items += [key, value]

    runs: list[list[yaml.Node]] = []
    previous = None
    for item in items:
        if previous is not None and item.start_mark.index == previous.end_mark.index + 1:
            runs[-1].append(item)
        else:
            runs.append([item])
        previous = item
    return runs


def _refusal(node: yaml.Node, cause: str) -> yaml.MarkedYAMLError:
    """An error like PyYAML's own, so that `parse` gives it the node's line."""
    return yaml.MarkedYAMLError(problem=cause, problem_mark=node.start_mark)
