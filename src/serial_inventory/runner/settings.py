"""The workflow's config, checked."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import yaml

from ..model.errors import InputError
from ..report.style import Style
from ..studies.config import check_names, check_study, load_study
from ..studies.schema import ConfigError, conform, with_fields
from ..studies.study import Study
from .config_files import ConfigFile, locate, parse


@dataclass(frozen=True)
class Settings:
    """The defaults with the user's changes.

    Attributes:
        config: the merged values, converted to the schema's types.
        schema: the config's, with the input's fields entered.
        studies: the user's own, by name.
        style: of the figures.
        folders: where the files that a study names are looked for, in order.
    """

    config: dict
    schema: dict
    studies: dict[str, Study]
    style: Style
    folders: list[str]


def load(
    root: Path,
    config_files: Sequence[Path] = (),
    overrides: Sequence[str] = (),
    *,
    values: dict | None = None,
    beside: Sequence[Path] = (),
    reserved: Iterable[str] = (),
    check_cases: bool = True,
) -> Settings:
    """Lay the files, and then the overrides or the values, over the defaults, and check the result.

    Args:
        root: the folder that holds `config` and `workflow`.
        config_files: the arguments of `--configfile`. A later one wins. The files that a study names are looked for
            beside them, the last first, and then in the current folder.
        overrides: the arguments of `--config`, such as `threads=2`.
        values: a module's config, which its host has read or made.
        beside: the host's config files, beside which a study's files are looked for too.
        reserved: names that no study may have.
        check_cases: whether to count and check each study's cases. That takes time in proportion to a chain file,
            and a cluster job need not.
    """
    schema_file = root / "workflow/schemas/config.schema.yaml"
    schema = with_fields(yaml.safe_load(schema_file.read_bytes()))
    folders = [str(Path(path).resolve().parent) for path in reversed([*beside, *config_files])]
    folders.append(str(Path.cwd()))

    defaults = _read(root / "config/config.yaml")
    user_files = [_read(Path(path)) for path in config_files]
    config = defaults.values
    for file in user_files:
        config = _merged(config, file.values)
    for override in overrides:
        config = _merged(config, _parse_override(override))
    config = _merged(config, json.loads(json.dumps(values or {}, default=str)))  # a Path as text, a tuple as a list

    with naming_the_line(user_files):
        config = conform(config, schema)
        check_names(config["studies"], reserved)
        studies = {name: load_study(name, spec, config, folders) for name, spec in config["studies"].items()}
        if check_cases:
            for study in studies.values():
                check_study(study)
        style = _style(config["plot"])
    if not studies and not config["paper"]:
        raise InputError("paper is false and there are no studies of your own, so there is nothing to do")
    return Settings(config=config, schema=schema, studies=studies, style=style, folders=folders)


@contextmanager
def naming_the_line(files: Sequence[ConfigFile]) -> Iterator[None]:
    """Put the file and the line before an error in the config."""
    try:
        yield
    except ConfigError as error:
        raise InputError(f"{locate(files, error.keys)}: {error}") from None


def _read(path: Path) -> ConfigFile:
    """Read a config file. If it is a template, expand it with Snakemake's own engine, YTE."""
    file = ConfigFile.read(path)
    if "__use_yte__" not in file.values:
        return file
    import yte

    with path.open(encoding="utf-8") as template:
        values = yte.process_yaml(template, require_use_yte=True)
    return ConfigFile(path=path, values=values, lines=file.lines)


def _parse_override(argument: str) -> dict:
    """Turn `key=value` into a config with that one key. The value is YAML."""
    key, _, text = argument.partition("=")
    value, _lines = parse(text, label=f"--config {key}")
    return {key.strip(): value}


def _merged(base: dict, changes: dict) -> dict:
    """As in Snakemake, mappings merge at every depth, and anything else replaces what was there."""
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merged(base[key], value)
        else:
            merged[key] = value
    return merged


def _style(plot: dict) -> Style:
    """Read the value of `plot`. The schema has checked all of it but the font."""
    try:
        return Style.checked(**plot)
    except InputError as error:
        raise ConfigError(["plot", "font"], str(error)) from None
