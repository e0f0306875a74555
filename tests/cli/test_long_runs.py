"""Limits, progress on a terminal, and Ctrl-C."""

import contextlib
import json
import os
import pty
import select
import signal
import subprocess

import pandas as pd
import pytest
from pipeline import COMMAND, ROOT

from serial_inventory.cli.interrupt import Interrupt

KETTLE = (ROOT / "examples/kettle.csv").read_text()
# Its proof takes far longer than any test waits.
ENDLESS = "".join(f"long,{j},,900,25,{0.001 * (1 + j % 7)},{1 + j % 5},{10 + 37 * j % 400}\n" for j in range(1, 61))


def test_a_gap_that_is_reached_is_neither_optimal_nor_a_warning(run):
    status, out, err = run(KETTLE, "--gap", "2%", "--format", "json")
    (record,) = json.loads(out)
    assert (status, err, record["method"], record["proved"]) == (0, "", "best-found", False)
    assert 0 < record["gap"] <= 0.02
    assert run(KETTLE, "--gap", "0.02", "--format", "json")[1] == out


def test_a_time_limit_warns(run):
    status, out, err = run(KETTLE + ENDLESS, "--time-limit", "0.2")
    assert status == 0
    assert "long: NOT proved optimal" in out
    assert "chain 'long': a cheaper policy may exist" in err


@pytest.mark.parametrize("option", [("--gap", "5"), ("--gap", "x"), ("--time-limit", "0")])
def test_bad_limits(run, option):
    with pytest.raises(SystemExit, match="2"):
        run(KETTLE, *option)


def test_a_ctrl_c_that_was_swallowed_still_counts():
    steps = []
    with Interrupt() as interrupt:
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        steps.append("swallowed")
        interrupt.check()
        steps.append("went on")
    assert (interrupt.heard, steps) == (True, ["swallowed"])


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.sampled(every=2)
def test_ctrl_c_keeps_what_was_solved_and_replaces_no_file(tmp_path, exists):
    (tmp_path / "in.csv").write_text(KETTLE + ENDLESS)
    if exists:
        (tmp_path / "out.csv").write_text("kept")
    screen, terminal = pty.openpty()
    process = subprocess.Popen([COMMAND, "solve", "in.csv", "-o", "out.csv"], cwd=tmp_path, stderr=terminal)
    shown = ""
    while "long best cost" not in shown or ", gap " not in shown:
        shown += os.read(screen, 1000).decode()
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    written = "out.partial.csv" if exists else "out.csv"
    while select.select([screen], [], [], 1)[0]:
        shown += os.read(screen, 10_000).decode()
    assert f"after 1 of 2 chains: the output in {written} is PARTIAL" in shown
    assert pd.read_csv(tmp_path / written).chain.tolist() == ["kettle"] * 3
    assert not exists or (tmp_path / "out.csv").read_text() == "kept"
    os.close(screen)
    os.close(terminal)
