"""Digests of a job's code and of its files. A rule holds them, so that Snakemake reruns it when one changes.

A job's code is found by reading, from its function outwards. All of an imported module counts, but for the plain
functions, constants and imports of libraries whose names appear nowhere in the code that counts. Installed libraries
do not count.
"""

import hashlib
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.machinery import PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

from .statements import Statement, statements_of

_DIGITS = 16  # hexadecimal: enough that two versions never agree by chance, and short enough for a command
_PACKAGE = __name__.partition(".")[0]
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
# With these, code may call a function that it does not name. The package itself does so only to start a step.
_LOOK_UPS = {"getattr", "getmembers", "globals", "locals", "vars", "eval", "exec", "__dict__"}


@dataclass(frozen=True)
class Code:
    """The statements that a job can run, by module and in their order."""

    statements: dict[str, list[Statement]]

    @cached_property
    def version(self) -> str:
        """A digest, which does not change when the files move."""
        modules = sorted(self.statements)
        return digest_of(*(f"{module}:{each.digest}" for module in modules for each in self.statements[module]))

    @property
    def users_files(self) -> list[Path]:
        """Those that are not part of this package."""
        return sorted(filter(None, (file_of(module) for module in self.statements if not _is_ours(module))))


def content_version(files: Iterable[str | Path]) -> str:
    """A digest of what the files held when this process first asked, whatever their dates."""
    return digest_of(*(_content_digest(Path(file)) for file in files))


def forget() -> None:
    """Read each file again when it is next asked for."""
    for cached in code_of, statements_of, _content_digest:
        cached.cache_clear()


def digest_of(*texts: str) -> str:
    """One version for all of them."""
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:_DIGITS]


@cache
def code_of(*starts: str, without: str | None = None) -> Code:
    """Find what a job can run.

    Args:
        starts: the functions or classes that the job calls, as `module:name`.
        without: a package that the job is known never to import.
    """
    called = [start.split(":") for start in starts]
    homes = {_PACKAGE, *(_top(module) for module, _ in called)}  # these count even if they are installed

    def is_followed(module: str) -> bool:
        is_left_out = without is not None and f"{module}.".startswith(f"{without}.")
        return not is_left_out and (_top(module) in homes or not _is_library(_top(module)))

    reach = _Reach()
    for module, name in called:
        reach.names[module].add(name)
        reach.imported.update(_parents(module))
    code: dict[str, list[Statement]] = {}
    while True:  # each round may find more names and imports, and so more code
        modules = [module for module in {*reach.imported, *reach.names} if is_followed(module) and file_of(module)]
        found = {module: reach.statements_in(module) for module in modules}
        if found == code:
            return Code(code)
        for module, statements in found.items():
            if statements != code.get(module):
                reach.add(module, statements)
        code = found


class _Reach:
    """What the code that counts so far refers to."""

    def __init__(self) -> None:
        self.names: dict[str, set[str]] = defaultdict(set)  # the plain ones, by the module that uses them
        self.members: set[str] = set()  # attributes and imported names
        self.imported: set[str] = set()  # modules
        self.users_code_looks_up = False

    def add(self, module: str, statements: list[Statement]) -> None:
        """Take note of what some statements of a module refer to."""
        names = {name for statement in statements for name in statement.names}
        members = {member for statement in statements for member in statement.members}
        self.names[module] |= names
        self.members |= members
        if "*" in members:  # then any name here may be another module's
            self.members |= self.names[module]
        self.imported.update(*(_resolved(name, module) for statement in statements for name in statement.imports))
        if not _is_ours(module) and _LOOK_UPS & (names | members):
            self.users_code_looks_up = True

    def statements_in(self, module: str) -> list[Statement]:
        """Those of a module that count. Other code can use its functions only if some of that imports it."""
        statements = statements_of(file_of(module))
        if self.users_code_looks_up and not _is_ours(module):
            return statements
        from_outside = self.members if module in self.imported else ()
        needed = {None, *self.names[module]}
        return [
            each
            for each in statements
            if each.needed_for in needed or each.needed_for in from_outside or _loads_own_code(each, module)
        ]


def _loads_own_code(statement: Statement, module: str) -> bool:
    """Whether it imports code of the module's own author, which may do something as it loads."""
    if not statement.is_import:
        return False
    top = _top(statement.imports[0])
    return top == "" or (not _is_library(top) and _is_ours(top) == _is_ours(module))


def file_of(module: str) -> Path | None:
    """The file of a module, found without importing it. None if there is no such module, or it has no file."""
    return _locate(module)[0]


@cache
def _locate(module: str) -> tuple[Path | None, list[str]]:
    """A module's file, and the folders of its submodules."""
    parent, _, name = module.rpartition(".")
    try:
        spec = PathFinder.find_spec(name, _locate(parent)[1]) if parent else find_spec(name)
    except ValueError:  # a module that was made in memory, as `__main__` may be
        spec = None
    if spec is None:
        return None, []
    return Path(spec.origin) if spec.origin and spec.has_location else None, list(spec.submodule_search_locations or ())


@cache
def _is_library(top: str) -> bool:
    """Whether a top-level module comes with Python or was installed. An editable install is the user's own code."""
    if top in sys.stdlib_module_names:
        return True
    file, folders = _locate(top)
    return any(_LIBRARY_FOLDERS.intersection(Path(path).parts) for path in filter(None, [file, *folders]))


def _is_ours(module: str) -> bool:
    return _top(module) == _PACKAGE


@cache
def _resolved(name: str, importer: str) -> list[str]:
    """The full name of an imported module, and those of the packages that hold it."""
    is_package = Path(file_of(importer) or "").name == "__init__.py"
    try:
        module = resolve_name(name, importer if is_package else importer.rpartition(".")[0])
    except ImportError:  # a relative import outside any package, as in a `try` before a plain one
        return []
    return [module, *_parents(module)]


def _parents(module: str) -> list[str]:
    """The packages that are imported with it. This package's top only says where its public names live."""
    parts = module.split(".")
    return [".".join(parts[:end]) for end in range(2 if _is_ours(module) else 1, len(parts))]


def _top(module: str) -> str:
    return module.partition(".")[0]


@cache
def _content_digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
