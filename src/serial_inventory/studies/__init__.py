"""Studies as data: config, grid, shards on joblib workers, summaries."""

from pathlib import Path

FORMAT_VERSION = 1  # of grids, per-case results and summaries
TIES_APART = "-ties-apart"  # after a heuristic's name
SAME = 1e-7  # errors, in percent, that are this close count as equal: 1e-9 of the cost


def shard_paths(folder: str | Path, size: int, shard_size: int) -> list[str]:
    """Each shard is named for its first case and the one after its last."""
    starts = range(0, size, shard_size)
    return [f"{folder}/cases/{start:010d}-{min(start + shard_size, size):010d}.parquet" for start in starts]
