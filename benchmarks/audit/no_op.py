"""The yardstick for speed: a Snakemake run that finds nothing to do."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
REPEATS = 3  # the least time of these counts


def no_op_seconds(folder: Path, cores: int) -> float:
    """Bring the workflow up to date in a folder, and return the process time of running it again."""
    folder.mkdir(parents=True, exist_ok=True)
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
    command = [*snakemake, "--cores", str(cores), "--rerun-incomplete", "--quiet", "all"]
    _process_seconds(command, folder)
    return min(_process_seconds(command, folder) for _ in range(REPEATS))


def _process_seconds(command: list[str], folder: Path) -> float:
    """Run a command in a folder, and return its process time."""
    before = os.times()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    after = os.times()
    return (after.children_user - before.children_user) + (after.children_system - before.children_system)
