"""From the `studies` of a config to checked `Study` values. Every Snakemake run loads this, so it stays light.

A `spec` is one study's part of the config, which already conforms to the schema.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from ..files.options import NAMES as READING_OPTIONS
from ..files.options import Options
from ..model.errors import InputError, unknown
from ..model.names import DISTRIBUTION_HEURISTICS, SEARCHES
from . import ALONE, IGNORE_TIMING, LOCAL, TIES_APART
from .factor_names import check_factor
from .file_source import File
from .locations import located
from .methods import load_method, require_distinct
from .plan import BENCHMARK_PART, Method, Plan
from .samples import DistributionSample, Sample
from .schema import ConfigError
from .sources import DeterministicGrid, Grid, GridBlock, Sweep, SweepBlock
from .study import Source, Study

SOURCES = ("grid", "sweep", "sample", "file", "cases_of")
_DECIDE_RESULTS = (*SOURCES, *READING_OPTIONS, "methods", "by")  # as the benchmark and its limits do
_BENCHMARK_KEYS = ("benchmark", "gap", "time_limit")
_STUDY_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
MAX_SHARDS = 20_000  # in one study; Snakemake must plan the jobs of each before any starts


def check_names(names: Iterable[str], reserved: Iterable[str]) -> None:
    """Refuse a study's name that cannot be its folder's, also where file names ignore case, or that is `reserved`."""
    taken = {name.lower() for name in reserved}
    for name in names:
        if not _STUDY_NAME.fullmatch(name):
            raise ConfigError(["studies", name], "a study's name takes letters, digits, - and _ only")
        if name.lower() in taken:
            raise ConfigError(["studies", name], "another study, perhaps a built-in one, has this name")
        taken.add(name.lower())


def load_studies(specs: dict, config: dict, folders: Sequence[str], others: Mapping[str, Study]) -> dict[str, Study]:
    """Read the studies. Their cases are not checked until `check_study`.

    Args:
        specs: the value of `studies`.
        config: the whole config, for the defaults of `shard_size` and `threads`.
        folders: where to look for the user's chain files, histories and methods, in order.
        others: studies that `cases_of` may name, besides these.
    """
    loaded = dict(others)

    def load(name: str, borrowers: tuple[str, ...] = ()) -> Study:
        if name not in loaded:
            lender = specs[name].get("cases_of")
            keys = ["studies", name, "cases_of"]
            if lender in (name, *borrowers):
                raise ConfigError(keys, f"{' takes the cases of '.join((*borrowers, name, lender))}, so none has any")
            if lender is not None and lender not in specs and lender not in others:
                raise ConfigError(keys, unknown("study", lender, [*others, *specs]))
            lent = None if lender is None else load(lender, (*borrowers, name))
            loaded[name] = _study(name, specs[name], config, folders, lent)
        return loaded[name]

    return {name: load(name) for name in specs}


def _study(name: str, spec: dict, config: dict, folders: Sequence[str], lender: Study | None) -> Study:
    """Read one study. If it has the cases of a `lender`, that also gives the defaults of its benchmark and shards."""
    model = lender.model if lender else spec.get("model", "stochastic")
    with _at("studies", name):
        _check_keys(spec, model)
        source = lender.source if lender else _source(spec, model, folders)
    methods, labels = _methods(name, spec["methods"], model, folders)
    defaults = lender.plan if lender else Plan(methods=[], benchmark="optimum")
    benchmark = {key: spec.get(key, getattr(defaults, key)) for key in _BENCHMARK_KEYS}
    plan = Plan(methods, **benchmark)
    shard_size = spec.get("shard_size", lender.shard_size if lender else config["shard_size"][model])

    benchmark_of = name
    if lender and shard_size == lender.shard_size and plan.parts[BENCHMARK_PART] == lender.plan.parts[BENCHMARK_PART]:
        benchmark_of = lender.benchmark_of
    in_force = {key: value for key, value in benchmark.items() if value}
    return Study(
        name=name,
        title=spec.get("title", name),
        source=source,
        plan=plan,
        labels=labels,
        by=spec.get("by"),
        origin=lender.origin if lender else name,
        benchmark_of=benchmark_of,
        shard_size=shard_size,
        threads=spec.get("threads", config["threads"]),
        config={key: spec[key] for key in _DECIDE_RESULTS if key in spec} | in_force,
    )


def check_study(study: Study, *, with_cases: bool = True) -> None:
    """Refuse bad cases, too many of them, or methods that do not suit them, before any job starts."""
    with _at("studies", study.name):
        _check_methods_suit(study)
        if with_cases:
            study.source.check()
        if study.size > MAX_SHARDS * study.shard_size:
            raise InputError(f"{study.size:,} cases make more than {MAX_SHARDS:,} shards; raise shard_size")
    for index, factor in enumerate(study.by or ()):
        with _at("studies", study.name, "by", index):
            check_factor(factor, study.source.fields(), study.most_stages)


@contextmanager
def _at(*keys: str | int) -> Iterator[None]:
    """Say where in the config an error lies."""
    try:
        yield
    except InputError as error:
        raise ConfigError(list(keys), str(error)) from None


def _check_methods_suit(study: Study) -> None:
    """Refuse a method that is for another shape of network. A file's cases may have any, and are checked later."""
    methods = [str(method.function) for method in study.plan.methods if not method.is_own]
    if isinstance(study.source, DistributionSample):
        suitable = (*SEARCHES, *DISTRIBUTION_HEURISTICS, LOCAL, ALONE, IGNORE_TIMING)
        for method in methods:
            if method.removesuffix(TIES_APART) not in suitable:
                raise InputError(f"{method} is not for distribution networks; choose from {', '.join(suitable)}")
    elif ALONE in methods and not isinstance(study.source, File):
        raise InputError(f"the method {ALONE} is for distribution networks")


