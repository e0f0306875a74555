"""Run one step of the workflow: run.py LOG MODULE:FUNCTION [ARGUMENT ...]

The log gets this command and any traceback; the terminal gets the cause in one line.
A local run also starts this script once as `run.py --serve`; see runner/fork_server.py.
"""

import gc
import os
import shlex
import sys
import traceback
from pathlib import Path


def prepare_process() -> None:
    """Settle what must be settled before any library is imported."""
    # Most jobs are little but imports, whose objects the collector would keep walking.
    gc.set_threshold(200_000)
    # A job's threads are its joblib workers, so no library may start more.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["ARROW_IO_THREADS"] = "1"
    os.environ["JE_ARROW_MALLOC_CONF"] = "background_thread:false"  # and the fork server must have just one
    # The package must be the one that the rules watch, even in a conda environment of the job's own.
    root = Path(__file__).parents[2]
    sys.path[0] = str(root / "src")  # in a checkout
    if root.name == "pipeline":  # in an installed package
        sys.path.append(str(root.parents[1]))


def run_step(words: list[str]) -> int:
    """Call the function that the command line names, and return the exit status."""
    log, target, *arguments = words
    try:
        Path(log).write_text(shlex.join([sys.executable, __file__, *words]) + "\n", encoding="utf-8")
        from serial_inventory.runner.calls import call

        call(target, arguments)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130  # as a shell does
    except Exception as error:
        print(f"error: {error}", file=sys.stderr)
        with Path(log).open("a", encoding="utf-8") as file:
            traceback.print_exc(file=file)
        return 1
    return 0


if __name__ == "__main__":
    prepare_process()
    from serial_inventory.runner import fork_server

    if sys.argv[1] == fork_server.SERVE:
        fork_server.serve(sys.argv[2], int(sys.argv[3]), run_step)
    else:
        status = fork_server.hand_over(sys.argv[1:])
        sys.exit(run_step(sys.argv[1:]) if status is None else status)
