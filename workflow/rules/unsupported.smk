# Ways to run the workflow that cannot work are refused before anything else is read.

import sys
from pathlib import Path


def refuse(reason):
    print(f"error: {reason}", file=sys.stderr)
    sys.exit(2)


if sys.platform == "win32":
    refuse("the workflow needs a POSIX shell: on Windows, run it in WSL")

if Path(str(workflow.current_basedir), "../../Snakefile").resolve() != Path(workflow.main_snakefile).resolve():
    refuse(
        "this workflow cannot be used as a module or be included in another; "
        "call `serial-inventory reproduce --configfile FILE` from one of your rules instead"
    )

if any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method):
    refuse(
        "--sdm conda is not supported, since every job runs in Snakemake's own Python; "
        "create one environment from environment.yml, and run Snakemake in it"
    )
