"""What the reader of each format gives."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..cells import Row


class Tab(NamedTuple):
    """One sheet of a workbook. Its content is read only when it is asked for."""

    name: str
    hidden: bool
    rows: Callable[[], Iterator[Row]]
