"""The package's files on which a step depends, found by reading its imports."""

import ast
import hashlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path


def code_version(function: Callable) -> str:
    """A digest that changes with any edit to `source_files`, and not when the package moves."""
    return hashlib.sha256(b"".join(map(_content, sorted(source_files(function))))).hexdigest()[:16]


def source_files(function: Callable) -> set[Path]:
    """The function's file, what it and the top of that file import, and all that those files import in turn."""
    home = Path(function.__code__.co_filename)
    own = [
        node
        for node in ast.parse(_content(home)).body
        if not isinstance(node, ast.FunctionDef) or node.name == function.__name__
    ]
    found, pending = {home}, set(_imported(own, home))
    while pending:
        found |= pending
        pending = {file for importer in pending for file in _imports_of(importer)} - found
    return found


@cache
def _content(file: Path) -> bytes:
    return file.read_bytes()


@cache
def _imports_of(file: Path) -> set[Path]:
    return set(_imported(ast.parse(_content(file)).body, file))


def _imported(statements: Iterable[ast.AST], file: Path) -> Iterator[Path]:
    """The files that relative imports name, at any depth. The package uses no other kind for itself."""
    for node in statements:
        if isinstance(node, ast.ImportFrom) and node.level:
            module = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for path in (module, *(module / alias.name for alias in node.names)):
                yield from filter(Path.is_file, (path.with_name(f"{path.name}.py"), path / "__init__.py"))
        for block in ("body", "orelse", "handlers", "finalbody", "cases"):
            yield from _imported(getattr(node, block, ()), file)
