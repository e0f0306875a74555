"""The workflow's config, checked."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from ..model.errors import InputError
from ..report.style import Style
from ..studies.config import check_names, check_study, load_studies
from ..studies.methods import function_in
from ..studies.schema import ConfigError, conform, with_fields
from ..studies.study import Study
from .config_files import ConfigFile, locate, parse


@dataclass(frozen=True)
class Settings:
    """The defaults with the user's changes.

    Attributes:
        config: the merged values, converted to the schema's types.
        studies: the user's own, by name.
        paper: the values of config/paper.yaml, likewise. It is empty unless the run needs them.
        built_in: the studies among those values.
        style: of the figures.
    """

    config: dict
    studies: dict[str, Study]
    paper: dict
    built_in: dict[str, Study]
    style: Style


def load(
    root: Path,
    config_files: Sequence[Path] = (),
    overrides: Sequence[str] = (),
    *,
    values: dict | None = None,
    beside: Sequence[Path] = (),
    check_cases: bool = True,
) -> Settings:
    """Lay the files, and then the overrides or the values, over the defaults, and check the result.

    Args:
        root: the folder that holds `config` and `workflow`.
        config_files: the arguments of `--configfile`. A later one wins. The files that a study names are looked for
            beside them, the last first, and then in the current folder.
        overrides: the arguments of `--config`, such as `threads=2`.
        values: a config that a module's host or a notebook has read or made.
        beside: the host's config files, beside which a study's files are looked for too.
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
    config = _merged(config, _plain(values or {}))

    paper_file = _read(root / "config/paper.yaml")
    with _naming_the_line(user_files):
        config = conform(config, schema)
        check_names(config["studies"], reserved=[*paper_file.values["studies"], "simulation"])
        style = _style(config["plot"])
    if not config["studies"] and not config["paper"]:
        raise InputError("paper is false and there are no studies of your own, so there is nothing to do")

    paper: dict = {}
    built_in: dict[str, Study] = {}
    if config["paper"] or any("cases_of" in spec for spec in config["studies"].values()):
        with _naming_the_line([paper_file]):
            paper = conform(paper_file.values, schema["$defs"]["paper"] | {"$defs": schema["$defs"]})
            for name, study in load_studies(paper["studies"], config, [str(root / "config"), *folders], {}).items():
                # These seldom change, so they have fewer jobs, and only the grid step checks their cases.
                built_in[name] = replace(study, plan=replace(study.plan, share_job=True))
                check_study(study, with_cases=False)
    with _naming_the_line(user_files):
        if beside:
            _refuse_namesakes(config["studies"], folders)
        studies = load_studies(config["studies"], config, folders, built_in)
        if check_cases:
            for study in studies.values():
                check_study(study)
    return Settings(config=config, studies=studies, paper=paper, built_in=built_in, style=style)


def _refuse_namesakes(specs: dict, folders: list[str]) -> None:
    """A module cannot tell which of its host's config files is its own, so a study's files must be in one folder."""
    for study, spec in specs.items():
        names = [[name] for name in [spec.get("file"), *spec.get("history", ())] if name]  # those that each may have
        for function in map(function_in, spec["methods"]):
            if isinstance(function, str) and ":" in function:
                path = function.partition(":")[0].replace(".", "/")
                top = path.partition("/")[0]
                names += [[f"{each}.py", f"{each}/__init__.py"] for each in (path, top)]
        for its_names in names:
            paths = {Path(folder, name).resolve() for folder in folders for name in its_names}
            found = sorted(str(path) for path in paths if path.is_file())
            if len(found) > 1:
                advice = "name it from the working folder, as in a/chains.csv or a.module:function"
                raise ConfigError(["studies", study], f"{its_names[0]} may be {' or '.join(found)}; {advice}")


@contextmanager
def _naming_the_line(files: Sequence[ConfigFile]) -> Iterator[None]:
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


def _plain(value: Any) -> Any:
    """Python's values as a config file would give them: a path as text, and a tuple, a range or an array as a list."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        is_method = "function" in value  # whose parameters may be anything
        return {key: item if is_method and key == "parameters" else _plain(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(item) for item in value]
    return value if value is None or isinstance(value, str | int | float) or callable(value) else str(value)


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
