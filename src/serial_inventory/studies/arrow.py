"""Using pyarrow in a short job."""

import sys
from importlib.abc import MetaPathFinder

import pyarrow as pa


class _WithoutPandas(MetaPathFinder):
    """While this is on `sys.meta_path`, pandas seems not to be installed, unless it is loaded already."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def spare_importing_pandas() -> None:
    """pyarrow imports pandas to ask whether a value is one of its types, which takes longer than most small jobs.

    It asks only once. So pandas is hidden for that moment. It can be imported afterwards, and `to_pandas` works, but
    `pyarrow.array` may take a Series for a plain sequence. So do not call this in a process that runs a user's code,
    unless that has loaded pandas already; it then does nothing.
    """
    finder = _WithoutPandas()
    sys.meta_path.insert(0, finder)
    try:
        pa.array([])
    finally:
        sys.meta_path.remove(finder)
