import os
import re
import signal
from collections import Counter

import pytest
from pipeline import SMALL, snakemake

from serial_inventory.cli.main import main

pytest.register_assert_rewrite("pinned")  # so that a failed comparison with a release shows both values

# A shell makes its background jobs ignore Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test marked `sampled(every=n)`, the first case and every nth after it are quick, and the others slow."""
    cases_so_far = Counter()
    for item in items:
        if sampled := item.get_closest_marker("sampled"):
            if cases_so_far[item.function] % sampled.kwargs["every"]:
                item.add_marker("slow")
            cases_so_far[item.function] += 1


def failed_if_skipped_in_ci(report):
    """CI installs all that the tests need, so there a skip means that a check has silently gone."""
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"no test may be skipped in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return failed_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return failed_if_skipped_in_ci((yield))


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    """An undisturbed run of the small config on two cores, for other runs to equal."""
    folder = tmp_path_factory.mktemp("small run")
    snakemake(folder, *SMALL)
    return folder


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Run a command on a file with the given content, and return its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(content, *options, command="solve"):
        (tmp_path / "in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        status, out, err = main([command, "in.csv", *options]), *capsys.readouterr()
        return status, out, re.sub(r"Compiling.*\n", "", err)

    return run
