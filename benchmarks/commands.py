"""The time and the memory of a whole command."""

import subprocess
import sys
from typing import NamedTuple

# A child inherits its parent's peak memory, so the command is started by a small process, which prints its figures.
_MEASURING = """
import resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
if done.returncode:
    sys.exit(done.stderr)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


class Usage(NamedTuple):
    """What a command took."""

    seconds: float
    megabytes: float  # the peak of its largest process


def measure(command, folder, environment=None):
    """Run a command in a folder. Its output is shown only if it fails."""
    figures = subprocess.check_output([sys.executable, "-c", _MEASURING, *command], cwd=folder, env=environment)
    return Usage(*map(float, figures.split()))


def megabytes_in(folder, pattern="*"):
    """The size of the files in a folder and below it."""
    return sum(path.stat().st_size for path in folder.rglob(pattern) if path.is_file()) / 1e6
