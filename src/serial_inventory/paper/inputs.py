"""The files that a rule gives to one of the paper's steps."""

from pathlib import Path


class Inputs:
    """Finds a file by how its path ends. So a step reads nothing that its rule does not list, and knows no folder."""

    def __init__(self, paths: list[Path]) -> None:
        self._paths = sorted(set(paths))

    def file(self, ending: str) -> Path:
        """The one whose path ends so, as in `group1/summary.csv`."""
        (path,) = self._matching(ending)
        return path

    def shards(self, study: str) -> list[Path]:
        """A study's files of per-case results, in order."""
        return self._matching(f"{study}/cases/*.parquet")

    def _matching(self, pattern: str) -> list[Path]:
        found = [path for path in self._paths if path.match(pattern)]
        if not found:
            raise LookupError(f"the step reads {pattern}, but that is no input of its rule")
        return found
