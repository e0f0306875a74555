"""Digests of a job's code and of its files. A rule holds them, so that Snakemake reruns it when one changes.

A job's code is found by reading, from its function outwards. All of an imported module counts, but for the plain
functions whose names appear nowhere in the code that counts. Installed libraries do not count.
"""

import hashlib
import sys
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, resolve_name
from pathlib import Path

from .statements import Statement, statements_of

_DIGITS = 16  # hexadecimal: enough that two versions never agree by chance, and short enough for a command
_PACKAGE = __name__.partition(".")[0]
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
# With these, code may call a function that it does not name. The package itself does so only to start a step.
_LOOK_UPS = {"getattr", "getmembers", "globals", "locals", "vars", "eval", "exec", "__dict__"}


@cache
def code_version(*starts: str, without: str | None = None) -> str:
    """A digest of `code_of`, which does not change when the files move."""
    code = code_of(*starts, without=without)
    return _digest(f"{module}:{each.digest}".encode() for module in sorted(code) for each in code[module])


def content_version(files: Iterable[str | Path]) -> str:
    """A digest of what the files held when this process first asked, whatever their dates."""
    return _digest(_content_digest(Path(file)) for file in files)


def code_of(*starts: str, without: str | None = None) -> dict[str, list[Statement]]:
    """The statements that a job can run, by module and in their order.

    Args:
        starts: the functions or classes that the job calls, as `module:name`.
        without: a package that the job is known never to import.
    """
    called = [start.split(":") for start in starts]
    own_packages = {_PACKAGE, *(_top(module) for module, _ in called)}  # these count even if they are installed

    def is_followed(module: str) -> bool:
        is_left_out = without is not None and f"{module}.".startswith(f"{without}.")
        return not is_left_out and (_top(module) in own_packages or not _is_library(_top(module)))

    reach = _Reach()
    for module, name in called:
        reach.names[module].add(name)
        reach.imported.update(_parents(module))
    code: dict[str, list[Statement]] = {}
    while True:  # each round may find more names and imports, and so more code
        modules = [module for module in {*reach.imported, *reach.names} if is_followed(module) and file_of(module)]
        found = {module: reach.statements_in(module) for module in modules}
        if found == code:
            return code
        for module, statements in found.items():
            if statements != code.get(module):
                reach.add(module, statements)
        code = found


class _Reach:
    """What the code that counts so far refers to."""

    def __init__(self) -> None:
        self.names: dict[str, set[str]] = defaultdict(set)  # by the module that uses them
        self.members: set[str] = set()
        self.imported: set[str] = set()
        self.users_code_looks_up = False

    def add(self, module: str, statements: list[Statement]) -> None:
        """Take note of what some statements of a module refer to."""
        names = {name for statement in statements for name in statement.names}
        members = {member for statement in statements for member in statement.members}
        self.names[module] |= names
        self.members |= members | names if "*" in members else members
        self.imported.update(*(_resolved(name, module) for statement in statements for name in statement.imports))
        if not is_ours(module) and _LOOK_UPS & (names | members):
            self.users_code_looks_up = True

    def statements_in(self, module: str) -> list[Statement]:
        """Those of a module that count. Other code can use its functions only if some of that imports it."""
        statements = statements_of(file_of(module))
        if self.users_code_looks_up and not is_ours(module):
            return statements
        from_outside = self.members if module in self.imported else ()
        needed = {None, *self.names[module]}
        return [each for each in statements if each.needed_for in needed or each.needed_for in from_outside]


def is_ours(module: str) -> bool:
    """Whether a module is part of this package, and not the user's."""
    return _top(module) == _PACKAGE


@cache
def file_of(module: str) -> Path | None:
    """The source of a module, found without importing it. None if there is no such module, or it is not Python."""
    top, *parts = module.split(".")
    spec = _spec(top)
    if spec is None:
        return None
    candidates = [] if parts else [Path(spec.origin or "")]
    for folder in spec.submodule_search_locations or ():
        candidates += [Path(folder, *parts, "__init__.py"), Path(folder, *parts).with_suffix(".py")]
    return next((path for path in candidates if path.suffix == ".py" and path.is_file()), None)


def _spec(top: str) -> ModuleSpec | None:
    with suppress(ValueError):  # a module that was made in memory, as `__main__` may be
        return find_spec(top)
    return None


@cache
def _is_library(top: str) -> bool:
    """Whether a top-level module comes with Python or was installed. An editable install is the user's own code."""
    if top in sys.stdlib_module_names:
        return True
    spec = _spec(top)
    return spec is None or not _LIBRARY_FOLDERS.isdisjoint(Path(spec.origin or "").parts)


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
    return [".".join(parts[:end]) for end in range(2 if is_ours(module) else 1, len(parts))]


def _top(module: str) -> str:
    return module.partition(".")[0]


@cache
def _content_digest(file: Path) -> bytes:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").digest()


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:_DIGITS]
