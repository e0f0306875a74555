"""A method that crashes or hangs is named with its case, and a killed job leaves nothing running."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from configs import GRID
from pipeline import command, snakemake, write_config
from processes import has_ended, until

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="they read /proc")]

METHOD = """
import ctypes, os, re
def method(chain):
    if chain.fixed_costs == (40, 10):
        {fault}
    return [6, 6]
"""
CASE = "method own:method, case 2 (demand_rate=2.0"


def study_with(folder, fault, threads):
    (folder / "own.py").write_text(METHOD.format(fault=fault))
    return write_config(folder, s={"grid": GRID, "methods": ["eoq", "own:method"], "threads": threads})


def log_of(folder):
    return "".join(path.read_text() for path in folder.glob("results/logs/s/parts/*/0*.log"))


@pytest.mark.parametrize(
    ("fault", "threads", "cause"),
    [("ctypes.string_at(0)", 1, "SIGSEGV"), ("ctypes.string_at(0)", 2, "SIGSEGV"), ("os._exit(0)", 1, "status 0")],
)
def test_a_crash_is_named(tmp_path, fault, threads, cause):
    output = snakemake(tmp_path, *study_with(tmp_path, fault, threads), fails=True)
    for text in output, log_of(tmp_path):
        assert cause in text
        assert CASE in text
    assert ('own.py", line 5 in method' in log_of(tmp_path)) == (cause == "SIGSEGV")
    assert not list(tmp_path.glob("results/logs/s/**/*.running"))


def descendants(pid):
    found = {}
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            found[int(status.parent.name)] = int(re.search(r"PPid:\s+(\d+)", status.read_text())[1])
        except OSError:
            continue
    family = [pid]
    for member in family:
        family += [child for child, parent in found.items() if parent == member]
    return family[1:]


@pytest.mark.parametrize(("threads", "fork_server"), [(1, False), (2, False), (2, True)])
def test_a_hang_is_named_and_killing_its_job_leaves_no_process(tmp_path, threads, fork_server):
    config = study_with(tmp_path, "re.match('(a*)*b', 'a' * 99)", threads)
    arguments = command(*config, "--cores", 2, "--config", f"fork_server={fork_server}")
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True) as run:
        try:
            until(lambda: f"still at work after 10 s: {CASE}" in log_of(tmp_path))
            family = descendants(run.pid)
            job = next(pid for pid in family if b"steps:compute" in Path(f"/proc/{pid}/cmdline").read_bytes())
            os.kill(job, signal.SIGKILL)
            assert until(lambda: all(map(has_ended, family)))
            assert run.wait() == 1
        except BaseException:
            os.killpg(run.pid, signal.SIGKILL)
            raise
