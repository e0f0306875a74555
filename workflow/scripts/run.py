"""Run one step of the workflow: run.py LOG MODULE:FUNCTION [--NAME VALUE ...]

A local run also starts this script once as `run.py --serve`; see runner/fork_server.py.
"""

import gc
import os
import sys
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


if __name__ == "__main__":
    prepare_process()
    from serial_inventory.runner import fork_server

    if sys.argv[1] == fork_server.SERVE:
        fork_server.serve(address=sys.argv[2], lifeline=int(sys.argv[3]))
    else:
        sys.exit(fork_server.run_job(sys.argv[1:]))
