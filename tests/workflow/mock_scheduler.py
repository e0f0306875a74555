"""A stand-in for PBS and Grid Engine: mock_scheduler.py pbs|sge qsub|qstat|qacct|qdel ARGUMENT ...

Options, messages and exit codes follow the schedulers' manual pages. The queue is the folder $MOCK_QUEUE. If it holds
a file named `hold`, jobs never start; `kill_first` has the first job killed at its time limit; `forget` drops the
records of finished jobs; and `down` makes the server unreachable. The files `state` and `details` give job 1's state
and more lines of its full report, and `failed` gives that field of its record in Grid Engine's accounts.
"""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

QUEUE = Path(os.environ["MOCK_QUEUE"])
KIND, COMMAND, *ARGUMENTS = sys.argv[1:]
RESOURCES = {
    "pbs": r"select=1:ncpus=\d+:mem=\d+mb|walltime=\d+:\d+:\d+",
    "sge": r"mem_free=\d+M|h_rt=\d+:\d+:\d+",
}


def end(status, message):
    print(message, file=sys.stderr if status else sys.stdout)
    sys.exit(status)


def qsub():
    parser = argparse.ArgumentParser()
    for flag in ("-V", "-terse", "-cwd") if KIND == "sge" else ("-V",):
        parser.add_argument(flag, action="store_true", required=True)
    if KIND == "sge":
        parser.add_argument("-S")
        parser.add_argument("-pe", nargs=2)
    parser.add_argument("-j", choices=["y", "n"] if KIND == "sge" else ["oe", "eo", "n"])
    parser.add_argument("-N")
    parser.add_argument("-o", type=Path)
    parser.add_argument("-l", action="append")
    parser.add_argument("script")
    options = parser.parse_args(ARGUMENTS)
    if not (options.o.is_dir() and all(re.fullmatch(RESOURCES[KIND], request) for request in options.l)):
        end(1, "qsub: Illegal attribute or resource value")
    number = len(list(QUEUE.glob("*.job"))) + 1
    job = QUEUE / f"{number}.job"
    job.write_text(" ".join(options.l))
    if number == 1 and (QUEUE / "kill_first").exists():
        job.with_suffix(".exit").write_text("-29" if KIND == "pbs" else "137")
    elif not (QUEUE / "hold").exists():
        run = 'sh "$1" > "$3" 2>&1; echo $? > "$2.new"; mv "$2.new" "$2.exit"'
        quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        log = options.o.resolve() / (f"{number}.server.OU" if KIND == "pbs" else f"{options.N}.o{number}")
        subprocess.Popen(["sh", "-c", run, "sh", options.script, job.with_suffix(""), log], cwd="/", **quiet)
    end(0, f"{number}.server" if KIND == "pbs" else number)


def exit_status(job):
    path = QUEUE / f"{job.partition('.')[0]}.exit"
    return path.read_text().strip() if path.exists() else None


def given(name, default=""):
    return (QUEUE / name).read_text() if (QUEUE / name).exists() else default


def qstat():
    if KIND == "sge" and not ARGUMENTS:
        jobs = f"  11 0.5 other me Eqw 01/02/2026 03:04:05 1\n   1 0.5 compute me {given('state', 'r')} 01/02/2026"
        end(0, f"job-ID prior name user state submit/start at queue slots ja-task-ID\n-----\n{jobs} 03:04:05 1")
    job, forgotten = ARGUMENTS[-1], (QUEUE / "forget").exists()
    status = exit_status(job)
    if (QUEUE / "down").exists():
        end(1, "qstat: cannot connect to server" if KIND == "pbs" else "error: unable to contact qmaster")
    if KIND == "sge":
        assert ARGUMENTS[0] == "-j"
        if status is None:
            end(0, f"job_number:   {job}\n{given('details')}")
        end(1, f"Following jobs do not exist: \n{job}")
    assert ARGUMENTS[0] == "-f"
    if status is None:
        state = given("state", "Q" if (QUEUE / "hold").exists() else "R")
        end(0, f"Job Id: {job}\n    job_state = {state}\n{given('details')}")
    if forgotten:
        end(153, f"qstat: Unknown Job Id {job}")
    if "-x" not in ARGUMENTS:
        end(35, f"qstat: {job} Job has finished, use -x or -H to obtain historical job information")
    if given("state") == "M":
        end(0, f"Job Id: {job}\n    job_state = M")
    end(0, f"Job Id: {job}\n    job_state = F\n    Exit_status = {status}")


def qacct():
    status = exit_status(ARGUMENTS[-1])
    if status is None or (QUEUE / "forget").exists():
        end(1, f"error: job id {ARGUMENTS[-1]} not found")
    failed = "37  : qmaster enforced h_rt, h_cpu, or h_vmem limit" if status == "137" else given("failed", "0")
    end(0, f"jobnumber    {ARGUMENTS[-1]}\nfailed       {failed}\nexit_status  {status}")


def qdel():
    for job in ARGUMENTS:
        (QUEUE / f"{job.partition('.')[0]}.deleted").touch()


{"qsub": qsub, "qstat": qstat, "qacct": qacct, "qdel": qdel}[COMMAND]()
