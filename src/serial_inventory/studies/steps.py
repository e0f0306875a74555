"""What the rules of workflow/rules/studies.smk run: one function for each, under the rule's name.

Each imports what it needs when it runs. So the workflow starts quickly, and an edit reruns only the steps it affects.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from .plan import Plan

if TYPE_CHECKING:
    from .study import Source


def compile(family: str, marker: Path) -> None:
    """Fill numba's cache for one family of kernels."""
    from ..files.atomic import write_text
    from .warm_up import compile_kernels

    compile_kernels(family)
    write_text(marker, "")


def grid(source: "Source", grid: Path, digest: Path) -> None:
    """List the cases. The list's digest is kept beside it, so that a shard need not read it all."""
    from ..files.atomic import write_text
    from .arrow import spare_importing_pandas
    from .listing import write_grid
    from .store import digest_of

    spare_importing_pandas()
    write_grid(source, grid)
    write_text(digest, digest_of(grid))


def compute(
    study: str, grid: Path, digest: Path, plan: Plan, worker: str, version: str, shard: Path, threads: int
) -> None:
    """Solve one part of a shard. See `compute_shard`."""
    from .arrow import spare_importing_pandas
    from .shards import compute_shard
    from .store import label

    if not plan.own_methods:
        spare_importing_pandas()
    compute_shard(shard, label(study, digest.read_text(), plan), grid, plan, worker, version, threads)


def join(study: str, grid: Path, digest: Path, parts: list[Path], plan: Plan, shard: Path) -> None:
    """Put a shard together. See `join_parts`."""
    from .arrow import spare_importing_pandas
    from .join import join_parts
    from .store import label

    spare_importing_pandas()
    join_parts(shard, label(study, digest.read_text(), plan), grid, parts, plan)


def summarise(
    study: str,
    grid: Path,
    plan: Plan,
    folder: Path,
    size: int,
    shard_size: int,
    summary: Path,
    errors: Path,
    threads: int,
) -> None:
    """Check and summarise the shards in `folder`, which hold `size` cases, `shard_size` at a time."""
    from . import store
    from .arrow import spare_importing_pandas
    from .spans import shard_names
    from .summary import summarise_shards

    spare_importing_pandas()
    shards = [folder / name for name in shard_names(size, shard_size)]
    store.remove_stale(folder, shards)
    summarise_shards(shards, store.label(study, store.digest_of(grid), plan), plan, summary, errors, threads)


def compare(
    summary: Path,
    folder: Path,
    parts: dict[str, str],
    size: int,
    shard_size: int,
    factors: dict,
    statistics: Path,
    by_factor: Path,
    pairs: Path,
    worst_cases: Path,
    times: Path,
) -> None:
    """Compare the summary's methods on the shards in `folder`, and write each table.

    `parts` has the folder with each one's times, and `factors` the arguments of `factors_of`.
    """
    from ..files.records import read_csv, write_csv
    from .arrow import spare_importing_pandas
    from .comparison import BY_FACTOR, PAIRS, TIMES, WORST_CASES, tables
    from .comparison.factors import factors_of
    from .comparison.rows import Rows
    from .spans import shard_names

    spare_importing_pandas()
    names = shard_names(size, shard_size)
    rows = Rows([folder / name for name in names])
    methods = [row["method"] for row in read_csv(summary)]
    overall, by_level = tables.error_statistics(rows, methods, factors_of(rows, **factors))
    write_csv(statistics, overall)
    write_csv(by_factor, by_level, BY_FACTOR)
    write_csv(pairs, tables.pairs(rows, methods), PAIRS)
    write_csv(worst_cases, tables.worst_cases(rows, methods), WORST_CASES)
    files = {method: [Path(place, name) for name in names] for method, place in parts.items()}
    write_csv(times, tables.times(files), TIMES)
