"""What a new user waits for: runs of the workflow and a first solve, with no compiled code on disk."""

import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from functools import partial
from pathlib import Path

ROOT = Path(__file__).parents[1]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
NO_OP_RUNS = 3  # between any two other runs


def seconds(command, folder):
    """The time of a command in a folder, which also holds its compiled code."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "numba"))}
    run = partial(subprocess.run, command, cwd=folder, env=environment, check=True, capture_output=True)
    return timeit.timeit(run, number=1)


def workflow_times():
    """Return the seconds of the default target, of `paper`, and of a no-op run.

    A no-op run finds that the default target is up to date. Its time is the median, before and after `paper`.
    """
    default_target = [*SNAKEMAKE, "--cores", "2"]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as other_folder:
        whole = seconds(default_target, folder)
        no_ops = [seconds(default_target, folder) for _ in range(NO_OP_RUNS)]
        paper = seconds([*default_target, "paper"], other_folder)
        no_ops += [seconds(default_target, folder) for _ in range(NO_OP_RUNS)]
    return whole, paper, statistics.median(no_ops)


def first_solve():
    """The kettle, before anything is compiled and with the project's own cache."""
    command = [Path(sys.executable).with_name("serial-inventory"), "solve", ROOT / "examples/kettle.csv"]
    with tempfile.TemporaryDirectory() as folder:
        first = seconds(command, folder)
    warm = min(timeit.repeat(partial(subprocess.run, command, check=True, capture_output=True), number=1, repeat=3))
    result = f"{first / warm:.1f}× its time; {first:.1f} s"
    yield "A first solve of the kettle", f"one with compiled code, {warm:.1f} s", result, first <= 5 * warm
