"""From the `studies` of a config to checked `Study` values. Every Snakemake run loads this, so it stays light."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..model.errors import InputError, unknown
from ..model.names import DETERMINISTIC_METHODS, METHODS
from . import ALONE, IGNORE_TIMING, LOCAL, TIES_APART
from .plan import Plan
from .plugins import load_method
from .samples import DistributionSample, Sample
from .schema import ConfigError
from .sources import DeterministicGrid, File, Grid, GridBlock, Source, Sweep, SweepBlock
from .study import Study

SOURCES = ("grid", "sweep", "sample", "file")
_HISTORY_OPTIONS = ("history_columns", "history_sheet", "history_dates")
MAX_SHARDS = 20_000


def check_names(names: Iterable[str], reserved: Iterable[str]) -> None:
    """A study's name is its folder's, also where file names ignore case."""
    taken = {name.lower() for name in reserved}
    for name in names:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
            raise ConfigError(["studies", name], "a study's name takes letters, digits, - and _ only")
        if name.lower() in taken:
            raise ConfigError(["studies", name], "another study, perhaps a built-in one, has this name")
        taken.add(name.lower())


def load_study(name: str, spec: dict, config: dict, folders: Sequence[str] = ()) -> Study:
    """Read one study that conforms to the schema. `config` has the defaults, and `folders` the user's files."""
    model = spec.get("model", "stochastic")
    try:
        source = _source(spec, model, folders)
        plan, own_code = _plan(spec, model, folders)
    except InputError as error:
        raise ConfigError(["studies", name], str(error)) from None
    return Study(
        name=name,
        title=spec.get("title", name),
        source=source,
        plan=plan,
        shard_size=spec.get("shard_size", config["shard_size"][model]),
        threads=spec.get("threads", config["threads"]),
        own_code=own_code,
        config={
            key: spec[key]
            for key in (*SOURCES, "history", *_HISTORY_OPTIONS, "methods", "gap", "time_limit")
            if key in spec
        }
        | {"benchmark": plan.benchmark},
    )


def check_size(study: Study) -> None:
    """Count the cases, which refuses bad ones before any work starts."""
    try:
        if study.size > MAX_SHARDS * study.shard_size:
            raise InputError(f"{study.size:,} cases make more than {MAX_SHARDS:,} shards; raise shard_size")
    except InputError as error:
        raise ConfigError(["studies", study.name], str(error)) from None


def _source(spec: dict, model: str, folders: Sequence[str]) -> Source:
    if sum(key in spec for key in SOURCES) != 1:
        raise InputError(f"give exactly one of {', '.join(SOURCES)}")
    if "history" in spec and "file" not in spec:
        raise InputError("a history goes with a file")
    if "history" not in spec and set(_HISTORY_OPTIONS) & set(spec):
        raise InputError(f"{', '.join(_HISTORY_OPTIONS)} need a history")
    if model == "deterministic":
        if len(spec.get("grid", ())) != 1:
            raise InputError("a deterministic study takes one grid")
        return DeterministicGrid(GridBlock(*_parts_of_block(spec["grid"][0])))
    if "grid" in spec:
        return Grid([GridBlock(*_parts_of_block(block)) for block in spec["grid"]])
    if "sweep" in spec:
        return Sweep([SweepBlock(*_parts_of_block(block)) for block in spec["sweep"]])
    if "sample" in spec:
        ranges = dict(spec["sample"])
        if "warehouse" in ranges:
            return DistributionSample(
                ranges.pop("cases"), ranges.pop("seed"), ranges.pop("stages"), ranges.pop("warehouse"), ranges
            )
        options = {key: ranges.pop(key) for key in ("seed", "stages", "compound_share", "trees") if key in ranges}
        return Sample(size=ranges.pop("cases"), ranges=ranges, **options)
    of_history = {key: spec[key] for key in _HISTORY_OPTIONS if key in spec}
    history = _located(spec["history"], folders) if "history" in spec else None
    return File(_located(spec["file"], folders), history, **of_history)


def _located(name: str, folders: Sequence[str]) -> str:
    """The path of a file in the first of the folders that has it, or else its name."""
    candidates = (Path(folder, name) for folder in folders)
    return str(next((path for path in candidates if path.is_file()), name))


def _parts_of_block(block: dict) -> tuple:
    values = dict(block)
    return values.pop("name", ""), values.pop("stages"), values


def _plan(spec: dict, model: str, folders: Sequence[str]) -> tuple[Plan, list[str]]:
    """The plan, and the files of the user's own methods."""
    benchmark = spec.get("benchmark", "optimum")
    if model == "deterministic" and benchmark == "reallocated-bound":
        raise InputError("a deterministic study takes optimum or bound as its benchmark")
    heuristics = [method + TIES_APART for method in METHODS if method != "optimal"]
    valid = DETERMINISTIC_METHODS if model == "deterministic" else (*METHODS, *heuristics, LOCAL, ALONE, IGNORE_TIMING)
    own = [method for method in spec["methods"] if ":" in method and model == "stochastic"]
    for method in spec["methods"]:
        if method not in (*valid, *own):
            raise InputError(unknown("method", method, valid))
    files = sorted({file for method in own for file in load_method(method, folders)[1]})
    if model == "deterministic" and {"gap", "time_limit"} & set(spec):
        raise InputError("gap and time_limit have no place in a deterministic study")
    limits = spec.get("gap", 0.0), spec.get("time_limit")
    return Plan(spec["methods"], benchmark, list(folders) if own else [], *limits), files
