"""Studies for tests that need no Snakemake."""

import json
from pathlib import Path

from pipeline import ROOT

from serial_inventory.runner import settings
from serial_inventory.studies import steps

COSTS = {"demand_rate": 2, "backorder_cost": 9, "echelon_holding_cost": 1, "lead_time": 1, "fixed_cost": [10, 40]}
GRID = COSTS | {"stages": 2}
SAMPLE = GRID | {"cases": 9, "seed": 1}


def load(**changes):
    overrides = [f"{key}={json.dumps(value)}" for key, value in changes.items()]
    return settings.load(ROOT, (), overrides)


def own(**study):
    return load(paper=False, studies={"s": {"methods": ["eoq"]} | study}).studies["s"]


FOLDER = Path("results/studies/s")


def shards_of(study):
    return [FOLDER / "cases" / name for name in study.shard_names]


def compute(study):
    """Run the steps up to the shards in the current folder, and return the step that summarises them."""
    (FOLDER / "cases").mkdir(parents=True)
    grid, digest = FOLDER / study.grid_name, Path("digest")
    steps.grid(study.source, grid, digest)
    for shard in shards_of(study):
        if study.model == "deterministic":
            steps.compute("s", grid, digest, study.plan, study.worker, "version", shard, threads=1)
            continue
        parts = {FOLDER / "parts" / name / shard.name: plan for name, plan in study.plan.parts.items()}
        for part, plan in parts.items():
            part.parent.mkdir(parents=True, exist_ok=True)
            steps.compute("s", grid, digest, plan, study.worker, "version", part, threads=1)
        steps.join("s", grid, digest, list(parts), study.plan, shard)
    shards = FOLDER / "cases", study.size, study.shard_size
    return lambda: steps.summarise("s", grid, study.plan, *shards, FOLDER / "summary.csv", FOLDER / "errors.csv", 1)
