"""The unit of the speed limits: a Snakemake run of an empty Snakefile, which no change to this project can slow."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

RUNS = 6


def empty_run_seconds(clock: Callable[[], float] = time.perf_counter) -> float:
    """Return the median time of an empty run. Call it beside the work, since a machine's speed drifts."""
    command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    times = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Snakefile").touch()
        for _ in range(RUNS):
            start = clock()
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            times.append(clock() - start)
            if done.returncode:
                raise RuntimeError(f"the empty run failed:\n{done.stderr}")
    return statistics.median(times)
