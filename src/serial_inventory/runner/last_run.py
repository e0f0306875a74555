"""The config of the last run, so that `snakemake --report` packs that run without being told again."""

import json
from collections.abc import Sequence
from pathlib import Path

from ..files.atomic import write_text

_RECORD = Path(".snakemake/last_config.json")


def remember(config_files: Sequence[Path], overrides: Sequence[str]) -> None:
    """Note the arguments of `--configfile` and `--config`."""
    files = [str(path) for path in config_files]
    write_text(_RECORD, json.dumps([files, list(overrides)]))


def recall() -> tuple[list[Path], list[str]]:
    """Return the config files and the overrides that were noted. Both are empty if there has been no run."""
    if not _RECORD.exists():
        return [], []
    files, overrides = json.loads(_RECORD.read_text())
    return [Path(file) for file in files], overrides
