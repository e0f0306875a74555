"""The package as users install it, away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from pipeline import ROOT, SMALL


@pytest.mark.parametrize(("source", "folder"), [("wheel", "My Projects"), ("git", "plain")])
@pytest.mark.slow
def test_installed_outside_the_checkout(tmp_path, source, folder):
    """Only the package is installed anew; its dependencies are borrowed, so that no network is needed."""

    def call(*arguments, cwd=tmp_path):
        done = subprocess.run(arguments, cwd=cwd, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    tree, home = tmp_path / "tree", tmp_path / folder
    shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".*", "results", "__pycache__"))
    call(sys.executable, "-m", "venv", "--without-pip", home / "env")
    (site,) = home.glob("env/lib/*/site-packages")
    (site / "borrowed.pth").write_text(str(Path(pd.__file__).parents[1]))
    if source == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=tree)
        (package,) = tree.glob("dist/*.whl")
    else:
        for arguments in ("init",), ("add", "."), ("-c", "user.name=t", "-c", "user.email=t", "commit", "-m", "t"):
            call("git", *arguments, cwd=tree)
        package = f"git+{tree.as_uri()}"
    options = ("--no-deps", "--no-index", "--no-cache", "--no-build-isolation", "--python", home / "env")
    call(sys.executable, "-m", "uv", "pip", "install", *options, package)
    shutil.rmtree(tree)
    command = home / "env/bin/serial-inventory"
    assert "72.0326" in call(command, "solve", ROOT / "examples/kettle.csv")
    # The whole job from the wheel; a small one from git, whose files are the same.
    said = call(command, "reproduce", "--cores", "2", *(SMALL if source == "git" else ()), cwd=home)
    assert ("conclusions stand" in said) == (source == "wheel")
    assert len(said.splitlines()) < 6
    promised = [path for file in ROOT.glob("tests/release/v*/paper_paths.txt") for path in file.read_text().split()]
    expected = promised if source == "wheel" else ["results/studies/chains/report.html"]
    assert [path for path in expected if not (home / path).exists()] == []
    # The host's own rule uses `run:`, which Snakemake cannot do if the path of Python has a space.
    target = "comparison.csv" if folder == "plain" else "dear/studies/mine/summary.csv"
    call(home / "env/bin/python", "-m", "snakemake", target, "-s", ROOT / "examples/module/Snakefile", "--cores", "2")
    assert str(site) in (tmp_path / "dear/logs/mine/summarise.log").read_text()
    assert (tmp_path / target).exists()
    assert os.access(site / "serial_inventory/pipeline/workflow/profiles/pbs/status.sh", os.X_OK)
