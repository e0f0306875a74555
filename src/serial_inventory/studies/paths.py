"""Where a study's files are."""

from pathlib import Path


def folder_of(study: str) -> Path:
    """Where a study's results go."""
    return Path("results/studies", study)


def shards_in(study: str) -> list[Path]:
    """The shards of a study that has been summarised, in order."""
    return sorted(folder_of(study).glob("cases/*.parquet"))


def shard_paths(folder: Path, size: int, shard_size: int) -> list[str]:
    """Each shard is named for its first case and the one after its last."""
    starts = range(0, size, shard_size)
    return [f"{folder}/cases/{start:010d}-{min(start + shard_size, size):010d}.parquet" for start in starts]
