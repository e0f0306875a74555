"""Slurm, a full disk and a read-only install. `make test-cluster` runs these, as root."""

import shutil
import subprocess
import sys

import pytest
from pipeline import COMMAND, ROOT, SMALL, Finished, assert_same_results, snakemake


@pytest.mark.cluster
def test_slurm(small_run, tmp_path):
    output = snakemake(
        tmp_path,
        *SMALL,
        *("--profile", ROOT / "workflow/profiles/slurm"),
        *("--slurm-no-account", "--slurm-status-command", "squeue"),  # this cluster keeps no accounts
        *("--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 2),
        cores=None,
    )
    queue = subprocess.check_output(["squeue", "--noheader", "--states=all", "--format=%T %C %m"], text=True)
    assert sorted(queue.splitlines()) == ["COMPLETED 1 600M"] * 2 + ["COMPLETED 2 900M"] * 6, output
    assert_same_results(small_run, tmp_path)


@pytest.mark.cluster
def test_a_job_that_slurm_refuses_shows_the_reason(tmp_path):
    profile = (
        "--profile",
        "workflow/profiles/slurm",
        "--default-resources",
        "slurm_partition=nowhere",
        "--slurm-no-account",
    )
    arguments = [COMMAND, "reproduce", *SMALL, *profile, "--retries", "0"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, timeout=500)
    assert done.returncode == 1
    assert "invalid partition" in done.stderr.lower()
    assert "Its log is" not in done.stderr


@pytest.mark.cluster
def test_a_full_disk(small_run, tmp_path):
    """The disk fills up at one point after another, and each time the run resumes with a little more room."""

    def mount(options):
        subprocess.run(["mount", "-t", "tmpfs", "-o", options, "tmpfs", tmp_path], check=True)

    mount("size=40k")
    try:
        finished = Finished(tmp_path)
        for size in ("100k", "500k", "1m", "1500k", "20m"):
            assert "No space left" in snakemake(tmp_path, *SMALL, "--rerun-incomplete", fails=True)
            finished.note()
            mount(f"remount,size={size}")
            snakemake(tmp_path, *SMALL, "--unlock")
        snakemake(tmp_path, *SMALL, "--rerun-incomplete")
        finished.assert_none_was_recomputed()
        assert_same_results(small_run, tmp_path)
    finally:
        subprocess.run(["umount", "--lazy", tmp_path], check=True)


@pytest.mark.cluster
def test_jobs_start_together_on_a_read_only_install_with_a_cold_cache(tmp_path):
    program = "import sys, serial_inventory as si; print(si.solve(si.read_chains(sys.argv[1])['kettle']))"
    shutil.copytree(ROOT / "src", tmp_path / "src", ignore=shutil.ignore_patterns("__pycache__"))
    subprocess.run(["mount", "--bind", "-o", "ro", tmp_path / "src", tmp_path / "src"], check=True)
    try:
        jobs = [
            subprocess.Popen(
                [sys.executable, "-c", program, ROOT / "examples/kettle.csv"],
                env={"PYTHONPATH": str(tmp_path / "src"), "HOME": str(home)},
                stdout=subprocess.PIPE,
                text=True,
            )
            for home in (tmp_path, tmp_path, tmp_path, tmp_path / "src")  # the last has nowhere to cache
        ]
        assert all("72.0326" in job.communicate()[0] for job in jobs)
        assert list(tmp_path.glob(".cache/**/*.nbi"))
    finally:
        subprocess.run(["umount", tmp_path / "src"], check=True)
