"""What the reader of each format gives."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..cells import FileRow


class Merged(NamedTuple):
    """A merged range: its first and last row, and its first and last column. All count from 1."""

    top: int
    bottom: int
    left: int
    right: int


class Tab(NamedTuple):
    """One sheet of a workbook. Its content is read only when it is asked for."""

    name: str
    hidden: bool
    rows: Callable[[], Iterator[FileRow]]
    merged: Callable[[], list[Merged]]
