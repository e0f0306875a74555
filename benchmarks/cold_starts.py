"""What a user of the workflow waits for: cold runs, a run with nothing to do, and one after an edit to a method."""

import itertools
import json
import os
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

from commands import Usage, measure, megabytes_in
from empty_run import empty_run_seconds

ROOT = Path(__file__).parents[1]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "2"]
ROUNDS = 3


class Run(NamedTuple):
    """What a run of the workflow took, and the megabytes of results that there were after it."""

    usage: Usage
    disk: float


def run_in(folder, *targets):
    """Run the workflow in a folder, which also keeps its compiled code."""
    usage = measure([*SNAKEMAKE, *targets], folder, os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "numba"))})
    return Run(usage, megabytes_in(Path(folder, "results")))


def workflow():
    """Each round has its own unit, and the median of the rounds' ratios is held to the limit."""
    paper, default, nothing_to_do, units = [], [], [], []
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as paper_folder:
            default.append(run_in(folder))
            nothing_to_do.append(run_in(folder))
            units.append(empty_run_seconds())
            paper.append(run_in(paper_folder, "paper"))

    against = f"an empty run, {min(units):.1f} to {max(units):.1f} s"
    for work, runs, most in (
        ("The paper target, 2 cores, cold", paper, 23),
        ("The default target, 2 cores, cold", default, 53),
        ("A run with nothing to do", nothing_to_do, 2),
    ):
        ratios = [run.usage.seconds / unit for run, unit in zip(runs, units, strict=True)]
        figures = (
            f"{median(ratios):.2f}× its time ({min(ratios):.2f} to {max(ratios):.2f})",
            f"{median(run.usage.seconds for run in runs):.1f} s",
            f"{max(run.usage.megabytes for run in runs):.0f} MB",
            f"{max(run.disk for run in runs):.0f} MB on disk",
        )
        yield work, against, "; ".join(figures), median(ratios) <= most


METHODS = """
import time
from serial_inventory import Policy

def _after(seconds, chain):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass
    return Policy(reorder_points=[10, 20, 30], order_quantities=[20] * 3)

def slow(chain):
    return _after(0.05, chain)

def quick(chain):
    return _after(0.001 + {edit}e-9, chain)
"""


def editing():
    """A study on Group 1 has a method of 50 ms a case and one of 1 ms, which is edited."""
    study = {"cases_of": "group1", "methods": ["mine:slow", "mine:quick"]}
    edits = itertools.count()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "my.json").write_text(json.dumps({"paper": False, "studies": {"mine": study}}))

        def after_an_edit(*targets):
            Path(folder, "mine.py").write_text(METHODS.format(edit=next(edits)))
            return run_in(folder, *targets, "--configfile", "my.json").usage.seconds

        after_an_edit()
        rounds = [
            (after_an_edit("results/studies/mine/summary.csv"), empty_run_seconds(), after_an_edit())
            for _ in range(ROUNDS)
        ]
    summary, units, report = zip(*rounds, strict=True)
    against = f"an empty run, {min(units):.1f} to {max(units):.1f} s"
    for work, seconds, most in ("The summary after an edit", summary, 5), ("The whole report after it", report, None):
        ratios = [each / unit for each, unit in zip(seconds, units, strict=True)]
        figures = f"{median(ratios):.2f}× its time ({min(ratios):.2f} to {max(ratios):.2f}); {median(seconds):.1f} s"
        yield work, against, figures, most and median(ratios) <= most
