"""Solving side by side, from a program that is itself parallel."""

import subprocess
import sys

import pytest
from pipeline import ROOT

PROGRAM = """
import multiprocessing, signal, sys
from joblib import Parallel, delayed
from serial_inventory import solve_all

def costs(jobs):
    before = signal.getsignal(signal.SIGINT)
    found = solve_all(sys.argv[1], jobs=jobs).cost.tolist()
    assert signal.getsignal(signal.SIGINT) == before
    return found

if __name__ == "__main__":
    expected = costs(1)
    if sys.argv[2] == "pool":
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            found = pool.map(costs, [2])
    else:
        found = Parallel(2, backend=sys.argv[2])([delayed(costs)(2)])
    assert found == [expected]
"""


@pytest.mark.slow
@pytest.mark.parametrize("outer", ["threading", "loky", "multiprocessing", "pool"])
def test_solve_all_works_in_a_worker_and_leaves_ctrl_c_alone(tmp_path, outer):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    command = [sys.executable, program, ROOT / "examples/catalogue.csv", outer]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
