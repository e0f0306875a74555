"""The SGE profile on a real Grid Engine. `make test-cluster` runs these, as root."""

import subprocess
import time
from contextlib import contextmanager

import pytest
from configs import GRID
from pipeline import ROOT, SMALL, assert_same_results, snakemake, write_config

pytestmark = pytest.mark.cluster

PROFILE = ROOT / "workflow/profiles/sge"
ON_THE_CLUSTER = "--profile", PROFILE, "--seconds-between-status-checks", 1


def ask(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout.strip()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, ask("qstat", "-f")
        time.sleep(0.2)


def submit(*arguments):
    return ask("qsub", "-terse", "-b", "y", "-j", "y", "-o", "/dev/null", *arguments)


def status(job):
    return ask(PROFILE / "status.sh", job)


@contextmanager
def prolog_that_exits(code, folder):
    """With 100, Grid Engine blames the job. With 1, it blames the queue, and the job waits for another try."""
    prolog = folder / "prolog"
    prolog.write_text(f"#!/bin/sh\nexit {code}\n")
    prolog.chmod(0o755)
    ask("qconf", "-mattr", "queue", "prolog", prolog, "main")
    try:
        yield
    finally:
        ask("qconf", "-mattr", "queue", "prolog", "NONE", "main")
        ask("qmod", "-cq", "main")


def failed_run(folder, method):
    """All that a run prints whose only shard fails."""
    config = write_config(folder, s={"grid": GRID, "methods": [method]})
    return snakemake(folder, *config, *ON_THE_CLUSTER, "--retries", 0, cores=None, fails=True)


def test_a_study_gives_the_results_of_a_local_run(small_run, tmp_path):
    snakemake(tmp_path, *SMALL, *ON_THE_CLUSTER, cores=None)
    assert_same_results(small_run, tmp_path)
    jobs = [log.suffix.removeprefix(".o") for log in tmp_path.glob(".snakemake/sge_logs/*")]
    records = [dict(line.split(maxsplit=1) for line in ask("qacct", "-j", job).splitlines()[1:]) for job in jobs]
    assert sorted(record["slots"].strip() for record in records) == ["1"] * 2 + ["2"] * 6
    for record in records:
        assert {"1": "mem_free=600M", "2": "mem_free=450M"}[record["slots"].strip()] in record["category"]


def test_a_job_that_fails_ends_the_run_and_leaves_its_cause(tmp_path):
    (tmp_path / "mine.py").write_text("def method(chain):\n    raise ValueError('out of ideas')\n")
    assert "Error in rule compute" in failed_run(tmp_path, "mine:method")
    for logs in ("results/logs/s/parts/*/0*.log", ".snakemake/sge_logs/*"):
        assert sum("out of ideas" in log.read_text() for log in tmp_path.glob(logs)) == 1


def test_a_job_that_is_killed_at_its_time_limit_has_failed():
    job = submit("-l", "h_rt=1", "sleep", "60")
    wait_until(lambda: "exit_status" in ask("qacct", "-j", job) and status(job) != "running")
    assert status(job) == "failed"


def test_a_job_in_an_error_state_is_deleted_and_ends_the_run(tmp_path):
    with prolog_that_exits(100, tmp_path):
        assert "exit_status of prolog = 100" in failed_run(tmp_path, "optimal")
    assert ask("qstat") == ""


def test_a_rescheduled_job_is_left_to_finish(tmp_path):
    with prolog_that_exits(1, tmp_path):
        job = submit("touch", tmp_path / "done")
        wait_until(lambda: "error reason" in ask("qstat", "-j", job))
        assert status(job) == "running"
    wait_until(lambda: status(job) != "running")
    assert status(job) == "success"
    assert (tmp_path / "done").exists()
