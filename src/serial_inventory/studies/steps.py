"""What the rules of workflow/rules/studies.smk run: one function for each, under the rule's name.

Each imports what it needs when it runs. So the workflow starts quickly, and an edit reruns only the steps it affects.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from .plan import Plan

if TYPE_CHECKING:
    from .sources import Source


def compile(family: str, marker: Path) -> None:
    """Fill numba's cache for one family of kernels."""
    from ..files.atomic import write_text
    from .warm_up import compile_kernels

    compile_kernels(family)
    write_text(marker, "")


def grid(source: "Source", path: Path, digest: Path) -> None:
    """List the cases. The list's digest is kept beside it, so that a shard need not read it all."""
    from ..files.atomic import write_text
    from .arrow import spare_importing_pandas
    from .listing import write_grid
    from .store import digest_of

    spare_importing_pandas()
    write_grid(source, path)
    write_text(digest, digest_of(path))


def compute(grid: Path, digest: Path, plan: Plan, shard: Path, threads: int, version: str, *own_code: Path) -> None:
    """Solve one shard. `version` stands for the package's code."""
    from .arrow import spare_importing_pandas
    from .shards import compute_shard

    if not own_code:
        spare_importing_pandas()
    code = version.encode() + b"".join(file.read_bytes() for file in own_code)
    compute_shard(grid, digest.read_text(), plan, shard, threads, code)


def summarise(grid: Path, plan: Plan, size: int, shard_size: int, threads: int) -> None:
    """Check every shard, and write `summary.csv` and `errors.csv` beside the grid."""
    from .arrow import spare_importing_pandas
    from .summary import summarise_shards

    spare_importing_pandas()
    summarise_shards(grid, plan, size, shard_size, threads)
