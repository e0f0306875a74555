# What a run does and says once, before any job.

from functools import cache
from pathlib import Path

from serial_inventory.studies.spans import remove_spares

TRIGGERS = {"code", "input", "mtime", "params"}  # without any of them, some change goes unnoticed


def start(wildcards):
    """An input of the rules that all others build on, which adds no file.

    `onstart` would not do: it runs neither in a module nor when there seems to be nothing to do. And Snakemake has
    not yet settled its flags while it reads the rules.
    """
    if workflow.is_main_process:
        start_once()
    return []


@cache
def start_once():
    summaries = [Path(path) for path in expand(rules.summarise.output.summary, study=STUDIES)]
    flags = workflow.dag_settings
    if flags.forceall or flags.forcerun or flags.forcetargets:
        for summary in summaries:
            remove_spares(summary.with_name("cases"))

    if missing_triggers():
        logger.warning(
            f"warning: results may be out of date, since --rerun-triggers {' '.join(sorted(given_triggers()))} hides "
            f"changes to the config, the code or the data. Add {' '.join(sorted(missing_triggers()))} to that setting."
        )
    elif not has_records() and not flags.forceall and any(path.exists() for path in summaries):
        logger.warning(
            "warning: results may be out of date, since .snakemake/metadata does not say how they were made, as after "
            "copying them or --drop-metadata. That hides changes to the config or the code. --forceall makes them anew."
        )


def given_triggers():
    return {str(trigger) for trigger in workflow.dag_settings.rerun_triggers}


def missing_triggers():
    return TRIGGERS - given_triggers()


@cache
def has_records():
    """Whether Snakemake had, at the start, its record of the params and the code of any job."""
    return any(Path(".snakemake").glob("metadata/*")) or Path(".snakemake/metadata.db").exists()


def announce_results():
    """Say where to look. `serial-inventory reproduce` takes the paths from this record."""
    if settings.config["paper"]:
        pages, verdict = [rules.verdict_page.output.page], Path(rules.claims.output.brief).absolute()
    else:
        pages, verdict = expand(rules.present.output.page, study=STUDIES), None
    results = {"pages": [Path(page).absolute() for page in pages], "verdict": verdict}
    logger.info(f"A whole run writes {', '.join(pages)}", extra={"results": results})
