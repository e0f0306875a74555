"""A job: its step runs in a child process, and the parent says where that is stuck, or how it died.

The log gets the job's command and any traceback. The terminal gets the cause in one line.
"""

import os
import shlex
import shutil
import signal
import sys
import threading
import time
import traceback
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from pathlib import Path

from ..studies import activity
from ..workers import end_with
from .calls import SCRIPT, call

_PATIENCE = 10  # seconds on one case before it is named; it is named again each time that the wait has doubled
# The child's exit statuses. They are unusual, to tell them from an `exit` in a method or a library.
_FAILED = 113  # and has said why
_LOST_A_WORKER = 114
_INTERRUPTED = 130  # as in a shell


def run(words: list[str]) -> int:
    """Run `LOG MODULE:FUNCTION [--NAME VALUE ...]`, and return the exit status."""
    log = Path(words[0])
    notes = Path(f"{log}.running").absolute()
    try:
        log.write_text(shlex.join([sys.executable, str(SCRIPT), *words]) + "\n", encoding="utf-8")
        shutil.rmtree(notes, ignore_errors=True)  # of a job that was killed
        notes.mkdir()
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1

    parent = os.getpid()
    child = os.fork()
    if child == 0:
        end_with(parent)
        os.environ[activity.FOLDER_VARIABLE] = str(notes)
        sys.exit(_run_step(log, words[1], words[2:]))

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the child too, and the job must outlast it
    threading.Thread(target=_name_slow_cases, args=[notes, log], daemon=True).start()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    unfinished = activity.notes_in(notes)
    shutil.rmtree(notes, ignore_errors=True)
    if status == _INTERRUPTED or (status == 0 and not unfinished):
        return status
    if status != _FAILED:
        _explain_death(status, unfinished, log)
    return 1


def _run_step(log: Path, target: str, arguments: list[str]) -> int:
    """In the child: call the function, and return the exit status."""
    try:
        call(target, arguments)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED
    except Exception as error:
        _report(f"error: {error}", log, traceback.format_exc())
        return _LOST_A_WORKER if isinstance(error, BrokenExecutor) else _FAILED
    return 0


def _name_slow_cases(notes: Path, log: Path) -> None:
    """Look at the notes each second, for as long as the job runs."""
    waits: dict[str, int] = {}
    while True:
        time.sleep(1)
        waits = {description: waits.get(description, -1) + 1 for description in activity.notes_in(notes)}
        for description, seconds in waits.items():
            doublings, rest = divmod(seconds, _PATIENCE)
            if rest == 0 and doublings.bit_count() == 1:
                _report(f"still at work after {seconds} s: {description}", log)


def _explain_death(status: int, unfinished: dict[str, str], log: Path) -> None:
    """Say how the child or one of its workers ended, and in which case. A negative `status` is a signal's number."""
    if status == _LOST_A_WORKER:  # joblib has named the signal
        cause = "a worker died"
    elif status >= 0:
        cause = f"the step exited with status {status}"
    else:
        cause = f"the step was ended by {signal.Signals(-status).name}"
        if -status == signal.SIGKILL:
            cause += ", perhaps for want of memory"
    # joblib kills the other workers too. Only a crash tells which one died first.
    suspects = [description for description, trace in unfinished.items() if trace] or list(unfinished)
    if suspects:
        cause += f", while at work on {' or '.join(suspects)}"
    _report(f"error: {cause}", log, "".join(unfinished.values()))


def _report(line: str, log: Path, details: str = "") -> None:
    print(line, file=sys.stderr, flush=True)
    with suppress(OSError), log.open("a", encoding="utf-8") as file:  # the disk may be full
        file.write(f"{line}\n{details}")
