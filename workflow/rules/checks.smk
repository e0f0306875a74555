# What a run checks and says before any job.
#
# The checks are input functions that add no file. `onstart` would not do, since it runs neither in a module nor when
# there seems to be nothing to do. And Snakemake has not settled its flags while it reads the rules.

from functools import cache
from pathlib import Path

from snakemake.io import IOFile

from serial_inventory.studies.spans import remove_spares

TRIGGERS = {"code", "input", "mtime", "params"}  # without any one of them, some change goes unnoticed


def check_run(wildcards):
    """For the rules on which all others build."""
    if missing_triggers():
        given = " ".join(sorted(map(str, workflow.dag_settings.rerun_triggers)))
        warn_once(
            f"results may be out of date, since --rerun-triggers {given} hides changes to the config, the code or the "
            f"data. Add {' '.join(sorted(missing_triggers()))} to that setting."
        )
    if workflow.execution_settings and not workflow.execution_settings.keep_metadata:
        warn_once("later results may be out of date, since --drop-metadata hides changes to the config or the code.")
    return []


def check_results(wildcards):
    """For a study's first rule. A forced run must not pick up the shards that an interrupted one finished."""
    if not workflow.is_main_process:
        return []
    flags = workflow.dag_settings
    folder = folder_of(wildcards.study)
    if (flags.forceall or flags.forcerun or flags.forcetargets) and not workflow.output_settings.dryrun:
        remove_spares(folder)
    places = [folder / "cases", *(folder.parent / part for part in part_folders(wildcards.study).values())]
    first_shards = [place / study(wildcards).shard_names[0] for place in places]
    if any(shard.exists() and not is_recorded(shard) for shard in first_shards) and not flags.forceall:
        warn_once(
            f"{folder} may be out of date. Snakemake has no record of how it was made, as after copying it without "
            ".snakemake, and so misses changes to the config or the code. --forceall makes it anew."
        )
    return []


def missing_triggers():
    return TRIGGERS - set(map(str, workflow.dag_settings.rerun_triggers))


def is_recorded(path):
    """Whether Snakemake knows the params and the code that made a file."""
    return bool(workflow.persistence.params(IOFile(str(path))))


def folder_of(name):
    """A study's folder, after any path variable or prefix."""
    (summary,) = expand(rules.summarise.output.summary, study=name)
    return Path(summary).parent


@cache
def warn_once(text):
    if workflow.is_main_process:
        logger.warning(f"warning: {text}")


def announce_results():
    """Say where to look. `serial-inventory reproduce` takes the paths from this record."""
    if settings.config["paper"]:
        pages, verdict = [rules.verdict_page.output.page], Path(rules.claims.output.brief).absolute()
    else:
        pages, verdict = expand(rules.present.output.page, study=STUDIES), None
    results = {"pages": [Path(page).absolute() for page in pages], "verdict": verdict}
    logger.info(f"A whole run writes {', '.join(pages)}", extra={"results": results})
