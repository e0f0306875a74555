"""A job that the fork server runs must behave like one that runs by itself."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from pipeline import ROOT
from processes import has_ended, until

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")]

SCRIPT = ROOT / "workflow/scripts/run.py"
ADDRESS = "SERIAL_INVENTORY_FORK_SERVER"

# Stands for Snakemake: it starts the server, and ends when its input does.
OWNER = f"""
import os, sys
from serial_inventory.runner import fork_server
fork_server.start()
print(os.environ[{ADDRESS!r}], flush=True)
sys.stdin.read()
"""

STEPS = """
import json, os, sys, time
from pathlib import Path

def describe(path: Path):
    is_forked = "pandas" in sys.modules
    import numpy
    path.write_text(json.dumps({"is_forked": is_forked, "word": os.getenv("WORD"), "random": numpy.random.random()}))

def fail():
    raise ValueError("a reason")

def die():
    os.kill(os.getpid(), 9)

def wait(path: Path):
    try:
        path.write_text(str(os.getpid()))
        time.sleep(600)
    finally:
        time.sleep(0.3)
        path.write_text("cleared up")

def count_threads_of_server(path: Path):
    server = Path(f"/proc/{os.getppid()}/stat").read_text().rpartition(")")[2].split()[1]  # the copy's parent
    path.write_text(str(len(os.listdir(f"/proc/{server}/task"))))

def use_workers(path: Path):
    from joblib import Parallel, delayed
    path.write_text(json.dumps(Parallel(n_jobs=2)(delayed(os.getpid)() for _ in range(4))))
"""


class Run:
    """An owner with its server, in a process group of their own, and the jobs that they run."""

    def __init__(self, folder, environment):
        self.folder = folder
        self.environment = os.environ | {"PYTHONPATH": str(folder)} | environment
        (folder / "my_steps.py").write_text(STEPS)
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self.owner = self._start("-c", OWNER, process_group=0, **pipes)
        self.environment[ADDRESS] = self.owner.stdout.readline().strip()
        self.environment[f"{ADDRESS}_OWNER"] = str(os.getpid())  # since the jobs are this process's children

    def _start(self, *arguments, **options):
        return subprocess.Popen(
            [sys.executable, *arguments], cwd=self.folder, env=self.environment, text=True, **options
        )

    def job(self, step, *arguments):
        options = {"process_group": self.owner.pid, "stderr": subprocess.PIPE}
        return self._start(SCRIPT, "log", f"my_steps:{step}", *arguments, **options)

    def result(self, step):
        with self.job(step, "--path", "result") as job:
            assert job.wait() == 0
        return json.loads((self.folder / "result").read_text())

    def waiting_job(self):
        """A job whose step has begun, and the id of that step's process."""
        job = self.job("wait", "--path", "waiting")
        path = self.folder / "waiting"
        return job, int(until(lambda: path.exists() and path.read_text()))

    def end(self):
        """End the owner, and return what it and the steps printed. That waits for every process that could print."""
        return self.owner.communicate(timeout=120)[1]


@contextmanager
def started(folder, **environment):
    run = Run(folder, environment)
    with run.owner:
        try:
            yield run
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.owner.pid, signal.SIGKILL)
            shutil.rmtree(Path(run.environment[ADDRESS]).parent, ignore_errors=True)


@pytest.fixture
def run(tmp_path):
    with started(tmp_path) as run:
        until(lambda: run.result("describe")["is_forked"])
        yield run


def test_each_job_has_its_own_environment_and_random_numbers(run):
    run.environment["WORD"] = "ünusual\nword"
    first = run.result("describe")
    del run.environment["WORD"]
    second = run.result("describe")
    assert (first["word"], second["word"]) == ("ünusual\nword", None)
    assert first["random"] != second["random"]
    assert run.end() == ""
    assert not Path(run.environment[ADDRESS]).parent.exists()


def test_a_step_that_fails_or_dies_fails_its_job_and_no_other(run):
    with run.job("fail") as job:
        assert job.wait() == 1
    assert "ValueError: a reason" in (run.folder / "log").read_text()
    with run.job("die") as job:
        assert job.wait() == 1
    assert run.result("describe")["is_forked"]
    assert run.end() == "error: a reason\nerror: the step was ended by SIGKILL, perhaps for want of memory\n"


def test_the_server_has_no_thread_whose_locks_a_copy_could_inherit(run):
    assert run.result("count_threads_of_server") == 1


def test_a_job_of_another_run_keeps_away_from_the_server(run):
    run.environment[f"{ADDRESS}_OWNER"] = "1"
    assert not run.result("describe")["is_forked"]


def test_workers_end_with_their_job(run):
    assert all(map(has_ended, run.result("use_workers")))
    assert run.end() == ""


def test_a_step_ends_if_its_job_is_killed(run):
    job, step = run.waiting_job()
    with job:
        job.kill()
    assert until(lambda: has_ended(step))


def test_after_ctrl_c_the_job_outlasts_its_step(run):
    job, _ = run.waiting_job()
    os.killpg(run.owner.pid, signal.SIGINT)
    with job:
        assert job.wait() == 130
    assert (run.folder / "waiting").read_text() == "cleared up"


def test_the_server_ends_if_its_owner_is_killed(run):
    run.owner.kill()
    assert run.end() == ""
    assert not Path(run.environment[ADDRESS]).parent.exists()


def test_a_job_leaves_matplotlibs_temporary_folder_to_the_next(tmp_path):
    with started(tmp_path, MPLCONFIGDIR=str(tmp_path / "my_steps.py/impossible")) as run:
        until(lambda: run.result("describe")["is_forked"])
        assert run.result("describe")["is_forked"]
        assert "Traceback" not in run.end()


def test_the_log_holds_a_command_that_runs_the_step_again(run):
    (run.folder / "result").unlink()
    subprocess.run(["sh", "-c", (run.folder / "log").read_text()], cwd=run.folder, env=run.environment, check=True)
    assert (run.folder / "result").exists()


def test_without_room_for_a_socket_jobs_run_by_themselves(tmp_path):
    too_long = tmp_path / ("x" * 120)
    too_long.mkdir()
    with started(tmp_path, TMPDIR=str(too_long)) as run:
        assert not run.result("describe")["is_forked"]
        assert run.end() == ""
