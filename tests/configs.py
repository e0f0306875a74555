"""Studies for tests that need no Snakemake."""

import json

from pipeline import ROOT

from serial_inventory.runner import settings

COSTS = {"demand_rate": 2, "backorder_cost": 9, "echelon_holding_cost": 1, "lead_time": 1, "fixed_cost": [10, 40]}
GRID = COSTS | {"stages": 2}
SAMPLE = GRID | {"cases": 9, "seed": 1}


def load(**changes):
    overrides = [f"{key}={json.dumps(value)}" for key, value in changes.items()]
    return settings.load(ROOT, (), overrides, reserved=["group1", "simulation"])


def own(**study):
    return load(paper=False, studies={"s": {"methods": ["eoq"]} | study}).studies["s"]
