"""The shell function with which the command of every job starts."""

import os
import shlex
import sys
from pathlib import Path


def step_function(script: Path) -> str:
    """Define `step`, which runs the script in Snakemake's own Python.

    Under `--sdm conda`, Snakemake activates another environment for the job, and then that one's Python is taken.
    """
    own_environment = shlex.quote(os.environ.get("CONDA_PREFIX", ""))
    own_python = shlex.quote(sys.executable)
    is_own_environment = f'[ "${{CONDA_PREFIX:-}}" = {own_environment} ]'
    choose_python = f"if {is_own_environment}; then python={own_python}; else python=python; fi"
    run_script = f'"$python" {shlex.quote(str(script))} "$@"'
    return f"step() {{ {choose_python}; {run_script}; }}"
