# The functions that give the rules their inputs, params and resources.

import re
from pathlib import Path

import serial_inventory
from serial_inventory.runner.calls import encode, name_of
from serial_inventory.runner.resources import megabytes, shard_minutes
from serial_inventory.versions import code_of, content_version, digest_of
from serial_inventory.studies import steps as study_steps
from serial_inventory.studies.locations import portable
from serial_inventory.studies.plan import BENCHMARK_PART


def study(wildcards):
    return KNOWN[wildcards.study]


def plan_of(wildcards):
    """What a `compute` job is to solve: one part of its study's plan, or under constant demand all of it."""
    plan = study(wildcards).plan
    return plan if wildcards.part == "cases" else plan.parts[wildcards.part.removeprefix("parts/")]


def grid_of(name):
    return f"<results>/studies/{name}/{KNOWN[name].grid_name}"


def shards_of(name):
    return [f"<results>/studies/{name}/cases/{shard}" for shard in KNOWN[name].shard_names]


def part_folders(name):
    """By the name of each part: its folder, from that of all studies. The benchmark may be another study's."""
    homes = {part: KNOWN[name].benchmark_of if part == BENCHMARK_PART else name for part in KNOWN[name].plan.parts}
    return {part: f"{home}/parts/{part}" for part, home in homes.items()}


def parts_of(wildcards):
    shard = f"{wildcards.start}-{wildcards.stop}.parquet"
    return [f"<results>/studies/{folder}/{shard}" for folder in part_folders(wildcards.study).values()]


def times_of(wildcards, input):
    """By method, the folder that has its times. They are no inputs, since a stored study has none to give."""
    studies = Path(input.summary).parents[1]
    folders = {}
    for part, folder in part_folders(wildcards.study).items():
        methods = study(wildcards).plan.parts[part].names or [BENCHMARK_PART]
        folders |= dict.fromkeys(methods, str(studies / folder))
    return encode(folders)


def results_of(*names):
    """Each study's shards, and its summary, since writing that checks them."""
    return [path for name in names for path in (f"<results>/studies/{name}/summary.csv", *shards_of(name))]


def published(name):
    """A file of the paper's printed values, or of our recorded differences from them."""
    return ROOT / f"config/published/{name}.csv"


def sources(*paths):
    """Files that no rule makes, as inputs. A rule also needs their `content_version`, since dates can deceive.

    A module's prefix does not apply to them. Snakemake cannot take a name that looks like a wildcard or a path
    variable; the version then stands for the file.
    """
    return [local(path) for path in map(portable, paths) if not re.search(r"\{.*\}|<.*>", path)]


def watched(files, output, wildcards):
    """The user's files as inputs. Their version tells a change better, so their dates count only if it cannot."""
    inputs = sources(*files)
    if inputs and workflow.is_main_process and not missing_triggers() and is_recorded(*expand(output, **wildcards)):
        return ancient(inputs)
    return inputs


def chain_files(wildcards):
    return watched(study(wildcards).chain_files, rules.grid.output.grid, wildcards)


def own_files(wildcards):
    """The code of the user's own method, and the files that it reads."""
    methods = plan_of(wildcards).own_methods
    files = [file for each in methods for file in (*each.code_files, *each.inputs)]
    return watched(files, rules.compute.output, wildcards)


def cases_version(wildcards):
    """Of all that decides a study's cases: its source, that source's code, and any files that it reads."""
    source = study(wildcards).source
    code = code_of(name_of(study_steps.grid), name_of(type(source))).version
    return digest_of(encode(source), code, content_version(study(wildcards).chain_files))


def plan_version(each, plan):
    """Of a study's plan or a part of it, and of our code that solves it. A user's method holds its own version."""
    unused = None if each.may_hold_networks else "serial_inventory.solvers.distribution"
    return digest_of(encode(plan), code_of(name_of(study_steps.compute), each.worker, without=unused).version)


def upstream_versions(wildcards):
    """For a step after `compute`. When a job fails, Snakemake records its new params and does not miss its output.

    With these as params, an old result that was made from that output does not pass for a new one.
    """
    return [cases_version(wildcards), plan_version(study(wildcards), study(wildcards).plan)]


def templates_version(*subpackages):
    folders = [Path(serial_inventory.__path__[0], name, "templates") for name in subpackages]
    return content_version(file for folder in folders for file in sorted(folder.iterdir()))


def shard_folder(wildcards, input):
    """The shards' names may be too many for one command, so this and the sizes stand for them."""
    return subpath(input.shards[0], parent=True)


def memory(wildcards, threads, attempt):
    return megabytes(threads, attempt)


def shard_time(wildcards, threads, attempt):
    return shard_minutes(study(wildcards), int(wildcards.stop) - int(wildcards.start), threads, attempt)
