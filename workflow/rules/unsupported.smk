# Ways to run the workflow that cannot work are refused before anything else is read.

import sys
from pathlib import Path


def refuse(reason):
    print(f"error: {reason}", file=sys.stderr)
    sys.exit(2)


if sys.platform == "win32":
    refuse("the workflow needs a POSIX shell: on Windows, run it in WSL")

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]

if Path(workflow.main_snakefile).resolve() not in (ROOT / "Snakefile", ROOT / "workflow/Snakefile"):
    refuse(
        "this workflow cannot be used as a module or be included in another; "
        "call `serial-inventory reproduce --configfile FILE` from one of your rules instead"
    )
