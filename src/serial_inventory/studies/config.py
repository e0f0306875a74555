"""From the `studies` of a config to checked `Study` values. Every Snakemake run loads this, so it stays light.

A `spec` is one study's part of the config, which already conforms to the schema.
"""

import re
from collections.abc import Iterable, Sequence

from ..model.errors import InputError, unknown
from ..model.names import DETERMINISTIC_METHODS, DISTRIBUTION_HEURISTICS, METHODS, SEARCHES
from . import ALONE, IGNORE_TIMING, LOCAL, TIES_APART
from .file_source import File
from .locations import located, portable
from .plan import Plan
from .plugins import folders_of, load_method
from .samples import DistributionSample, Sample
from .schema import ConfigError
from .sources import DeterministicGrid, Grid, GridBlock, Sweep, SweepBlock
from .study import Source, Study

SOURCES = ("grid", "sweep", "sample", "file")
_HISTORY_OPTIONS = ("history_columns", "history_sheet", "history_dates")
_DECIDE_RESULTS = (*SOURCES, "history", *_HISTORY_OPTIONS, "methods", "gap", "time_limit")  # as the benchmark does
_STUDY_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
MAX_SHARDS = 20_000  # in one study; each is a job that Snakemake must plan before any starts


def check_names(names: Iterable[str], reserved: Iterable[str]) -> None:
    """Refuse a study's name that cannot be its folder's, also where file names ignore case, or that is `reserved`."""
    taken = {name.lower() for name in reserved}
    for name in names:
        if not _STUDY_NAME.fullmatch(name):
            raise ConfigError(["studies", name], "a study's name takes letters, digits, - and _ only")
        if name.lower() in taken:
            raise ConfigError(["studies", name], "another study, perhaps a built-in one, has this name")
        taken.add(name.lower())


def load_study(name: str, spec: dict, config: dict, folders: Sequence[str] = ()) -> Study:
    """Read one study. Its cases are not checked until `check_study`.

    Args:
        name: its key under `studies`.
        spec: the value at that key.
        config: the whole config, for the defaults of `shard_size` and `threads`.
        folders: where to look for the user's chain files, histories and methods, in order.
    """
    model = spec.get("model", "stochastic")
    try:
        source = _source(spec, model, folders)
        plan = _plan(spec, model, folders)
    except InputError as error:
        raise ConfigError(["studies", name], str(error)) from None

    shown_config = {key: spec[key] for key in _DECIDE_RESULTS if key in spec}
    shown_config["benchmark"] = plan.benchmark
    return Study(
        name=name,
        title=spec.get("title", name),
        source=source,
        plan=plan,
        shard_size=spec.get("shard_size", config["shard_size"][model]),
        threads=spec.get("threads", config["threads"]),
        config=shown_config,
    )


def check_study(study: Study, *, with_cases: bool = True) -> None:
    """Refuse bad cases, too many of them, or methods that do not suit them, before any job starts."""
    try:
        _check_methods_suit(study)
        if with_cases:
            study.source.check()
        if study.size > MAX_SHARDS * study.shard_size:
            raise InputError(f"{study.size:,} cases make more than {MAX_SHARDS:,} shards; raise shard_size")
    except InputError as error:
        raise ConfigError(["studies", study.name], str(error)) from None


def _check_methods_suit(study: Study) -> None:
    """Refuse a method that is for another shape of network. A file's cases may have any, and are checked later."""
    methods = study.plan.methods
    if isinstance(study.source, DistributionSample):
        suitable = (*SEARCHES, *DISTRIBUTION_HEURISTICS, LOCAL, ALONE, IGNORE_TIMING)
        for method in methods:
            if ":" not in method and method.removesuffix(TIES_APART) not in suitable:
                raise InputError(f"{method} is not for distribution networks; choose from {', '.join(suitable)}")
    elif ALONE in methods and not isinstance(study.source, File):
        raise InputError(f"the method {ALONE} is for distribution networks")


