"""From the workflow's config to checked studies. Every Snakemake run loads this, so it stays light."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ..model.checks import InputError, unknown
from ..model.names import DETERMINISTIC_METHODS, METHODS
from . import TIES_APART, cases, shard_paths
from .plugins import load_method
from .schema import conform, problem

SOURCES = ("grid", "sweep", "sample", "file")
MAX_SHARDS = 20_000


@dataclass(frozen=True)
class Study:
    """A study, cut into the parts on which each rule depends, so that a change reruns no more than it must."""

    name: str
    title: str
    model: str
    source: dict  # which cases
    plan: dict  # what to compute for each
    size: int
    shard_size: int
    threads: int
    code: list[str]  # the files of the user's own methods

    @property
    def grid_file(self) -> str:
        """Deterministic grids are too large to list, so they are stored as their axes."""
        return f"results/studies/{self.name}/grid.{'json' if self.model == 'deterministic' else 'parquet'}"

    @property
    def shards(self) -> list[str]:
        """The files of per-case results."""
        return shard_paths(f"results/studies/{self.name}", self.size, self.shard_size)


@dataclass(frozen=True)
class Settings:
    """The whole config, checked."""

    config: dict
    studies: dict[str, Study]
    simulation: list[dict]

    @property
    def formats(self) -> list[str]:
        """The figure formats asked for, and one that a web page can show."""
        formats = self.config["plot"]["formats"]
        return formats if "png" in formats else [*formats, "png"]

    @property
    def snapshot(self) -> str:
        """Everything that decides the results, as JSON."""
        studies = {name: {**study.source, **study.plan} for name, study in self.studies.items()}
        return json.dumps({"studies": studies, "simulation": self.simulation, "plot": self.config["plot"]})


def load(config: dict, root: Path, config_files: Sequence[Path] = ()) -> Settings:
    """Check the merged config. Users' files are looked for beside their config files, then in the current folder."""
    schema = _read(root / "workflow/schemas/config.schema.yaml")
    folders = [str(Path(path).resolve().parent) for path in reversed(config_files)] + [str(Path.cwd())]
    paper_file = root / "config/paper.yaml"
    label = str(paper_file)
    try:
        paper = conform(_read(paper_file), schema["$defs"]["paper"] | {"$defs": schema["$defs"]})
        label = ", ".join(map(str, config_files)) or "config"
        config = conform(config, schema)
        taken = {name.lower() for name in (*paper["studies"], "simulation")}
        for name in config["studies"]:
            if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
                raise problem(["studies", name], "a study's name takes letters, digits, - and _ only")
            if name.lower() in taken:
                raise problem(["studies", name], "another study, perhaps the paper's, has this name")
            taken.add(name.lower())
        studies = {name: _study(name, spec, config, folders) for name, spec in config["studies"].items()}
        label = str(paper_file)
        if config["paper"]:
            studies = {name: _study(name, spec, config, []) for name, spec in paper["studies"].items()} | studies
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    if not studies:
        raise InputError("paper is false and there are no studies of your own, so there is nothing to do")
    return Settings(config, studies, paper["simulation"])


def _read(path: Path) -> Any:
    try:
        return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError as error:
        raise InputError(f"not valid YAML: {error}") from None


def _study(name: str, spec: dict, config: dict, folders: list[str]) -> Study:
    model, path = spec.get("model", "stochastic"), ["studies", name]
    source = {key: spec[key] for key in SOURCES if key in spec}
    if len(source) != 1:
        raise problem(path, f"give exactly one of {', '.join(SOURCES)}")
    benchmark = spec.get("benchmark", "optimum")
    plan = {"methods": spec["methods"], "benchmark": benchmark}
    code: list[str] = []
    try:
        if "file" in source:
            found = [Path(folder, source["file"]) for folder in folders if Path(folder, source["file"]).is_file()]
            source["file"] = str(found[0]) if found else source["file"]
        if model == "deterministic" and (len(source.get("grid", ())) != 1 or benchmark == "reallocated-bound"):
            raise InputError("a deterministic study takes one grid, and optimum or bound as its benchmark")
        valid = [*METHODS, *(method + TIES_APART for method in METHODS if method != "optimal")]
        valid = list(DETERMINISTIC_METHODS) if model == "deterministic" else valid
        for method in spec["methods"]:
            if ":" in method and model == "stochastic":
                code += load_method(method, folders)[1]
                plan["folders"] = folders
            elif method not in valid:
                raise InputError(unknown("method", method, valid))
        size = cases.check(source, model)
    except InputError as error:
        raise problem(path, str(error)) from None
    shard_size = spec.get("shard_size", config["shard_size"][model])
    if size > MAX_SHARDS * shard_size:
        raise problem(path, f"{size:,} cases make more than {MAX_SHARDS:,} shards; raise shard_size")
    threads = spec.get("threads", config["threads"])
    return Study(name, spec.get("title", name), model, source, plan, size, shard_size, threads, sorted(set(code)))
