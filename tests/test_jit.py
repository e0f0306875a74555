"""Compiled code is kept on disk, but never outlives an edit."""

import os
import subprocess
import sys

from pipeline import copy_project

PROGRAM = """
from serial_inventory import Chain, Poisson, stage_costs
from serial_inventory.solvers.serial.recursion import recursion
chain = Chain(demand=Poisson(1), backorder_cost=9, echelon_holding_costs=[1], lead_times=[1], fixed_costs=[1])
print(stage_costs(chain, [2])[0], len(recursion.stats.cache_hits))
"""


def test_an_edit_to_a_callee_in_another_file_is_compiled(tmp_path):
    source = copy_project(tmp_path) / "src"

    def cost_and_cache_hits():
        environment = os.environ | {"PYTHONPATH": str(source)}
        return subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment, text=True).split()

    cost, _ = cost_and_cache_hits()
    assert cost_and_cache_hits() == [cost, "1"]
    callee = source / "serial_inventory/solvers/serial/convolution.py"
    callee.write_text(callee.read_text().replace("return out,", "return 2 * out,"))
    edited, hits = cost_and_cache_hits()
    assert edited != cost
    assert hits == "0"
