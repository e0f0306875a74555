"""The config of the last run, so that `snakemake --report` packs that run without being told again."""

import json
from collections.abc import Sequence
from pathlib import Path

from ..files.atomic import write_text

_RECORD = Path(".snakemake/last_config.json")


def remember(config_files: Sequence[Path], overrides: Sequence[str]) -> None:
    """Note the arguments of `--configfile` and `--config`."""
    write_text(_RECORD, json.dumps([list(map(str, config_files)), list(overrides)]))


def recall() -> tuple[list[Path], list[str]]:
    """What was noted, or nothing."""
    files, overrides = json.loads(_RECORD.read_text()) if _RECORD.exists() else ([], [])
    return list(map(Path, files)), overrides
