"""What the Snakefile needs from Python: the checked config, and a way to run typed functions as jobs."""

from pathlib import Path

from .. import SNAKEFILE

ROOT = Path(SNAKEFILE).parents[1]  # holds `workflow` and `config`, in a clone or in the installed package
