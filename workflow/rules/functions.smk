# The functions that give the rules their inputs, params and resources.

import re
from pathlib import Path

import serial_inventory
from serial_inventory.runner.calls import encode, name_of
from serial_inventory.runner.resources import megabytes, shard_minutes
from serial_inventory.runner.versions import code_of, code_version, content_version, digest_of
from serial_inventory.studies import steps as study_steps
from serial_inventory.studies.locations import portable

# Read at once, while `sys.path` is as a job will have it.
OWN_CODE = {name: code_of(*each.plan.own_methods) for name, each in STUDIES.items()}


def study(wildcards):
    return STUDIES[wildcards.study]


def grid_of(name):
    return f"<results>/studies/{name}/grid.{'json' if STUDIES[name].model == 'deterministic' else 'parquet'}"


def shards_of(name):
    return [f"<results>/studies/{name}/cases/{shard}" for shard in STUDIES[name].shard_names]


def results_of(*names):
    """Each study's shards, and its summary, since writing that checks them."""
    return [path for name in names for path in (f"<results>/studies/{name}/summary.csv", *shards_of(name))]


def sources(*paths):
    """Files that no rule makes, as inputs. A rule also needs their `content_version`, since dates can deceive.

    A module's prefix does not apply to them. Snakemake cannot take a name that looks like a wildcard or a path
    variable; the version then stands for the file.
    """
    return [local(path) for path in map(portable, paths) if not re.search(r"\{.*\}|<.*>", path)]


def own_code(wildcards):
    """The files of the user's own methods. Their version ignores comments, so their dates count only if it cannot."""
    files = sources(*OWN_CODE[wildcards.study].users_files)
    if workflow.is_main_process and not missing_triggers() and is_recorded(wildcards.study):
        return ancient(files)
    return files


def cases_version(wildcards):
    """Of all that decides a study's cases: its source, that source's code, and any files that it reads."""
    source = study(wildcards).source
    code = code_version(name_of(study_steps.grid), name_of(type(source)))
    return digest_of(encode(source), code, content_version(study(wildcards).chain_files))


def solvers_version(wildcards):
    """Of all the code that solves a study's cases. The solver of networks is loaded only for one of those."""
    unused = None if study(wildcards).may_hold_networks else "serial_inventory.solvers.distribution"
    ours = code_version(name_of(study_steps.compute), study(wildcards).worker, without=unused)
    return digest_of(ours, OWN_CODE[wildcards.study].version)


def templates_version(*subpackages):
    folders = [Path(serial_inventory.__path__[0], name, "templates") for name in subpackages]
    return content_version(file for folder in folders for file in sorted(folder.iterdir()))


def memory(wildcards, threads, attempt):
    return megabytes(threads, attempt)


def shard_time(wildcards, threads, attempt):
    return shard_minutes(study(wildcards), int(wildcards.stop) - int(wildcards.start), threads, attempt)
