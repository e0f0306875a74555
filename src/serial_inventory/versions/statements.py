"""A Python file as its top-level statements, without comments, docstrings or layout."""

import ast
import copy
import hashlib
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..files.atomic import write_text

# Parsing the package takes longer than all else in a run with nothing to do. This folder may be deleted at any time.
_CACHE = Path(".snakemake/statements")
_MAY_HAVE_DOCSTRING = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


class Statement(NamedTuple):
    """One statement at the top of a file, with all that it holds.

    Attributes:
        digest: of its syntax tree.
        needed_for: the name that other code must use for this statement to matter, or None if it always does.
        names: the plain names in it, which can only be its own module's.
        members: the attributes in it and the names that it imports, which may be any module's.
        imports: each module that it may import, as written, such as `..model.errors`. Since `from a import b` may
            name a module, it gives both `a` and `a.b`.
        is_import: whether it does nothing else. It may then matter for what the imported module does as it loads.
    """

    digest: str
    needed_for: str | None
    names: list[str]
    members: list[str]
    imports: list[str]
    is_import: bool = False


@cache
def statements_of(file: Path) -> list[Statement]:
    """Read a file. One that is not Python, such as a compiled extension, stands as a single statement."""
    source = file.read_bytes()
    stored = _CACHE / hashlib.sha256(_this_reader() + source).hexdigest()
    with suppress(OSError, ValueError):
        return [Statement(*fields) for fields in json.loads(stored.read_bytes())]
    try:
        statements = list(_parse(source))
    except (SyntaxError, ValueError):
        return [Statement(digest=hashlib.sha256(source).hexdigest(), needed_for=None, names=[], members=[], imports=[])]
    with suppress(OSError):
        _CACHE.mkdir(exist_ok=True)
        write_text(stored, json.dumps(statements))
    return statements


@cache
def _this_reader() -> bytes:
    """What else decides how a file is read."""
    return sys.version.encode() + Path(__file__).read_bytes()


def _parse(source: bytes) -> Iterator[Statement]:
    tree = ast.parse(source)
    _drop_docstring(tree)
    for node in tree.body:
        match node:
            case ast.If(test=ast.Name(id="TYPE_CHECKING"), orelse=[]):
                yield from _declared_imports(node.body)
            case ast.If(test=test, orelse=[]) if ast.unparse(test) == "__name__ == '__main__'":
                pass  # a job imports its modules, and runs none as a program
            case ast.FunctionDef(decorator_list=[]) if not node.name.startswith("__"):
                yield _statement(node, needed_for=node.name)
            case ast.Assign(targets=[ast.Name(id=name)]) if _is_plain_constant(name, node.value):
                yield _statement(node, needed_for=name)
            case ast.Import() | ast.ImportFrom() if node.names[0].name != "*":
                for bound, single in _one_by_one(node):
                    yield _statement(single, needed_for=bound)._replace(is_import=True)
            case _:  # it runs on import, and a decorator or a base class may register what it defines
                yield _statement(node, needed_for=None)


def _declared_imports(nodes: list[ast.stmt]) -> Iterator[Statement]:
    """Imports for a type checker never run. But they say where a name lives that is loaded on its first use."""
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            yield from (_statement(single, needed_for=bound) for bound, single in _one_by_one(node))


def _one_by_one(node: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, ast.stmt]]:
    """Each name that an import binds, with an import of that alone."""
    for alias in node.names:
        single = copy.copy(node)
        single.names = [alias]
        yield alias.asname or alias.name.partition(".")[0], single


def _is_plain_constant(name: str, value: ast.expr) -> bool:
    """Whether setting it can have no other effect."""
    return not name.startswith("__") and not any(isinstance(node, ast.Call) for node in ast.walk(value))


def _statement(statement: ast.stmt, needed_for: str | None) -> Statement:
    names = set()
    members = set()
    imports = []
    for node in ast.walk(statement):
        if isinstance(node, ast.Name):
            names.add(node.id)
        elif isinstance(node, ast.Attribute):
            members.add(node.attr)
        elif isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            imports += [module, *(module + ("." if node.module else "") + alias.name for alias in node.names)]
            members.update(alias.name for alias in node.names)
        elif isinstance(node, ast.Call) and len(node.args) == 1 and _is_import_module(node.func):
            imports += [str(name.value) for name in node.args if isinstance(name, ast.Constant)]
        elif isinstance(node, _MAY_HAVE_DOCSTRING):
            _drop_docstring(node)
    digest = hashlib.sha256(ast.dump(statement).encode()).hexdigest()
    return Statement(
        digest=digest, needed_for=needed_for, names=sorted(names), members=sorted(members), imports=imports
    )


def _is_import_module(function: ast.expr) -> bool:
    return "import_module" in (getattr(function, "id", None), getattr(function, "attr", None))


def _drop_docstring(node: ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef) -> None:
    if ast.get_docstring(node, clean=False) is not None:
        del node.body[0]
