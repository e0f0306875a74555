"""How a study's cases are cut into shards, and what the shards' files are called."""

import re
from collections.abc import Iterator
from pathlib import Path

SHARD_NAME = re.compile(r"\d{10,}-\d{10,}\.parquet")
SPARE_ENDING = ".spare"  # of a finished shard's second name; see `shards.compute_shard`


def spans(start: int, stop: int, size: int) -> Iterator[tuple[int, int]]:
    """Cut the cases from `start` up to `stop` into runs of at most `size`, and yield each run's start and stop."""
    for first in range(start, stop, size):
        yield first, min(first + size, stop)


def shard_names(size: int, shard_size: int) -> list[str]:
    """Each is named for its first case and the one after its last, padded with zeros so that the names sort."""
    return [f"{start:010d}-{stop:010d}.parquet" for start, stop in spans(0, size, shard_size)]


def span_of(shard: Path) -> tuple[int, int]:
    """A shard's first case, and the one after its last."""
    start, stop = shard.stem.split("-")
    return int(start), int(stop)


def spare_of(shard: Path) -> Path:
    """A finished shard's second, hidden name."""
    return shard.with_name(f".{shard.name}{SPARE_ENDING}")


def remove_spares(folder: Path) -> None:
    """Forget the shards that an interrupted run of a study finished, so that they are computed again."""
    for spare in list(folder.rglob(f".*{SPARE_ENDING}")):
        spare.unlink(missing_ok=True)
