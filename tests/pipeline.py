"""Running the workflow in a scratch folder."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
COMMAND = Path(sys.executable).with_name("serial-inventory")
SMALL = ("--configfile", ROOT / "config/small.yaml")


def command(*arguments, root=ROOT):
    return [sys.executable, "-m", "snakemake", "--snakefile", str(root / "Snakefile"), *map(str, arguments)]


def snakemake(folder, *arguments, root=ROOT, fails=False, cores=2):
    """Run it, check its exit status, and return all it printed."""
    done = subprocess.run(
        command(*arguments, *(["--cores", cores] if cores else []), root=root),
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    assert (done.returncode != 0) == fails, done.stdout
    return done.stdout


def rules_run(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE)) - {"all"}


def write_config(folder, **studies):
    (folder / "my.yaml").write_text(json.dumps({"paper": False, "studies": studies}))
    return "--configfile", "my.yaml"


def copy_project(folder):
    """A copy whose code a test may edit. The compiled kernels come along."""
    for name in ("src", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("Snakefile", "environment.yml"):
        shutil.copy2(ROOT / name, folder)
    return folder


def shard_times(folder, place="cases"):
    return {path: path.stat().st_mtime_ns for path in folder.glob(f"results/studies/*/{place}/*.parquet")}


class Finished:
    """What the small config has solved so far, held open so that a recomputed file cannot pass for the same."""

    def __init__(self, folder):
        self.folder, self.files = folder, {}

    def note(self):
        for path in [*shard_times(self.folder, "parts/*"), *self.folder.glob("results/studies/steady/cases/*.parquet")]:
            if path not in self.files:
                self.files[path] = path.open("rb")

    def assert_none_was_recomputed(self):
        assert self.files
        for path, file in self.files.items():
            with file:
                assert os.path.samestat(os.fstat(file.fileno()), path.stat())


def assert_same_results(first, second):
    """Per-case values are identical, and so is every byte of the tables."""
    studies = sorted(path.name for path in (first / "results/studies").iterdir())
    assert studies
    for study in studies:
        a, b = (folder / "results/studies" / study for folder in (first, second))
        pd.testing.assert_frame_equal(pd.read_parquet(a / "cases"), pd.read_parquet(b / "cases"), check_exact=True)
        tables = ("summary", "statistics", "by_factor", "pairs", "worst_cases")
        for name in ("errors.csv", *(f"{table}.{ending}" for table in tables for ending in ("csv", "md", "tex"))):
            assert (a / name).read_bytes() == (b / name).read_bytes()
