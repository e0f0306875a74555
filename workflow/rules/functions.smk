# The functions that give the rules their inputs, params and resources.

import re
from pathlib import Path

from serial_inventory.runner.calls import name_of
from serial_inventory.runner.resources import megabytes, shard_minutes
from serial_inventory.runner.versions import code_of, code_version, content_version, file_of, is_ours
from serial_inventory.studies import steps as study_steps
from serial_inventory.studies.locations import portable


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
    modules = code_of(*study(wildcards).plan.own_methods)
    files = sources(*sorted(file_of(module) for module in modules if not is_ours(module)))
    return files if missing_triggers() or not has_records() else ancient(files)


def compute_version(wildcards):
    """Of all the code that solves a study's cases."""
    unused = None if study(wildcards).may_hold_networks else "serial_inventory.solvers.distribution"
    ours = code_version(name_of(study_steps.compute), study(wildcards).worker, without=unused)
    return ours + code_version(*study(wildcards).plan.own_methods)


def templates_version(*subpackages):
    folders = [Path(serial_inventory.__path__[0], name, "templates") for name in subpackages]
    return content_version(file for folder in folders for file in sorted(folder.iterdir()))


def memory(wildcards, threads, attempt):
    return megabytes(threads, attempt)


def shard_time(wildcards, threads, attempt):
    return shard_minutes(study(wildcards), int(wildcards.stop) - int(wildcards.start), threads, attempt)
