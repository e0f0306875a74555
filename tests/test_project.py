"""The project's own files agree with each other and with the code."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib import import_module

import pytest
import yaml
from pipeline import ROOT

import serial_inventory

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_has_the_packages_requirements():
    python, *from_conda, _, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python{PROJECT['requires-python']}"
    assert not any(name.startswith("matplotlib>") for name in from_conda)  # which would bring Qt
    from_conda = [name.replace("matplotlib-base", "matplotlib") for name in from_conda]
    assert set(from_conda + from_pip["pip"]) == {x for x in PROJECT["dependencies"] if ";" not in x}


def test_every_requirement_is_locked():
    locked = set(re.findall(r"^[\w-]+", (ROOT / "requirements.lock").read_text(), re.MULTILINE))
    wanted = [
        *PROJECT["dependencies"],
        *(name for extra in PROJECT["optional-dependencies"].values() for name in extra),
    ]
    assert {re.match(r"[\w-]+", name)[0] for name in wanted} <= locked


def test_the_citation_and_the_rules_are_for_this_version():
    assert f'VERSION = "{serial_inventory.__version__}"' in (ROOT / "workflow/rules/package.smk").read_text()
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == serial_inventory.__version__


@pytest.mark.parametrize(
    "name",
    [
        "model.demand.compound_poisson",
        "paper.digits",
        "runner.notebook",
        "solvers.api",
        "solvers.incentives",
        "solvers.constant.lot_sizes",
    ],
)
def test_docstring_examples(name):
    failed, tried = doctest.testmod(import_module(f"serial_inventory.{name}"))
    assert tried
    assert not failed


def run_as_a_test(tmp_path, body, *options, **variables):
    """Run one test with the project's own settings and hooks, and return pytest's exit status and output."""
    shutil.copy(ROOT / "tests/conftest.py", tmp_path)
    (tmp_path / "test_it.py").write_text(f"import itertools, pytest\ndef test_it():\n    {body}\n")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-c",
        ROOT / "pyproject.toml",
        "-p",
        "no:cacheprovider",
        *options,
        tmp_path,
    ]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.slow
def test_a_skip_fails_in_ci_and_only_there(tmp_path):
    assert run_as_a_test(tmp_path, "pytest.skip('no browser')", CI="")[0] == 0
    status, said = run_as_a_test(tmp_path, "pytest.skip('no browser')", CI="true")
    assert status == 1
    assert "no browser" in said


@pytest.mark.slow
def test_a_test_that_hangs_outside_python_is_ended(tmp_path):
    status, said = run_as_a_test(tmp_path, "sum(itertools.repeat(0))", "-o", "faulthandler_timeout=1")
    assert status != 0
    assert "Timeout" in said
