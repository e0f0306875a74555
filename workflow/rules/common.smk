# The checked config, and what all rules share.

import json
import sys
from pathlib import Path

from serial_inventory import InputError
from serial_inventory.runner import ROOT
from serial_inventory.runner.calls import encode, run_steps_with, step, unversioned_step
from serial_inventory.runner.settings import load

IS_MAIN = Path(workflow.main_snakefile).resolve() in (ROOT / "Snakefile", ROOT / "workflow/Snakefile")

if IS_MAIN:  # read the user's files again, as they were typed
    given = dict(config_files=workflow.config_settings.configfiles, overrides=workflow.config_settings.config_args)
else:
    given = dict(values=config, beside=workflow.configfiles)
try:
    settings = load(ROOT, **given, check_cases=workflow.is_main_process)
except InputError as error:
    refuse(error)  # in one line, without a traceback

KNOWN = settings.built_in | settings.studies  # without the paper, a study may still need the benchmark of one of its
STUDIES = KNOWN if settings.config["paper"] else settings.studies  # those that the run is to make
for own in (method for each in KNOWN.values() for method in each.plan.own_methods):
    try:
        json.dumps([own.function, own.parameters])
    except TypeError as error:
        refuse(f"a job needs the method {own.name} as module:function, and its parameters as plain values: {error}")

TARGETS = []  # what a plain `snakemake` makes; each file of rules adds its own
ENVIRONMENT = str(ROOT / "environment.yml")  # of every job, under `--sdm conda`

# Priorities. Tables and figures have none, so they fill the cores while the last long job ends.
FIRST = 3  # compiling
AWAITED = 2  # other jobs wait for it
LONG = 1

USES_CONDA = workflow.deployment_settings and "conda" in map(str, workflow.deployment_settings.deployment_method)
run_steps_with("python" if USES_CONDA else sys.executable)
