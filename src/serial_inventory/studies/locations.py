"""Where the user's files are."""

from collections.abc import Sequence
from pathlib import Path


def portable(path: str | Path) -> str:
    """A path within the current folder is given from there, so that moving that folder makes no job run again."""
    path = Path(path).absolute()
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def located(name: str, folders: Sequence[str]) -> str:
    """The path of a file in the first of the folders that has it, or else its name."""
    for folder in folders:
        path = Path(folder, name)
        if path.is_file():
            return portable(path)
    return name
