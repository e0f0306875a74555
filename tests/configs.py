"""Studies for tests that need no Snakemake."""

import yaml
from pipeline import ROOT

from serial_inventory.runner import settings

DEFAULTS = yaml.safe_load((ROOT / "config/config.yaml").read_text())
COSTS = {"demand_rate": 2, "backorder_cost": 9, "echelon_holding_cost": 1, "lead_time": 1, "fixed_cost": [10, 40]}
GRID = COSTS | {"stages": 2}
SAMPLE = GRID | {"cases": 9, "seed": 1}


def load(**changes):
    return settings.load(DEFAULTS | changes, ROOT, reserved=["group1", "simulation"])


def own(**study):
    return load(paper=False, studies={"s": {"methods": ["eoq"]} | study}).studies["s"]
