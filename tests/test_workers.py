"""Workers end with the process that they work for."""

import subprocess
import sys

import pytest
from processes import has_ended, until

CALLER = """
import os, re
from joblib import delayed
from serial_inventory.workers import workers
def wait():
    print(os.getpid(), flush=True)
    re.match("(a*)*b", "a" * 99)  # for ever, and no other thread runs meanwhile
list(workers(2)(delayed(wait)() for _ in range(2)))
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_workers_end_when_their_caller_is_killed():
    with subprocess.Popen([sys.executable, "-c", CALLER], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as caller:
        busy = [int(caller.stdout.readline()) for _ in range(2)]
        caller.kill()
    assert until(lambda: all(map(has_ended, busy)))
