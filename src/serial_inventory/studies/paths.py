"""Where a study's files are."""

from collections.abc import Iterator
from pathlib import Path


def folder_of(study: str) -> Path:
    """Where a study's results go."""
    return Path("results/studies", study)


def shards_in(study: str) -> list[Path]:
    """The shards of a study that has been summarised, in order."""
    return sorted(folder_of(study).glob("cases/*.parquet"))


def shard_paths(folder: Path, size: int, shard_size: int) -> list[str]:
    """The shards of a study of `size` cases, whose results go in `folder`.

    Each is named for its first case and the one after its last, padded with zeros so that the names sort in order.
    """
    return [f"{folder}/cases/{start:010d}-{stop:010d}.parquet" for start, stop in spans(0, size, shard_size)]


def spans(start: int, stop: int, size: int) -> Iterator[tuple[int, int]]:
    """Cut the cases from `start` up to `stop` into runs of at most `size`, and yield each run's start and stop."""
    for first in range(start, stop, size):
        yield first, min(first + size, stop)
