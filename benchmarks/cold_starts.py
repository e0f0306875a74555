"""What a new user waits for: runs of the workflow, with no compiled code on disk."""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from commands import measure, megabytes_in

ROOT = Path(__file__).parents[1]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "2"]
NO_OP_RUNS = 3  # before the run of `paper`, and again after it


def with_own_cache(command, folder):
    """Measure a command whose compiled code is kept in the folder in which it runs."""
    return measure(command, folder, os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "numba"))})


def workflow():
    """Return the median seconds of a run that finds the default target up to date, and a row for each cold run."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as paper_folder:
        whole = with_own_cache(SNAKEMAKE, folder)
        no_ops = [with_own_cache(SNAKEMAKE, folder).seconds for _ in range(NO_OP_RUNS)]
        paper = with_own_cache([*SNAKEMAKE, "paper"], paper_folder)
        no_ops += [with_own_cache(SNAKEMAKE, folder).seconds for _ in range(NO_OP_RUNS)]
        no_op = statistics.median(no_ops)

        rows = []
        against = f"a no-op run, {no_op:.1f} s ({min(no_ops):.1f} to {max(no_ops):.1f})"
        for work, usage, place, most in ("paper", paper, paper_folder, 15), ("default", whole, folder, 30):
            ratio = usage.seconds / no_op
            disk = megabytes_in(Path(place, "results"))
            result = f"{ratio:.1f}× its time; {usage.seconds:.0f} s; {usage.megabytes:.0f} MB; {disk:.0f} MB on disk"
            rows.append((f"The {work} target, 2 cores, cold", against, result, ratio <= most))
    return no_op, rows
