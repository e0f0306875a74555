# The checked config, and the helpers that keep Python out of the rules.

import json
import shlex
import sys
from pathlib import Path

import yaml

ROOT = Path(workflow.basedir)
sys.path.insert(0, str(ROOT / "src"))

import serial_inventory
from serial_inventory.studies.config import load

try:
    settings = load(config, ROOT, workflow.config_settings.configfiles)
    if settings.config["plot"]["font"] != "STIXGeneral":  # which matplotlib ships
        from serial_inventory.report.canvas import check_font

        check_font(settings.config["plot"]["font"])
except serial_inventory.InputError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)

STUDIES = settings.studies
PACKAGE = Path(serial_inventory.__file__).parent
if PACKAGE.is_relative_to(Path.cwd()):  # then moving the checkout reruns nothing
    PACKAGE = PACKAGE.relative_to(Path.cwd())
SHIPPED = Path() if ROOT == Path.cwd() else ROOT
PUBLISHED = SHIPPED / "config/published"
ENVIRONMENT = str(ROOT / "environment.yml")
STYLE = json.dumps(settings.config["plot"] | {"formats": settings.formats})
CAPTIONS = yaml.safe_load((ROOT / "workflow/report/captions.yaml").read_bytes())
ENDINGS = [f".{ending}" for ending in settings.formats]

TABLES = dict.fromkeys(["table1", "table2"], "group2") | dict.fromkeys(["table3", "table4"], "group1")
TABLES |= dict.fromkeys(["group3_table1", "group3_table2"], "group3")
EXAMPLE_FIGURES = ["figure1", "figure2", "figure3", "figure4"]
STUDY_FIGURES = {"figure5": "group1", "figure6": "group4"}
STUDY_FIGURES |= {"gap_split": "group4", "heuristic_safety": "random_chains"}
FIGURES = {
    name: f"results/{'figures' if name.startswith('figure') else 'extensions'}/{name}"
    for name in [*EXAMPLE_FIGURES, *STUDY_FIGURES]
}

# Jobs run `step LOG MODULE:FUNCTION ARGUMENTS`. `script:` would cost more per job, and fails when the
# interpreter's path has a space.
RUNNER = shlex.join([sys.executable, str(ROOT / "workflow/scripts/run.py")])
shell.prefix('set -euo pipefail; step() {{ {RUNNER} "$@"; }}; ')


def code(*patterns):
    """The package's files on which a step depends. As inputs, they make an edit rerun it."""
    return sorted(str(path) for pattern in patterns for path in PACKAGE.glob(pattern))


SOLVERS = code("jit.py", "model/*.py", "solvers/**/*.py")
SIMULATOR = code("jit.py", "model/*.py", "simulation/*.py")
PLOTTING = code("report/canvas.py", "report/figures.py")


def study(wildcards):
    return STUDIES[wildcards.study]


def as_json(wildcards, part):
    return json.dumps(getattr(study(wildcards), part))


def presentation(wildcards):
    return json.dumps({"title": study(wildcards).title, **study(wildcards).source, **study(wildcards).plan})


def checked(*names):
    """The shards of studies, and their summaries: writing one has checked every shard."""
    return [path for name in names for path in (f"results/studies/{name}/summary.csv", *STUDIES[name].shards)]


def step_memory(wildcards, attempt):
    """Megabytes for a job with no workers, doubled on each retry."""
    return 600 * 2 ** (attempt - 1)


def shard_memory(wildcards, threads, attempt):
    return (300 + 300 * threads) * 2 ** (attempt - 1)


def shard_minutes(wildcards, threads, attempt):
    """Ten times what the paper's studies need per case, and more on a retry."""
    cases = int(wildcards.stop) - int(wildcards.start)
    seconds = 1e-5 if study(wildcards).model == "deterministic" else 0.15
    return (5 + round(cases * seconds / threads / 60)) * 2 ** (attempt - 1)


def everything():
    files = [path for name in STUDIES for path in (*checked(name), f"results/studies/{name}/report.html")]
    if settings.config["paper"]:
        files += [*rules.tables.input, *rules.figures.input, *rules.extension_tables.output]
        files += [*rules.verdict_page.output, *rules.check.output]
    return files


wildcard_constraints:
    study="|".join(STUDIES),
    start=r"\d+",
    stop=r"\d+",
