"""The workflow's config, checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ..model.checks import InputError
from ..report.style import Style
from ..studies.config import check_names, load_study
from ..studies.schema import conform, with_fields
from ..studies.study import Study


@dataclass(frozen=True)
class Settings:
    """The defaults with the user's changes."""

    config: dict
    schema: dict
    studies: dict[str, Study]  # the user's own
    style: Style


def load(config: dict, root: Path, config_files: Sequence[Path] = (), reserved: Iterable[str] = ()) -> Settings:
    """Check the merged config, in which no study may have a `reserved` name.

    Users' files are looked for beside their config files, then in the current folder.
    """
    schema = with_fields(read_yaml(root / "workflow/schemas/config.schema.yaml"))
    folders = [str(Path(path).resolve().parent) for path in reversed(config_files)] + [str(Path.cwd())]
    try:
        config = conform(config, schema)
        check_names(config["studies"], reserved)
        studies = {name: load_study(name, spec, config, folders) for name, spec in config["studies"].items()}
        style = Style.checked(**config["plot"])
    except InputError as error:
        raise InputError(f"{', '.join(map(str, config_files)) or 'config'}: {error}") from None
    if not (studies or config["paper"]):
        raise InputError("paper is false and there are no studies of your own, so there is nothing to do")
    return Settings(config, schema, studies, style)


def read_yaml(path: Path) -> Any:
    """One of the project's own YAML files."""
    try:
        return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None