def _check_keys(spec: dict, model: str) -> None:
    """Refuse keys that do not go together."""
    if sum(key in spec for key in SOURCES) != 1:
        raise InputError(f"give exactly one of {', '.join(SOURCES)}")
    if "file" not in spec and (options := [name for name in READING_OPTIONS if name in spec]):
        raise InputError(f"{options[0]} goes with a file")
    if spec.get("model", model) != model:
        raise InputError(f"the cases of {spec['cases_of']} are {model}")
    if model == "deterministic" and spec.get("benchmark") == "reallocated-bound":
        raise InputError("a deterministic study takes optimum or bound as its benchmark")
    if model == "deterministic" and ("gap" in spec or "time_limit" in spec):
        raise InputError("gap and time_limit have no place in a deterministic study")


def _source(spec: dict, model: str, folders: Sequence[str]) -> Source:
    """The study's own cases."""
    blocks = [each for block in spec.get("grid", ()) for each in _grid_blocks(block)]
    if model == "deterministic":
        if len(blocks) != 1:
            raise InputError("a deterministic study takes one grid, with one number of stages")
        return DeterministicGrid(blocks[0])
    if blocks:
        return Grid(blocks)
    if "sweep" in spec:
        return Sweep([_sweep_block(block) for block in spec["sweep"]])
    if "sample" in spec:
        return _sample(spec["sample"])
    return _file(spec, folders)


def _grid_blocks(block: dict) -> list[GridBlock]:
    """One for each number of stages. A key such as `fixed_cost_3` holds for those that have that stage."""
    blocks = []
    for count in block["stages"]:
        further_stages = tuple(f"_{stage}" for stage in range(count + 1, max(block["stages"]) + 1))
        values = _without(block, "name", "stages", *(key for key in block if key.endswith(further_stages)))
        blocks.append(GridBlock(name=block.get("name", ""), stages=count, values=values))
    return blocks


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
    options = {name: spec[name] for name in READING_OPTIONS if name in spec}
    Options.of(options)  # which checks them
    if "history" in options:
        options["history"] = [located(name, folders) for name in options["history"]]
    return File(located(spec["file"], folders), options)


def _without(mapping: dict, *keys: str) -> dict:
    return {key: value for key, value in mapping.items() if key not in keys}


def _methods(study: str, entries: list, model: str, folders: Sequence[str]) -> tuple[list[Method], dict[str, str]]:
    """A study's methods, and their labels by name."""
    methods = []
    labels = []
    for index, entry in enumerate(entries):
        with _at("studies", study, "methods", index):
            method, label = load_method(entry, model, folders)
            methods.append(method)
            labels.append(label)
            require_distinct(methods, labels)
    return methods, {method.name: label for method, label in zip(methods, labels, strict=True)}
