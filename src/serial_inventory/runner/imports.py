"""The package's files on which a step depends, found by reading its imports.

Only relative imports are followed. The package uses no other kind for itself.
"""

import ast
import hashlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path

_VERSION_DIGITS = 16  # hexadecimal: enough that two versions never agree by chance, and short enough for a command
# The attributes in which a statement holds other statements. To visit only these is quicker than `ast.walk`.
_BLOCKS = ("body", "orelse", "handlers", "finalbody", "cases")


def code_version(function: Callable) -> str:
    """A digest that changes with any edit to `source_files`, and not when the package moves."""
    digest = hashlib.sha256()
    for file in sorted(source_files(function)):
        digest.update(_content(file))
    return digest.hexdigest()[:_VERSION_DIGITS]


def source_files(function: Callable) -> set[Path]:
    """The function's file, what it and the top of that file import, and all that those files import in turn.

    What the other functions in its file import does not count, so steps can share a file and still rerun apart.
    """
    home = Path(function.__code__.co_filename)
    statements = []
    for statement in ast.parse(_content(home)).body:
        is_other_function = isinstance(statement, ast.FunctionDef) and statement.name != function.__name__
        if not is_other_function:
            statements.append(statement)

    found = {home}
    pending = set(_imported_by(statements, home))
    while pending:
        file = pending.pop()
        found.add(file)
        pending.update(_imports_of(file) - found)
    return found


@cache
def _content(file: Path) -> bytes:
    return file.read_bytes()


@cache
def _imports_of(file: Path) -> set[Path]:
    """The files that this one imports directly, anywhere in it."""
    statements = ast.parse(_content(file)).body
    return set(_imported_by(statements, file))


def _imported_by(statements: Iterable[ast.AST], file: Path) -> Iterator[Path]:
    """Yield the files that some statements of `file` import, also within functions and other blocks."""
    for statement in statements:
        if isinstance(statement, ast.ImportFrom) and statement.level > 0:
            yield from _files_named_in(statement, file)
        for block in _BLOCKS:
            yield from _imported_by(getattr(statement, block, ()), file)


def _files_named_in(statement: ast.ImportFrom, file: Path) -> Iterator[Path]:
    """Yield the files behind `from ..a.b import c` in `file`: that of `b`, and that of `c` if it is a module too."""
    module = file.parents[statement.level - 1]  # one dot is the file's own folder
    if statement.module:
        module = module.joinpath(*statement.module.split("."))
    members = [module / alias.name for alias in statement.names]
    for path in (module, *members):
        as_module = path.with_name(f"{path.name}.py")
        as_package = path / "__init__.py"
        if as_module.is_file():
            yield as_module
        if as_package.is_file():
            yield as_package
