"""The PBS and Grid Engine profiles, against a mock of each scheduler."""

import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from configs import GRID
from pipeline import ROOT, command, snakemake, write_config

STUDY = {"grid": GRID, "methods": ["optimal"], "shard_size": 2}
TOO_MANY = "job held, too many failed attempts to run"


@pytest.fixture(params=["pbs", "sge"])
def profile(request, tmp_path, monkeypatch):
    """A profile's folder, with its scheduler's commands on the PATH and its queue in `tmp_path`/queue."""
    (tmp_path / "queue").mkdir()
    for name in ("qsub", "qstat", "qacct", "qdel"):
        mock = shlex.join([sys.executable, str(Path(__file__).with_name("mock_scheduler.py")), request.param, name])
        (tmp_path / "queue" / name).write_text(f'#!/bin/sh\nexec {mock} "$@"\n')
        (tmp_path / "queue" / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'queue'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MOCK_QUEUE", str(tmp_path / "queue"))
    return ROOT / "workflow/profiles" / request.param


def arguments(profile, folder, seconds_between_polls=1):
    quickly = "--seconds-between-status-checks", seconds_between_polls, "--latency-wait", 1
    return "results/studies/s/summary.csv", *write_config(folder, s=STUDY), "--profile", profile, *quickly


def ask_status(profile, folder, files):
    """What status.sh prints for job 1, with these files in the mock's queue."""
    for name, content in files.items():
        (folder / "queue" / name).write_text(content)
    return subprocess.run([profile / "status.sh", "1"], capture_output=True, text=True, check=True)


@pytest.mark.slow
def test_a_job_that_the_scheduler_kills_is_retried_with_more_room(profile, tmp_path):
    (tmp_path / "queue/kill_first").touch()
    if profile.name == "sge":  # then only the missing output shows that the job failed
        (tmp_path / "queue/forget").touch()
    snakemake(tmp_path, *arguments(profile, tmp_path), cores=None)
    first, second, retry = (path.read_text() for path in sorted(tmp_path.glob("queue/*.job")))
    assert first == second
    assert retry == first.replace("600", "1200").replace(":5:", ":10:") != first
    assert pd.read_csv(tmp_path / "results/studies/s/summary.csv").cases[0] == 4
    assert len(list(tmp_path.glob(f".snakemake/{profile.name}_logs/*"))) == 2


@pytest.mark.slow
def test_ctrl_c_cancels_queued_jobs(profile, tmp_path):
    (tmp_path / "queue/hold").touch()
    # Snakemake cannot cancel the jobs that it is polling at that moment, so the polls are far apart.
    with subprocess.Popen(command(*arguments(profile, tmp_path, 40)), cwd=tmp_path, stderr=subprocess.PIPE) as process:
        submitted = (line for line in process.stderr if line.startswith(b"Submitted job"))
        assert next(submitted) != next(submitted)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=120)
    assert len(list(tmp_path.glob("queue/*.deleted"))) == 2


@pytest.mark.parametrize(
    ("files", "status"),
    [
        ({}, "running"),
        ({"1.exit": "0"}, "success"),
        ({"1.exit": "1"}, "failed"),
        ({"1.exit": "137"}, "failed"),
        ({"1.exit": "0", "down": ""}, "running"),
        ({"1.exit": "0", "forget": ""}, "success"),
    ],
)
def test_status(profile, tmp_path, files, status):
    assert ask_status(profile, tmp_path, files).stdout == status + "\n"


@pytest.mark.parametrize("profile", ["sge"], indirect=True)
@pytest.mark.parametrize(("state", "stuck"), [("Eqw", True), ("qw", False), ("Rq", False), ("r", False)])
def test_an_error_reason_ends_only_a_job_in_an_error_state(profile, tmp_path, state, stuck):
    reason = "error reason          1:      exit_status of prolog = 1"
    done = ask_status(profile, tmp_path, {"state": state, "details": reason})
    assert done.stdout == ("failed\n" if stuck else "running\n")
    assert (tmp_path / "queue/1.deleted").exists() == (reason in done.stderr) == stuck


@pytest.mark.parametrize("profile", ["sge"], indirect=True)
@pytest.mark.parametrize(("failed", "exit_status"), [("8   : in prolog", "0"), ("25  : rescheduling", "99")])
def test_the_record_of_an_earlier_try_does_not_fail_a_job(profile, tmp_path, failed, exit_status):
    assert ask_status(profile, tmp_path, {"failed": failed, "1.exit": exit_status}).stdout == "success\n"


@pytest.mark.parametrize("profile", ["sge"], indirect=True)
def test_the_limit_that_killed_a_job_is_named(profile, tmp_path):
    assert "h_rt" in ask_status(profile, tmp_path, {"1.exit": "137"}).stderr


@pytest.mark.parametrize("profile", ["pbs"], indirect=True)
@pytest.mark.parametrize(
    ("state", "holds", "comment", "stuck"),
    [
        ("H", "s", TOO_MANY, True),
        ("H", "s", "job held due to possible security breach of job tmpdir, failed to start", True),
        ("H", "u", "", False),
        ("H", "o", "", False),
        ("H", "s", "", False),  # by a manager, or for a dependency
        ("Q", "n", TOO_MANY, False),  # released
        ("H", "u", TOO_MANY, False),  # released, and held by its owner
    ],
)
def test_a_hold_ends_only_a_job_that_pbs_gave_up_on(profile, tmp_path, state, holds, comment, stuck):
    details = f"    Hold_Types = {holds}\n    comment = {comment}"
    done = ask_status(profile, tmp_path, {"state": state, "details": details})
    assert done.stdout == ("failed\n" if stuck else "running\n")
    assert done.stderr == (f"1: {comment}\n" if stuck else "")
    assert (tmp_path / "queue/1.deleted").exists() == stuck


@pytest.mark.parametrize("profile", ["pbs"], indirect=True)
def test_a_job_that_finished_on_another_server_is_not_waited_for(profile, tmp_path):
    assert ask_status(profile, tmp_path, {"state": "M", "1.exit": "0"}).stdout == "success\n"