def _source(spec: dict, model: str, folders: Sequence[str]) -> Source:
    """The study's one source of cases."""
    given = [key for key in SOURCES if key in spec]
    if len(given) != 1:
        raise InputError(f"give exactly one of {', '.join(SOURCES)}")
    if "history" in spec and "file" not in spec:
        raise InputError("a history goes with a file")
    if "history" not in spec and any(option in spec for option in _HISTORY_OPTIONS):
        raise InputError(f"{', '.join(_HISTORY_OPTIONS)} need a history")

    if model == "deterministic":
        if len(spec.get("grid", ())) != 1:
            raise InputError("a deterministic study takes one grid")
        return DeterministicGrid(_grid_block(spec["grid"][0]))
    if "grid" in spec:
        return Grid([_grid_block(block) for block in spec["grid"]])
    if "sweep" in spec:
        return Sweep([_sweep_block(block) for block in spec["sweep"]])
    if "sample" in spec:
        return _sample(spec["sample"])
    return _file(spec, folders)


def _grid_block(block: dict) -> GridBlock:
    return GridBlock(name=block.get("name", ""), stages=block["stages"], values=_without(block, "name", "stages"))


def _sweep_block(block: dict) -> SweepBlock:
    return SweepBlock(name=block.get("name", ""), stages=block["stages"], values=_without(block, "name", "stages"))


def _sample(sample: dict) -> Sample | DistributionSample:
    """Read the value of `sample`. Every key that is not one of the sample's own settings gives a range."""
    if "warehouse" in sample:
        return DistributionSample(
            size=sample["cases"],
            seed=sample["seed"],
            stages=sample["stages"],
            warehouse=sample["warehouse"],
            ranges=_without(sample, "cases", "seed", "stages", "warehouse"),
        )
    return Sample(
        size=sample["cases"],
        seed=sample["seed"],
        stages=sample["stages"],
        ranges=_without(sample, "cases", "seed", "stages", "compound_share", "trees"),
        compound_share=sample.get("compound_share"),
        trees=sample.get("trees", False),
    )


def _file(spec: dict, folders: Sequence[str]) -> File:
    """The chain file and any history, looked for in `folders`."""
    return File(
        path=located(spec["file"], folders),
        history=located(spec["history"], folders) if "history" in spec else None,
        history_columns=spec.get("history_columns"),
        history_sheet=spec.get("history_sheet"),
        history_dates=spec.get("history_dates"),
    )


def _without(mapping: dict, *keys: str) -> dict:
    return {key: value for key, value in mapping.items() if key not in keys}


def _plan(spec: dict, model: str, folders: Sequence[str]) -> Plan:
    """The user's own methods are imported, so that a bad one is refused before any result is deleted."""
    benchmark = spec.get("benchmark", "optimum")
    if model == "deterministic" and benchmark == "reallocated-bound":
        raise InputError("a deterministic study takes optimum or bound as its benchmark")

    built_in = _built_in_methods(model)
    own_methods = []
    for method in spec["methods"]:
        if model == "stochastic" and ":" in method:
            own_methods.append(method)
        elif method not in built_in:
            raise InputError(unknown("method", method, built_in))

    own_folders = []  # none without such methods, or moving the config would rerun a study that needs none
    for method in own_methods:
        load_method(method, folders)
        own_folders += [portable(folder) for folder in (*folders, *folders_of(method))]

    if model == "deterministic" and ("gap" in spec or "time_limit" in spec):
        raise InputError("gap and time_limit have no place in a deterministic study")
    return Plan(
        methods=spec["methods"],
        benchmark=benchmark,
        folders=list(dict.fromkeys(own_folders)),
        gap=spec.get("gap", 0.0),
        time_limit=spec.get("time_limit"),
    )


def _built_in_methods(model: str) -> tuple[str, ...]:
    """The names that a study of this model may list under `methods`, besides the user's own."""
    if model == "deterministic":
        return DETERMINISTIC_METHODS
    with_ties_apart = [method + TIES_APART for method in METHODS if method != "optimal"]
    return (*METHODS, *with_ties_apart, LOCAL, ALONE, IGNORE_TIMING)
