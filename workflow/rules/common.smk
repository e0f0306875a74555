# The checked config, and the helpers that keep Python out of the rules.

import sys
from contextlib import contextmanager
from pathlib import Path

sys.path.insert(0, str(ROOT / "src"))

from serial_inventory import InputError
from serial_inventory.runner import fork_server, last_run, recovery
from serial_inventory.runner.calls import VERSION, encode, step
from serial_inventory.runner.config_files import ConfigFile
from serial_inventory.runner.resources import megabytes, shard_minutes
from serial_inventory.runner.settings import load
from serial_inventory.runner.shell import step_function


@contextmanager
def plain_errors():
    """Bad input gets one line, not a traceback."""
    try:
        yield
    except InputError as error:
        refuse(error)


IS_REPORT = any(argument.partition("=")[0] == "--report" for argument in sys.argv)


def config_arguments():
    """The arguments of `--configfile` and `--config`. With none, `--report` takes those of the last run."""
    given = workflow.config_settings.configfiles, workflow.config_settings.config_args
    if IS_REPORT and not any(given) and "paper" not in sys.argv:
        return last_run.recall()
    return given


with plain_errors():
    BUILT_IN = [*ConfigFile.read(ROOT / "config/paper.yaml").values["studies"], "simulation"]
    settings = load(ROOT, *config_arguments(), reserved=BUILT_IN, check_cases=workflow.is_main_process)

STUDIES = dict(settings.studies)
TARGETS = []  # what a plain `snakemake` makes beside the studies' results; each file of rules adds its own
ENVIRONMENT = str(ROOT / "environment.yml")  # of every job, under `--sdm conda`

# Priorities. Tables and figures have none, so they fill the cores while the last long job ends.
FIRST = 3  # compiling
AWAITED = 2  # other jobs wait for it
LONG = 1

FEWEST_JOBS_TO_SHARE = 10  # loading all the libraries takes as long as a few small jobs do

STEP_SCRIPT = ROOT / "workflow/scripts/run.py"
STEP_FUNCTION = step_function(STEP_SCRIPT)
shell.prefix("set -euo pipefail; {STEP_FUNCTION}; ")


def default_targets(wildcards):
    """All results. But `--report` packs those that have been made, as after a run of `paper`."""
    targets = [*results_of(*STUDIES), *TARGETS]
    if IS_REPORT:
        return [path for path in targets if Path(path).exists()] or targets
    return targets


def prepare_run():
    """Before any job is planned: clear up after a killed run, and say where the results will be."""
    logger.addFilter(recovery.explain_interruption)
    fork_server.forget()
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        recovery.remove_partial_files()
        if settings.config["paper"]:
            pages = ["results/report.html"]
        else:
            pages = [f"results/studies/{name}/report.html" for name in STUDIES]
        logger.info(f"A whole run writes {', '.join(pages)}", extra={"pages": [Path(x).resolve() for x in pages]})


def start_run():
    """Before the first job. A forced run must not pick up the shards of an interrupted one."""
    last_run.remember(*config_arguments())
    lift_default_rate_limit()
    if can_share_libraries():
        fork_server.start(STEP_SCRIPT)
    if workflow.dag_settings.forceall or workflow.dag_settings.forcerun or workflow.dag_settings.forcetargets:
        recovery.remove_spare_shards()


def can_share_libraries():
    """Whether the jobs run here and in this Python, are enough to repay a fork server, and can safely be forked."""
    if not workflow.local_exec or workflow.touch or workflow.deployment_settings.deployment_method:
        return False
    return len(workflow.dag) >= FEWEST_JOBS_TO_SHARE and sys.platform == "linux"


def lift_default_rate_limit():
    """Remove Snakemake's default limit of 100 jobs a second, which a local run never reaches and no flag turns off.

    Under any limit, each job that ends leaves a timer that weighs all waiting jobs again, every second until the run is
    over. That takes the jobs' own cores. A cluster keeps the limit, as does a user who has set another.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def shipped(path):
    """A file of the project; relative in a checkout, so that moving the checkout reruns nothing."""
    path = Path(path)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def templates(*packages):
    """The page templates of these subpackages."""
    return sorted(shipped(path) for package in packages for path in Path(package.__path__[0]).glob("templates/*"))


def study(wildcards):
    return STUDIES[wildcards.study]


def results_of(*names):
    return [path for name in names for path in STUDIES[name].checked_results]


def memory(wildcards, threads, attempt):
    return megabytes(threads, attempt)


def shard_time(wildcards, threads, attempt):
    return shard_minutes(study(wildcards), int(wildcards.stop) - int(wildcards.start), threads, attempt)
