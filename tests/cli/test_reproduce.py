"""What `serial-inventory reproduce` says, when all goes well and when it does not."""

import os
import re
import signal
import subprocess
import sys
import time

import pytest
from configs import GRID
from pipeline import COMMAND, SMALL, write_config

from serial_inventory.cli.main import main


def reproduce(folder, *arguments):
    done = subprocess.run([COMMAND, "reproduce", *arguments], cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.slow
def test_a_failure_shows_its_cause_and_its_log(tmp_path):
    (tmp_path / "broken.py").write_text("def method(chain):\n    raise KeyError('oops')\n")
    status, said = reproduce(tmp_path, *write_config(tmp_path, s={"grid": GRID, "methods": ["broken:method"]}))
    assert status == 1
    assert "KeyError: 'oops'" in said
    assert "Traceback" in (tmp_path / re.search(r"Its log is (.*)", said)[1]).read_text()
    assert len(said.splitlines()) < 15


@pytest.mark.slow
def test_after_a_kill_the_command_that_it_gives_resumes_the_run(tmp_path, monkeypatch):
    config = write_config(tmp_path, s={"grid": GRID, "methods": ["eoq"]})
    process = subprocess.Popen([COMMAND, "reproduce", *config], cwd=tmp_path, start_new_session=True)
    while not list(tmp_path.glob("results/logs/s/parts/*/0*.log")):
        assert process.poll() is None
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    (leftover := tmp_path / "results/studies/s/.summary.csv.1.part").touch()
    status, said = reproduce(tmp_path, *config)
    assert status == 1
    resume = re.search(r"resume with:\n(.*)", said)[1]
    monkeypatch.setenv("PATH", str(COMMAND.parent), prepend=os.pathsep)
    said = subprocess.check_output(resume, shell=True, cwd=tmp_path, stderr=subprocess.STDOUT, text=True)
    assert said.endswith(f"Report: {tmp_path / 'results/studies/s/report.html'}\n")
    assert "rule compute" not in said
    assert not leftover.exists()


@pytest.mark.slow
def test_snakemakes_own_flags_work(small_run):
    assert "rule compute:" in reproduce(small_run, *SMALL, "--dry-run", "--forceall")[1]
    assert "summarise" in reproduce(small_run, *SMALL, "--list-rules")[1]
    assert "Report:" not in reproduce(small_run, *SMALL, "--summary")[1]


@pytest.mark.slow
def test_a_part_of_the_target_paper_ends_without_a_verdict(tmp_path):
    status, said = reproduce(tmp_path, "paper", "--until", "example_data")
    assert status == 0, said
    assert "conclusions" not in said


@pytest.mark.slow
def test_it_runs_without_a_home_that_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("HOME", str(tmp_path / "a file/home"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    status, said = reproduce(tmp_path, *write_config(tmp_path, s={"grid": GRID, "methods": ["eoq"]}))
    assert status == 0, said
    assert "Traceback" not in said


def test_windows_is_sent_to_wsl(monkeypatch, capsys):
    import serial_inventory.cli.reproduce  # noqa: F401

    monkeypatch.setattr(sys, "platform", "win32")
    assert main(["reproduce"]) == 2
    assert "WSL" in capsys.readouterr().err
