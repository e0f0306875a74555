"""The project's own files agree with each other and with the code."""

import doctest
import re
import tomllib
from importlib import import_module

import pytest
import yaml
from pipeline import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_has_the_packages_requirements():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert listed == [f"python{PROJECT['requires-python']}", *(x for x in PROJECT["dependencies"] if ";" not in x)]


def test_every_requirement_is_locked():
    locked = set(re.findall(r"^[\w-]+", (ROOT / "requirements.lock").read_text(), re.MULTILINE))
    wanted = [
        *PROJECT["dependencies"],
        *(name for extra in PROJECT["optional-dependencies"].values() for name in extra),
    ]
    assert {re.match(r"[\w-]+", name)[0] for name in wanted} <= locked


def test_the_citation_is_for_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]


@pytest.mark.parametrize("name", ["model.demand", "paper.digits", "solvers.api", "solvers.constant.lot_sizes"])
def test_docstring_examples(name):
    failed, tried = doctest.testmod(import_module(f"serial_inventory.{name}"))
    assert tried
    assert not failed
