"""A study in one call, without Snakemake."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from ..model.errors import InputError, unknown
from ..studies import steps
from ..studies.plan import Plan
from ..studies.spans import shard_names
from ..studies.study import Study
from ..versions import forget
from ..workers import end_workers
from . import ROOT, settings


def run_study(config: str | Path | Mapping, name: str | None = None) -> pd.DataFrame:
    """Solve a study's cases, and return the table that the workflow stores in `cases/`. Nothing is kept on disk.

    Args:
        config: the path of a config file, or its values, or just the keys of one study. In those values, a method
            may be given as the function itself.
        name: of the study, if the config has several.

    Examples:
        >>> run_study({"cases_of": "group2", "methods": ["heuristic1"]}).heuristic1_error.max().round(2).item()
        1.4
    """
    forget()  # the versions of any methods, which may have been edited since the last call
    if isinstance(config, Mapping):
        values = config if "studies" in config else {"studies": {name or "study": config}}
        studies = settings.load(ROOT, values={**values, "paper": False}).studies
    else:
        studies = settings.load(ROOT, [Path(config)], ["paper=false"]).studies
    if name is None and len(studies) > 1:
        raise InputError(f"the config has several studies, so name one of {', '.join(studies)}")
    if name is not None and name not in studies:
        raise InputError(unknown("study", name, studies))
    study = studies[name or next(iter(studies))]
    try:
        with tempfile.TemporaryDirectory() as folder:
            return pd.read_parquet(_solve(study, Path(folder)))
    finally:
        if study.threads > 1:  # or the next call would miss an edit to a method
            end_workers()


def _solve(study: Study, folder: Path) -> Path:
    """Take the workflow's steps, with all cases as one shard, and return that."""
    grid, digest = folder / study.grid_name, folder / "digest"
    steps.grid(study.source, grid, digest)
    (file,) = shard_names(study.size, study.size)

    def compute(part: str, plan: Plan) -> Path:
        path = folder / part / file
        path.parent.mkdir()
        steps.compute(study.name, grid, digest, plan, study.worker, version="", shard=path, threads=study.threads)
        return path

    if study.model == "deterministic":
        return compute("cases", study.plan)
    parts = [compute(part, plan) for part, plan in study.plan.parts.items()]
    steps.join(study.name, grid, digest, parts, study.plan, folder / file)
    return folder / file
