"""The workflow's config, checked."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import yaml

from ..model.errors import InputError
from ..report.style import Style
from ..studies.config import check_names, check_size, load_study
from ..studies.schema import ConfigError, conform, with_fields
from ..studies.study import Study
from .config_files import ConfigFile, locate, parse


@dataclass(frozen=True)
class Settings:
    """The defaults with the user's changes."""

    config: dict
    schema: dict
    studies: dict[str, Study]  # the user's own
    style: Style


def load(
    root: Path,
    config_files: Sequence[Path] = (),
    overrides: Sequence[str] = (),
    *,
    reserved: Iterable[str] = (),
    check_cases: bool = True,
) -> Settings:
    """Lay the files, and then `overrides` such as `threads=2`, over the defaults, and check the result.

    No study may have a `reserved` name. Users' files are looked for beside their config files, then in the
    current folder. A cluster job need not `check_cases`, which takes time in proportion to a chain file.
    """
    schema = with_fields(yaml.safe_load((root / "workflow/schemas/config.schema.yaml").read_bytes()))
    folders = [str(Path(path).resolve().parent) for path in reversed(config_files)] + [str(Path.cwd())]
    files = [_read(Path(path)) for path in (root / "config/config.yaml", *config_files)]
    config: dict = {}
    for layer in [*(file.values for file in files), *map(_override, overrides)]:
        config = _merged(config, layer)
    with naming_the_line(files[1:]):
        config = conform(config, schema)
        check_names(config["studies"], reserved)
        studies = {name: load_study(name, spec, config, folders) for name, spec in config["studies"].items()}
        for study in studies.values() if check_cases else ():
            check_size(study)
        style = _style(config["plot"])
    if not (studies or config["paper"]):
        raise InputError("paper is false and there are no studies of your own, so there is nothing to do")
    return Settings(config, schema, studies, style)


@contextmanager
def naming_the_line(files: Sequence[ConfigFile]) -> Iterator[None]:
    """Put the file and the line before an error in the config."""
    try:
        yield
    except ConfigError as error:
        raise InputError(f"{locate(files, error.keys)}: {error}") from None


def _read(path: Path) -> ConfigFile:
    file = ConfigFile.read(path)
    if "__use_yte__" in file.values:  # a template, which Snakemake's own engine must expand
        import yte

        with path.open(encoding="utf-8") as template:
            return ConfigFile(path, yte.process_yaml(template, require_use_yte=True), file.lines)
    return file


def _override(argument: str) -> dict:
    key, _, text = argument.partition("=")
    return {key.strip(): parse(text, f"--config {key}")[0]}


def _merged(base: dict, changes: dict) -> dict:
    """As in Snakemake, mappings merge at every depth, and anything else replaces what was there."""
    merged = dict(base)
    for key, value in changes.items():
        both_mappings = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _merged(base[key], value) if both_mappings else value
    return merged


def _style(plot: dict) -> Style:
    try:
        return Style.checked(**plot)
    except InputError as error:
        raise ConfigError(["plot", "font"], str(error)) from None
