"""Load the large libraries once for all the jobs of a local run, most of which would do little else.

Snakemake still starts a command for each job. That command hands its arguments to a server, which has the libraries
loaded, and waits while a forked copy of the server runs the job. So each job still has a process of its own.
Where no server answers, as on a cluster, the command runs the job itself.
"""

import atexit
import gc
import json
import os
import select
import shutil
import signal
import socket
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

SERVE = "--serve"  # the script's first argument when it is to be the server
_ADDRESS = "SERIAL_INVENTORY_FORK_SERVER"  # the environment variable that tells jobs where the socket is
_OWNER = "SERIAL_INVENTORY_FORK_SERVER_OWNER"  # and the one with the id of the process whose jobs may use it
_BEGUN = b"+"  # a copy's first answer to its job; the second is one byte of exit status
_LIBRARIES = (
    "joblib",
    "numba",
    "pandas",
    "pyarrow.parquet",
    "pyarrow.dataset",
    "scipy.fft",
    "scipy.special",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "fontTools.subset",
    # Ours, for most of the jobs.
    "serial_inventory.runner.job",
    "serial_inventory.studies.work",
    "serial_inventory.studies.shards",
    "serial_inventory.studies.join",
    "serial_inventory.studies.summary",
    "serial_inventory.studies.listing",
    "serial_inventory.studies.comparison.tables",
    "serial_inventory.report.comparison",
    "serial_inventory.report.error_figure",
    "serial_inventory.report.pages",
)


def start() -> None:
    """In Snakemake: run a server until this process ends, and tell later jobs where to find it."""
    import subprocess
    import tempfile

    from .calls import SCRIPT

    folder = tempfile.TemporaryDirectory(prefix="serial-inventory-")  # which no other user may enter
    address = str(Path(folder.name, "socket"))
    lifeline, our_end = os.pipe()  # the system closes our end even if we are killed
    server = subprocess.Popen([sys.executable, SCRIPT, SERVE, address, str(lifeline)], pass_fds=[lifeline])
    os.close(lifeline)
    os.environ[_ADDRESS] = address
    os.environ[_OWNER] = str(os.getpid())

    @atexit.register
    def stop() -> None:
        os.close(our_end)
        server.wait()
        folder.cleanup()


def run_job(words: list[str]) -> int:
    """In a job: run it in a copy of the server, or here if none takes it on. Return its exit status."""
    status = _hand_over(words)
    if status is not None:
        return status
    from . import job

    return job.run(words)


def _hand_over(words: list[str]) -> int | None:
    """Wait while a copy of the server runs the job, and return its exit status. None if no copy took it on."""
    if os.environ.get(_OWNER) != str(os.getppid()):  # a run within another's job has its own folder and settings
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[_ADDRESS])
            connection.sendall(json.dumps([words, dict(os.environ)]).encode() + b"\n")
            if connection.recv(1) != _BEGUN:
                return None
        except OSError:
            return None
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C now reaches the copy too, and the job must outlast it
        if answer := connection.makefile("rb").read():  # which returns once the copy has ended
            return answer[0]
    print("error: the job's process was killed", file=sys.stderr)
    return 1


def serve(address: str, lifeline: int) -> None:
    """In the server: fork for each job that connects, until the lifeline is closed and the last job has ended."""
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for Snakemake and the steps
    _load_libraries(lifeline)
    listener = socket.socket(socket.AF_UNIX)
    try:
        listener.bind(address)
    except OSError:  # the temporary folder cannot hold a socket, so the jobs will run by themselves
        return
    listener.listen()

    while lifeline not in select.select([listener.fileno(), lifeline], [], [])[0]:
        connection, _ = listener.accept()
        if os.fork() == 0:
            listener.close()
            signal.signal(signal.SIGINT, on_interrupt)
            atexit.unregister(shutil.rmtree)  # matplotlib may have a temporary folder, which is the server's to remove
            _run_in_copy(connection)
        connection.close()
        _collect_children(os.WNOHANG)
    listener.close()
    shutil.rmtree(Path(address).parent, ignore_errors=True)  # here too, since Snakemake may have been killed
    _collect_children(0)


def _load_libraries(lifeline: int) -> None:
    """Import them for good: neither the collector nor Python's exit will take them apart.

    Either would write to most of the memory that a copy shares with the server, which takes longer than a small step.
    """
    libraries: dict[str, object] = {}
    atexit.register(_hide_from_exit, libraries)  # before the libraries' own handlers, so that it runs after them
    loaded_before = set(sys.modules)
    for name in _LIBRARIES:
        if select.select([lifeline], [], [], 0)[0]:  # a short run is already over
            return
        import_module(name)
    sys.modules["numba"].njit(lambda: 0)()  # numba loads half of itself only when it first compiles

    libraries.update({name: module for name, module in sys.modules.items() if name not in loaded_before})
    libraries["itself"] = libraries  # a cycle, which only the collector could free
    gc.freeze()


def _hide_from_exit(module_names: Iterable[str]) -> None:
    """Python's exit empties each module in `sys.modules`. It still does so for the rest, such as a user's own."""
    for name in module_names:
        sys.modules.pop(name, None)


def _run_in_copy(connection: socket.socket) -> NoReturn:
    """Read a job's command, run it, and answer with the exit status.

    The job's environment comes after the libraries were imported, so what they read at import is from Snakemake's.
    """
    from numpy import random

    from . import job

    words, environment = json.loads(connection.makefile("rb").readline())
    connection.sendall(_BEGUN)
    threading.Thread(target=_end_with_job, args=[connection], daemon=True).start()
    os.environ.update(environment)
    random.seed()  # or a user's method would get the same random numbers in every shard
    status = job.run(words)
    with suppress(OSError):
        connection.sendall(bytes([status]))
    os._exit(status)


def _end_with_job(connection: socket.socket) -> None:
    """End this copy if the job's command is killed, which closes the connection."""
    with suppress(OSError):
        connection.recv(1)
    os._exit(1)


def _collect_children(options: int) -> None:
    """Take the exit status of each copy that has ended, so that the system forgets it. See `os.waitpid`."""
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass
